"""Vector, matrix and list literals, and indexing."""

from transpiler.checker import build, typed
from transpiler.checker.coercion import check_as, coerce, common_type, require_not_optional
from transpiler.checker.context import Checker, Expectation, Refusal, checks, require_valid
from transpiler.checker.mixed_literals import mixed_literal
from transpiler.checker.mixed_operations import mixed_index
from transpiler.checker.quantities import convert, needs_its_unit_written, refuse_bare_number
from transpiler.checker.shapes import describe_shape, new_array
from transpiler.checker.types import (
    INT,
    NULL,
    STRING,
    Array,
    Extent,
    Length,
    List,
    Mixed,
    Optional,
    Scalar,
    Type,
    is_number,
    unit_of,
    without_shape,
)
from transpiler.checker.wording import count, describe, label, quote
from transpiler.diagnostics import Label
from transpiler.source import Span
from transpiler.syntax import tree
from transpiler.units.algebra import PLAIN, Unit


@checks(tree.ArrayLiteral)
def _literal(checker: Checker, node: tree.ArrayLiteral, expected: Type | None) -> typed.Expression:
    expected = expected.inner if isinstance(expected, Optional) else expected
    if isinstance(expected, Mixed) and expected.columns and expected.shape[0] == len(node.rows):
        # Where a matrix of one row is declared, its `;` may be left out.
        node = tree.ArrayLiteral(node.span, node.rows, is_matrix=True)
    hint = expected.element if isinstance(expected, List) else None
    rows = [[_entry(checker, each, hint) for each in row] for row in node.rows]
    entries = [entry for row in rows for entry in row]
    require_valid(*entries)
    if not entries:
        return _empty(checker, node.span, expected)
    if not node.is_matrix and (hint or not all(is_number(entry.type) for entry in entries)):
        return _list(checker, node.span, entries, hint)
    require_rectangular(rows)
    for entry in entries:
        require_not_optional(entry)
        if not is_number(entry.type):
            message = f"a matrix holds numbers, and this is {describe(entry.type)}"
            raise Refusal("type-mismatch", message, entry.span)
    telling = [entry for entry in entries if not build.is_zero(entry)] or entries
    if _has_mixed_units(checker, [unit_of(entry.type) for entry in telling], expected):
        return mixed_literal(checker, node, rows, expected)
    shape = (len(rows), len(rows[0])) if node.is_matrix else (len(entries),)
    return _uniform(checker, node.span, rows, telling, shape)


def _has_mixed_units(checker: Checker, units: list[Unit], expected: Type | None) -> bool:
    if isinstance(expected, Mixed):
        return not all(unit.is_plain for unit in units)
    is_inferring = checker.frame.solver is not None and any(unit.variables for unit in units)
    if isinstance(expected, Array) or is_inferring:
        return False
    # `rpm` and `Hz` do not convert, although they have one dimension.
    return len({(unit.dimension, bool(unit.dimension and unit.angle)) for unit in units}) > 1


def _entry(checker: Checker, node: tree.Expression, hint: Type | None) -> typed.Expression:
    if isinstance(node, tree.Binary) and node.operator in ("+", "-"):
        between = node.span.source.text[node.left.span.end : node.right.span.start]
        if "\n" in between and between.endswith(node.operator):
            message = "this continues the element on the line above"
            remedy = "end that line with `;` or `,`, or else put a space after the sign"
            checker.warn("joined-lines", message, node.right.span, remedy=remedy)
    return checker.expression(node, hint)


def require_rectangular(rows: list[list[typed.Expression]]) -> None:
    for row in rows[1:]:
        if len(row) != len(rows[0]):
            first = rows[0][0].span.to(rows[0][-1].span)
            raise Refusal(
                "shape-mismatch",
                f"this row has {count(len(row), 'element')}, but the first has {len(rows[0])}",
                row[0].span.to(row[-1].span),
                Label(first, "the first row"),
            )


def _uniform(
    checker: Checker,
    span: Span,
    rows: list[list[typed.Expression]],
    telling: list[typed.Expression],
    shape: tuple[int, ...],
) -> typed.Expression:
    unit = unit_of(telling[0].type)
    why = Expectation("operand", label(telling[0]))
    for entry in telling:
        if unit.is_plain and needs_its_unit_written(unit_of(entry.type)):
            refuse_bare_number(telling[0], unit, unit_of(entry.type), label(entry))
    bare = [
        [build.magnitude(build.to_float(convert(checker, entry, unit, why))) for entry in row]
        for row in rows
    ]
    array = typed.ArrayLiteral(span, new_array(checker, PLAIN, *shape), bare)
    if len(shape) == 1 and not unit.is_plain:
        array.open_zeros = frozenset(i for i, entry in enumerate(rows[0]) if build.is_zero(entry))
    return build.attach(array, Array.of_shape(unit, *shape))


def _empty(checker: Checker, span: Span, expected: Type | None) -> typed.Expression:
    if isinstance(expected, List):
        return typed.ListLiteral(span, expected, [])
    if isinstance(expected, Array) and expected.rank == 1:
        return typed.ArrayLiteral(span, new_array(checker, PLAIN, 0), [[]])
    remedy = "declare its type, as in `let names: list<string> = []`"
    raise Refusal("type-needed", "an empty list needs a type", span, remedy=remedy)


def _list(
    checker: Checker, span: Span, entries: list[typed.Expression], hint: Type | None
) -> typed.Expression:
    element = without_shape(common_type(entries))
    if hint is not None:
        with checker.trial():
            try:
                return typed.ListLiteral(
                    span, List(hint), [coerce(checker, e, hint) for e in entries]
                )
            except Refusal:
                # The hint may be generic, or the numbers may be about to be given a unit.
                pass
    if element is NULL:
        raise Refusal("type-needed", "a list of nulls needs a declared type", span)
    why = Expectation("operand", label(entries[0]))
    return typed.ListLiteral(
        span, List(element), [coerce(checker, e, element, why) for e in entries]
    )


@checks(tree.Index)
def _index(checker: Checker, node: tree.Index, expected: Type | None) -> typed.Expression:
    value = checker.expression(node.value)
    indices = [check_index(checker, index) for index in node.indices]
    return index(checker, value, indices, node.span)


def check_index(checker: Checker, node: tree.Expression) -> typed.Expression:
    if isinstance(node, tree.Binary) and node.operator == "..":
        remedy = f"a slice is written `{quote(node.left.span)}:{quote(node.right.span)}`"
        raise Refusal("type-mismatch", "a range cannot be an index", node.span, remedy=remedy)
    if not isinstance(node, tree.Slice):
        return check_as(checker, node, INT)
    start, stop = (check_as(checker, end, INT) if end else None for end in (node.start, node.stop))
    return typed.Slice(node.span, INT, start, stop)


def index(
    checker: Checker, value: typed.Expression, indices: list[typed.Expression], span: Span
) -> typed.Expression:
    require_valid(value, *indices)
    require_not_optional(value)
    type_ = value.type
    if type_ is not STRING and not isinstance(type_, List | Array | Mixed):
        raise Refusal("not-indexable", f"{describe(type_)} cannot be indexed", value.span)
    rank = type_.rank if isinstance(type_, Array | Mixed) else 1
    if len(indices) != rank:
        remedy = "write `m[i, j]` for an entry, or `m[i, :]` for a row" if rank == 2 else None
        message = f"`{type_}` takes {'two indices' if rank == 2 else 'one index'}"
        raise Refusal("not-indexable", message, span, remedy=remedy)
    if isinstance(type_, Array | Mixed):
        chosen = [select(each, *pair) for each, pair in zip(indices, _axes(type_), strict=True)]
        shape = [
            len(part) if isinstance(part, range) else part
            for part, each in zip(chosen, indices, strict=True)
            if isinstance(each, typed.Slice) and part is not None
        ]
        if any(extent not in type_.shape for extent in shape):
            new_array(checker, PLAIN, *shape)
        if isinstance(type_, Mixed):
            return mixed_index(value, indices, chosen, shape, span)
        type_ = Array.of_shape(type_.unit, *shape) if shape else Scalar(type_.unit)
    elif isinstance(type_, List) and not isinstance(indices[0], typed.Slice):
        type_ = without_shape(type_.element)
    return typed.Index(span, type_, value, indices)


def _axes(type_: Array | Mixed) -> list[tuple[Extent, str]]:
    shape = type_.shape
    return [(extent, describe_shape(shape)) for extent in shape]


def select(index: typed.Expression, extent: Extent, whole: str) -> range | Extent | None:
    """What an index picks: a range if that is known, else a slice's length, else None."""
    if isinstance(index, typed.Slice):
        ends = [index.start, index.stop]
        known = [build.exact_value(end, of_variables=True) if end else None for end in ends]
        if isinstance(extent, int) and known.count(None) == ends.count(None):
            start, stop = (None if end is None else int(end) for end in known)
            return range(extent)[start:stop]
        return extent if ends == [None, None] else Length()
    place = build.exact_value(index)
    if place is None or not isinstance(extent, int):
        return None
    if not -extent <= place < extent:
        remedy = f"indices start at 0, so the last is {extent - 1}"
        raise Refusal("index-range", f"index {place} is outside {whole}", index.span, remedy=remedy)
    return range(int(place) % extent, int(place) % extent + 1)
