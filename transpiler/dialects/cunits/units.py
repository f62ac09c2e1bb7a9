"""Lowering of types, unit declarations and conversions."""

import re
import unicodedata
from collections import Counter, defaultdict
from fractions import Fraction

from transpiler.checker.wording import did_you_mean
from transpiler.diagnostics import Diagnostic, Label
from transpiler.dialects.c_like.lowering import CLikeLowering
from transpiler.dialects.lowering import builtin_call
from transpiler.source import Source, Span
from transpiler.syntax import literals, tree
from transpiler.syntax.errors import Refusal
from transpiler.syntax.grammar import Match
from transpiler.syntax.lowering import Separated, listed
from transpiler.syntax.scanner import Scan
from transpiler.syntax.slips import NAME

PLAIN_TYPES = ("int", "float", "bool", "string", "void", "compound")
# The description calls the unit of mass both `kilogram` and `kilo`.
_BUILT_IN_UNITS = {"meter": "meter", "kilogram": "kilogram", "second": "second", "kilo": "kilogram"}
_DECLARATION = re.compile(rf'"(?:[^"\\\n]|\\.)*+"|\b(unit|let)\s+({NAME})')
_ARITHMETIC = ("+", "-", "*", "/", "^", "<negate>")

Dimension = frozenset[tuple[str, Fraction]]


class UnitLowering(CLikeLowering):
    def __init__(self, source: Source, scanned: Scan) -> None:
        super().__init__(source, scanned)
        self._declared: dict[str, Span] = {}
        self._conversion_counts: Counter[str] = Counter()
        for found in _DECLARATION.finditer(self.text):
            if found[1] == "unit":
                name = unicodedata.normalize("NFKC", found[2])
                self._declared.setdefault(name, Span(source, *found.span(2)))
            elif found[1] == "let":
                self._conversion_counts[found[2]] += 1
        self._compounds: dict[str, Dimension] = {}
        # For each unit: the function of each conversion to it, by the parameters' dimensions.
        self._conversions: dict[str, dict[tuple[Dimension, ...], tree.Name]] = defaultdict(dict)

    def is_type(self, name: str) -> bool:
        return (
            name in PLAIN_TYPES or name in self._declared or name in ("meter", "kilogram", "second")
        )

    def on_type(self, match: Match) -> tree.Name:
        """Only a word so far, since a call starts the same way."""
        word = match.text.rstrip()
        span = Span(self.source, match.start, match.start + len(word))
        return tree.Name(span, literals.identifier(span, word))

    on_unit_name = on_type

    def type_of(self, word: tree.Name, place: str = "") -> tree.TypeExpression:
        """`place` says what has the type, where that cannot be a `compound`."""
        if word.name == "compound":
            message = f"{place} cannot be `compound`"
            remedy = "name the unit, as in `unit speed as <meter / second>;`, and use that name"
            raise Refusal(Diagnostic("type-needed", message, word.span, remedy=remedy))
        if word.name in PLAIN_TYPES:
            return tree.NamedType(word.span, word.name)
        return tree.QuantityType(word.span, self.unit_of(word))

    def unit_of(self, word: tree.Name) -> tree.UnitExpression:
        factor = tree.UnitFactor(word.span, self._known_unit(word), Fraction(1))
        return tree.UnitExpression(word.span, [factor], factor.name)

    def _known_unit(self, word: tree.Name) -> str:
        name, declaration = word.name, self._declared.get(word.name)
        if declaration and declaration.start < word.span.start:
            return name
        if declaration:
            message = f"the unit `{name}` is used before its declaration"
            labels, remedy = (Label(declaration, "declared here"),), "move the declaration up"
            raise Refusal(Diagnostic("used-before-declaration", message, word.span, labels, remedy))
        if name in _BUILT_IN_UNITS:
            return _BUILT_IN_UNITS[name]
        if name in PLAIN_TYPES:
            message = f"expected the name of a unit, found `{name}`"
            raise Refusal(Diagnostic("unknown-unit", message, word.span))
        known = [*self._declared, "meter", "kilogram", "second", *PLAIN_TYPES]
        remedy = did_you_mean(name, known) or f"declare it above the functions: `unit {name};`"
        remedy = "write `float`" if name == "double" else remedy
        message = f"unknown type or unit `{name}`"
        raise Refusal(Diagnostic("unknown-unit", message, word.span, remedy=remedy))

    def on_exponent(self, match: Match) -> Fraction:
        digits = literals.number(self.span(match), match.text.lstrip("- \n"))
        if not digits.value:
            message = "a unit's exponent cannot be 0"
            raise Refusal(Diagnostic("unit-exponent", message, digits.span, remedy="leave it out"))
        return Fraction(-digits.value if match.text.startswith("-") else digits.value)

    def on_unit_factor(
        self, match: Match, word: tree.Name, exponent: Fraction | None
    ) -> tree.UnitFactor:
        return tree.UnitFactor(word.span, self._known_unit(word), exponent or Fraction(1))

    def on_unit(
        self, match: Match, above: Separated[tree.UnitFactor], below: Separated[tree.UnitFactor]
    ) -> tree.UnitExpression:
        divisors = [tree.UnitFactor(each.span, each.name, -each.exponent) for each in listed(below)]
        factors = listed(above) + divisors
        text = "*".join(f"{each.name}^{each.exponent}" for each in factors)
        return tree.UnitExpression(self.span(match), factors, text)

    def on_unit_declaration(
        self, match: Match, name: tree.Name, unit: tree.UnitExpression | None
    ) -> tree.UnitDeclaration:
        for factor in unit.factors if unit else ():
            if factor.name == name.name:
                message = f"`{name.name}` cannot be defined by itself"
                raise Refusal(Diagnostic("unit-definition", message, factor.span))
        if unit:
            self._compounds.setdefault(name.name, self._dimension(unit))
        return tree.UnitDeclaration(self.span(match), name, alias=unit)

    def _dimension(self, unit: tree.UnitExpression) -> Dimension:
        powers: Counter[str] = Counter()
        for factor in unit.factors:
            for base, power in self._compounds.get(factor.name, [(factor.name, 1)]):
                powers[base] += int(power * factor.exponent)
        return frozenset((base, Fraction(power)) for base, power in powers.items() if power)

    def on_parameter(  # type: ignore[override]
        self, match: Match, word: tree.Name, name: tree.Name
    ) -> tree.Parameter:
        return super().on_parameter(match, self.type_of(word, "a parameter"), name)

    def on_conversion(
        self,
        match: Match,
        target: tree.Name,
        written: Separated[tree.Parameter],
        formula: tree.Expression,
    ) -> tree.Function:
        """`let kelvin as (celsius c) { … };` is the function `kelvin_from_celsius`."""
        result, parameters = self.unit_of(target), listed(written)
        units = [_unit_of_parameter(each) for each in parameters]
        sources = "_and_".join(each.text for each in units) or "nothing"
        # What follows the space keeps the name apart from the program's own.
        name = tree.Name(target.span, f"{result.text}_from_{sources} {match.start}")
        body: list[tree.Statement] = [tree.Return(formula.span, _on_magnitudes(formula))]
        first = self._conversions[result.text].setdefault(tuple(map(self._dimension, units)), name)
        if first is not name:
            message = f"there is already a conversion to `{target.name}` from these units"
            labels = (Label(first.span, "first defined here"),)
            remedy = "conversions to one unit must differ in the units of their parameters"
            self.report(Diagnostic("already-declared", message, target.span, labels, remedy))
        type_ = tree.QuantityType(target.span, result)
        return tree.Function(self.span(match), name, parameters, type_, body)

    def conversion_call(
        self, span: Span, word: tree.Name, values: list[tree.Expression]
    ) -> tree.Expression:
        """`T(values)`, with the functions of the conversions to `T`, for the checker to choose."""
        type_ = self.type_of(word, "the target of a conversion")
        names = [each.name for each in self._conversions[word.name].values()]
        if len(names) < self._conversion_counts[word.name]:
            # One was refused. A name that means nothing keeps this call from being refused too.
            names.append("")
        functions: list[tree.Expression] = [tree.Name(word.span, each) for each in names]
        choices = tree.Cast(word.span, tree.ArrayLiteral(word.span, [functions]), type_)
        return builtin_call(span, "<convert>", choices, *values)


def is_conversion(node: tree.Statement) -> bool:
    return isinstance(node, tree.Function) and " " in node.name.name


def _unit_of_parameter(parameter: tree.Parameter) -> tree.UnitExpression:
    if isinstance(parameter.type, tree.QuantityType):
        return parameter.type.unit
    message = "a conversion's parameters must have units"
    remedy = "to take a plain value, write a function"
    raise Refusal(Diagnostic("argument-type", message, parameter.span, remedy=remedy))


def _on_magnitudes(node: tree.Expression) -> tree.Expression:
    """A conversion's formula, in which each parameter stands for its bare number."""
    match node:
        case tree.Number():
            return node
        case tree.Name():
            return builtin_call(node.span, "<magnitude>", node)
        case tree.Call(function=tree.BuiltinName(name=operator)) if operator in _ARITHMETIC:
            operands = [_on_magnitudes(each.value) for each in node.arguments]
            return builtin_call(node.span, operator, *operands)
    message = "a conversion may use only numbers, its parameters and `+ - * / ^`"
    raise Refusal(Diagnostic("syntax", message, node.span, remedy="write a function instead"))
