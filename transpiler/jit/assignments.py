"""Assignments in a kernel."""

import ast
from dataclasses import replace

from transpiler.checker import build, typed
from transpiler.checker.symbols import Variable
from transpiler.checker.types import INT, List, Scalar
from transpiler.emit.python import STORE, assign
from transpiler.jit import lists, vectors
from transpiler.jit.context import (
    Unsupported,
    Writer,
    effects_of,
    has_side_effects,
    no_native_version,
    require_native_type,
    subscript,
)
from transpiler.jit.widths import constant_slice, rank

_ENTRYWISE = (
    typed.Read | typed.Constant | typed.Unary | typed.Attach | typed.Magnitude | typed.Convert
)


def assignment(writer: Writer, node: typed.Assign) -> list[ast.stmt] | None:
    target, value = node.target, node.value
    require_native_type(target.type, target.span)
    if node.operator:
        if isinstance(target, typed.Index) and has_side_effects(target):
            return _with_named_indices(writer, node, target)
        if _is_plain_update(writer, node):
            return None
        value = typed.Arithmetic(
            node.span, target.type, node.operator, target, value, node.shapes_may_differ
        )
    if isinstance(target, typed.Read):
        return _assign_variable(writer, target.variable, value, is_update=bool(node.operator))
    if not isinstance(target, typed.Index) or not isinstance(target.value, typed.Read):
        raise no_native_version(node)
    require_native_type(target.value.type, target.span)
    if isinstance(target.value.type, List):
        return [assign(lists.element(writer, target, STORE), writer.expression(value))]
    if length := writer.length(target.value):
        return _assign_in_tuple(writer, target, target.value.variable, value, length)
    return _assign_in_array(writer, target, value)


def _with_named_indices(writer: Writer, node: typed.Assign, target: typed.Index) -> list[ast.stmt]:
    """`counts[random()] += 1` names its index first, since it is then used twice."""
    steps: list[typed.Statement] = []
    indices: list[typed.Expression] = []
    for index in target.indices:
        if isinstance(index, typed.Slice):
            if index.start or index.stop:
                raise no_native_version(target)
            indices.append(index)
            continue
        place = writer.emitter.new_symbol("place")
        place.type = INT
        steps.append(typed.Declare(node.span, place, index))
        indices.append(typed.Read(index.span, INT, place))
    if effects_of(*target.indices).writes & effects_of(target.value).reads:
        raise no_native_version(target)
    steps.append(replace(node, target=replace(target, indices=indices)))
    return [each for step in steps for each in writer.emitter.statement(step)]


def _is_plain_update(writer: Writer, node: typed.Assign) -> bool:
    is_float = isinstance(node.target.type, Scalar) and node.operator in ("+", "-", "*", "/")
    target = node.target
    return is_float and isinstance(target, typed.Read) and not writer.is_boxed(target.variable)


def _assign_variable(
    writer: Writer, variable: Variable, value: typed.Expression, *, is_update: bool
) -> list[ast.stmt]:
    is_array = writer.is_by_reference(variable)
    is_own_update = variable in writer.owned and variable in effects_of(value).reads
    is_entrywise = all(_is_entrywise(writer, each) for each in typed.walk(value))
    if is_array and is_entrywise and (is_update or is_own_update):
        return _update_each_entry(writer, variable, value)
    result = vectors.fitted(writer, value, variable)
    if is_array:
        if is_update:
            return [assign(subscript(writer.name(variable), ast.Slice(), context=STORE), result)]
        if variable in writer.kernels.shared:
            reason = f"replaces `{variable.name}`, which functions change in place"
            raise Unsupported(value.span, reason)
    return [assign(writer.variable(variable, STORE), result)]


def _is_entrywise(writer: Writer, node: typed.Node) -> bool:
    if isinstance(node, typed.Arithmetic):
        return node.operator in ("+", "-", "*", "/") and not isinstance(node.type, List)
    return isinstance(node, _ENTRYWISE) and not writer.length(node)


def _update_each_entry(
    writer: Writer, array: Variable, formula: typed.Expression
) -> list[ast.stmt]:
    """`x += v * dt` as loops, which need no array for the result."""
    name, axes = writer.name(array), ["row", "column"] if rank(array.type) == 2 else ["place"]
    reads = (each for each in typed.walk(formula) if isinstance(each, typed.Read))
    others = dict.fromkeys(e.variable for e in reads if rank(e.type) and e.variable is not array)
    # With no entry, a division by zero among the scalars would pass unnoticed.
    checks = [writer.code("guard.require_true({0}.size > 0)", name)]
    checks += [writer.code("guard.alike({0}, {1})", name, writer.name(each)) for each in others]
    counters = [writer.emitter.new_symbol(each) for each in axes]
    writer.at_entry = [writer.name(each) for each in counters]
    update = assign(writer.variable(array, STORE), writer.expression(formula))
    writer.at_entry = []
    for axis, counter in reversed(list(enumerate(counters))):
        width = writer.widths.held_by(array) if axis else None
        passes = writer.code(f"range({width})" if width else f"range({{0}}.shape[{axis}])", name)
        update = ast.For(writer.name(counter, STORE), passes, [update], [], lineno=1)
    return [*map(ast.Expr, checks), update]


def _assign_in_tuple(
    writer: Writer, target: typed.Index, variable: Variable, value: typed.Expression, length: int
) -> list[ast.stmt]:
    """A tuple cannot change, so a new one takes its place."""
    writer.require_any_order()
    (place,), before = target.indices, []
    parts = list(vectors.unpack(writer, writer.variable(variable), length))
    if isinstance(place, typed.Slice):
        chosen = constant_slice(place)
        if chosen is None or not parts[chosen]:
            raise no_native_version(target)
        parts[chosen] = vectors.entries(writer, value, len(parts[chosen]))
    elif (known := vectors.constant_place(place, length)) is not None:
        parts[known] = _float(writer, value)
    else:
        entry, where = (writer.emitter.new_symbol(name) for name in ("entry", "place"))
        before = [
            assign(writer.name(entry, STORE), _float(writer, value)),
            assign(writer.name(where, STORE), vectors.checked_place(writer, place, length)),
        ]
        code, names = "{0} if {1} == {2} else {3}", (writer.name(entry), writer.name(where))
        parts = [writer.code(code, *names, ast.Constant(n), old) for n, old in enumerate(parts)]
    return [*before, assign(writer.variable(variable, STORE), vectors.pack(parts))]


def _float(writer: Writer, value: typed.Expression) -> ast.expr:
    return writer.expression(build.to_float(value) if value.type is INT else value)


def _assign_in_array(
    writer: Writer, target: typed.Index, value: typed.Expression
) -> list[ast.stmt]:
    if row := vectors.row_entries(writer, target, STORE):
        return [assign(ast.Tuple(row, STORE), vectors.as_tuple(writer, value, len(row)))]

    def part(context: ast.expr_context) -> ast.expr:
        indices = map(writer.expression, target.indices)
        return subscript(writer.expression(target.value), *indices, context=context)

    result = vectors.as_array(writer, value)
    if rank(value.type):
        if has_side_effects(target):
            raise Unsupported(target.span, "assigns variables in the middle of an index")
        # The two may overlap, and nothing but a scalar may broadcast.
        copy = ".copy()" if _may_be_a_view(value) and not writer.length(value) else ""
        result = writer.code("guard.alike({0}, {1})" + copy, part(ast.Load()), result)
    return [assign(part(STORE), result)]


def _may_be_a_view(value: typed.Expression) -> bool:
    return not isinstance(value, typed.Arithmetic | typed.ArrayLiteral)
