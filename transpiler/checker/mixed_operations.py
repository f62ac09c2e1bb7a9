"""Indexing and arithmetic on vectors and matrices of mixed units."""

from transpiler.checker import build, typed
from transpiler.checker.context import Checker, Expectation, Refusal
from transpiler.checker.mixed import (
    TRANSPOSE_HINT,
    Units,
    as_map,
    as_mixed,
    convert_mixed,
    open_zeros,
    with_zeros_in,
)
from transpiler.checker.quantities import display_unit, equate, refuse_reading, require_convertible
from transpiler.checker.shapes import common_shape, product_shape, shape_of
from transpiler.checker.types import (
    Array,
    Extent,
    Mixed,
    Scalar,
    Type,
    is_number,
    unit_of,
    units_in,
)
from transpiler.checker.wording import describe_unit, label
from transpiler.diagnostics import Label
from transpiler.source import Span
from transpiler.units.algebra import Unit
from transpiler.units.catalog import difference_unit

_DECLARE_HINT = (
    "one side has a single unit throughout; if its zeros stand for others, declare its type, "
    "as in `let H: matrix[m, m/s -> m] = [1, 0;]`"
)


def mixed_index(
    value: typed.Expression,
    indices: list[typed.Expression],
    chosen: list[range | Extent | None],
    shape: list[Extent],
    span: Span,
) -> typed.Expression:
    """`value[indices]`, where `chosen` holds the positions that each index is known to pick."""
    source = value.type
    assert isinstance(source, Mixed)

    def pick(axis: int, units: Units) -> Units:
        part = chosen[axis]
        if isinstance(part, range) and part:
            return tuple(units[place] for place in part)
        if part is None and len(set(units)) == 1:
            return units[:1]
        raise Refusal(
            "mixed-units",
            "with mixed units, an index must be a constant, because it decides the unit",
            indices[axis].span,
            label(value),
        )

    keeps = [isinstance(each, typed.Slice) for each in indices]
    if source.rows is None:
        picked = Mixed(None, pick(1, source.columns or ()))
    else:
        picked = Mixed(pick(0, source.rows), source.columns and pick(1, source.columns))
    units = [unit for row in picked.entries for unit in row]
    # Pint holds even an entry without a unit as a quantity.
    entry = units[0] if units[0].factors else Unit(cancelled=True)
    type_: Type
    if not shape:
        type_ = Scalar(entry)
    elif len(shape) == 2:
        type_ = picked
    elif source.rows is None and keeps[0]:
        type_ = Array.of_shape(entry, *shape)
    else:
        type_ = Mixed(tuple(units))
    return typed.Index(span, type_, value, indices)


def mixed_arithmetic(
    checker: Checker, operator: str, left: typed.Expression, right: typed.Expression, span: Span
) -> typed.Expression:
    if operator in ("+", "-") and not is_number(left.type) and not is_number(right.type):
        return _sum(checker, operator, left, right, span)
    for operand in left, right:
        refuse_reading(checker, operand, "multiplied")
    if operator == "@":
        return _matrix_product(checker, left, right, span)
    if operator in ("*", "/") and is_number(right.type):
        factor = unit_of(right.type) ** (1 if operator == "*" else -1)
        return typed.Arithmetic(
            span, _scaled(left.type, factor), "*" if operator == "*" else "/", left, right
        )
    if operator == "*" and is_number(left.type):
        return typed.Arithmetic(span, _scaled(right.type, unit_of(left.type)), "*", left, right)
    raise Refusal(
        "mixed-units",
        f"`{operator}` is not defined for these operands, because one has mixed units",
        span,
        label(left),
        label(right),
        remedy="mixed arrays can be added, subtracted, scaled, and multiplied with `@`",
    )


def _scaled(type_: Type, factor: Unit) -> Mixed:
    assert isinstance(type_, Mixed)
    if type_.rows is None:
        return Mixed(None, tuple(unit * factor for unit in type_.columns or ()))
    return Mixed(tuple(unit * factor for unit in type_.rows), type_.columns)


def _sum(
    checker: Checker, operator: str, left: typed.Expression, right: typed.Expression, span: Span
) -> typed.Expression:
    _, may_differ = common_shape(left, right, span)
    leader = left if isinstance(left.type, Mixed) else right
    type_ = leader.type
    assert isinstance(type_, Mixed)
    why = Expectation("operand", label(leader))
    if type_.columns is None and any(unit.is_reading for unit in type_.rows or ()):
        if leader is right:
            refuse_reading(checker, right, "added to a uniform vector")
        steps = Mixed(tuple(difference_unit(u) if u.is_reading else u for u in type_.rows or ()))
        is_difference = operator == "-" and any(unit.is_reading for unit in units_in(right.type))
        right = convert_mixed(checker, right, type_ if is_difference else steps, why)
        bare = [build.magnitude(left), build.magnitude(right)]
        total = typed.Arithmetic(
            span, bare[0].type, "+" if operator == "+" else "-", bare[0], bare[1]
        )
        return build.attach(total, steps if is_difference else type_)
    for operand in left, right:
        refuse_reading(checker, operand, "added")
    left, right = (convert_mixed(checker, each, type_, why) for each in (left, right))
    is_table = type_.rows is None and may_differ
    return typed.Arithmetic(span, type_, "+" if operator == "+" else "-", left, right, is_table)


def _matrix_product(
    checker: Checker, left: typed.Expression, right: typed.Expression, span: Span
) -> typed.Expression:
    product_shape(left, right, span)
    if build.is_identity(left) or build.is_identity(right):
        return right if build.is_identity(left) else left
    if isinstance(left.type, Array) and build.is_diagonal(left):
        rows = as_mixed(right.type, shape_of(right.type), right.span).rows
        left = convert_mixed(checker, left, Mixed(rows, rows)) if rows else left
    first, second = shape_of(left.type), shape_of(right.type)
    a = as_mixed(left.type, (*first[:-1], second[0]), left.span)
    b = as_mixed(right.type, (first[-1], *second[1:]), right.span)
    for operand in left, right:
        if isinstance(operand.type, Mixed) and operand.type.rows is None:
            as_map(operand)
    assert a.rows
    # A vector on the left is one row, so it takes the reciprocals of its own units.
    takes = a.columns or tuple(unit**-1 for unit in a.rows)
    factor, right = fit_rows(checker, takes, right, b, left)
    if a.columns:
        type_: Type = Mixed(tuple(unit * factor for unit in a.rows), b.columns)
    elif b.columns:
        type_ = Mixed(tuple(factor / unit for unit in b.columns))
    else:
        type_ = Scalar(Unit(factor.factors, cancelled=True))
    product = typed.Arithmetic(span, type_, "@", left, right)
    if isinstance(type_, Mixed):
        return product
    return typed.Apply(span, type_, "{0}.item()", [product], pint_code="{0}")


def fit_rows(
    checker: Checker, takes: Units, value: typed.Expression, type_: Mixed, taker: typed.Expression
) -> tuple[Unit, typed.Expression]:
    """The common factor by which `value`'s rows exceed `takes`, and `value` made exactly so."""
    assert type_.rows
    first = min(set(range(len(takes))) - open_zeros(value))
    factor = type_.rows[first] / takes[first]
    wanted = tuple(unit * factor for unit in takes)
    if open_zeros(value):
        value = with_zeros_in(value, wanted)
        type_ = as_mixed(value.type, type_.shape, value.span)
    assert type_.rows
    for place, units in enumerate(zip(type_.rows, wanted, strict=True)):
        found, needed = equate(checker, *units, value.span)
        if found.dimension != needed.dimension:
            found, needed = (display_unit(checker, u, value.span) for u in (found, needed))
            part = "row" if type_.columns else "element"
            raise Refusal(
                "unit-mismatch",
                f"{part} {place} of the right side does not fit column {place} of the left: "
                f"it is in {describe_unit(found)}, where {describe_unit(needed)} is needed",
                value.span,
                Label(taker.span, f"this is `{taker.type}`"),
                label(value),
                remedy=_DECLARE_HINT
                if isinstance(taker.type, Array) or isinstance(value.type, Array)
                else TRANSPOSE_HINT,
            )
        require_convertible(found, needed, value.span, None)
    if all((a / b).scale == 1 for a, b in zip(type_.rows, wanted, strict=True)):
        return factor, value
    return factor, typed.Convert(value.span, Mixed(wanted, type_.columns), value)
