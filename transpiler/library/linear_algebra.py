"""Products, norms, inverses and eigenvalues."""

import math
from functools import partial

from transpiler.checker import build, mixed, typed
from transpiler.checker.arithmetic import arithmetic
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.context import Refusal
from transpiler.checker.mixed_operations import fit_rows
from transpiler.checker.quantities import refuse_reading
from transpiler.checker.shapes import differ, require_square, shape_mismatch, shape_of
from transpiler.checker.types import INT, Array, Mixed, Scalar, unit_of, with_unit
from transpiler.library.table import LIBRARY, array, on_numbers
from transpiler.units.algebra import PLAIN, Unit

define = partial(LIBRARY.define, group="Linear algebra")


def _operand(
    call: BuiltinCall, name: str, rank: int | None, *, may_be_mixed: bool = False
) -> typed.Expression:
    value = call[name]
    is_mixed = isinstance(value.type, Mixed) and rank in (None, value.type.rank)
    value = value if is_mixed and may_be_mixed else array(call, value, rank)
    refuse_reading(call.checker, value, "multiplied")
    return value


def _square(call: BuiltinCall, action: str, *, may_be_mixed: bool = False) -> typed.Expression:
    value = _operand(call, "m", 2, may_be_mixed=may_be_mixed)
    require_square(value, action)
    return value


@define("dot(a, b)", "The scalar product of two vectors.")
def _dot(call: BuiltinCall) -> typed.Expression:
    a, b = (_operand(call, name, 1, may_be_mixed=True) for name in "ab")
    return arithmetic(call.checker, "@", a, b, call.span)


@define("cross(a, b)", "The vector product of two vectors of three.")
def _cross(call: BuiltinCall) -> typed.Expression:
    a, b = _operand(call, "a", 1), _operand(call, "b", 1)
    if any(differ(shape_of(each.type)[0], 3) for each in (a, b)):
        remedy = "both need three elements"
        raise shape_mismatch("take the vector product of {} and {}", call.span, a, b, remedy=remedy)
    return on_numbers(
        call, "shim.cross({rest})", Array.of_shape(unit_of(a.type) * unit_of(b.type), 3), a, b
    )


@define("norm(x)", "The length of a vector, or the Frobenius norm of a matrix.")
def _norm(call: BuiltinCall) -> typed.Expression:
    value = _operand(call, "x", None)
    return on_numbers(call, "np.linalg.norm({0}).item()", Scalar(unit_of(value.type)), value)


@define("trace(m)", "The sum of the diagonal.")
def _trace(call: BuiltinCall) -> typed.Expression:
    value = _square(call, "take the trace of", may_be_mixed=True)
    if isinstance(value.type, Mixed):
        units = Mixed(tuple(row / column for row, column in zip(*mixed.as_map(value), strict=True)))
        diagonal = call.python("{0}.diagonal()", units, value, pint="{0}.diag()")
        uniform = Array.of_shape(units.entries[0][0], *units.shape)
        value = mixed.convert_mixed(call.checker, diagonal, uniform)
        return on_numbers(call, "{0}.sum().item()", Scalar(uniform.unit), value)
    return on_numbers(call, "np.trace({0}).item()", Scalar(unit_of(value.type)), value)


@define("det(m)", "The determinant. With a unit, the matrix's size must be known at compile time.")
def _det(call: BuiltinCall) -> typed.Expression:
    value = _square(call, "take the determinant of", may_be_mixed=True)
    if isinstance(value.type, Mixed):
        diagonal = (row / column for row, column in zip(*mixed.as_map(value), strict=True))
        unit = Unit(math.prod(diagonal, start=PLAIN).factors)
    elif isinstance(size := require_square(value, ""), int):
        unit = unit_of(value.type) ** size
    elif not (unit := unit_of(value.type)).is_plain:
        raise Refusal(
            "type-needed",
            "the determinant's unit depends on the matrix's size, which is not known here",
            value.span,
            remedy=f"take the unit out first: `det(m / 1 {unit})`",
        )
    return on_numbers(call, "np.linalg.det({0}).item()", Scalar(unit), value)


@define("inv(m)", "The inverse. A singular matrix is an error.")
def _inv(call: BuiltinCall) -> typed.Expression:
    value = _square(call, "invert", may_be_mixed=True)
    if isinstance(value.type, Mixed):
        rows, columns = mixed.as_map(value)
        return call.python("shim.inv({0})", Mixed(columns, rows), value, pint="{0}.inv()")
    result = Array.of_shape(unit_of(value.type) ** -1, *shape_of(value.type))
    return on_numbers(call, "shim.inv({0})", result, value)


def _system(
    call: BuiltinCall, code: str, m: typed.Expression, b: typed.Expression
) -> typed.Expression:
    shape, right = shape_of(m.type), shape_of(b.type)
    if differ(shape[0], right[0]):
        remedy = "both need the same number of rows"
        raise shape_mismatch("solve {} for {}", call.span, m, b, remedy=remedy)
    if isinstance(m.type, Array) and isinstance(b.type, Array):
        result = Array.of_shape(b.type.unit / m.type.unit, shape[1], *right[1:])
        return on_numbers(call, code, result, m, b)
    left = mixed.as_mixed(m.type, (right[0], right[0]), m.span)
    rows, columns = mixed.as_map(typed.Invalid(m.span, left))
    sides = mixed.as_mixed(b.type, (len(rows), *right[1:]), b.span)
    if sides.rows is None:
        mixed.as_map(b)
    factor, b = fit_rows(call.checker, rows, b, sides, m)
    solution = Mixed(tuple(unit * factor for unit in columns), sides.columns)
    if isinstance(m.type, Mixed):
        return call.python(code, solution, m, b, pint="{0}.solve({1})")
    return on_numbers(call, code, solution, m, b)


@define("solve(m, b)", "The `x` for which `m @ x` is `b`. A singular matrix is an error.")
def _solve(call: BuiltinCall) -> typed.Expression:
    m = _square(call, "solve", may_be_mixed=True)
    return _system(call, "shim.solve({0}, {1})", m, _operand(call, "b", None, may_be_mixed=True))


@define("lstsq(m, b)", "The `x` that brings `m @ x` closest to `b`, by least squares.")
def _lstsq(call: BuiltinCall) -> typed.Expression:
    return _system(call, "shim.lstsq({0}, {1})", _operand(call, "m", 2), _operand(call, "b", None))


@define("matrix_power(m, n)", "`m @ m @ …`, `n` times. With a unit, `n` must be a constant.")
def _matrix_power(call: BuiltinCall) -> typed.Expression:
    value, times = _square(call, "multiply by itself", may_be_mixed=True), call.fitted("n", INT)
    code = "shim.matrix_power({rest})"
    if isinstance(value.type, Mixed):
        _, columns = mixed.as_map(value)
        to_itself = Mixed(columns, columns)
        return on_numbers(
            call, code, to_itself, mixed.convert_mixed(call.checker, value, to_itself), times
        )
    unit, known = unit_of(value.type), build.exact_value(times)
    if known is None and not unit.is_plain:
        message = "the power of a matrix with a unit must be known at compile time"
        raise Refusal("exponent-not-constant", message, times.span, remedy="make it a `const`")
    return on_numbers(
        call, code, Array.of_shape(unit ** (known or 0), *shape_of(value.type)), value, times
    )


@define("eigenvalues(m)", "The eigenvalues of a symmetric matrix, ascending.")
def _eigenvalues(call: BuiltinCall) -> typed.Expression:
    value = _square(call, "find the eigenvalues of")
    result = Array.of_shape(unit_of(value.type), require_square(value, ""))
    return on_numbers(call, "shim.eigenvalues({0})", result, value)


@define("eigenvectors(m)", "The unit eigenvectors of a symmetric matrix, as columns in that order.")
def _eigenvectors(call: BuiltinCall) -> typed.Expression:
    value = _square(call, "find the eigenvectors of")
    return call.python(
        "shim.eigenvectors({0})", with_unit(value.type, PLAIN), build.magnitude(value)
    )
