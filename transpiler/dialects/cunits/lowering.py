"""The cunits front end: text to syntax tree."""

import re
from pathlib import Path

from transpiler.diagnostics import Diagnostic
from transpiler.dialects.c_like.lowering import can_reach_end
from transpiler.dialects.c_like.slips import slips_of
from transpiler.dialects.cunits import structure
from transpiler.dialects.cunits.unassigned import refuse_reads_without_a_value
from transpiler.dialects.cunits.units import PLAIN_TYPES, UnitLowering
from transpiler.dialects.lowering import EXPECTED, builtin_call
from transpiler.source import Source, Span
from transpiler.syntax import tree
from transpiler.syntax.errors import Refusal
from transpiler.syntax.grammar import Grammar, Match
from transpiler.syntax.lowering import Body, Separated, listed
from transpiler.syntax.precedence import Item, Operand, Precedence, Prefix
from transpiler.syntax.slips import NAME

_EXPECTED = EXPECTED | {
    "unit_name": "a unit",
    "exponent": "a whole number",
    "open_angle": "`<`",
    "close_angle": "`>`",
    "close_brace": "`}`",
    "semicolon": "`;`",
}
_KEYWORDS = "as break continue else false if kilogram let meter print return second true type unit"
_REMEDIES = [
    (r"^unit\b.*/", r"/", "a unit has one `/`, and everything after it divides: `<a / b * c>`"),
    (r"^unit\b.*<", r"\(", "a unit has no parentheses: everything after the `/` divides"),
    (r"^unit\b.*\^", r"\.", "a unit's exponent is a whole number"),
    (r"^unit +\w+ *(?:as *)?$", r"[=\w]", "write it like `unit speed as <meter / second>;`"),
    (r"^let\b.*\{", r";|return\b", "the body is one expression, with no `return` and no `;`"),
    (r"^\w+ +\w+ *\((?:.*,)? *\w+ *$", r"[,)]", "a type comes first, as in `int twice(int n)`"),
    (r"[0-9]$", r"[eE][-+]?[0-9]", "write a power of ten as `1.5 * 10^3`"),
    (r"[0-9] *$", r"(?:meter|kilogram|second)\b", "give a number a unit as in `meter(2)`"),
    (r"\*$", r"\*", "write `^` for a power"),
    (r"", r"%", "there is no `%`; with ints, write `a - int(a / b) * b`"),
]
_DECLARATION = re.compile(rf"(?!(?:else|return|let)\b)\w+\s+({NAME})")


def parse(source: Source) -> tuple[tree.Module, list[Diagnostic]]:
    """The tree of a program, and its syntax errors."""
    module, found = _Lowering.parse(source)
    return module, sorted(found + structure.finish(module), key=lambda each: each.span.start)


class _Lowering(UnitLowering):
    grammar = Grammar(Path(__file__).with_name("grammar.peg"), _EXPECTED)
    slips = slips_of([*_KEYWORDS.split(), "while", *PLAIN_TYPES], _REMEDIES)
    precedence = Precedence(
        ("left", "||"),
        ("left", "&&"),
        ("left", "== !="),
        ("left", "< <= =< > >="),
        ("left", "+ -"),
        ("left", "* /"),
        ("right", "^"),
        names={"||": "or", "&&": "and", "=<": "<="},
    )

    def declared_names(self, statement: str) -> list[str]:
        declaration = _DECLARATION.match(statement)
        return [declaration[1]] if declaration else []

    def has_statement_blocks(self, statement: str) -> bool:
        return not re.match(r"let\b", statement)

    def on_block_body(self, match: Match) -> Body:
        body = super().on_block_body(match)
        for error in refuse_reads_without_a_value(body):
            self.report(error)
        return self._inside_function(body)

    def on_single_statement(self, match: Match, statement: tree.Statement) -> Body:
        return self._inside_function([statement])

    def _inside_function(self, body: Body) -> Body:
        for error in filter(None, map(structure.misplaced_in_block, body)):
            self.report(error)
        return body

    def on_function(
        self,
        match: Match,
        result: tree.Name,
        name: tree.Name,
        parameters: Separated[tree.Parameter],
        body: Body,
    ) -> tree.Function:
        if self.is_type(name.name):
            message = f"`{name.name}` is a unit, so a function cannot have that name"
            remedy = f"for a conversion, write `let {name.name} as (…) {{ … }};`"
            raise Refusal(Diagnostic("name-clash", message, name.span, remedy=remedy))
        type_ = self.type_of(result, "a function's result")
        function = tree.Function(self.span(match), name, listed(parameters), type_, body)
        if structure.is_main(function) and can_reach_end(body):
            brace = self.closing_brace(match)
            body.append(tree.Return(brace, tree.Number(brace, 0, "0")))
        elif result.name != "void":
            function.body = self.guarded(match, name, body)
        return function

    def on_declaration(
        self, match: Match, word: tree.Name, name: tree.Name, value: tree.Expression | None
    ) -> tree.Let:
        type_ = None if word.name == "compound" else self.type_of(word)
        return tree.Let(self.span(match), name, type_, value)

    def on_print_statement(
        self, match: Match, values: Separated[tree.Expression]
    ) -> tree.Statement:
        return self.on_effect(match, builtin_call(self.span(match), "print", *listed(values)))

    def on_type_statement(self, match: Match, value: tree.Expression) -> tree.Statement:
        return self.on_effect(match, builtin_call(self.span(match), "type", value))

    def on_number(self, match: Match) -> tree.Number:
        number = super().on_number(match)
        if re.match(r"0[0-9]", match.text):
            message, remedy = "a number cannot start with `0`", f"write `{number.text}`"
            self.report(Diagnostic("syntax", message, number.span, remedy=remedy))
        return number

    def on_operand(  # type: ignore[override]
        self, match: Match, prefixes: list[Prefix], value: tree.Expression
    ) -> list[Item]:
        """Nothing binds tighter than a prefix, so those are applied here."""
        primary = match.children[1]
        start, end = primary.start, primary.end
        for prefix in reversed(prefixes):
            span, start = Span(self.source, prefix.start, end), prefix.start
            is_minus = prefix.spelling == "-"
            value = (
                builtin_call(span, "<negate>", value)
                if is_minus
                else tree.Unary(span, "not", value)
            )
        return [Operand(value, start, end)]

    def on_function_call(
        self, match: Match, word: tree.Name, written: Separated[tree.Argument]
    ) -> tree.Expression:
        span, arguments = self.span(match), listed(written)
        if not self.is_type(word.name):
            return tree.Call(span, word, arguments)
        return self.conversion_call(span, word, [each.value for each in arguments])
