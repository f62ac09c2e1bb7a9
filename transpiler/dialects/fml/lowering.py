"""The fml front end: text to a tree of the program as it is written."""

import re
from pathlib import Path

from transpiler.diagnostics import Diagnostic, Label
from transpiler.dialects.dynamic.lowering import EXPECTED, DynamicLowering, slips_of
from transpiler.dialects.fml.rules import RULES
from transpiler.dialects.fml.translation import FmlTranslation
from transpiler.source import Source, Span
from transpiler.syntax import literals, slips, tree
from transpiler.syntax.errors import Refusal
from transpiler.syntax.grammar import Grammar, Match
from transpiler.syntax.lowering import Body, Separated, listed
from transpiler.syntax.precedence import Postfix, Precedence
from transpiler.syntax.scanner import Lexicon

_EXPECTED = EXPECTED | {"semicolon": "`;`", "end": "`;`", "while": "`while`"}
_FOREIGN_WORDS = {
    "%": "write `mod`",
    "^": "write `**`",
    "@": "`*` is the matrix product",
    "//": "a comment starts with `#`, and `div` divides without a remainder",
    "return": "write `ret`",
    "elif": "write `else if`",
    **dict.fromkeys(("def", "fn", "function"), "a definition starts with `fun`"),
    **dict.fromkeys(("let", "var", "const"), "assigning to a name is enough to make a variable"),
}
_DECLARATION = re.compile(rf"(?:fun|def|fn|function)\s+({slips.NAME})|({slips.NAME})\s*=(?!=)")


def parse(source: Source) -> tuple[tree.Module, list[Diagnostic]]:
    """The tree of a program, and the mistakes in its syntax and its names."""
    module, errors = _Lowering.parse(source)
    return FmlTranslation(RULES.library, module).run(errors)


class _Lowering(DynamicLowering):
    grammar = Grammar(Path(__file__).with_name("grammar.peg"), _EXPECTED)
    slips = slips_of(_FOREIGN_WORDS)
    lexicon = Lexicon(line_comments=("#",), block_comment=None)
    escapes = literals.ESCAPES | {"r": "\r", "b": "\b", "f": "\f", "/": "/"}
    precedence = Precedence(
        ("right", "="),
        ("left", "or"),
        ("left", "and"),
        ("left", "== !="),
        ("left", "< <= > >="),
        ("left", "+ -"),
        ("left", "* / mod div"),
        ("prefix", "+ - not"),
        ("right", "**"),
    )

    def declared_names(self, statement: str) -> list[str]:
        return [found[1] or found[2] for found in _DECLARATION.finditer(statement)]

    # Statements

    def on_body(self, match: Match, statement: tree.Statement | None) -> Body:
        """Braces stay a `Block`, because only they make a scope."""
        body = [statement] if statement else []
        self.refuse_functions(body, "another statement")
        return body

    def on_bare_block(self, match: Match, body: Body) -> tree.Block:
        self.refuse_functions(body, "a block")
        return tree.Block(self.span(match), body)

    def on_effect(self, match: Match, value: tree.Expression) -> tree.Statement:
        if isinstance(value, tree.Name) and value.name in ("break", "continue"):
            remedy = "put the test in the loop's condition, or leave a function with `ret`"
            self.report(Diagnostic("syntax", f"fml has no `{value.name}`", value.span, (), remedy))
            return tree.Invalid(value.span)
        return tree.ExpressionStatement(self.span(match), value)

    def on_function(
        self, match: Match, name: tree.Name, names: Separated[tree.Name], body: Body
    ) -> tree.Function:
        if body and isinstance(body[0], tree.Block):
            body = body[0].body
        return super().on_function(match, name, names, body)

    # Expressions

    def combine(
        self, span: Span, operator: str, left: tree.Expression, right: tree.Expression
    ) -> tree.Expression:
        if operator == "=":
            _require_assignable(left)
        return tree.Binary(span, operator, left, right)

    def on_number(self, match: Match) -> tree.Number:
        text = match.text
        return literals.number(self.span(match), f"{text}.0" if text.isdigit() else text)

    def on_whole_axis(self, match: Match) -> tree.Slice:
        return tree.Slice(self.span(match), None, None)

    def on_index(
        self, match: Match, first: tree.Expression, second: tree.Expression | None
    ) -> Postfix:
        indices = [first, second] if second else [first]
        return Postfix(lambda value, span: tree.Index(span, value, indices), match.end)

    def on_row(
        self, match: Match, first: tree.Expression, others: list[tree.Expression]
    ) -> tree.ArrayLiteral:
        return tree.ArrayLiteral(self.span(match), [[first, *others]])

    def on_matrix(self, match: Match, parts: Separated[tree.ArrayLiteral]) -> tree.ArrayLiteral:
        rows = listed(parts)
        for row in rows[1:]:
            if len(row.rows[0]) != len(rows[0].rows[0]):
                message = "the rows of a matrix must have the same length"
                labels = tuple(Label(r.span, f"this has {len(r.rows[0])}") for r in (row, rows[0]))
                raise Refusal(Diagnostic("shape-mismatch", message, row.span, labels))
        return tree.ArrayLiteral(self.span(match), [row.rows[0] for row in rows], is_matrix=True)


def _require_assignable(target: tree.Expression) -> None:
    match target:
        case tree.Name():
            return
        case tree.Index(value=tree.Name(), indices=indices):
            if not any(isinstance(each, tree.Slice) for each in indices):
                return
            remedy = "assign the elements one at a time"
        case _:
            remedy = "to compare, write `==`"
    message = "only a variable, or one element of it, can be assigned"
    raise Refusal(Diagnostic("assignment-target", message, target.span, remedy=remedy))
