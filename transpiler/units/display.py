"""The unit in which a computed value is kept and printed."""

from collections.abc import Callable
from functools import cache

from transpiler.units.algebra import PLAIN, Atom, Dimension, Exponent, Unit
from transpiler.units.catalog import BASES, DELTA_KELVIN, KELVIN, METER, RADIAN, SECOND, known_unit

_NAMED = ("N", "Pa", "J", "W", "C", "V", "F", "ohm", "S", "Wb", "T", "H")
_BASE_ORDER = {atom: place for place, atom in enumerate(BASES.values())}


def simplify(unit: Unit, is_shadowed: Callable[[str], bool] = lambda name: False) -> Unit:
    """The display form of `unit`. It is never spelled with a name that the program redefined."""
    if unit.written is not None or unit.is_plain:
        return unit
    merged = _merge(unit)
    if not merged.dimension and merged.angle not in (1, 2):
        return PLAIN
    if merged.atom:
        atom = merged.atom
        # Alone, the `degC` of `J/degC` would read as a temperature.
        is_renamed = atom.is_difference and atom.name != atom.pint_name
        return Unit.of(_spelled_as_difference(atom) if is_renamed else atom)
    named = _named_units().get(merged.dimension)
    if named and _may_take_a_name(merged) and not is_shadowed(str(named)):
        return named
    base = in_base_units(merged)
    is_better = len(base.factors) < len(merged.factors) or (
        merged.has_fractional_power and not base.has_fractional_power
    )
    if not is_better or any(
        is_shadowed(atom.name) for atom, _ in base.factors if atom in _BASE_ORDER
    ):
        return merged
    if base == KELVIN and any(atom.is_difference for atom, _ in merged.factors):
        return DELTA_KELVIN
    return base


def in_base_units(unit: Unit) -> Unit:
    factors = sorted(unit.dimension, key=lambda f: (_BASE_ORDER.get(f[0], len(BASES)), f[0].name))
    # An angle that multiplies something is spent, as in radius * angle; a rate keeps it.
    is_spent = unit.angle > 0 and any(power > 0 for _, power in factors) and not is_of_time(unit)
    return Unit(factors if is_spent else [(RADIAN, unit.angle), *factors])


def is_of_time(unit: Unit) -> bool:
    """Whether the dimension is a power of time and nothing else."""
    return [base for base, _ in unit.dimension] == [SECOND.atom]


def _merge(unit: Unit) -> Unit:
    first: dict[tuple[Dimension, Exponent], Atom] = {}
    return Unit(
        (first.setdefault((atom.dimension, atom.angle), atom), exponent)
        for atom, exponent in unit.factors
        if atom.dimension or atom.angle
    )


def _may_take_a_name(unit: Unit) -> bool:
    is_torque = (
        len(unit.factors) == 2
        and all(exponent == 1 for _, exponent in unit.factors)
        and any(atom.dimension == METER.dimension for atom, _ in unit.factors)
        and unit.dimension == known_unit("J").dimension
    )
    return unit.scale == 1 and unit.angle >= 0 and not is_torque


@cache
def _named_units() -> dict[Dimension, Unit]:
    return {unit.dimension: unit for unit in map(known_unit, _NAMED)}


@cache
def _spelled_as_difference(atom: Atom) -> Atom:
    return Atom(atom.pint_name, atom.dimension, atom.scale, is_difference=True)
