"""Statements in a kernel. Each rule gives None where the usual spelling will do."""

import ast
from dataclasses import replace

from transpiler.checker import build, typed
from transpiler.checker.types import VOID, Scalar
from transpiler.emit.python import STORE, assign
from transpiler.jit import vectors
from transpiler.jit.assignments import assignment, if_unused
from transpiler.jit.context import (
    Unsupported,
    Writer,
    has_side_effects,
    require_native_type,
)

Loop = typed.For | typed.While | typed.DoWhile
# A loop with so few passes, and none inside it, ends before anyone presses Ctrl-C.
_FEW_PASSES = 100
_ORDERED = typed.Conditional | typed.Logical | typed.Compare


def statement(writer: Writer, node: typed.Statement) -> list[ast.stmt] | None:
    writer.may_hoist = _is_evaluated_in_any_order(node)
    own = _by_kind(writer, node)
    writer.may_hoist = False
    return own


def _is_evaluated_in_any_order(node: typed.Statement) -> bool:
    return (
        isinstance(node, typed.Declare | typed.Assign | typed.Return)
        and not any(isinstance(each, _ORDERED) for each in typed.walk(node))
        and not has_side_effects(*typed.children(node))
    )


def _by_kind(writer: Writer, node: typed.Statement) -> list[ast.stmt] | None:
    match node:
        case typed.Declare():
            return _declare(writer, node)
        case typed.Assign():
            return assignment(writer, node)
        case typed.For():
            return _for(writer, node)
        case typed.While() | typed.DoWhile():
            return _interruptible(writer, writer.emitter.usual_statement(node))
        case typed.Break() if node in writer.exits:
            return [writer.exits[node]()]
        case typed.Return(value=value):
            if not writer.function:
                raise Unsupported(node.span, "returns from its function")
            if value and value.type is not VOID:
                return [ast.Return(vectors.fitted(writer, value, writer.function))]
        case typed.Evaluate(value=typed.Assert(condition=condition)):
            return [ast.Expr(writer.code("guard.require_true({0})", writer.expression(condition)))]
        case typed.DefineFunction() | typed.DefineStruct():
            raise Unsupported(node.span, "defines a function or a struct")
    return None


def _declare(writer: Writer, node: typed.Declare) -> list[ast.stmt] | None:
    variable, emitter = node.variable, writer.emitter
    require_native_type(variable.type, variable.span)
    if node.value is None:
        first = first_value(node)
        return _declare(writer, replace(node, value=first)) if first else [ast.Pass()]
    value = vectors.fitted(writer, node.value, variable)
    remarks = emitter.unit_comment(variable.type)
    return [assign(writer.name(variable, STORE), value), *remarks, *if_unused(writer, variable)]


def first_value(node: typed.Declare) -> typed.Expression | None:
    """A value for a number declared without one, so that it can be handed to a kernel."""
    type_ = node.variable.type
    zero = 0.0 if isinstance(type_, Scalar) else {"int": 0, "bool": False}.get(str(type_))
    return None if zero is None else build.constant(node.span, zero)


def is_range(value: typed.Expression) -> bool:
    return isinstance(value, typed.Apply) and value.code == "range({rest})"


def _for(writer: Writer, node: typed.For) -> list[ast.stmt]:
    emitter, variable, source = writer.emitter, node.variable, node.iterable
    opening: list[ast.stmt] = []
    target = variable
    if isinstance(source, typed.Apply) and is_range(source):
        iterable = writer.code(source.code, *map(writer.expression, source.arguments))
    elif isinstance(source, typed.Apply) and source.code == "{0}.tolist()":
        (vector,) = source.arguments
        # Python loops over a list made beforehand, so it does not see the vector change.
        code = "{0}" if writer.length(vector) else "{0}.copy()"
        iterable = writer.code(code, writer.expression(vector))
    else:
        iterable = writer.expression(source)
        if length := writer.length_held(variable):
            target = emitter.new_symbol("row")
            row = writer.code("guard.sized({rest})", writer.name(target), ast.Constant(length))
            entries = vectors.pack(vectors.unpack(writer, row, length))
            opening = [assign(writer.name(variable, STORE), entries)]
    (loop,) = emitter.usual_statement(replace(node, iterable=build.constant(node.span, 0)))
    assert isinstance(loop, ast.For)
    loop.target, loop.iter = writer.name(target, STORE), iterable
    loop.body[:0] = opening
    return [loop] if _is_brief(node) else _interruptible(writer, [loop])


def _is_brief(node: typed.For) -> bool:
    source = node.iterable
    if not (isinstance(source, typed.Apply) and is_range(source)):
        return False
    ends = [build.exact_value(each, of_variables=True) for each in source.arguments]
    has_loops = any(isinstance(each, Loop) and each is not node for each in typed.walk(node))
    return not has_loops and all(end is not None and abs(end) <= _FEW_PASSES for end in ends)


def allow_interrupt(writer: Writer) -> ast.stmt:
    return ast.Expr(writer.code("guard.allow_interrupt()"))


def _interruptible(writer: Writer, statements: list[ast.stmt]) -> list[ast.stmt]:
    loop = statements[-1]
    assert isinstance(loop, ast.For | ast.While)
    loop.body.insert(0, allow_interrupt(writer))
    return statements
