"""Shapes, as far as they are known at compile time."""

from transpiler.checker import build, typed
from transpiler.checker.context import Checker, Refusal
from transpiler.checker.types import Array, Extent, Length, Mixed, Type
from transpiler.diagnostics import Label
from transpiler.source import Span
from transpiler.units.algebra import Unit


def shape_of(type_: Type) -> tuple[Extent, ...]:
    return type_.shape if isinstance(type_, Array | Mixed) else ()


def new_array(checker: Checker, unit: Unit, *shape: Extent) -> Array:
    """The type of an array whose shape does not come from another one."""
    if any(not isinstance(extent, int) or extent == 1 for extent in shape):
        checker.may_broadcast = True
    return Array.of_shape(unit, *shape)


def extent_from(value: typed.Expression) -> Extent:
    known = build.exact_value(value, of_variables=True)
    if known is not None and known < 0:
        raise Refusal("shape-mismatch", "a length cannot be negative", value.span)
    return Length() if known is None else int(known)


def differ(first: Extent, second: Extent) -> bool:
    return isinstance(first, int) and isinstance(second, int) and first != second


def describe_shape(shape: tuple[Extent, ...]) -> str:
    sizes = [str(extent) if isinstance(extent, int) else "?" for extent in shape]
    if len(shape) == 1:
        return "a vector" if sizes == ["?"] else f"a vector of {sizes[0]}"
    return "a matrix" if sizes == ["?", "?"] else f"a {sizes[0]}×{sizes[1]} matrix"


def shape_mismatch(
    action: str, span: Span, *values: typed.Expression, remedy: str | None = None
) -> Refusal:
    """`action` is like "add {} and {}"."""
    shapes = [describe_shape(shape_of(value.type)) for value in values]
    labels = (Label(value.span, shape) for value, shape in zip(values, shapes, strict=True))
    return Refusal(
        "shape-mismatch", "cannot " + action.format(*shapes), span, *labels, remedy=remedy
    )


def common_shape(
    left: typed.Expression, right: typed.Expression, span: Span
) -> tuple[tuple[Extent, ...], bool]:
    """The shape of an element-wise result, and whether the run must still compare the two."""
    first, second = shape_of(left.type), shape_of(right.type)
    if not first or not second:
        return first or second, False
    if len(first) != len(second) or any(map(differ, first, second)):
        remedy = "only scalars broadcast; the matrix product is `@`"
        raise shape_mismatch("combine {} with {}", span, left, right, remedy=remedy)
    shape = tuple(b if isinstance(b, int) else a for a, b in zip(first, second, strict=True))
    return shape, first != second


def product_shape(
    left: typed.Expression, right: typed.Expression, span: Span
) -> tuple[Extent, ...]:
    first, second = shape_of(left.type), shape_of(right.type)
    if differ(first[-1], second[0]):
        remedy = "the left side needs as many columns as the right side has rows"
        raise shape_mismatch("multiply {} by {}", span, left, right, remedy=remedy)
    return first[:-1] + second[1:]


def require_square(value: typed.Expression, action: str) -> Extent:
    rows, columns = shape_of(value.type)
    if differ(rows, columns):
        raise shape_mismatch(action + " {}, which is not square", value.span, value)
    return rows if isinstance(rows, int) else columns
