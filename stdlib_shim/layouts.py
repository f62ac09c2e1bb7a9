"""The units of a mixed vector or matrix, and their algebra, worked out once for each case."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pint

from stdlib_shim.linalg import FloatArray

# Pint's types are generic in ways that differ between the supported versions.
PintUnit = Any
UnitTuple = tuple[PintUnit, ...]

_remembered = functools.lru_cache(maxsize=4096)


@dataclass(frozen=True, eq=False)
class Layout:
    """Element or column j is in `units[j]`; with `results`, entry (i, j) is in results[i]/units[j].

    Layouts come from `layout_of`, which shares them, so caches can key on identity.
    """

    units: UnitTuple
    results: UnitTuple | None
    has_readings: bool

    def unit_at(self, *index: int) -> PintUnit:
        if self.results is None:
            return self.units[index[-1]]
        return _unit_ratio(self.results[index[0]], self.units[index[1]])


def pint_quantity(magnitude: Any, unit: PintUnit) -> Any:
    return pint.application_registry.Quantity(magnitude, unit)


@_remembered
def pint_unit(unit: PintUnit) -> PintUnit:
    return pint_quantity(1.0, unit).units


@_remembered
def layout_of(units: UnitTuple, results: UnitTuple | None) -> Layout:
    """The layout for units given as strings or as Pint's."""
    if results is None:
        return _shared_layout(tuple(map(pint_unit, units)), None)
    return _shared_layout(tuple(map(as_difference, units)), tuple(map(as_difference, results)))


@_remembered
def _shared_layout(units: UnitTuple, results: UnitTuple | None) -> Layout:
    return Layout(units, results, any(map(is_reading_unit, units)))


@_remembered
def as_difference(unit: PintUnit) -> PintUnit:
    """delta_degC for degC; most units are their own difference."""
    return (pint_quantity(1.0, unit) - pint_quantity(1.0, unit)).units


def is_reading_unit(unit: PintUnit) -> bool:
    return bool(as_difference(unit) != unit)


def refuse_readings(layout: Layout) -> None:
    if layout.has_readings:
        raise pint.OffsetUnitCalculusError(next(filter(is_reading_unit, layout.units)))


@_remembered
def _unit_ratio(numerator: PintUnit, denominator: PintUnit) -> PintUnit:
    return numerator / denominator


@_remembered
def _unit_factor(source: PintUnit, target: PintUnit) -> float:
    """What converts `source` to `target`: nan if no factor does."""
    if source == target:
        return 1.0
    if is_reading_unit(source) or is_reading_unit(target):
        return math.nan
    try:
        return float(pint_quantity(1.0, source).m_as(target))
    except pint.DimensionalityError:
        return math.nan


@_remembered
def conversion_factors(source: Layout, target: Layout) -> tuple[FloatArray, bool]:
    """Each entry's factor, nan where it has none, and whether they all have one."""
    rows = source.results or target.results
    shape = (len(source.units),) if rows is None else (len(rows), len(source.units))
    factors = np.empty(shape)
    for index in np.ndindex(shape):
        factors[index] = _unit_factor(source.unit_at(*index), target.unit_at(*index))
    return factors, not np.isnan(factors).any()


@_remembered
def map_layout(layout: Layout, rows: int) -> Layout:
    """A table's layout as that of a matrix; a vector's, with one row, as a row matrix."""
    if layout.results is not None:
        return layout
    refuse_readings(layout)
    return layout_of(tuple(unit**-1 for unit in layout.units), ("",) * rows)


@_remembered
def transposed_layout(layout: Layout) -> Layout:
    assert layout.results is not None
    return layout_of(
        tuple(unit**-1 for unit in layout.results), tuple(unit**-1 for unit in layout.units)
    )


@_remembered
def inverse_layout(layout: Layout) -> Layout:
    return layout_of(layout.results, layout.units)


@_remembered
def scaled_layout(layout: Layout, unit: PintUnit) -> Layout:
    refuse_readings(layout)
    refuse_readings(layout_of((unit,), None))
    if layout.results is None:
        return layout_of(tuple(own * unit for own in layout.units), None)
    return layout_of(layout.units, tuple(own * unit for own in layout.results))


@_remembered
def product_layout(left: Layout, right: Layout) -> tuple[Layout, FloatArray | None]:
    """The layout of matrix @ (matrix or vector), and any factors that left's columns need."""
    assert left.results is not None
    refuse_readings(right)
    inner = right.units if right.results is None else right.results
    terms = [_unit_ratio(given, taken) for given, taken in zip(inner, left.units, strict=True)]
    # Left unreduced, a ratio such as mm/m would pile up in a loop until the numbers overflow.
    first = pint_quantity(1.0, terms[0] if terms else "")
    common = pint_unit("") if first.dimensionless else first.to_reduced_units().units
    factors = np.array([pint_quantity(1.0, term).m_as(common) for term in terms])
    results = tuple(unit * common for unit in left.results)
    layout = layout_of(results, None) if right.results is None else layout_of(right.units, results)
    return layout, None if (factors == 1).all() else factors
