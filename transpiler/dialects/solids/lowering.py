"""The solids front end: text to a tree of the program as it is written."""

import re
from pathlib import Path

from transpiler.diagnostics import Diagnostic
from transpiler.dialects.dynamic.lowering import EXPECTED, DynamicLowering, slips_of
from transpiler.dialects.solids.rules import RULES
from transpiler.dialects.solids.translation import SolidsTranslation
from transpiler.dialects.solids.values import SHAPES
from transpiler.source import Source, Span
from transpiler.syntax import literals, slips, tree
from transpiler.syntax.errors import Failure, Refusal, unexpected
from transpiler.syntax.grammar import Grammar, Match
from transpiler.syntax.lowering import Body, Lowering, Separated, listed
from transpiler.syntax.precedence import Postfix, Precedence
from transpiler.syntax.scanner import Lexicon

_EXPECTED = EXPECTED | {"end": "the end of the statement"}
_FOREIGN_WORDS = {
    ";": "a statement needs no `;`",
    "//": "a comment starts with `#`",
    **dict.fromkeys(("%", "^", "**"), "the arithmetic operators are `+`, `-`, `*` and `/`"),
    "else": "`else` takes a block; a further condition starts with `elif`",
    "elif": "`elif` follows the block of an `if`",
    "for": "write `foreach (x in values)`",
}
_NUMBER = re.compile(r"(?:0|[1-9][0-9]*)(?:\.[0-9]+)?")
_ESCAPES = literals.ESCAPES | {"'": "'", "r": "\r"}
_DECLARATION = re.compile(rf"(?:let|function|{'|'.join(SHAPES)})\s+({slips.NAME})")


def parse(source: Source) -> tuple[tree.Module, list[Diagnostic]]:
    """The tree of a program, and the mistakes in its syntax and its names."""
    module, errors = _Lowering.parse(source)
    module.body = [each for statement in module.body for each in _with_functions_first(statement)]
    return SolidsTranslation(RULES.library, module).run(errors)


def _with_functions_first(statement: tree.Statement) -> Body:
    """A loop may define functions. They are like any others, so they move out of it."""
    functions: list[tree.Function] = []
    for node in list(tree.walk(statement)):
        if isinstance(node, tree.While | tree.For):
            functions += [each for each in node.body if isinstance(each, tree.Function)]
            node.body = [each for each in node.body if not isinstance(each, tree.Function)]
    return [*sorted(functions, key=lambda each: each.span.start), statement]


def _comparison_as_assignment(failure: Failure) -> Diagnostic | None:
    if failure.found == "=" and re.match(r"(?:if|while)\b", failure.head):
        return unexpected(failure, "to compare, write `==`")
    return None


class _Lowering(DynamicLowering):
    grammar = Grammar(Path(__file__).with_name("grammar.peg"), _EXPECTED)
    slips = (*slips_of(_FOREIGN_WORDS), _comparison_as_assignment)
    lexicon = Lexicon(line_comments=("#",), block_comment=None, quotes="\"'")
    separators = re.compile(r"\s*")
    precedence = Precedence(
        ("left", "or"),
        ("left", "and"),
        ("left", "< <= > >= == !="),
        ("left", "+ -"),
        ("left", "* /"),
        ("prefix", "- not"),
    )

    def declared_names(self, statement: str) -> list[str]:
        declaration = _DECLARATION.match(statement)
        return [declaration[1]] if declaration else []

    # Statements

    def on_declaration(self, match: Match, name: tree.Name, value: tree.Expression) -> tree.Let:
        return tree.Let(self.span(match), name, None, value)

    def on_solid_declaration(
        self, match: Match, solid: tree.Name, name: tree.Name, call: Postfix
    ) -> tree.Let:
        return tree.Let(self.span(match), name, None, call.apply(solid, self.span(match)))

    def on_simple_statement(
        self, match: Match, left: tree.Expression, value: tree.Expression | None
    ) -> tree.Statement:
        if value is None:
            return tree.ExpressionStatement(self.span(match), left)
        root = left
        while isinstance(root, tree.Index | tree.Field):
            root = root.value
        if not isinstance(root, tree.Name):
            message = "only a variable, an element or a field can be assigned"
            raise Refusal(Diagnostic("assignment-target", message, left.span))
        return tree.Assign(self.span(match), left, value)

    on_later_branch = Lowering.on_branch

    def on_if_statement(
        self, match: Match, first: tree.Branch, others: list[tree.Branch], otherwise: Body | None
    ) -> tree.If:
        for body in (first.body, *(each.body for each in others), otherwise or []):
            self.refuse_functions(body, "a branch")
        return super().on_if_statement(match, first, others, otherwise)

    def on_foreach_loop(
        self, match: Match, head: tuple[tree.Name, tree.Expression], body: Body
    ) -> tree.For:
        return tree.For(self.span(match), *head, body)

    def on_function(
        self, match: Match, name: tree.Name, names: Separated[tree.Name], body: Body
    ) -> tree.Function:
        self.refuse_functions(body, "another function")
        return super().on_function(match, name, names, body)

    # Expressions

    def on_number(self, match: Match) -> tree.Number:
        if not _NUMBER.fullmatch(match.text):
            remedy = "write it like `12` or `0.5`, and start a name with a letter"
            raise Refusal(
                Diagnostic("syntax", "this is not a number", self.span(match), (), remedy)
            )
        return super().on_number(match)

    def on_plain_string(self, match: Match) -> tree.Constant:
        """A string may hold any character, so a backslash that starts no escape stays."""
        text = re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[0]), match.text[1:-1])
        return tree.Constant(self.span(match), text)

    on_solid = Lowering.on_name

    def on_pi(self, match: Match) -> tree.BuiltinName:
        return tree.BuiltinName(self.span(match), "PI")

    def on_list(self, match: Match, values: Separated[tree.Expression]) -> tree.ArrayLiteral:
        return tree.ArrayLiteral(self.span(match), [listed(values)])

    def on_index(self, match: Match, index: tree.Expression) -> Postfix:
        return Postfix(lambda value, span: tree.Index(span, value, [index]), match.end)

    def on_member(self, match: Match, name: tree.Name, call: Postfix | None) -> Postfix:
        def apply(value: tree.Expression, span: Span) -> tree.Expression:
            if call is None:
                return tree.Field(span, value, name)
            if isinstance(value, tree.Call) and not _is_constructor(value):
                message = "a method cannot be called on the result of a call"
                remedy = "keep the result in a variable first"
                raise Refusal(Diagnostic("syntax", message, name.span, remedy=remedy))
            return call.apply(tree.Field(span, value, name), span)

        return Postfix(apply, match.end)


def _is_constructor(call: tree.Call) -> bool:
    return isinstance(call.function, tree.Name) and call.function.name in SHAPES
