"""Vectors and matrices with a unit for each row and column, which Pint cannot hold."""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any, cast

import numpy as np
import pint
from numpy.typing import ArrayLike
from pint.compat import upcast_type_map

from stdlib_shim.layouts import (
    Layout,
    PintUnit,
    as_difference,
    conversion_factors,
    inverse_layout,
    is_reading_unit,
    layout_of,
    map_layout,
    pint_quantity,
    pint_unit,
    product_layout,
    refuse_readings,
    scaled_layout,
    transposed_layout,
)
from stdlib_shim.linalg import FloatArray, describe_shape, inv, solve

UnitList = Sequence[PintUnit]

_REFLECTED_UFUNCS = {
    "add": "__radd__",
    "subtract": "__rsub__",
    "multiply": "__rmul__",
    "matmul": "__rmatmul__",
}


class _OutranksQuantity:
    """Has Pint leave `quantity * x` and its like to the subclass."""

    def __init_subclass__(cls) -> None:
        cast(dict[str, type], upcast_type_map)[f"{cls.__module__}.{cls.__qualname__}"] = cls


class Mixed(_OutranksQuantity):
    """One float array and its units.

    `Mixed(values, units)` is a vector. `Mixed(values, units, result_units)` is a matrix that maps
    such a vector to one in `result_units`. As in NumPy, a slice or transpose is a view.
    """

    magnitude: FloatArray
    _layout: Layout

    def __init__(
        self, values: ArrayLike, units: UnitList, result_units: UnitList | None = None
    ) -> None:
        self.magnitude = np.array(values, dtype=float)
        self._layout = _layout_for(self.shape, units, result_units)
        if result_units is None and self.magnitude.ndim != 1:
            raise ValueError("a matrix of mixed units needs units for its rows too")

    @staticmethod
    def table(values: ArrayLike, units: UnitList) -> "Mixed":
        """A matrix with any number of rows, whose column j is in `units[j]`."""
        array = np.array(values, dtype=float)
        if array.ndim != 2:
            raise ValueError(f"a table needs a matrix, not {describe_shape(array.shape)}")
        return _mixed_over(array, _layout_for(array.shape, units, None))

    @staticmethod
    def of(entries: Any, units: UnitList, result_units: UnitList | None = None) -> "Mixed":
        """Convert quantities and numbers, in a list or a list of rows; a plain 0 fits any unit."""
        if isinstance(entries, Mixed | np.ndarray | pint.Quantity):
            layout = _layout_for(
                np.shape(getattr(entries, "magnitude", entries)), units, result_units
            )
            return _mixed_over(_magnitudes_in(entries, layout).copy(), layout)
        if result_units is None and not (entries and isinstance(entries[0], list | tuple)):
            layout = _layout_for((len(entries),), units, None)
            return _mixed_over(np.array(list(map(_number_in, entries, layout.units))), layout)
        for row in entries:
            layout = _layout_for((len(entries), len(row)), units, result_units)
        rows = [
            [_number_in(entry, layout.unit_at(i, j)) for j, entry in enumerate(row)]
            for i, row in enumerate(entries)
        ]
        return _mixed_over(np.array(rows), layout)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.magnitude.shape

    @property
    def T(self) -> "Mixed":
        if self.magnitude.ndim == 1:
            return self
        return _mixed_over(self.magnitude.T, transposed_layout(self._as_map()))

    def copy(self) -> "Mixed":
        return _mixed_over(self.magnitude.copy(), self._layout)

    def m_as(self, units: UnitList | PintUnit, result_units: UnitList | None = None) -> FloatArray:
        """A new bare array in the given units, or in one unit throughout."""
        return _magnitudes_in(self, _layout_for(self.shape, units, result_units)).copy()

    def to(self, units: UnitList | PintUnit, result_units: UnitList | None = None) -> Any:
        """A `Mixed` in the given units, or a Pint quantity in one unit throughout."""
        if isinstance(units, str | pint.Unit):
            return pint_quantity(self.m_as(units), units)
        return Mixed.of(self, units, result_units)

    def inv(self) -> "Mixed":
        return _mixed_over(inv(self.magnitude), inverse_layout(self._as_map()))

    def solve(self, b: Any) -> "Mixed":
        """The `x` for which `self @ x` is `b`."""
        right = _as_mixed(b)
        if self.magnitude.ndim != 2 or right.shape[:1] != self.shape[:1]:
            raise _shape_error("solve", self, right)
        try:
            layout, factors = product_layout(inverse_layout(self._as_map()), right._as_factor())
        except pint.DimensionalityError:
            if isinstance(b, Mixed):
                raise
            return _as_mixed(self.inv() @ b)
        values = right.magnitude if factors is None else (right.magnitude.T * factors).T
        return _mixed_over(solve(self.magnitude, values), layout)

    def det(self) -> Any:
        if self.shape != (len(self), len(self)):
            raise ValueError(f"det needs a square matrix, not {describe_shape(self.shape)}")
        unit = math.prod(self.diag()._as_factor().units, start=pint_unit(""))
        return pint_quantity(float(np.linalg.det(self.magnitude)), unit)

    def diag(self) -> "Mixed":
        """A matrix's diagonal, or the diagonal matrix of a vector."""
        values = np.diag(self.magnitude).copy()
        if values.ndim == 2:
            refuse_readings(self._layout)
            return _mixed_over(values, layout_of(("",) * len(values), self._layout.units))
        units = tuple(self._layout.unit_at(i, i) for i in range(len(values)))
        return _mixed_over(values, layout_of(units, None))

    def item(self, *index: int) -> Any:
        if len(index) != self.magnitude.ndim:
            raise IndexError(f"{describe_shape(self.shape)} needs an index for each dimension")
        return pint_quantity(self.magnitude.item(index), self._layout.unit_at(*index))

    def __getitem__(self, key: Any) -> Any:
        values = self.magnitude[key]
        index = key if isinstance(key, tuple) else (key,)
        if values.ndim == 0:
            return self.item(*index)
        if len(index) < self.magnitude.ndim:
            index = (*index, slice(None))
        layout = self._layout
        column: Any = index[-1]
        if layout.results is None:
            if isinstance(column, slice):
                return _mixed_over(values, layout_of(layout.units[column], None))
            return pint_quantity(values, layout.units[column])
        row: Any = index[0]
        if isinstance(row, slice) and isinstance(column, slice):
            return _mixed_over(values, layout_of(layout.units[column], layout.results[row]))
        if not isinstance(row, slice):
            units = [layout.unit_at(row, j) for j in range(self.shape[1])][column]
        else:
            units = [layout.unit_at(i, column) for i in range(self.shape[0])][row]
        return _mixed_over(values, layout_of(tuple(units), None))

    def __setitem__(self, key: Any, value: Any) -> None:
        place = self[key]
        if not np.ndim(place.magnitude):
            self.magnitude[key] = _number_in(value, place.units)
            return
        place = _as_mixed(place)
        self.magnitude[key] = _magnitudes_in(place._same_shape(value, "="), place._layout)

    def __len__(self) -> int:
        return len(self.magnitude)

    def __iter__(self) -> Iterator[Any]:
        return (self[i] for i in range(len(self)))

    def __add__(self, other: Any) -> "Mixed":
        return _mixed_sum(self, self._same_shape(other, "+"), operator.add)

    def __radd__(self, other: Any) -> "Mixed":
        return _mixed_sum(self._same_shape(other, "+"), self, operator.add)

    def __sub__(self, other: Any) -> "Mixed":
        return _mixed_sum(self, self._same_shape(other, "-"), operator.sub)

    def __rsub__(self, other: Any) -> "Mixed":
        return _mixed_sum(self._same_shape(other, "-"), self, operator.sub)

    def __neg__(self) -> "Mixed":
        return self * -1.0

    def __mul__(self, factor: Any) -> "Mixed":
        return self._scaled(factor, operator.mul)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Any) -> "Mixed":
        return self._scaled(divisor, operator.truediv)

    def __matmul__(self, other: Any) -> Any:
        right = _as_mixed(other)
        try:
            return _mixed_product(self, right)
        except pint.DimensionalityError:
            if isinstance(other, Mixed):
                raise
            product = _sparse_product(right.T, self.T)
            return product.T if isinstance(product, Mixed) else product

    def __rmatmul__(self, other: Any) -> Any:
        left = _as_mixed(other)
        try:
            return _mixed_product(left, self)
        except pint.DimensionalityError:
            return _sparse_product(left, self)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        # NumPy's operators, and Pint's `@`, arrive here when this is their right operand.
        reflected = _REFLECTED_UFUNCS.get(ufunc.__name__)
        if reflected is None or method != "__call__" or options or inputs[1] is not self:
            return NotImplemented
        return getattr(self, reflected)(inputs[0])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mixed | np.ndarray | pint.Quantity):
            return NotImplemented
        try:
            values = _magnitudes_in(self._same_shape(other, "=="), self._layout)
        except (pint.DimensionalityError, ValueError):
            return False
        return np.allclose(values, self.magnitude, rtol=1e-14, atol=0)

    def __reduce__(self) -> tuple[Any, ...]:
        return Mixed.table if self._is_table() else Mixed, (self.magnitude, *self._unit_names("D"))

    def __repr__(self) -> str:
        values = " ".join(np.array2string(self.magnitude, separator=", ").split())
        units = ", ".join(map(repr, self._unit_names("~C")))
        return f"{'Mixed.table' if self._is_table() else 'Mixed'}({values}, {units})"

    def _unit_names(self, style: str) -> list[list[str]]:
        sides = (self._layout.units, self._layout.results)
        return [[format(unit, style) for unit in side] for side in sides if side is not None]

    def _is_table(self) -> bool:
        return self.magnitude.ndim == 2 and self._layout.results is None

    def _as_map(self) -> Layout:
        return map_layout(self._layout, len(self) if self.magnitude.ndim == 2 else 1)

    def _as_factor(self) -> Layout:
        """The layout as the right operand of a product."""
        if self.magnitude.ndim == 2:
            return self._as_map()
        refuse_readings(self._layout)
        return self._layout

    def _same_shape(self, other: Any, symbol: str) -> Any:
        """`other`, with a scalar spread over this shape."""
        values = getattr(other, "magnitude", other)
        if np.shape(values) == self.shape:
            return other
        if np.ndim(values):
            raise _shape_error(symbol, self, _as_mixed(other))
        spread = np.full(self.shape, float(values))
        return pint_quantity(spread, other.units) if isinstance(other, pint.Quantity) else spread

    def _scaled(self, scalar: Any, apply: Callable[[Any, Any], Any]) -> "Mixed":
        number, layout = getattr(scalar, "magnitude", scalar), self._layout
        if not isinstance(number, float) and np.ndim(number):
            raise TypeError("mixed units can be multiplied or divided only by a scalar; use @")
        refuse_readings(layout)
        if isinstance(scalar, pint.Quantity):
            unit = scalar.units
            refuse_readings(layout_of((unit,), None))
            layout = scaled_layout(layout, unit if apply is operator.mul else unit**-1)
        return _mixed_over(apply(self.magnitude, number), layout)


def _mixed_over(values: FloatArray, layout: Layout) -> Mixed:
    """A `Mixed` that shares `values`, unchecked."""
    mixed = Mixed.__new__(Mixed)
    mixed.magnitude, mixed._layout = values, layout
    return mixed


def _layout_for(shape: tuple[int, ...], units: Any, results: UnitList | None) -> Layout:
    if len(shape) not in (1, 2):
        raise ValueError(f"mixed units need a vector or a matrix, not {describe_shape(shape)}")
    if isinstance(units, str | pint.Unit):
        units = (units,) * shape[-1]
    expected = (*shape[:-1], len(units)) if results is None else (len(results), len(units))
    if shape != expected:
        raise ValueError(f"the units fit {describe_shape(expected)}, not {describe_shape(shape)}")
    return layout_of(tuple(units), None if results is None else tuple(results))


def _as_mixed(value: Any) -> Mixed:
    if isinstance(value, Mixed):
        return value
    values = np.asarray(getattr(value, "magnitude", value), dtype=float)
    return _mixed_over(values, _layout_for(values.shape, getattr(value, "units", ""), None))


def _shape_error(operation: str, left: Mixed, right: Mixed) -> ValueError:
    shapes = f"{describe_shape(left.shape)} and {describe_shape(right.shape)}"
    return ValueError(f"the shapes do not fit for {operation}: {shapes}")


def _number_in(value: Any, unit: PintUnit) -> float:
    if isinstance(value, pint.Quantity):
        return float(value.m_as(unit))
    return float(pint_quantity(value, "").m_as(unit)) if value else 0.0


def _magnitudes_in(value: Any, target: Layout) -> FloatArray:
    """The numbers of any array in the units of `target`; perhaps its own array, not a copy."""
    mixed = _as_mixed(value)
    values, source = mixed.magnitude, mixed._layout
    if source is target:
        return values
    factors, complete = conversion_factors(source, target)
    converted = values * factors
    if complete:
        return converted
    is_plain = not isinstance(value, Mixed | pint.Quantity)
    for index in np.argwhere(np.isnan(factors)).tolist():
        place: Any = (..., *index)
        # The zeros that `diag` puts off the diagonal have no unit of their own either.
        is_open = is_plain or (source.results is not None and index[0] != index[1])
        if is_open and not values[place].any():
            converted[place] = 0.0
        else:
            entry = pint_quantity(values[place], source.unit_at(*index))
            converted[place] = entry.m_as(target.unit_at(*index))
    return converted


def _mixed_sum(left: Any, right: Any, apply: Callable[[Any, Any], Any]) -> Mixed:
    """A sum or difference in the left operand's units, unless it has none or its zeros mislead."""
    first, second = _as_mixed(left), _as_mixed(right)
    if first._layout.has_readings or second._layout.has_readings:
        return _sum_with_readings(first, second, apply)
    if isinstance(left, Mixed | pint.Quantity):
        try:
            values = apply(first.magnitude, _magnitudes_in(right, first._layout))
            return _mixed_over(values, first._layout)
        except pint.DimensionalityError:
            if first._layout.results is None or not isinstance(right, Mixed):
                raise
    values = apply(_magnitudes_in(left, second._layout), second.magnitude)
    return _mixed_over(values, second._layout)


def _sum_with_readings(left: Mixed, right: Mixed, apply: Callable[[Any, Any], Any]) -> Mixed:
    """Pint's rules for temperatures, a component at a time."""
    if left._layout.results is not None or right._layout.results is not None:
        refuse_readings(left._layout)
        refuse_readings(right._layout)
    sums = []
    for j, (own, other) in enumerate(zip(left._layout.units, right._layout.units, strict=True)):
        a = _summand(left.magnitude[..., j], own, other, apply is operator.add)
        b = _summand(right.magnitude[..., j], other, own, apply is operator.add)
        sums.append(apply(a, b))
    values = np.stack([total.magnitude for total in sums], axis=-1)
    return _mixed_over(values, layout_of(tuple(total.units for total in sums), None))


def _summand(values: FloatArray, unit: PintUnit, partner: PintUnit, is_added: bool) -> Any:
    """Plain zeros, and kelvins added to a reading, as differences; else just the quantity."""
    difference = as_difference(partner)
    if unit == pint_unit("") and not values.any():
        return pint_quantity(values, difference)
    quantity = pint_quantity(values, unit)
    if is_added and is_reading_unit(partner) and not is_reading_unit(unit):
        return quantity.to(difference)
    return quantity


def _mixed_product(left: Mixed, right: Mixed) -> Any:
    if left.shape[-1] != right.shape[0]:
        raise _shape_error("@", left, right)
    layout, factors = product_layout(left._as_map(), right._as_factor())
    values = (left.magnitude if factors is None else left.magnitude * factors) @ right.magnitude
    if left.magnitude.ndim == 2:
        return _mixed_over(values, layout)
    return _mixed_over(values[np.newaxis], layout)[0]


def _sparse_product(left: Mixed, right: Mixed) -> Any:
    """`left @ right` where `left` was written with one unit, and its zeros fit any."""
    taken, given = left._as_map(), right._as_factor()
    inner = given.units if given.results is None else given.results
    rows = np.atleast_2d(left.magnitude)
    # A row's first entry that is not zero settles the unit of its result.
    leads = [int(row.argmax()) if row.any() else i % len(inner) for i, row in enumerate(rows != 0)]
    layout = layout_of(inner, tuple(inner[k] * taken.unit_at(0, k) for k in leads))
    unit = pint_quantity(1.0, taken.unit_at(0, 0)).units
    values = _magnitudes_in(rows, scaled_layout(layout, unit**-1))
    product = _mixed_product(_mixed_over(values, layout), right)
    return product if left.magnitude.ndim == 2 else product[0]
