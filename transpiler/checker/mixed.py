"""Vectors and matrices whose entries differ in unit.

Entry (i, j) of a matrix is in `rows[i] / columns[j]`. Every rule here follows from that.
"""

from collections.abc import Sequence

from transpiler.checker import build, typed
from transpiler.checker.context import Checker, Expectation, Refusal
from transpiler.checker.quantities import (
    OPERAND,
    convert,
    display_unit,
    equate,
    refuse_bare_number,
    refuse_reading,
    require_convertible,
)
from transpiler.checker.shapes import (
    common_shape,
    describe_shape,
    differ,
    new_array,
    product_shape,
    shape_of,
)
from transpiler.checker.types import Array, Extent, Mixed, Scalar, Type, is_number, unit_of
from transpiler.checker.wording import describe_unit, label
from transpiler.diagnostics import Label
from transpiler.source import Span
from transpiler.syntax import tree
from transpiler.units.algebra import PLAIN, Unit
from transpiler.units.catalog import difference_unit

Units = tuple[Unit, ...]
_TRANSPOSE_HINT = "is a `transpose` or an `inv` missing?"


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
                    remedy=_TRANSPOSE_HINT if wanted.columns else None,
                )
            if isinstance(value.type, Array) and wanted.columns is None and why.role != "cast":
                refuse_bare_number(value, found, needed, why.label)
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


def literal(
    checker: Checker,
    node: tree.ArrayLiteral,
    rows: list[list[typed.Expression]],
    expected: Type | None,
) -> typed.Expression:
    shape = (len(rows), len(rows[0])) if node.is_matrix else (len(rows[0]),)
    declared = expected if isinstance(expected, Mixed) and expected.shape == shape else None
    if node.is_matrix:
        type_ = _matrix_pattern(checker, node.span, rows, declared)
    else:
        type_ = Mixed(
            tuple(
                _open_unit(declared, entry, place) if build.is_zero(entry) else unit_of(entry.type)
                for place, entry in enumerate(rows[0])
            )
        )
    bare = [
        [
            build.magnitude(build.to_float(convert(checker, entry, unit, Expectation("cast"))))
            for entry, unit in zip(row, units, strict=True)
        ]
        for row, units in zip(rows, _shown_entries(checker, type_, node.span), strict=True)
    ]
    return typed.Attach(
        node.span, type_, typed.ArrayLiteral(node.span, new_array(checker, PLAIN, *shape), bare)
    )


def _shown_entries(checker: Checker, type_: Mixed, span: Span) -> list[list[Unit]]:
    """Each entry's exact unit, under a spelling that keeps it from being simplified."""
    return [[Unit(u.factors, u.written or str(u)) for u in row] for row in type_.entries]


def _open_unit(declared: Mixed | None, zero: typed.Expression, place: int) -> Unit:
    if declared and declared.rows:
        return declared.rows[place]
    raise Refusal(
        "type-needed",
        "among mixed units, this 0 could have any unit",
        zero.span,
        remedy="give it one, as in `0 m`, or declare the vector's type",
    )


def _matrix_pattern(
    checker: Checker, span: Span, rows: list[list[typed.Expression]], declared: Mixed | None
) -> Mixed:
    """Find row and column units by spreading outwards from each entry that is not zero."""
    telling = {
        (i, j): entry for i, row in enumerate(rows) for j, entry in enumerate(row)
        if not build.is_zero(entry)
    }  # fmt: skip
    for entry in telling.values():
        refuse_reading(checker, entry, "an entry of a mixed matrix")
    if declared:
        entries = declared.entries
        if all(
            unit_of(e.type).dimension == entries[i][j].dimension for (i, j), e in telling.items()
        ):
            for (i, j), entry in telling.items():
                require_convertible(unit_of(entry.type), entries[i][j], entry.span, None)
            return declared
    row_units: dict[int, Unit] = {}
    column_units = {next(iter(telling))[1]: PLAIN}
    for _ in range(len(rows) + len(rows[0])):
        for (i, j), entry in telling.items():
            if j in column_units:
                row_units.setdefault(i, Unit((unit_of(entry.type) * column_units[j]).factors))
            elif i in row_units:
                column_units[j] = Unit((row_units[i] / unit_of(entry.type)).factors)
    known = declared.entries if declared else None
    for (i, j), entry in telling.items():
        if known or (i in row_units and j in column_units):
            needed = known[i][j] if known else row_units[i] / column_units[j]
            if needed.dimension != unit_of(entry.type).dimension:
                source = "the declared type needs" if known else "the other entries call for"
                raise Refusal(
                    "mixed-units",
                    f"row {i}, column {j} (counting from 0) is "
                    f"{describe_unit(unit_of(entry.type))}, but {source} "
                    + describe_unit(display_unit(checker, needed, span)),
                    entry.span,
                    remedy="each entry's unit must be its row's unit over its column's",
                )
    if len(row_units) < len(rows) or len(column_units) < len(rows[0]):
        raise Refusal(
            "type-needed",
            "the zeros leave this matrix's units open",
            span,
            remedy="declare its type, as in `let F: matrix[m, m/s -> m, m/s] = …`",
        )
    return Mixed(
        tuple(display_unit(checker, row_units[i], span) for i in range(len(rows))),
        tuple(display_unit(checker, column_units[j], span) for j in range(len(rows[0]))),
    )


def index(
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


def arithmetic(
    checker: Checker, operator: str, left: typed.Expression, right: typed.Expression, span: Span
) -> typed.Expression:
    if operator in ("+", "-") and not is_number(left.type) and not is_number(right.type):
        return _sum(checker, operator, left, right, span)
    for operand in left, right:
        refuse_reading(checker, operand, "multiplied")
    if operator == "@":
        return matrix_product(checker, left, right, span)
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
        is_difference = operator == "-" and right.type == type_
        right = right if is_difference else convert_mixed(checker, right, steps, why)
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


def matrix_product(
    checker: Checker, left: typed.Expression, right: typed.Expression, span: Span
) -> typed.Expression:
    product_shape(left, right, span)
    if build.is_identity(left) or build.is_identity(right):
        return right if build.is_identity(left) else left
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
    factor = type_.rows[0] / takes[0]
    wanted = tuple(unit * factor for unit in takes)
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
                remedy=_TRANSPOSE_HINT,
            )
        require_convertible(found, needed, value.span, None)
    if all((a / b).scale == 1 for a, b in zip(type_.rows, wanted, strict=True)):
        return factor, value
    return factor, typed.Convert(value.span, Mixed(wanted, type_.columns), value)
