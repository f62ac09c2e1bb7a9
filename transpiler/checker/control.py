"""Branches, loops, jumps, and expressions that stand alone."""

from transpiler.checker import build, names, typed
from transpiler.checker.coercion import check_as, require_not_optional
from transpiler.checker.context import Checker, Loop, Refusal, checks, require_valid
from transpiler.checker.declarations import check_block, new_scope
from transpiler.checker.expressions import check_range
from transpiler.checker.flow import UNREACHABLE, join
from transpiler.checker.structs import root_of
from transpiler.checker.survey import changed_names
from transpiler.checker.symbols import Scope, Variable
from transpiler.checker.text import printable
from transpiler.checker.types import (
    BOOL,
    INT,
    STRING,
    UNKNOWN,
    VOID,
    Array,
    List,
    Mixed,
    Scalar,
    Type,
    without_shape,
)
from transpiler.checker.wording import describe, quote
from transpiler.diagnostics import Diagnostic
from transpiler.syntax import tree

_MAX_NESTED_LOOPS = 20


@checks(tree.Comment)
def _comment(checker: Checker, node: tree.Comment) -> typed.Statement:
    return typed.Comment(node.span, node.text, node.trailing)


@checks(tree.Invalid)
def _invalid(checker: Checker, node: tree.Invalid) -> None:
    # It may have been a `return` or an assignment, so claim nothing about what follows.
    checker.frame.flow = UNREACHABLE
    checker.frame.returns.append(typed.Return(node.span, typed.Invalid(node.span, UNKNOWN)))


@checks(tree.ExpressionStatement)
def _evaluate(checker: Checker, node: tree.ExpressionStatement) -> typed.Statement:
    value = checker.expression(node.value)
    if isinstance(value, typed.Apply) and value.never_returns:
        checker.frame.flow = UNREACHABLE
    if checker.interactive and checker.scope.is_top_level and value.type is not VOID:
        require_valid(value)
        value = typed.Apply(
            node.span, VOID, "print({0})", [printable(checker, value)], is_impure=True
        )
    elif not _may_stand_alone(node.value) and not checker.rules.allows_unused_values:
        remedy = "print it or assign it"
        if isinstance(node.value, tree.Unary):
            remedy = "to continue the line above, put the operator at the end of that line"
        elif isinstance(node.value, tree.Comparison) and node.value.operators == ["=="]:
            remedy = "`==` compares; to assign, write `=`"
        elif _ends_a_function(checker, node):
            remedy = f"to give it as the result, write `return {quote(node.span, '…')}`"
            checker.frame.flow = UNREACHABLE
            checker.frame.returns.append(typed.Return(node.span, value))
        require_valid(value)
        raise Refusal("unused-value", "this value is never used", node.span, remedy=remedy)
    return typed.Evaluate(node.span, value)


def _ends_a_function(checker: Checker, node: tree.Statement) -> bool:
    function = checker.frame.function
    if function is None or not isinstance(function.declaration, tree.Function | tree.Lambda):
        return False
    body = [each for each in function.declaration.body if not isinstance(each, tree.Comment)]
    return node is body[-1] and function.result is not VOID


def _may_stand_alone(node: tree.Expression) -> bool:
    return isinstance(node, tree.Call | tree.AssignExpression)


@checks(tree.If)
def _if(checker: Checker, node: tree.If) -> typed.Statement:
    frame, branches, ends = checker.frame, [], []
    for branch in node.branches:
        condition = check_as(checker, branch.condition, BOOL)
        before = frame.flow
        frame.flow = checker.assuming(before, condition, True)
        branches.append(typed.Branch(branch.span, condition, check_block(checker, branch.body)))
        ends.append(frame.flow)
        frame.flow = checker.assuming(before, condition, False)._replace(
            is_reachable=before.is_reachable
        )
    otherwise = check_block(checker, node.otherwise) if node.otherwise else []
    frame.flow = join([*ends, frame.flow])
    return typed.If(node.span, branches, otherwise)


def _enter_loop(checker: Checker, node: tree.Statement) -> None:
    """Forget what a later pass may have undone."""
    frame = checker.frame
    if frame.flow.not_null:
        changed = changed_names(node) | checker.names_changed_by_functions
        frame.flow = frame.flow.forgetting(lambda variable: variable.name in changed)


def _loop_body(
    checker: Checker, body: list[tree.Statement], scope: Scope | None = None
) -> tuple[list[typed.Statement], Loop]:
    if len(checker.frame.loops) == _MAX_NESTED_LOOPS and body:
        message = f"Python cannot nest more than {_MAX_NESTED_LOOPS} loops"
        remedy = "move the inner loops into a function"
        checker.diagnostics.append(Diagnostic("limit", message, body[0].span, (), remedy))
    checker.frame.loops.append(Loop())
    checked = check_block(checker, body, scope or new_scope(checker, is_loop=True))
    return checked, checker.frame.loops.pop()


@checks(tree.While)
def _while(checker: Checker, node: tree.While) -> typed.Statement:
    frame = checker.frame
    _enter_loop(checker, node)
    condition = check_as(checker, node.condition, BOOL)
    before = frame.flow
    frame.flow = checker.assuming(before, condition, True)
    body, loop = _loop_body(checker, node.body)
    frame.flow = join([checker.assuming(before, condition, False), *loop.breaks])
    return typed.While(node.span, condition, body)


@checks(tree.DoWhile)
def _do_while(checker: Checker, node: tree.DoWhile) -> typed.Statement:
    frame = checker.frame
    _enter_loop(checker, node)
    body, loop = _loop_body(checker, node.body)
    frame.flow = join([frame.flow, *loop.continues])
    condition = check_as(checker, node.condition, BOOL)
    frame.flow = join([checker.assuming(frame.flow, condition, False), *loop.breaks])
    return typed.DoWhile(node.span, body, condition)


@checks(tree.For)
def _for(checker: Checker, node: tree.For) -> typed.Statement:
    frame, name = checker.frame, node.variable
    iterable: typed.Expression = typed.Invalid(node.iterable.span, UNKNOWN)
    element: Type = UNKNOWN
    with checker.recovering():
        iterable, element = _iteration(checker, node.iterable)
    if checker.rules.widen:
        element = checker.widen(node, element)
    _enter_loop(checker, node)
    before = frame.flow
    scope = new_scope(checker, is_loop=True)
    variable = Variable(name.name, name.span, scope, checker.tick(), type=element, declaration=node)
    with checker.inside(scope):
        names.declare(checker, variable)
        body, loop = _loop_body(checker, node.body)
    scope.closed_at = checker.tick()
    _warn_of_lost_change(checker, variable, body)
    frame.flow = join([before, *loop.breaks])
    return typed.For(node.span, variable, iterable, body)


def _warn_of_lost_change(checker: Checker, element: Variable, body: list[typed.Statement]) -> None:
    """A change to the loop's variable that nothing reads was surely meant for the collection."""
    if not element.type.is_mutable or element.name not in checker.changed_names:
        return
    for statement in reversed(body):
        if isinstance(statement, typed.Assign) and root_of(statement.target) is element:
            if not isinstance(statement.target, typed.Read) and not checker.rules.widen:
                message = f"this changes only `{element.name}`, which is a copy of the element"
                remedy = "to change the collection, loop over its indices: `for i in 0..len(xs)`"
                checker.warn("lost-change", message, statement.span, remedy=remedy)
            return
        if any(getattr(each, "variable", None) is element for each in typed.walk(statement)):
            return


def _iteration(checker: Checker, node: tree.Expression) -> tuple[typed.Expression, Type]:
    if isinstance(node, tree.Binary) and node.operator == "..":
        return check_range(checker, node), INT
    return iteration(checker.expression(node))


def iteration(value: typed.Expression) -> tuple[typed.Expression, Type]:
    """What Python should loop over for `value`, and the type of each element."""
    require_valid(value)
    require_not_optional(value)
    match value.type:
        case List(element):
            return value, without_shape(element)
        case Array(unit, rank=1):
            # Python's floats are faster than NumPy's, and refuse to divide by zero.
            return build.apply("{0}.tolist()", List(Scalar(unit)), value), Scalar(unit)
        case Array(unit, shape=shape):
            return value, Array.of_shape(unit, shape[1])
        case Mixed(rows=None, columns=columns):
            return value, Mixed(columns)
    if value.type is STRING:
        return value, STRING
    remedy = "to count, write `for i in 0..n`"
    if isinstance(value.type, Mixed):
        remedy = "its parts differ in unit, so read each one with a constant index"
    raise Refusal(
        "not-iterable", f"cannot loop over {describe(value.type)}", value.span, remedy=remedy
    )


@checks(tree.Break)
@checks(tree.Continue)
def _jump(checker: Checker, node: tree.Break | tree.Continue) -> typed.Statement:
    frame, is_break = checker.frame, isinstance(node, tree.Break)
    if not frame.loops:
        word = "break" if is_break else "continue"
        raise Refusal("misplaced-jump", f"`{word}` is only possible inside a loop", node.span)
    (frame.loops[-1].breaks if is_break else frame.loops[-1].continues).append(frame.flow)
    frame.flow = UNREACHABLE
    return typed.Break(node.span) if is_break else typed.Continue(node.span)


@checks(tree.Return)
def _return(checker: Checker, node: tree.Return) -> typed.Statement:
    frame = checker.frame
    if frame.function is None:
        remedy = "to end the program, call `exit(0)`" if "exit" in checker.rules.library else None
        message = "`return` is only possible inside a function"
        raise Refusal("misplaced-jump", message, node.span, remedy=remedy)
    hint = frame.function.result if frame.function.is_result_declared else None
    # The value is fitted to the result once all returns are known.
    statement = typed.Return(
        node.span, checker.expression(node.value, hint) if node.value else None
    )
    frame.returns.append(statement)
    frame.return_flows.append(frame.flow)
    frame.flow = UNREACHABLE
    return statement
