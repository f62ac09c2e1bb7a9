"""Statements in a kernel. Each rule gives None where the usual spelling will do."""

import ast
import math
from dataclasses import replace

from transpiler.checker import build, typed
from transpiler.checker.effects import nodes_of
from transpiler.checker.symbols import Function, Variable
from transpiler.checker.types import VOID, Scalar
from transpiler.emit.python import STORE, assign
from transpiler.jit import vectors
from transpiler.jit.assignments import assignment
from transpiler.jit.context import (
    Unsupported,
    Writer,
    require_native_type,
)
from transpiler.jit.ordering import is_order_free
from transpiler.syntax import tree

Loop = typed.For | typed.While | typed.DoWhile
# A loop with so few passes need not look out for Ctrl-C, which has its cost.
_FEW_PASSES = 100


def statement(writer: Writer, node: typed.Statement) -> list[ast.stmt] | None:
    writer.ordered = None if is_order_free(node) else node
    match node:
        case typed.Declare():
            return _declare(writer, node)
        case typed.Assign():
            return assignment(writer, node)
        case typed.For():
            return _for(writer, node)
        case typed.If(branches=[first, *rest]) if rest:
            # What a later condition needs above it must not run before its turn.
            nested = replace(node, branches=[first], otherwise=[replace(node, branches=rest)])
            return writer.emitter.statement(nested)
        case typed.While():
            return _while(writer, node)
        case typed.DoWhile():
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
        case typed.Evaluate(value=typed.Apply(never_returns=True, is_impure=False)):
            return [ast.Raise(writer.code("guard.Declined"), None)]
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
    return [assign(writer.name(variable, STORE), value), *remarks]


def first_value(node: typed.Declare) -> typed.Expression | None:
    """A value for a number declared without one, so that it can be handed to a kernel."""
    type_ = node.variable.type
    zero = 0.0 if isinstance(type_, Scalar) else {"int": 0, "bool": False}.get(str(type_))
    return None if zero is None else build.constant(node.span, zero)


def _while(writer: Writer, node: typed.While) -> list[ast.stmt]:
    with writer.emitter.looping(), writer.collecting() as before:
        test = writer.expression(node.condition)
    endless = replace(node, condition=build.constant(node.span, True))
    (loop,) = writer.emitter.usual_statement(endless)
    assert isinstance(loop, ast.While)
    if before:
        loop.body[:0] = [*before, ast.If(ast.UnaryOp(ast.Not(), test), [ast.Break()], [])]
    else:
        loop.test = test
    return _interruptible(writer, [loop])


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
            row = writer.name(target)
            entries = vectors.pack(vectors.unpack(writer, row, length))
            opening = [
                ast.Expr(writer.code("guard.sized({rest})", row, ast.Constant(length))),
                assign(writer.name(variable, STORE), entries),
            ]
    (loop,) = emitter.usual_statement(replace(node, iterable=build.constant(node.span, 0)))
    assert isinstance(loop, ast.For)
    loop.target, loop.iter = writer.name(target, STORE), iterable
    loop.body[:0] = opening
    return [loop] if _most_passes(node) <= _FEW_PASSES else _interruptible(writer, [loop])


def _most_passes(node: typed.Node) -> float:
    """A bound on the passes of the loops here, nested ones multiplied. It may be infinite."""
    inner = max(map(_most_passes, typed.children(node)), default=1)
    if isinstance(node, typed.FunctionReference) and repeats(node.function):
        return math.inf
    if not isinstance(node, Loop):
        return inner
    source = node.iterable if isinstance(node, typed.For) else None
    if not (isinstance(source, typed.Apply) and is_range(source)):
        return math.inf
    *start, stop = source.arguments
    first, last = _least(*start) if start else 0, build.exact_value(stop, of_variables=True)
    return math.inf if last is None else max(float(last) - first, 1) * inner


def _least(start: typed.Expression) -> float:
    """A lower bound, for a constant or a sum like `i + 1` with the counter of a loop from 0."""
    match start:
        case typed.Arithmetic(operator="+"):
            return _least(start.left) + _least(start.right)
        case typed.Read(variable=Variable(declaration=tree.For(iterable=tree.Binary(left=first)))):
            if isinstance(first, tree.Number) and not start.variable.is_reassigned:
                return 0
    known = build.exact_value(start, of_variables=True)
    return -math.inf if known is None else float(known)


def repeats(function: Function) -> bool:
    """Whether a call may loop or recurse."""
    return any(
        each in each.effects.calls or any(isinstance(node, Loop) for node in nodes_of(each))
        for each in (function, *function.effects.calls)
    )


def allow_interrupt(writer: Writer) -> ast.stmt:
    return ast.Expr(writer.code("guard.allow_interrupt()"))


def _interruptible(writer: Writer, statements: list[ast.stmt]) -> list[ast.stmt]:
    loop = statements[-1]
    assert isinstance(loop, ast.For | ast.While)
    loop.body.insert(0, allow_interrupt(writer))
    return statements
