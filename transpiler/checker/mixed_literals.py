"""The row and column units of a vector or matrix literal whose entries differ in unit."""

from transpiler.checker import build, typed
from transpiler.checker.context import Checker, Expectation, Refusal
from transpiler.checker.quantities import (
    convert,
    display_unit,
    refuse_reading,
    require_convertible,
)
from transpiler.checker.shapes import (
    new_array,
)
from transpiler.checker.types import Mixed, Type, unit_of
from transpiler.checker.wording import describe_unit
from transpiler.source import Span
from transpiler.syntax import tree
from transpiler.units.algebra import PLAIN, Unit


def mixed_literal(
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
