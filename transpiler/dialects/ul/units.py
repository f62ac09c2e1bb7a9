"""Lowering of UL's units and types."""

import unicodedata
from fractions import Fraction
from typing import NamedTuple

from transpiler.diagnostics import Diagnostic
from transpiler.source import Span
from transpiler.syntax import limits, tree
from transpiler.syntax.errors import Refusal
from transpiler.syntax.grammar import Match
from transpiler.syntax.lowering import Lowering, Separated, listed

SUPERSCRIPTS = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")

_ONE = Fraction(1)
_MAX_EXPONENT_LENGTH = 20


def unit_spelling(word: str) -> str:
    """One spelling for look-alikes: the micro sign, the Greek omega, `°C` for `℃` and `ºC`."""
    if word.isascii():
        return word
    return unicodedata.normalize("NFKC", word.replace("º", "°")).replace("\u03bc", "\u00b5")


class _Part(NamedTuple):
    """A piece of a unit, and its spelling."""

    factors: list[tree.UnitFactor]
    text: str


class _Exponent(NamedTuple):
    value: Fraction
    text: str


class UnitLowering(Lowering):
    def on_unit_word(self, match: Match) -> _Part:
        word = unit_spelling(match.text)
        return _Part([tree.UnitFactor(self.span(match), word, _ONE)], word)

    def on_one(self, match: Match) -> _Part:
        return _Part([], "1")

    def on_unit_group(self, match: Match, unit: tree.UnitExpression) -> _Part:
        return _Part(unit.factors, f"({unit.text})")

    def on_unit_operator(self, match: Match) -> str:
        return match.text.strip().replace("⋅", "·")

    def on_exponent(self, match: Match) -> _Exponent:
        text = match.text.replace(" ", "").replace("**", "^")
        if len(text) > _MAX_EXPONENT_LENGTH:
            raise self._exponent_too_large(match, "has too many digits")
        top, _, bottom = text.translate(SUPERSCRIPTS).strip("^()").partition("/")
        if bottom and not int(bottom):
            message = "this exponent divides by zero"
            raise Refusal(Diagnostic("unit-exponent", message, self.span(match)))
        return _Exponent(Fraction(top) / int(bottom or 1), text)

    def on_unit_factor(self, match: Match, base: _Part, exponent: _Exponent | None) -> _Part:
        if exponent is None:
            return base
        for factor in base.factors:
            factor.exponent *= exponent.value
            if abs(factor.exponent) > limits.MAX_UNIT_EXPONENT:
                raise self._exponent_too_large(match, f"is beyond ±{limits.MAX_UNIT_EXPONENT}")
        return _Part(base.factors, base.text + exponent.text)

    def _exponent_too_large(self, match: Match, problem: str) -> Refusal:
        return Refusal(limits.exceeded(f"the exponent of this unit {problem}", self.span(match)))

    def on_unit(
        self, match: Match, first: _Part, rest: list[tuple[str, _Part]]
    ) -> tree.UnitExpression:
        factors, spelling = first.factors, [first.text]
        for operator, part in rest:
            if operator == "/":
                for factor in part.factors:
                    factor.exponent = -factor.exponent
            factors += part.factors
            spelling += [operator, part.text]
        if len(factors) > limits.MAX_TERMS:
            message = f"this unit has more than {limits.MAX_TERMS:,} names"
            raise Refusal(limits.exceeded(message, self.span(match)))
        return tree.UnitExpression(self.span(match), factors, "".join(spelling))

    def on_bracketed_unit(
        self, match: Match, unit: tree.UnitExpression | None
    ) -> tree.UnitExpression:
        if unit is None:
            return tree.UnitExpression(self.span(match), [], "")
        unit.span = self.span(match)
        return unit

    def on_bare_unit(
        self, match: Match, first: _Part, rest: list[tuple[str, _Part]]
    ) -> tree.UnitExpression:
        unit = self.on_unit(match, first, rest)
        unit.bracketed = False
        return unit

    on_bare_word = on_unit_word
    on_bare_group = on_unit_group
    on_bare_operator = on_unit_operator
    on_bare_exponent = on_exponent
    on_bare_factor = on_unit_factor

    # Types

    def on_type(
        self, match: Match, inner: tree.TypeExpression, optional: bool | None
    ) -> tree.TypeExpression:
        return tree.OptionalType(self.span(match), inner) if optional else inner

    def on_optional(self, match: Match) -> bool:
        return True

    def on_quantity_type(self, match: Match, unit: tree.UnitExpression | None) -> tree.QuantityType:
        return tree.QuantityType(self.span(match), self.on_bracketed_unit(match, unit))

    def on_array_type(
        self,
        match: Match,
        units: Separated[tree.UnitExpression],
        result_units: Separated[tree.UnitExpression],
    ) -> tree.ArrayType:
        span = self.span(match)
        is_vector = match.children[0].text == "vector"
        if result_units and (is_vector or not units):
            message = "`->` belongs between the two lists of units of a matrix"
            remedy = "write `matrix[m, m/s -> m, m/s]` or `vector[m, m/s]`"
            raise Refusal(Diagnostic("syntax", message, span, remedy=remedy))
        plain = tree.UnitExpression(Span(self.source, match.children[2].start, match.end), [], "")
        return tree.ArrayType(
            span,
            "vector" if is_vector else "matrix",
            listed(units) or [plain],
            listed(result_units) or None,
        )

    def on_function_type(
        self,
        match: Match,
        parameters: Separated[tree.TypeExpression],
        result: tree.TypeExpression | None,
    ) -> tree.FunctionType:
        return tree.FunctionType(self.span(match), listed(parameters), result)

    def on_named_type(
        self, match: Match, name: tree.Name, arguments: Separated[tree.TypeExpression]
    ) -> tree.NamedType:
        return tree.NamedType(self.span(match), name.name, listed(arguments))
