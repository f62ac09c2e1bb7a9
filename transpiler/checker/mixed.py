"""Converting vectors and matrices whose entries differ in unit.

Entry (i, j) of a matrix is in `rows[i] / columns[j]`. Every rule here follows from that.
"""

from collections.abc import Sequence

from transpiler.checker import build, typed
from transpiler.checker.context import Checker, Expectation, Refusal
from transpiler.checker.quantities import (
    OPERAND,
    display_unit,
    equate,
    refuse_bare_number,
    require_convertible,
)
from transpiler.checker.shapes import describe_shape, differ, shape_of
from transpiler.checker.types import Array, Extent, Mixed, Type
from transpiler.checker.wording import describe_unit, label
from transpiler.source import Span
from transpiler.units.algebra import PLAIN, Unit

Units = tuple[Unit, ...]
_UNIFORM_HINT = "this has one unit throughout; give each element its own, even a 0"
TRANSPOSE_HINT = "is a `transpose` or an `inv` missing?"


def as_mixed(type_: Type, like: Sequence[Extent], span: Span) -> Mixed:
    """A uniform array seen as a mixed one. `like` supplies the lengths that it does not know."""
    if isinstance(type_, Mixed):
        return type_
    assert isinstance(type_, Array)
    shape = [b if isinstance(b, int) else a for a, b in zip(type_.shape, like, strict=True)]
    sizes = [extent for extent in shape if isinstance(extent, int)]
    if len(sizes) < len(shape):
        raise Refusal(
            "type-needed",
            "beside mixed units, the size of this array must be known at compile time",
            span,
            remedy="declare it with a unit for each row and column: `matrix[m, m -> s, s]`",
        )
    return Mixed((type_.unit,) * sizes[0], (PLAIN,) * sizes[1] if type_.rank == 2 else None)


def as_map(value: typed.Expression) -> tuple[Units, Units]:
    """The row and column units of a mixed matrix."""
    assert isinstance(value.type, Mixed)
    if value.type.rows is None or value.type.columns is None:
        remedy = "take one column or one row of it, as in `path[:, 0]`"
        message = f"this is not possible with a `{value.type}`"
        raise Refusal("mixed-units", message, value.span, remedy=remedy)
    return value.type.rows, value.type.columns


def _position(type_: Mixed, row: int, column: int) -> str:
    if type_.columns is None:
        return f"element {column}"
    return (
        f"column {column}"
        if type_.rows is None
        else f"row {row}, column {column} (counting from 0)"
    )


def convert_mixed(
    checker: Checker, value: typed.Expression, target: Array | Mixed, why: Expectation = OPERAND
) -> typed.Expression:
    """`value` with every entry in the unit that `target` has there."""
    if value.type == target:
        return value
    shape = shape_of(value.type)
    if isinstance(target, Mixed) and any(map(differ, shape, target.shape)):
        message = f"expected {describe_shape(target.shape)}, found {describe_shape(shape)}"
        raise Refusal("shape-mismatch", message, value.span, why.label)
    if isinstance(target, Mixed) and target.columns is None and target.rows:
        value = with_zeros_in(value, target.rows)
    source, wanted = _comparable(value, target)
    for row, pairs in enumerate(zip(source.entries, wanted.entries, strict=False)):
        for column, units in enumerate(zip(*pairs, strict=True)):
            if _is_zero_entry(value, row, column) and not units[1].is_reading:
                continue
            found, needed = equate(checker, *units, value.span)
            if found.dimension != needed.dimension:
                found, needed = (display_unit(checker, u, value.span) for u in (found, needed))
                raise Refusal(
                    "unit-mismatch",
                    f"{_position(wanted, row, column)} should be {describe_unit(needed)}, "
                    f"but is {describe_unit(found)}",
                    value.span,
                    label(value),
                    why.label,
                    remedy=TRANSPOSE_HINT
                    if wanted.columns
                    else _UNIFORM_HINT
                    if isinstance(value.type, Array)
                    else None,
                )
            if wanted.columns is None and why.role != "cast":
                if written := _written_entry(value, column):
                    refuse_bare_number(written, found, needed, why.label)
            require_convertible(found, needed, value.span, why.label)
    if isinstance(target, Array):
        target = Array.of_shape(target.unit, *shape)
    elif any(isinstance(b, int) and a != b for a, b in zip(shape, target.shape, strict=True)):
        sizes = [
            build.constant(value.span, n if isinstance(n, int) else None) for n in target.shape
        ]
        code = "shim.with_shape({rest})"
        if isinstance(value.type, Array):
            value = typed.Apply(
                value.span, value.type, code, [value, *sizes], shares_arguments=True
            )
    if build.is_zero(value):
        return build.attach(value, target)
    return typed.Convert(value.span, target, value, why.role == "cast")


def _written_entry(vector: typed.Expression, place: int) -> typed.Expression | None:
    """What stands for an element, unless a calculation with mixed units gave it its unit."""
    if isinstance(vector, typed.Attach) and isinstance(vector.value, typed.ArrayLiteral):
        return vector.value.rows[0][place]
    return vector if isinstance(vector.type, Array) else None


def open_zeros(vector: typed.Expression) -> frozenset[int]:
    literal = vector.value if isinstance(vector, typed.Attach) else vector
    return literal.open_zeros if isinstance(literal, typed.ArrayLiteral) else frozenset()


def with_zeros_in(vector: typed.Expression, units: Units) -> typed.Expression:
    """`[1 kN, 0]`, with each bare zero in the unit that is wanted in its place."""
    zeros = open_zeros(vector)
    if not zeros or not isinstance(vector.type, Array) or any(units[i].is_reading for i in zeros):
        return vector
    own = tuple(unit if place in zeros else vector.type.unit for place, unit in enumerate(units))
    return build.attach(build.magnitude(vector), Mixed(own))


def _comparable(value: typed.Expression, target: Array | Mixed) -> tuple[Mixed, Mixed]:
    """Both types as mixed ones, with one `entries` row each if either is a table."""
    source = value.type
    for first, second in (source, target), (target, source):
        if isinstance(first, Mixed) and first.rows is None and first.columns:
            if isinstance(second, Array):
                other = Mixed(None, (second.unit,) * len(first.columns))
            else:
                assert isinstance(second, Mixed)
                other = second
            if other.rows is not None:
                message = f"expected `{target}`, found `{source}`"
                raise Refusal("mixed-units", message, value.span)
            return (first, other) if first is source else (other, first)
    return as_mixed(source, target.shape, value.span), as_mixed(
        target, shape_of(source), value.span
    )


def _is_zero_entry(value: typed.Expression, row: int, column: int) -> bool:
    if isinstance(value, typed.ArrayLiteral):
        return build.is_zero(value.rows[row][column])
    return build.is_zero(value) or (build.is_diagonal(value) and row != column)
