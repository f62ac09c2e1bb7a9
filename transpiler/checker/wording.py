"""Phrases that several messages share."""

from collections.abc import Iterable

from transpiler.checker import build, typed
from transpiler.checker.types import BOOL, FLOAT, INT, STRING, Scalar, Type, unit_of
from transpiler.diagnostics import Label
from transpiler.source import Span
from transpiler.units.algebra import Unit
from transpiler.units.display import simplify
from transpiler.units.words import dimension_name

_LONGEST_QUOTE = 40


def describe_unit(unit: Unit) -> str:
    """`[m/s] (speed)`, or `a plain number`."""
    if not unit.factors:
        return "a plain number"
    inferred = [(atom, power) for atom, power in unit.factors if atom.parameter]
    if not inferred:
        return f"[{unit}]" if unit.variables else f"[{unit}] ({dimension_name(unit)})"
    words = [
        f"the unit of `{atom.parameter}`" + ("" if power == 1 else f" to the power {power}")
        for atom, power in inferred
    ]
    rest = unit / Unit(inferred)
    return "a number in " + " times ".join(words + [f"[{rest}]"] * bool(rest.factors))


def describe(type_: Type) -> str:
    if isinstance(type_, Scalar) and type_.unit.factors:
        return describe_unit(type_.unit)
    return {INT: "an `int`", FLOAT: "a `float`", STRING: "a `string`", BOOL: "a `bool`"}.get(
        type_, f"`{type_}`"
    )


def label(value: typed.Expression) -> Label:
    """A label that says what `value` is."""
    return Label(value.span, f"this is {describe(value.type)}")


def quote(span: Span, fallback: str = "x") -> str:
    """The source text, if it is short enough to stand in a remedy."""
    text = span.text
    return text if len(text) <= _LONGEST_QUOTE and "\n" not in text else fallback


def count(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def did_you_mean(name: str, candidates: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    known = sorted(set(candidates) - {name})
    matches = [each for each in known if each.lower() == name.lower()]
    matches = matches or get_close_matches(name[:100], known, n=1, cutoff=0.7)
    return f"did you mean `{matches[0]}`?" if matches else None


def missing_factor(value: typed.Expression, found: Unit, wanted: Unit) -> str | None:
    """What would give `value` the wanted dimension."""
    text = quote(value.span)
    if found.is_plain and not wanted.variables:
        if isinstance(value, typed.Constant):
            return f"give the number its unit: `{value.text or value.value} {wanted}`"
        return f"multiply `{text}` by a quantity in [{wanted}], such as `1 {wanted}`"
    if wanted.is_plain and not found.variables:
        return f"divide `{text}` by a quantity in [{found}], such as `1 {found}`"
    if found.variables != wanted.variables:
        return "a generic unit stands for any unit, so it only goes with itself"
    if _is_gaussian(found) != _is_gaussian(wanted):
        return "Gaussian units do not convert to SI; write a gauss as `1e-4 T`"
    if not (found * wanted).dimension:
        return "this is the reciprocal of what is needed: is a division upside down?"
    if flipped := _with_operator_flipped(value, wanted):
        return f"did you mean `{flipped}`?"
    factor, verb = wanted / found, "multiply"
    if not factor.is_within_limits or found.is_reading or wanted.is_reading:
        return None
    if all(exponent < 0 for _, exponent in simplify(factor).factors):
        factor, verb = factor**-1, "divide"
    return (
        f"a factor is missing: {verb} `{text}` by a quantity in {describe_unit(simplify(factor))}"
    )


def _with_operator_flipped(value: typed.Expression, wanted: Unit) -> str | None:
    """`a / b` for `a * b`, or the other way round, if that has the wanted dimension."""
    value = build.unconverted(value)
    if not isinstance(value, typed.Arithmetic) or value.operator not in ("*", "/"):
        return None
    other = "/" if value.operator == "*" else "*"
    flipped = unit_of(value.left.type) * unit_of(value.right.type) ** (-1 if other == "/" else 1)
    text, place = quote(value.span, ""), value.left.span.end - value.span.start
    if flipped.dimension != wanted.dimension or value.operator not in text[place:]:
        return None
    return text[:place] + text[place:].replace(value.operator, other, 1)


def _is_gaussian(unit: Unit) -> bool:
    """Whether one word of the unit has half a power of mass in it, as Pint's `gauss` does."""
    powers = (power for atom, _ in unit.factors for _, power in atom.dimension)
    return any(power.denominator == 2 for power in powers)
