"""Pint's definitions as plain data, kept in the cache because Pint is slow to load."""

from fractions import Fraction
from functools import cache
from typing import Any, Literal, NamedTuple, cast

from transpiler import cache as disk

Ratio = tuple[int, int]
Kind = Literal["scale", "difference", "logarithmic"]


class Definition(NamedTuple):
    """One of Pint's units, in terms of its root units (gram, meter, radian and so on)."""

    scale: Ratio
    roots: dict[str, Ratio]
    offset: Ratio
    kind: Kind


class Table(NamedTuple):
    """`names` maps every spelling to the key of its definition."""

    names: dict[str, str]
    definitions: dict[str, tuple[Ratio, dict[str, Ratio], Ratio, Kind]]
    prefixes: dict[str, Ratio]


@cache
def pint_table() -> Table:
    key = ("unit table",)
    stored = disk.load(key)
    if stored is not None:
        return Table(*cast(tuple[Any, ...], stored))
    table = _read_pint()
    disk.store(key, tuple(table))
    return table


def _ratio(number: Any) -> Ratio:
    return Fraction(number).as_integer_ratio()


def _read_pint() -> Table:
    import pint

    # With fractions, Pint's factors are exact: a foot is 12 inches, not 12.000000000000002.
    registry: Any = pint.UnitRegistry(non_int_type=Fraction)
    # Pint has no public listing of definitions or prefixes.
    units, prefixes = dict(registry._units), registry._prefixes
    table = Table({}, {}, {name: _ratio(prefix.value) for name, prefix in prefixes.items()})
    for spelling, unit in units.items():
        table.names[spelling] = unit.name
        if unit.name in table.definitions:
            continue
        container = pint.util.UnitsContainer({unit.name: 1})
        scale, roots = registry._get_root_units(container, check_nonmult=False)
        kind: Kind = "difference" if unit.name.startswith("delta_") else "scale"
        table.definitions[unit.name] = (
            _ratio(scale),
            {root: _ratio(power) for root, power in roots.items()},
            _ratio(getattr(unit.converter, "offset", 0)),
            "logarithmic" if unit.is_logarithmic else kind,
        )
    return table
