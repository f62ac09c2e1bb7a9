"""What Python's tree cannot hold: comments, blank lines, spellings and portable f-strings.

`ast.unparse` writes a name as it is, so each of these travels through it as a name.
"""

import ast
import re
from typing import NamedTuple

# Control characters cannot come from the program, because strings escape them.
_JOINS_LINE_ABOVE = "\x00"
_JOINS_LINE_BELOW = "\x01"


def verbatim(text: str) -> ast.Name:
    return ast.Name(text, ast.Load())


def is_remark(statement: ast.stmt) -> bool:
    """Whether this is a comment or a blank line."""
    return isinstance(statement, _Remark)


def is_trailing(statement: ast.stmt) -> bool:
    return isinstance(statement, _Remark) and statement.text.startswith(_JOINS_LINE_ABOVE)


class Expr(ast.Expr):
    """A comment or a blank line. `ast.unparse` goes by the name of a node's class."""

    @property
    def text(self) -> str:
        assert isinstance(self.value, ast.Name)
        return self.value.id


_Remark = Expr


def blank_line() -> ast.stmt:
    return _Remark(verbatim(""))


def comment(words: str, *, trailing: bool = False) -> list[ast.stmt]:
    lines = [
        "".join(each if each.isprintable() else " " for each in f"# {line}").rstrip()
        for line in words.splitlines() or [""]
    ]
    if trailing:
        lines[0] = _JOINS_LINE_ABOVE + lines[0]
    return [_Remark(verbatim(line + _JOINS_LINE_BELOW)) for line in lines]


class Field(NamedTuple):
    value: ast.expr
    spec: str


class FString(NamedTuple):
    """`node` gets its text once the names in `parts` are known."""

    node: ast.Name
    parts: list[str | Field]

    def write(self) -> None:
        fields = [part for part in self.parts if isinstance(part, Field)]
        values = [ast.unparse(field.value) for field in fields]
        specs = [f":{field.spec}" if field.spec else "" for field in fields]
        # Python 3.11 allows neither a backslash nor the outer quote inside a field.
        if not any(re.search(r'["\\#]', each) for each in values + specs) and not any(
            "{" in spec or "}" in spec or not spec.isprintable() for spec in specs
        ):
            holes = [f"{{{value}{spec}}}" for value, spec in zip(values, specs, strict=True)]
            self.node.id = "f" + self._quoted(holes)
        else:
            calls = [
                f"format({value}, {field.spec!r})" if field.spec else value
                for value, field in zip(values, fields, strict=True)
            ]
            self.node.id = f"{self._quoted(['{}'] * len(calls))}.format({', '.join(calls)})"

    def _quoted(self, holes: list[str]) -> str:
        remaining = iter(holes)
        pieces = (
            _escaped(part) if isinstance(part, str) else next(remaining) for part in self.parts
        )
        return f'"{"".join(pieces)}"'


def _escaped(text: str) -> str:
    special = {"{": "{{", "}": "}}", '"': '\\"', "'": "'"}
    return "".join(special.get(each) or repr(each)[1:-1] for each in text)


def unparse(module: ast.Module) -> str:
    text = ast.unparse(module)
    # `unparse` puts a blank line above each definition, even below its comment.
    text = re.sub(f"(?m)^([ ]*#.*){_JOINS_LINE_BELOW}\n\n", "\\1\n", text)
    text = re.sub(f"\\s*{_JOINS_LINE_ABOVE}", "  ", text.replace(_JOINS_LINE_BELOW, ""))
    return text + "\n"
