"""The row and column units of a vector or matrix literal whose entries differ in unit."""

from transpiler.checker import build, typed
from transpiler.checker.context import Checker, Refusal
from transpiler.checker.quantities import convert, display_unit, refuse_bare_number, refuse_reading
from transpiler.checker.shapes import new_array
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
            build.magnitude(
                build.to_float(convert(checker, entry, unit if unit.factors else PLAIN))
            )
            for entry, unit in zip(row, units, strict=True)
        ]
        for row, units in zip(rows, type_.entries, strict=True)
    ]
    return typed.Attach(
        node.span, type_, typed.ArrayLiteral(node.span, new_array(checker, PLAIN, *shape), bare)
    )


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
    telling = {
        (i, j): entry
        for i, row in enumerate(rows)
        for j, entry in enumerate(row)
        if not build.is_zero(entry)
    }
    for entry in telling.values():
        refuse_reading(checker, entry, "an entry of a mixed matrix")
    if declared:
        units = declared.entries
        for (i, j), entry in telling.items():
            _require_unit(checker, entry, (i, j), units[i][j], "the declared type needs")
            refuse_bare_number(entry, unit_of(entry.type), units[i][j], None)
        return declared
    row_units, column_units = _spread(telling)
    for (i, j), entry in telling.items():
        if i in row_units:
            needed = row_units[i] / column_units[j]
            _require_unit(checker, entry, (i, j), needed, "the other entries call for")
    if len(row_units) < len(rows) or len(column_units) < len(rows[0]):
        remedy = "declare its type, as in `let F: matrix[m, m/s -> m, m/s] = …`"
        raise Refusal(
            "type-needed", "the zeros leave this matrix's units open", span, remedy=remedy
        )
    return Mixed(
        tuple(display_unit(checker, row_units[i], span) for i in range(len(rows))),
        tuple(display_unit(checker, column_units[j], span) for j in range(len(rows[0]))),
    )


def _spread(
    telling: dict[tuple[int, int], typed.Expression],
) -> tuple[dict[int, Unit], dict[int, Unit]]:
    """The units of all rows and columns that entries other than zeros link to the first."""
    row_units: dict[int, Unit] = {}
    column_units = {next(iter(telling))[1]: PLAIN}
    known = 0
    while known < len(row_units) + len(column_units):
        known = len(row_units) + len(column_units)
        for (i, j), entry in telling.items():
            if j in column_units:
                row_units.setdefault(i, Unit((unit_of(entry.type) * column_units[j]).factors))
            elif i in row_units:
                column_units[j] = Unit((row_units[i] / unit_of(entry.type)).factors)
    return row_units, column_units


def _require_unit(
    checker: Checker, entry: typed.Expression, place: tuple[int, int], needed: Unit, source: str
) -> None:
    found = unit_of(entry.type)
    if found.dimension != needed.dimension:
        raise Refusal(
            "mixed-units",
            f"row {place[0]}, column {place[1]} (counting from 0) is {describe_unit(found)}, "
            f"but {source} {describe_unit(display_unit(checker, needed, entry.span))}",
            entry.span,
            remedy="each entry's unit must be its row's unit over its column's",
        )
