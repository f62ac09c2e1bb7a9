"""Vectors and matrices in a kernel."""

import ast

from transpiler.checker import typed
from transpiler.checker.shapes import shape_of
from transpiler.emit.fast import fold_literal
from transpiler.emit.python import BINARY, LOAD, method
from transpiler.jit.context import (
    Unsupported,
    Writer,
    no_native_version,
    subscript,
)
from transpiler.jit.widths import Holder, constant_slice, known_int, rank, type_held


def pack(values: list[ast.expr]) -> ast.expr:
    return ast.Tuple(values, LOAD)


def unpack(writer: Writer, vector: ast.expr, length: int) -> list[ast.expr]:
    if isinstance(vector, ast.Tuple | ast.List):
        return vector.elts
    vector = writer.named(vector, "vector")
    return [subscript(vector, ast.Constant(place)) for place in range(length)]


def entries(writer: Writer, value: typed.Expression, length: int) -> list[ast.expr]:
    """The entries of a vector of this length, or a scalar that many times."""
    result = writer.expression(value)
    if not rank(value.type):
        return [writer.named(result, "scalar")] * length
    if writer.length(value) is None:
        result = writer.code("guard.sized({0}, {1})", result, ast.Constant(length))
    elif writer.length(value) != length:
        raise Unsupported(value.span, "combines vectors of different lengths")
    return unpack(writer, result, length)


def as_tuple(writer: Writer, value: typed.Expression, length: int) -> ast.expr:
    if writer.length(value) == length:
        return writer.expression(value)
    return pack(entries(writer, value, length))


def as_array(writer: Writer, value: typed.Expression) -> ast.expr:
    result = writer.expression(value)
    return writer.code("np.array({0})", result) if writer.length(value) else result


def fitted(writer: Writer, value: typed.Expression, holder: Holder) -> ast.expr:
    """`value` as `holder` keeps it."""
    if length := writer.length_held(holder):
        return as_tuple(writer, value, length)
    result = as_array(writer, value)
    if rank(type_held(holder)) == 2:
        if writer.widths.held_by(holder) not in (None, writer.widths.of(value)):
            raise Unsupported(value.span, "has a matrix whose shape may change")
    return result


def literal(writer: Writer, node: typed.ArrayLiteral) -> ast.expr:
    if not node.rows[0]:
        return writer.code("np.zeros(0)")
    rows = [
        pack([writer.expression(fold_literal(each) or each) for each in row]) for row in node.rows
    ]
    if writer.length(node):
        return rows[0]
    return writer.code("np.array({0})", rows[0] if rank(node.type) == 1 else pack(rows))


def each_entry(
    writer: Writer, code: str, node: typed.Expression, value: typed.Expression
) -> ast.expr:
    """`code`, which works on a number and on an array alike, applied to `value`."""
    if length := writer.length(node):
        return pack([writer.code(code, entry) for entry in entries(writer, value, length)])
    return writer.code(code, as_array(writer, value))


def arithmetic(writer: Writer, node: typed.Arithmetic) -> ast.expr:
    left, right = node.left, node.right
    if node.operator == "@":
        return _scalar_product(writer, node)
    if node.operator == "**" and isinstance(right, typed.Constant) and right.value == 2:
        return each_entry(writer, "np.square({0})", node, left)
    if node.operator not in ("+", "-", "*", "/"):
        raise no_native_version(node)
    operator = BINARY[node.operator]
    if length := writer.length(node):
        writer.require_any_order()
        pairs = zip(entries(writer, left, length), entries(writer, right, length), strict=True)
        return pack([ast.BinOp(a, operator, b) for a, b in pairs])
    first, second = as_array(writer, left), as_array(writer, right)
    if node.shapes_may_differ and not writer.at_entry:
        first = writer.named(first, "array")
        second = writer.code("guard.alike({0}, {1})", first, second)
    return ast.BinOp(first, operator, second)


def _scalar_product(writer: Writer, node: typed.Arithmetic) -> ast.expr:
    if rank(node.left.type) != 1 or rank(node.right.type) != 1:
        raise no_native_version(node)
    length = writer.length(node.left) or writer.length(node.right)
    # NumPy adds in another order, from four entries on, if they are apart in memory.
    if writer.kernels.takes_columns and (length is None or length > 3):
        raise no_native_version(node)
    operands = (short_vector(writer, node, each) for each in (node.left, node.right))
    return writer.code("guard.dot_product({rest})", *operands)


def short_vector(writer: Writer, node: typed.Expression, value: typed.Expression) -> ast.expr:
    """An operand of a scalar product, which is exact only up to 15 entries."""
    length = shape_of(value.type)[0]
    if rank(value.type) != 1 or (isinstance(length, int) and length > 15):
        raise no_native_version(node)
    return writer.expression(value)


def conversion(writer: Writer, node: typed.Convert, spelled: ast.expr) -> ast.expr:
    """The fast form's spelling of a conversion, which takes the vector for an array."""
    length = writer.length(node)

    def distributed(part: ast.expr) -> ast.expr:
        if not isinstance(part, ast.BinOp):
            return part
        if not length:
            if isinstance(part.right, ast.List):
                raise no_native_version(node)
            return ast.BinOp(distributed(part.left), part.op, part.right)
        numbers = part.right.elts if isinstance(part.right, ast.List) else [part.right] * length
        pairs = zip(unpack(writer, distributed(part.left), length), numbers, strict=True)
        return pack([ast.BinOp(entry, part.op, number) for entry, number in pairs])

    return distributed(spelled)


def index(writer: Writer, node: typed.Index) -> ast.expr:
    whole, length = node.value, writer.length(node)
    if whole_length := writer.length(whole):
        return _part_of_tuple(writer, node, whole_length)
    if row := row_entries(writer, node, LOAD):
        return pack(row)
    part = subscript(writer.expression(whole), *map(writer.expression, node.indices))
    if length:
        return pack(
            unpack(writer, writer.code("guard.sized({rest})", part, ast.Constant(length)), length)
        )
    # Every array in a kernel is contiguous, so that each variable has one machine type.
    is_scattered = len(node.indices) == 2 and rank(node.type) and not _is_row(node)
    return method(part, "copy") if is_scattered else part


def _is_row(node: typed.Index) -> bool:
    match node.indices:
        case [first, typed.Slice(start=None, stop=None)]:
            return not isinstance(first, typed.Slice)
    return False


def row_entries(writer: Writer, node: typed.Index, context: ast.expr_context) -> list[ast.expr]:
    """`m[i, 0], m[i, 1], …` for a short row `m[i, :]`, and nothing for any other index."""
    width = writer.widths.of(node.value)
    if not (width and _is_row(node)):
        return []
    matrix = writer.named(writer.expression(node.value), "matrix")
    row = writer.named(writer.expression(node.indices[0]), "row")
    return [subscript(matrix, row, ast.Constant(n), context=context) for n in range(width)]


def _part_of_tuple(writer: Writer, node: typed.Index, length: int) -> ast.expr:
    (place,) = node.indices
    if isinstance(place, typed.Slice):
        part = constant_slice(place)
        if not writer.length(node):
            return subscript(as_array(writer, node.value), writer.expression(place))
        if part is None:
            raise no_native_version(node)
        start, stop, _ = part.indices(length)
        chosen = ast.Slice(ast.Constant(start), ast.Constant(stop))
        return subscript(writer.expression(node.value), chosen)
    vector, known = writer.expression(node.value), constant_place(place, length)
    if known is None:
        return subscript(vector, checked_place(writer, place, length))
    if isinstance(node.value, typed.Read) and isinstance(vector, ast.Tuple):
        return vector.elts[known]
    return subscript(vector, ast.Constant(known))


def constant_place(place: typed.Expression, length: int) -> int | None:
    known = known_int(place)
    return known % length if known is not None and -length <= known < length else None


def checked_place(writer: Writer, place: typed.Expression, length: int) -> ast.expr:
    return writer.code("guard.position({rest})", writer.expression(place), ast.Constant(length))
