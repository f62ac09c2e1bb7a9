"""Matrix literals, indexing, and going over the elements."""

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.context import Refusal
from transpiler.checker.types import DYNAMIC, FLOAT, INT, STRING, List, Type
from transpiler.dialects.dynamic.operations import (
    ELEMENTS,
    NUMBER,
    literal_number,
    refuse_or_warn,
    retyped,
)
from transpiler.dialects.fml.values import LIBRARY, Matrix, helper, kind, matrix, scalar, sequence

define = LIBRARY.operation


@define("<element>(value)")
def _element(call: BuiltinCall) -> typed.Expression:
    value = call["value"]
    if value.type == STRING or isinstance(value.type, Matrix):
        message = f"a matrix holds only scalars, and this is {kind(value.type)}"
        raise Refusal("type-mismatch", message, value.span)
    return scalar(value)


@define("[;](rows, entries...)")
def _literal(call: BuiltinCall) -> typed.Expression:
    entries, height = call.rest, int(literal_number(call["rows"]) or 0)
    if not entries:
        return call.python("np.empty((0, 0))", Matrix(rows=0, columns=0))
    width = len(entries) // height
    rows: list[typed.Expression] = [
        typed.ListLiteral(call.span, List(NUMBER), entries[start : start + width])
        for start in range(0, len(entries), width)
    ]
    has_float = any(each.type == FLOAT for each in entries)
    return call.python(
        "np.array([{rest}])" if has_float else "np.array([{rest}], dtype=float)",
        Matrix(rows=height, columns=width),
        *rows,
    )


def _index(value: typed.Expression, limit: int | None, counted: str, of: Type) -> typed.Expression:
    """An index for Python. It is Python that refuses one that is too large at run time."""
    number = literal_number(scalar(value))
    if number is None:
        return helper("whole", INT, scalar(value))
    if number < 0 or number % 1:
        message = f"an index must be a whole number from 0 up, not {number}"
        raise Refusal("index-range", message, value.span)
    if limit is not None and number >= limit:
        message = f"there is no {counted} {number:.0f} in {kind(of)}"
        raise Refusal("index-range", message, value.span, remedy="indices start at 0")
    return build.constant(value.span, int(number))


def _indices(type_: Matrix, given: list[typed.Expression]) -> list[typed.Expression]:
    if len(given) == 1:
        return [_index(given[0], type_.size, "element", type_)]
    row, column = given
    return [_index(row, type_.rows, "row", type_), _index(column, type_.columns, "column", type_)]


@define("[i, i](value, indices...)")
def _entry(call: BuiltinCall) -> typed.Expression:
    value, type_ = matrix(call["value"])
    return call.python("{0}.item({rest})", NUMBER, value, *_indices(type_, call.rest))


@define("[i](value, indices...)")
def _flat_entry(call: BuiltinCall) -> typed.Expression:
    value, [index] = sequence(call["value"]), call.rest
    if value.type == DYNAMIC:
        return helper("element_at", DYNAMIC, value, index)
    if value.type == STRING:
        return call.python("{0}[{1}]", STRING, value, _index(index, None, "character", STRING))
    return _entry(call)


@define("[i, :](value, index)")
def _row(call: BuiltinCall) -> typed.Expression:
    value, type_ = matrix(call["value"])
    index = _index(call["index"], type_.rows, "row", type_)
    # A list of indices keeps both dimensions, and makes a copy.
    return call.python("{0}[[{1}], :]", Matrix(rows=1, columns=type_.columns), value, index)


@define("[:, i](value, index)")
def _column(call: BuiltinCall) -> typed.Expression:
    value, type_ = matrix(call["value"])
    index = _index(call["index"], type_.columns, "column", type_)
    return call.python("{0}[:, [{1}]].T", Matrix(rows=1, columns=type_.rows), value, index)


@define("[:, :](value)")
def _everything(call: BuiltinCall) -> typed.Expression:
    return matrix(call["value"])[0]


@define("[:](value)")
def _flattened(call: BuiltinCall) -> typed.Expression:
    if call["value"].type == STRING:
        return call["value"]
    value, type_ = matrix(call["value"])
    if type_.size == 0:
        return value
    return helper("flattened", Matrix(rows=type_.size and 1, columns=type_.size), value)


@define("[] =(variable, indices...)")
def _place(call: BuiltinCall) -> typed.Expression:
    try:
        value, type_ = matrix(call["variable"])
        indices = _indices(type_, call.rest)
    except Refusal as refusal:
        # What is assigned to must stay a part of its variable.
        refuse_or_warn(call, refusal)
        value = call["variable"]
        return typed.Index(call.span, NUMBER, value, [helper("place_in", INT, value, *call.rest)])
    if len(indices) == 1:
        value = typed.Field(call.span, Matrix(), value, "flat")
    return typed.Index(call.span, NUMBER, value, indices)


@define("<copy>(value)")
def _copy(call: BuiltinCall) -> typed.Expression:
    return typed.Copy(call.span, call["value"].type, call["value"])


@define("<store>(variable, value, indices...)")
def _store(call: BuiltinCall) -> typed.Expression:
    matrix(call["variable"])
    return helper("store_in", call["value"].type, call["variable"], call["value"], *call.rest)


@define(f"{ELEMENTS}(value)", otherwise=List(DYNAMIC))
def _elements(call: BuiltinCall) -> typed.Expression:
    value = sequence(call["value"])
    if isinstance(value.type, Matrix):
        return call.python("{0}.ravel().tolist()", List(NUMBER), value)
    if value.type == STRING:
        return retyped(value, List(STRING))
    return helper("elements_of", List(DYNAMIC), value)
