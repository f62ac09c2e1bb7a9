"""Lowering of UL's expressions."""

import re
from functools import cached_property

from transpiler.diagnostics import Diagnostic
from transpiler.dialects.ul.units import UnitLowering
from transpiler.source import Span
from transpiler.syntax import tree
from transpiler.syntax.errors import Refusal
from transpiler.syntax.grammar import Match
from transpiler.syntax.lowering import Body, Separated, listed
from transpiler.syntax.precedence import Postfix, Precedence

TYPE_NAMES = ("int", "float", "bool", "string", "void", "vector", "matrix", "list")

_FOREIGN_TYPE_NAMES = ("str", "double", "boolean", "integer", "number", "text")
_REST_OF_UNIT = re.compile(r"(?:[*/·]\(?[^\W\d]\w*|\^-?[0-9]+|[²³])*")
_NEVER_CALLED = (tree.Number, tree.WithUnit, tree.Unary, tree.ArrayLiteral)

_Choice = tuple[int, tree.Expression, tree.Expression]


class ExpressionLowering(UnitLowering):
    precedence = Precedence(
        ("left", "or ||"),
        ("left", "and &&"),
        ("prefix", "not"),
        ("chain", "== != < <= > >="),
        ("postfix", "as"),
        ("right", "?:"),
        ("left", ".."),
        ("left", "+ -"),
        ("left", "* / @ % mod div"),
        ("prefix", "- + !"),
        ("right", "^ **"),
        names={"||": "or", "&&": "and", "!": "not", "mod": "%", "**": "^"},
    )

    # What follows an operand

    def call(
        self, span: Span, function: tree.Expression, arguments: list[tree.Argument]
    ) -> tree.Expression:
        is_arithmetic = isinstance(function, tree.Binary) and function.operator != "?:"
        if is_arithmetic or isinstance(function, _NEVER_CALLED):
            message = "an operator is missing before this `(`"
            bracket = self.text.index("(", function.span.end)
            place = Span(self.source, bracket, bracket + 1)
            remedy = "to multiply, write `*` before the `(`"
            raise Refusal(Diagnostic("missing-operator", message, place, remedy=remedy))
        return tree.Call(span, function, arguments)

    def on_index(
        self, match: Match, first: tree.Expression, rest: list[tree.Expression]
    ) -> Postfix:
        def apply(value: tree.Expression, span: Span) -> tree.Expression:
            if isinstance(value, tree.Number):
                remedy = "for a unit, put a space before the `[`"
                raise Refusal(Diagnostic("syntax", "a number has no elements", span, remedy=remedy))
            return tree.Index(span, value, [first, *rest])

        return Postfix(apply, match.end)

    def on_slice(
        self, match: Match, start: tree.Expression | None, stop: tree.Expression | None
    ) -> tree.Slice:
        span = Span(self.source, match.start, match.start + len(match.text.rstrip()))
        return tree.Slice(span, start, stop)

    def on_member(self, match: Match, name: tree.Name) -> Postfix:
        def apply(value: tree.Expression, span: Span) -> tree.Expression:
            if isinstance(value, tree.Name) and value.name == "builtin":
                return tree.BuiltinName(span, name.name)
            return tree.Field(span, value, name)

        return Postfix(apply, match.end)

    def on_cast(self, match: Match, target: tree.TypeExpression) -> Postfix:
        if isinstance(target, tree.NamedType) and not target.arguments:
            self._refuse_bare_unit(target)
        return Postfix(lambda value, span: tree.Cast(span, value, target), match.end, "as")

    def _refuse_bare_unit(self, target: tree.NamedType) -> None:
        name = target.name
        if name in TYPE_NAMES or name in _FOREIGN_TYPE_NAMES:
            return
        rest = _REST_OF_UNIT.match(self.text, target.span.end)
        end = rest.end() if rest else target.span.end
        if end == target.span.end and self._could_be_type(name):
            return
        end += self.text.count("(", target.span.end, end) > 0 and self.text[end] == ")"
        span = Span(self.source, target.span.start, end)
        message = "a unit after `as` needs brackets"
        remedy = f"write `as [{span.text}]`"
        raise Refusal(Diagnostic("unit-brackets", message, span, remedy=remedy))

    def _could_be_type(self, name: str) -> bool:
        """Whether `name` may be a struct, even one of another module, or a misspelt type."""
        if name[0].isupper() or name in self._struct_names or self._uses_modules:
            return True
        from difflib import get_close_matches

        return bool(get_close_matches(name, TYPE_NAMES, cutoff=0.75))

    @cached_property
    def _struct_names(self) -> set[str]:
        return set(re.findall(r"\bstruct +(\w+)", self.text))

    @cached_property
    def _uses_modules(self) -> bool:
        return bool(re.search(r"(?m)(?:^|;) *use +\w", self.text))

    # Literals

    def on_number_literal(
        self, match: Match, value: tree.Expression, unit: tree.UnitExpression | None
    ) -> tree.Expression:
        if unit is None:
            return value
        if self.source.text.find("\n", value.span.end, unit.span.start) >= 0:
            message = "expected `,` or an operator between these lines"
            remedy = "if this is a unit, put it on the line of its number"
            raise Refusal(Diagnostic("syntax", message, unit.span, remedy=remedy))
        return tree.WithUnit(self.span(match), value, unit)

    on_array_literal = on_number_literal

    def on_array(self, match: Match, values: Separated[list[tree.Expression]]) -> tree.ArrayLiteral:
        rows = listed(values)
        is_matrix = len(rows) > 1 or match.text[:-1].rstrip().endswith(";")
        return tree.ArrayLiteral(self.span(match), rows, is_matrix)

    def on_row(
        self, match: Match, first: tree.Expression, rest: list[tree.Expression]
    ) -> list[tree.Expression]:
        return [first, *rest]

    def on_interpolation(
        self, match: Match, parts: list[str | tree.Placeholder]
    ) -> tree.Expression:
        if len(parts) == 1 and isinstance(parts[0], str):
            return tree.Constant(self.span(match), parts[0])
        return tree.Interpolation(self.span(match), parts)

    def on_string_text(self, match: Match) -> str:
        return self.unescaped(match).replace("{{", "{").replace("}}", "}")

    def on_placeholder(
        self, match: Match, value: tree.Expression, spec: str | None
    ) -> tree.Placeholder:
        return tree.Placeholder(self.span(match), value, spec or "")

    def on_format(self, match: Match) -> str:
        return match.text[1:]

    # Functions and choices

    def on_lambda(
        self,
        match: Match,
        parameters: Separated[tree.Parameter],
        result: tree.TypeExpression | None,
        body: Body,
    ) -> tree.Lambda:
        return tree.Lambda(self.span(match), listed(parameters), result, body)

    def on_parameter(
        self,
        match: Match,
        name: tree.Name,
        annotation: tree.TypeExpression | None,
        default: tree.Expression | None,
    ) -> tree.Parameter:
        return tree.Parameter(self.span(match), name, annotation, default)

    def on_short_body(self, match: Match, value: tree.Expression) -> Body:
        return [tree.Return(self.span(match.children[-1]), value)]

    def on_choice(self, match: Match, condition: tree.Expression, then: tree.Expression) -> _Choice:
        return match.start, condition, then

    def on_if_expression(
        self, match: Match, first: _Choice, others: list[_Choice], value: tree.Expression
    ) -> tree.Expression:
        self.check_branches(match, 1 + len(others))
        for start, condition, then in reversed([first, *others]):
            value = tree.Conditional(Span(self.source, start, match.end), condition, then, value)
        return value
