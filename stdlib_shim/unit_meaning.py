"""What a unit in a program's input means: Pint's names, less its traps, under the program's own."""

import math
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from stdlib_shim.misleading_units import MISLEADING_UNITS
from stdlib_shim.notices import cited
from stdlib_shim.unit_spelling import plain_spelling, spelled_powers


class MisleadingUnit(ValueError):
    """Pint knows the name, but would not do with it what its writer expects."""


class UnitMeaning(NamedTuple):
    """A unit in terms of Pint's root units, among which are the radian and the bit."""

    scale: Fraction
    roots: dict[str, Fraction]
    offset: Fraction = Fraction(0)
    is_difference: bool = False

    @property
    def angle(self) -> Fraction:
        return self.roots.get("radian", Fraction(0))

    @property
    def dimension(self) -> dict[str, Fraction]:
        return {
            root: power
            for root, power in self.roots.items()
            if power and root not in ("radian", "count")
        }


def unit_meaning(text: str, declared: Mapping[str, str]) -> UnitMeaning:
    """The meaning of a unit, or a ValueError that says why it has none."""
    factors = [(_name_meaning(name, declared), n) for name, n in spelled_powers(text).items()]
    if len(factors) == 1 and factors[0][1] == 1:
        return factors[0][0]
    return _product_meaning(factors)


def _product_meaning(factors: list[tuple[UnitMeaning, Fraction]]) -> UnitMeaning:
    scale, roots = Fraction(1), dict[str, Fraction]()
    for factor, power in factors:
        scale *= Fraction(factor.scale**power)
        for root, exponent in factor.roots.items():
            roots[root] = roots.get(root, 0) + exponent * power
    # Within a product, degC is the step of its scale.
    is_difference = any(factor.offset or factor.is_difference for factor, _ in factors)
    return UnitMeaning(scale, roots, is_difference=is_difference)


def _name_meaning(name: str, declared: Mapping[str, str]) -> UnitMeaning:
    meaning = _declared_meaning(name, declared) or _pint_meaning(name)
    if meaning:
        return meaning
    powered = re.fullmatch(r"(.*[^\W\d])(-?[1-9])", name)
    if not powered:
        raise ValueError(f"{cited(name)} is not a known unit")
    return _product_meaning([(_name_meaning(powered[1], declared), Fraction(powered[2]))])


def _declared_meaning(name: str, declared: Mapping[str, str]) -> UnitMeaning | None:
    definitions = {plain_spelling(own): definition for own, definition in declared.items()}
    for factor, stem in _prefixed_readings(name) if definitions else ():
        if stem not in definitions:
            continue
        if not definitions[stem]:
            return UnitMeaning(factor, {f"[{stem}]": Fraction(1)})
        number = re.match(
            r"[0-9.]+(?:[eE][+-]?[0-9]+)?(?:/[0-9]+)?(?: \*|(?= |$))", definitions[stem]
        )
        size = Fraction(number[0].rstrip(" *")) if number else 1
        new_dimensions = {own: "" for own, definition in definitions.items() if not definition}
        meaning = unit_meaning(definitions[stem][number.end() if number else 0 :], new_dimensions)
        return meaning._replace(scale=factor * size * meaning.scale)
    return None


def _prefixed_readings(name: str) -> list[tuple[Fraction, str]]:
    """Each way to read `name` as a prefix's factor and a stem, the likeliest first."""
    registry = _application_registry()
    readings = [(Fraction(1), name)]
    # Declaring `a` must not turn Pa into a peta-a.
    if any(not prefix and not plural for prefix, _, plural in registry.parse_unit_name(name)):
        prefixes = {"": registry._prefixes[""]}
    else:
        prefixes = registry._prefixes  # Pint has no public listing of prefixes.
    for spelling, prefix in prefixes.items():
        if name.startswith(spelling):
            factor, stem = _intended_fraction(prefix.value), name[len(spelling) :]
            readings.append((factor, stem))
            if stem.endswith("s") and len(stem) > 2:  # `ms` is not several metres.
                readings.append((factor, stem[:-1]))
    return readings


def _pint_meaning(name: str) -> UnitMeaning | None:
    if name in MISLEADING_UNITS:
        meaning, remedy = MISLEADING_UNITS[name]
        raise MisleadingUnit(f"Pint reads `{name}` as {meaning}; {remedy}")
    if name == "delta_K":
        return UnitMeaning(Fraction(1), {"kelvin": Fraction(1)}, is_difference=True)
    import pint

    registry = _application_registry()
    try:
        canonical = registry.get_name("deg" if name == "°" else name)
        definition = registry._units[canonical]
    except (pint.PintError, KeyError):
        return None
    if definition.is_logarithmic:
        raise MisleadingUnit(f"{name} is logarithmic; give the level as a plain number")
    scale, roots = registry.get_root_units(pint.util.UnitsContainer({canonical: 1}))
    powers: Any = pint.util.to_units_container(roots)
    return UnitMeaning(
        _intended_fraction(scale),
        {root: Fraction(power) for root, power in powers.items()},
        _intended_fraction(getattr(definition.converter, "offset", 0)),
        is_difference="delta_" in canonical,
    )


def _application_registry() -> Any:
    import pint

    return pint.get_application_registry()


def _intended_fraction(number: float) -> Fraction:
    """`number` without Pint's rounding noise, so that a foot is exactly 12 inches."""
    exact = Fraction(number)
    for candidate in (Fraction(f"{float(number):.12g}"), exact.limit_denominator(10_000)):
        if math.isclose(candidate, number, rel_tol=1e-15):
            return candidate
    return exact
