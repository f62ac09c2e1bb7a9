"""Computing parts of a statement above it, which Numba needs, since it cannot compile `:=`."""

import ast
from collections.abc import Iterable
from itertools import permutations

from transpiler.checker import typed
from transpiler.emit.python import STORE, assign
from transpiler.jit import vectors
from transpiler.jit.context import Writer, effects_of, has_side_effects
from transpiler.jit.widths import rank


def is_order_free(statement: typed.Statement) -> bool:
    """Whether the parts of the statement's own expressions may be evaluated in any order."""
    parts = [each for each in typed.children(statement) if isinstance(each, typed.Expression)]
    if isinstance(statement, typed.If):
        parts = [statement.branches[0].condition]
    if not has_side_effects(*parts):
        return True
    if isinstance(statement, typed.Assign) and not statement.operator:
        # A variable that is only assigned takes no part.
        parts = parts[isinstance(statement.target, typed.Read) :]
    nodes = (node for part in parts for node in typed.walk(part) if not _stays_whole(node))
    return not (_interfere(parts) or any(_interfere(typed.children(node)) for node in nodes))


def _stays_whole(node: typed.Node) -> bool:
    """A literal's entries keep their order, unless something is taken out of them."""
    return isinstance(node, typed.ArrayLiteral) and not any(
        isinstance(each, typed.Bind) or (isinstance(each, typed.Expression) and rank(each.type))
        for entry in typed.children(node)
        for each in typed.walk(entry)
    )


def _interfere(parts: Iterable[typed.Node]) -> bool:
    effects = [effects_of(each) for each in parts]
    return any(a.writes & (b.reads | b.writes) for a, b in permutations(effects, 2))


def conditional(writer: Writer, node: typed.Conditional) -> ast.expr:
    """A choice stays an expression, unless a branch needs statements, which must run only in it."""
    test, length = writer.expression(node.condition), writer.length(node)
    branches = []
    for each in node.then, node.otherwise:
        with writer.collecting() as before:
            value = (
                vectors.as_tuple(writer, each, length) if length else vectors.as_array(writer, each)
            )
        branches.append((before, value))
    if not any(before for before, _ in branches):
        return ast.IfExp(test, *(value for _, value in branches))
    chosen = writer.emitter.new_symbol("chosen")
    bodies = ([*before, assign(writer.name(chosen, STORE), value)] for before, value in branches)
    writer.emitter.hoisted.append(ast.If(test, *bodies))
    return writer.name(chosen)


def logical(writer: Writer, node: typed.Logical) -> ast.expr:
    operator = ast.And() if node.operator == "and" else ast.Or()
    operands = [writer.expression(node.operands[0])]
    for each in node.operands[1:]:
        with writer.collecting() as before:
            value = writer.expression(each)
        if before:
            verdict = writer.emitter.new_symbol("verdict")
            target, value_so_far = writer.name(verdict, STORE), _joined(operator, operands)
            is_open = writer.code(
                "{0}" if node.operator == "and" else "not {0}", writer.name(verdict)
            )
            writer.emitter.hoisted.append(assign(target, value_so_far))
            writer.emitter.hoisted.append(ast.If(is_open, [*before, assign(target, value)], []))
            operands, value = [], writer.name(verdict)
        operands.append(value)
    return _joined(operator, operands)


def _joined(operator: ast.boolop, operands: list[ast.expr]) -> ast.expr:
    return ast.BoolOp(operator, operands) if operands[1:] else operands[0]


def binding(writer: Writer, node: typed.Bind) -> ast.expr:
    writer.require_any_order()
    value = vectors.fitted(writer, node.value, node.variable)
    writer.emitter.hoisted.append(assign(writer.variable(node.variable, STORE), value))
    return writer.variable(node.variable)
