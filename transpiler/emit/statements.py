"""Statements, as both forms spell them."""

import ast
import re
from collections.abc import Callable

from transpiler.checker import build, typed
from transpiler.checker.symbols import Function
from transpiler.checker.types import VOID, Array, Mixed, Optional
from transpiler.emit import text
from transpiler.emit.annotations import annotation
from transpiler.emit.context import Emitter, spells
from transpiler.emit.expressions import field_node, index_node, right_operand, variable_node
from transpiler.emit.functions import suite
from transpiler.emit.python import BINARY, STORE, assign

_BLANK_LINE = re.compile(r"\n[^\S\n]*\n")


def block(emitter: Emitter, body: list[typed.Statement]) -> list[ast.stmt]:
    result: list[ast.stmt] = []
    previous: typed.Statement | None = None
    for statement in _definitions_before_uses(body):
        own = emitter.statement(statement)
        if (
            own
            and result
            and previous
            and emitter.options.as_text
            and is_set_apart(previous, statement)
        ):
            result.append(text.blank_line())
        result += own
        previous = statement
    return result


def is_set_apart(previous: typed.Statement, statement: typed.Statement) -> bool:
    """Whether the source has a blank line between the two."""
    source = statement.span.source
    if source is not previous.span.source:
        return True
    return bool(_BLANK_LINE.search(source.text, previous.span.end - 1, statement.span.start))


def _definitions_before_uses(body: list[typed.Statement]) -> list[typed.Statement]:
    """A nested function that is used above its definition moves to just before that use."""
    waiting = {
        each.function: each
        for each in body
        if isinstance(each, typed.DefineFunction) and not each.function.scope.is_top_level
    }
    ordered: list[typed.Statement] = []
    for statement in body:
        if (
            isinstance(statement, typed.DefineFunction)
            and not statement.function.scope.is_top_level
        ):
            ordered += [waiting.pop(statement.function)] if statement.function in waiting else []
            continue
        if waiting:
            used = _functions_used(statement)
            ordered += [waiting.pop(each) for each in list(waiting) if each in used]
        ordered.append(statement)
    return ordered


def _functions_used(statement: typed.Statement) -> set[Function]:
    kinds = typed.FunctionReference | typed.Lambda
    direct = {each.function for each in typed.walk(statement) if isinstance(each, kinds)}
    return direct.union(*(each.effects.calls for each in direct))


@spells(typed.Block)
def _block(emitter: Emitter, node: typed.Block) -> list[ast.stmt]:
    return block(emitter, node.body)


@spells(typed.Comment)
def _comment(emitter: Emitter, node: typed.Comment) -> list[ast.stmt]:
    return emitter.comment(node.text, trailing=node.trailing)


@spells(typed.DefineUnit)
def _unit(emitter: Emitter, node: typed.DefineUnit) -> list[ast.stmt]:
    # Its definition, if the form has one, goes to the top of the module.
    return emitter.comment(node.span.text)


@spells(typed.Declare)
def _declare(emitter: Emitter, node: typed.Declare) -> list[ast.stmt]:
    variable, names = node.variable, emitter.names
    target = names.name(variable, STORE)
    value = emitter.expression(node.value) if node.value else None
    is_global = variable in emitter.module_variables
    is_in_main = is_global and variable in emitter.assigned_in_main
    if variable in emitter.cells:
        statement = assign(target, names.code("shim.Cell({0})", value or ast.Constant(None)))
    elif is_in_main:
        return [assign(target, value)] if value else []
    elif value is None or _hides_its_type(node):
        statement = ast.AnnAssign(target, annotation(emitter, variable.type), value, 1)
    else:
        statement = assign(target, value)
    emitter.has_unread_local |= not (variable.is_read or is_global)
    return [statement, *emitter.form.unit_comment(variable.type)]


def _hides_its_type(node: typed.Declare) -> bool:
    is_empty = isinstance(node.value, typed.ListLiteral) and not node.value.elements
    is_optional = isinstance(node.variable.type, Optional)
    return is_empty or (is_optional and isinstance(node.value, typed.Constant))


def _target(emitter: Emitter, node: typed.Expression) -> ast.expr:
    if isinstance(node, typed.Index):
        return index_node(emitter, node, STORE)
    if isinstance(node, typed.Field):
        return field_node(emitter, node, STORE)
    assert isinstance(node, typed.Read)
    return variable_node(emitter, node.variable, STORE)


@spells(typed.Assign)
def _assign(emitter: Emitter, node: typed.Assign) -> list[ast.stmt]:
    target = node.target
    is_entry = isinstance(target, typed.Index) and isinstance(target.value.type, Array | Mixed)
    value = right_operand(emitter, node.operator or ("+" if is_entry else None), node.value)
    if node.shapes_may_differ and emitter.program.may_broadcast:
        value = emitter.names.code("shim.shaped_like({rest})", emitter.expression(target), value)
    if node.operator:
        place = _target(emitter, target)
        assert isinstance(place, ast.Name | ast.Attribute | ast.Subscript)
        return [ast.AugAssign(place, BINARY[node.operator], value)]
    return [assign(_target(emitter, target), value)]


@spells(typed.Evaluate)
def _evaluate(emitter: Emitter, node: typed.Evaluate) -> list[ast.stmt]:
    value = node.value
    if isinstance(value, typed.Assert):
        message = emitter.expression(value.message) if value.message else None
        return [ast.Assert(emitter.expression(value.condition), message)]
    # Nobody sees the unit of a result that is dropped.
    return [ast.Expr(emitter.expression(build.unconverted(value)))]


@spells(typed.If)
def _if(emitter: Emitter, node: typed.If) -> list[ast.stmt]:
    branches = [
        (emitter.expression(each.condition), suite(block(emitter, each.body)))
        for each in node.branches
    ]
    rest = block(emitter, node.otherwise)
    rest = rest and suite(rest)
    for condition, body in reversed(branches):
        rest = [ast.If(condition, body, rest)]
    return rest


def _loop_body(
    emitter: Emitter,
    body: list[typed.Statement],
    on_continue: Callable[[], list[ast.stmt]] | None = None,
) -> list[ast.stmt]:
    outer, emitter.on_continue = emitter.on_continue, on_continue
    statements = block(emitter, body)
    emitter.on_continue = outer
    return statements


@spells(typed.While)
def _while(emitter: Emitter, node: typed.While) -> list[ast.stmt]:
    with emitter.looping():
        return [
            ast.While(emitter.expression(node.condition), suite(_loop_body(emitter, node.body)), [])
        ]


@spells(typed.DoWhile)
def _do_while(emitter: Emitter, node: typed.DoWhile) -> list[ast.stmt]:
    def leave_if_done() -> list[ast.stmt]:
        condition = node.condition
        is_negated = isinstance(condition, typed.Unary) and condition.operator == "not"
        done = (
            condition.operand
            if isinstance(condition, typed.Unary) and is_negated
            else typed.Unary(node.span, condition.type, "not", condition)
        )
        branch = typed.Branch(condition.span, done, [typed.Break(condition.span)])
        return emitter.statement(typed.If(condition.span, [branch], []))

    with emitter.looping():
        body = _loop_body(emitter, node.body, leave_if_done) + leave_if_done()
    return [ast.While(ast.Constant(True), body, [])]


@spells(typed.For)
def _for(emitter: Emitter, node: typed.For) -> list[ast.stmt]:
    names, variable = emitter.names, node.variable
    iterable = emitter.expression(node.iterable)
    with emitter.looping():
        body = _loop_body(emitter, node.body)
    if variable in emitter.cells:
        body.insert(
            0,
            assign(names.name(variable, STORE), names.code("shim.Cell({0})", names.name(variable))),
        )
    return [ast.For(names.name(variable, STORE), iterable, suite(body), [], lineno=1)]


@spells(typed.Break)
def _break(emitter: Emitter, node: typed.Break) -> list[ast.stmt]:
    return [ast.Break()]


@spells(typed.Continue)
def _continue(emitter: Emitter, node: typed.Continue) -> list[ast.stmt]:
    return [*(emitter.on_continue() if emitter.on_continue else ()), ast.Continue()]


@spells(typed.Return)
def _return(emitter: Emitter, node: typed.Return) -> list[ast.stmt]:
    if node.value and node.value.type is VOID:
        return [*emitter.statement(typed.Evaluate(node.span, node.value)), ast.Return(None)]
    return [ast.Return(emitter.expression(node.value) if node.value else None)]
