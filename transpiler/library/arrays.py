"""Making and reshaping arrays."""

from fractions import Fraction
from functools import partial

from transpiler.checker import build, mixed, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.coercion import coerce, common_type
from transpiler.checker.comparison import in_one_unit
from transpiler.checker.quantities import refuse_reading
from transpiler.checker.shapes import extent_from, new_array, shape_of
from transpiler.checker.types import INT, Array, Length, List, Mixed, unit_of, with_unit
from transpiler.library.table import LIBRARY, array, number, on_numbers
from transpiler.units.algebra import PLAIN, Unit

define = partial(LIBRARY.define, group="Arrays")


def _define_filled(name: str, summary: str) -> None:
    @define(f"{name}(rows, columns?)", summary)
    def check(call: BuiltinCall) -> typed.Expression:
        sizes = [call.fitted(each, INT) for each in ("rows", "columns") if each in call]
        type_ = new_array(call.checker, PLAIN, *map(extent_from, sizes))
        return call.python(f"np.{name}({'({0}, {1})' if sizes[1:] else '{0}'})", type_, *sizes)


_define_filled("zeros", "A vector or a matrix of zeros, which fit any unit.")
_define_filled("ones", "A vector or a matrix of ones.")


@define("eye(n)", "The identity matrix. It fits any map from a type to itself.")
def _eye(call: BuiltinCall) -> typed.Expression:
    size = call.fitted("n", INT)
    extent = extent_from(size)
    return call.python("np.eye({0})", new_array(call.checker, PLAIN, extent, extent), size)


@define("diag(x)", "The matrix with a vector on its diagonal, or the diagonal of a matrix.")
def _diag(call: BuiltinCall) -> typed.Expression:
    value = call["x"]
    type_ = value.type
    refuse_reading(call.checker, value, "spread over a matrix")
    if isinstance(type_, Mixed) and type_.rows and type_.columns is None:
        return on_numbers(call, "np.diag({0})", _with_diagonal(type_.rows), value)
    if isinstance(type_, Mixed):
        result = Mixed(
            tuple(row / column for row, column in zip(*mixed.as_map(value), strict=False))
        )
        return call.python("{0}.diagonal().copy()", result, value, pint="{0}.diag()")
    value = array(call, value)
    unit, shape = unit_of(value.type), shape_of(value.type)
    if len(shape) == 1:
        return on_numbers(call, "np.diag({0})", Array.of_shape(unit, *shape, *shape), value)
    sizes = [extent for extent in shape if isinstance(extent, int)]
    diagonal = Array.of_shape(unit, min(sizes) if len(sizes) == 2 else Length())
    return call.python("{0}.diagonal().copy()", diagonal, value)


def _with_diagonal(units: tuple[Unit, ...]) -> Mixed:
    """The zeros get symmetric units if there are such, as a covariance or a stiffness has."""
    rows = tuple(Unit(((unit * units[0]) ** Fraction(1, 2)).factors) for unit in units)
    if any(unit.has_fractional_power for unit in rows):
        return Mixed(units, (PLAIN,) * len(units))
    return Mixed(
        rows, tuple(Unit((row / unit).factors) for row, unit in zip(rows, units, strict=True))
    )


@define("linspace(a, b, n)", "`n` evenly spaced values from `a` to `b`, both included.")
def _linspace(call: BuiltinCall) -> typed.Expression:
    ends, size = [number(call, call["a"]), number(call, call["b"])], call.fitted("n", INT)
    in_one_unit(call.checker, ends[0], ends[1], call.span)
    type_ = with_unit(INT, unit_of(common_type(ends)))
    result = new_array(call.checker, unit_of(type_), extent_from(size))
    start, stop = (coerce(call.checker, each, type_) for each in ends)
    return call.python("np.linspace({rest})", result, start, stop, size)


@define("shape(x)", "The length along each axis, as a `list<int>`.")
def _shape(call: BuiltinCall) -> typed.Expression:
    value = call["x"] if isinstance(call["x"].type, Mixed) else array(call, call["x"])
    return call.python("list({0}.shape)", List(INT), value)


@define("transpose(m)", "The matrix with rows and columns swapped.")
def _transpose(call: BuiltinCall) -> typed.Expression:
    value = call["m"]
    type_ = value.type
    if isinstance(type_, Array | Mixed) and type_.rank == 1:
        remedy = "a vector is neither a row nor a column: `v @ m` and `m @ v` both work as they are"
        raise call.wrong(value, "a matrix", remedy)
    if isinstance(type_, Mixed):
        rows, columns = mixed.as_map(value)
        type_ = Mixed(tuple(unit**-1 for unit in columns), tuple(unit**-1 for unit in rows))
    else:
        type_ = Array.of_shape(unit_of(array(call, value, 2).type), *reversed(shape_of(type_)))
    result = build.apply("{0}.T", type_, value)
    result.shares_arguments = True
    return result
