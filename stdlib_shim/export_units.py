"""The units of one call from Python: those that were written, and those that it settles."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import Any

import pint

from stdlib_shim.quantities import is_reading, unit_of

# Each factor with its exponent. A string is a unit variable, and anything else one of Pint's units.
UnitPattern = dict[Any, Fraction]


def unit_product(left: UnitPattern, right: UnitPattern, power: Fraction) -> UnitPattern:
    """`left * right ** power`."""
    product = dict(left)
    for factor, exponent in right.items():
        product[factor] = product.get(factor, 0) + exponent * power
    return {factor: exponent for factor, exponent in product.items() if exponent}


@dataclass
class Crossing:
    """What is known while values cross between Python and the bare numbers, in one call."""

    # The unit variables that may stand for a temperature reading.
    takes_readings: frozenset[str] = frozenset()
    solved: dict[str, UnitPattern] = field(default_factory=dict)
    # Whether an array came where the program has a scalar, and whether one came as a vector.
    is_sweep: bool = False
    has_arrays: bool = False

    def unit_for(self, pattern: UnitPattern, given: Any) -> Any:
        """The unit of `pattern`. The first value to mention a unit variable settles it."""
        known = self._resolved(pattern)
        unknowns = [factor for factor in known if isinstance(factor, str)]
        if not unknowns:
            return self.unit(pattern)
        unknown, unit = min(unknowns, key=lambda each: abs(known[each]) != 1), unit_of(given)
        if is_reading(unit) and (known != {unknown: 1} or unknown not in self.takes_readings):
            raise pint.OffsetUnitCalculusError(unit)
        power = known.pop(unknown)
        rest = unit_product({unit: Fraction(1)}, known, Fraction(-1))
        self.solved[unknown] = unit_product({}, rest, 1 / power)
        return unit

    def unit(self, pattern: UnitPattern) -> Any:
        """The unit of `pattern`, in which a variable that nothing has settled is a plain number."""
        for factor in self._resolved(pattern):
            if isinstance(factor, str):
                self.solved[factor] = {}
        registry = pint.get_application_registry().get()
        return _unit_from(registry, tuple(self._resolved(pattern).items()))

    def _resolved(self, pattern: UnitPattern) -> UnitPattern:
        if not self.solved:
            return dict(pattern)
        result: UnitPattern = {}
        for factor, power in pattern.items():
            is_solved = isinstance(factor, str) and factor in self.solved
            value = self._resolved(self.solved[factor]) if is_solved else {factor: Fraction(1)}
            result = unit_product(result, value, power)
        return result


@cache
def _unit_from(registry: Any, factors: tuple[tuple[Any, Fraction], ...]) -> Any:
    names: UnitPattern = {}
    for unit, power in factors:
        parts = registry.Quantity(1.0, unit).unit_items()
        exact = {name: Fraction(exponent).limit_denominator(10**9) for name, exponent in parts}
        names = unit_product(names, exact, power)
    powers = {name: int(n) if n.denominator == 1 else float(n) for name, n in names.items()}
    return registry.Unit(registry.UnitsContainer(powers))
