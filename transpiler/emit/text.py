"""What Python's tree cannot hold: comments, blank lines, spellings and portable f-strings.

`ast.unparse` writes a name as it is, so each of these travels through it as a name.
"""

import ast
import re
from typing import NamedTuple

# Control characters cannot come from the program, because strings escape them.
_JOINS_LINE_ABOVE = "\x00"
_JOINS_LINE_BELOW = "\x01"
_LINE_LENGTH = 88
_LONGEST_F_STRING = 80
_LONGEST_FIELD = 50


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
        for place, field in enumerate(fields):
            if re.search(r'["\\#{}]', field.spec) or not field.spec.isprintable():
                values[place], specs[place] = f"format({values[place]}, {field.spec!r})", ""
        text = "f" + self._quoted([f"{{{v}{spec}}}" for v, spec in zip(values, specs, strict=True)])
        # Python 3.11 allows neither a backslash nor the outer quote inside a field.
        is_portable = not any(re.search(r'["\\#]', value) for value in values)
        # black cannot break a line inside an f-string, but can inside a call.
        is_unwieldy = len(text) > _LONGEST_F_STRING and max(map(len, values)) > _LONGEST_FIELD
        if not is_portable or is_unwieldy:
            template = self._quoted([f"{{{spec}}}" for spec in specs])
            text = f"{template}.format({', '.join(values)})"
        self.node.id = text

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
    text = re.sub(f"(?m)^([ ]*#.*){_JOINS_LINE_BELOW}\n\n(?= *(?:def |class |@))", "\\1\n", text)
    text = re.sub(
        f"\\s*{_JOINS_LINE_ABOVE}", _JOINS_LINE_ABOVE, text.replace(_JOINS_LINE_BELOW, "")
    )
    return "".join(map(_with_comment_placed, text.split("\n")))


def _with_comment_placed(line: str) -> str:
    """A trailing comment that would make black break its line goes above the line instead."""
    code, *comments = line.split(_JOINS_LINE_ABOVE)
    joined = "  ".join([code, *comments])
    if not comments or len(joined) <= _LINE_LENGTH or code.lstrip().startswith(("#", '"""')):
        return joined + "\n"
    indent = code[: len(code) - len(code.lstrip())]
    return "".join(f"{indent}{each}\n" for each in comments) + code + "\n"
