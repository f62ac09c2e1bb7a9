"""Running a loop natively: all of it, or the passes between those that need Python."""

import ast
from dataclasses import replace
from typing import NamedTuple

from transpiler.checker import build, typed
from transpiler.checker.effects import direct_effects, with_callees
from transpiler.checker.symbols import Variable
from transpiler.checker.types import BOOL, INT, List
from transpiler.emit.python import LOAD, STORE, assign, call, method
from transpiler.emit.statements import block
from transpiler.jit.context import Unsupported, Writer, effects_of, has_side_effects, is_temporary
from transpiler.jit.kernels import Kernels, in_order
from transpiler.jit.statements import Loop, is_range
from transpiler.jit.widths import rank


class NativeCall(NamedTuple):
    """The statements that run a kernel and take its results, and the variables they assign."""

    statements: list[ast.stmt]
    assigned: list[Variable]


def whole_loop(kernels: Kernels, loop: Loop) -> NativeCall:
    inputs, outputs = _variables([loop], _declared_in([loop]))
    writer = _new_writer(kernels, loop, outputs)

    def body() -> list[ast.stmt]:
        return [*kernels.emitter.statement(loop), _return(writer, outputs)]

    symbol = _new_kernel_symbol(kernels, loop)
    kernels.define(writer, symbol, inputs, [*outputs], body)
    grown = _grown_lists(kernels, loop, inputs)
    return NativeCall(_call(writer, symbol, inputs, outputs, grown, {}), outputs)


def quiet_passes(
    kernels: Kernels, loop: typed.For | typed.While, pauses: range, passes: Variable
) -> NativeCall:
    """Go on from just above the `if`s at `pauses`, until one of them applies or the loop is over.

    Python is then at the same place in a later pass. For a `for`, `passes` holds its `Passes`.
    """
    emitter, span = kernels.emitter, loop.span
    before, after = loop.body[: pauses.start], loop.body[pauses.stop :]
    is_over, stop = (emitter.new_symbol(name) for name in ("is_over", "stop"))
    is_over.type, stop.type = BOOL, INT
    rotated = _rotated(loop, pauses, stop)
    # What the pass has declared so far is as alive as the variables outside.
    alive = {each.variable for each in before if isinstance(each, typed.Declare)}
    inputs, outputs = _variables([rotated], _declared_in([*before, *after]) - alive)
    inputs, outputs = (in_order({*each, *alive}) for each in (inputs, outputs))
    writer = _new_writer(kernels, rotated, outputs)
    for each in jumps_out_of(rotated.body):
        if isinstance(each, typed.Continue):
            raise Unsupported(span, "has a `continue`")
        writer.exits[each] = lambda: _return(writer, outputs, ast.Constant(True))

    def body() -> list[ast.stmt]:
        return [*block(emitter, [rotated]), _return(writer, outputs, ast.Constant(False))]

    symbol = _new_kernel_symbol(kernels, loop)
    kernels.define(writer, symbol, inputs, [is_over, *outputs], body)
    limit = {stop: ast.Attribute(writer.name(passes), "stop", LOAD)} if stop in inputs else {}
    grown = _grown_lists(kernels, rotated, inputs)
    statements = _call(writer, symbol, inputs, [is_over, *outputs], grown, limit)
    if isinstance(loop, typed.For):
        current = ast.Attribute(writer.name(passes), "current", STORE)
        statements.append(assign(current, writer.name(loop.variable)))
    return NativeCall([*statements, ast.If(writer.name(is_over), [ast.Break()], [])], outputs)


def _rotated(loop: typed.For | typed.While, pauses: range, stop: Variable) -> typed.While:
    """The same loop, with each pass starting at the pauses."""
    span = loop.span
    conditions = [
        branch.condition
        for each in loop.body[pauses.start : pauses.stop]
        if isinstance(each, typed.If)
        for branch in each.branches
    ]
    if has_side_effects(*conditions):
        raise Unsupported(span, "assigns variables in a condition")
    step: list[typed.Statement] = []
    if isinstance(loop, typed.While):
        is_over: typed.Expression = typed.Unary(span, BOOL, "not", loop.condition)
    elif is_range(loop.iterable) and not loop.variable.is_reassigned:
        counter = typed.Read(span, INT, loop.variable)
        step = [typed.Assign(span, counter, build.constant(span, 1), "+")]
        is_over = typed.Compare(span, BOOL, [">="], [replace(counter), typed.Read(span, INT, stop)])
    else:
        raise Unsupported(span, "does not count")
    step.append(typed.If(span, [typed.Branch(span, is_over, [typed.Break(span)])], []))
    applies = typed.Logical(span, BOOL, "or", conditions) if conditions[1:] else conditions[0]
    body = [*loop.body[pauses.stop :], *step, *loop.body[: pauses.start]]
    return typed.While(span, typed.Unary(span, BOOL, "not", applies), body)


def jumps_out_of(body: list[typed.Statement]) -> list[typed.Statement]:
    """Each `break` and `continue` that belongs to the loop with this body."""
    found: list[typed.Statement] = []
    pending: list[typed.Node] = list(body)
    while pending:
        node = pending.pop()
        if isinstance(node, typed.Break | typed.Continue):
            found.append(node)
        elif not isinstance(node, Loop):
            pending += typed.children(node)
    return found


def _declared_in(body: list[typed.Statement]) -> set[Variable]:
    """The variables that live only inside, the checker's own temporaries among them."""
    return {
        node.variable
        for node in typed.walk(*body)
        if isinstance(node, typed.Declare | typed.For)
        or (isinstance(node, typed.Bind) and is_temporary(node))
    }


def _variables(
    body: list[typed.Statement], own: set[Variable]
) -> tuple[list[Variable], list[Variable]]:
    """What the code takes from outside, and which of that it changes."""
    effects = with_callees(direct_effects(typed.walk(*body)))
    return in_order((effects.reads | effects.writes) - own), in_order(effects.writes - own)


def _new_writer(kernels: Kernels, loop: Loop, outputs: list[Variable]) -> Writer:
    """An array that the loop never shares can take `x = x + v * dt` in place."""
    writer = Writer(kernels, None)
    arrays = {each for each in outputs if rank(each.type) and writer.is_by_reference(each)}
    writer.owned = arrays - {each for f in effects_of(loop).calls for each in f.effects.reads}
    for node in typed.walk(loop):
        match node:
            case typed.Assign(target=typed.Read(variable=variable), value=value, operator=None):
                if not isinstance(_unwrapped(value), typed.Arithmetic):
                    writer.owned -= {variable, *_arrays_passed_on(writer, value)}
            case typed.Declare(value=value) | typed.Argument(value=value) if value:
                writer.owned -= _arrays_passed_on(writer, value)
            case typed.For():
                writer.owned -= _arrays_passed_on(writer, node.iterable)
    writer.owned -= kernels.shared
    return writer


def _unwrapped(value: typed.Expression) -> typed.Expression:
    while isinstance(value, typed.Convert | typed.Attach | typed.Magnitude):
        value = value.value
    return value


def _arrays_passed_on(writer: Writer, value: typed.Expression) -> set[Variable]:
    """The variables whose memory `value` may have."""
    is_new = isinstance(_unwrapped(value), typed.Arithmetic | typed.Copy)
    return (
        set() if is_new or writer.length(value) or not rank(value.type) else effects_of(value).reads
    )


def _new_kernel_symbol(kernels: Kernels, loop: Loop) -> Variable:
    line, _ = loop.span.source.position(loop.span.start)
    return kernels.emitter.new_symbol(f"loop_at_line_{line}", is_global=True)


def _return(writer: Writer, outputs: list[Variable], *first: ast.expr) -> ast.stmt:
    values = [*first, *map(writer.variable, outputs)]
    return ast.Return(ast.Tuple(values, LOAD) if values[1:] else values[0] if values else None)


def _grown_lists(kernels: Kernels, loop: Loop, inputs: list[Variable]) -> list[Variable]:
    """The lists that the loop only appends to. The kernel starts them empty, to save converting."""
    nodes = list(typed.walk(loop))
    appended = {node.target for node in nodes if isinstance(node, typed.Append)}
    others = with_callees(direct_effects(node for node in nodes if node not in appended))
    assigned = {
        node.target.variable
        for node in nodes
        if isinstance(node, typed.Assign) and isinstance(node.target, typed.Read)
    }
    lists = [each for each in inputs if isinstance(each.type, List)]
    whole = [e for e in lists if e in others.reads or e in assigned or e in kernels.shared]
    if whole and (kernels.emitter.function or kernels.emitter.loop_depth):
        reason = f"uses the list `{whole[0].name}`, which would be converted on each entry"
        raise Unsupported(loop.span, reason)
    return [each for each in lists if each not in whole]


def _call(
    writer: Writer,
    symbol: Variable,
    inputs: list[Variable],
    outputs: list[Variable],
    grown: list[Variable],
    given: dict[Variable, ast.Attribute],
) -> list[ast.stmt]:
    def argument(variable: Variable) -> ast.expr:
        if variable in grown:
            return ast.List([], LOAD)
        value = given.get(variable) or writer.name(variable)
        is_changed = variable in outputs and variable.is_changed_in_place
        is_array = rank(variable.type) and writer.is_by_reference(variable)
        needs_copy = variable in writer.owned or (is_array and is_changed)
        return method(value, "copy") if needs_copy else value

    result = call(writer.name(symbol), *map(argument, inputs))
    if not outputs:
        return [ast.Expr(result)]
    additions = {each: writer.emitter.new_symbol(f"more_{each.name}") for each in grown}
    targets = [writer.name(additions.get(each, each), STORE) for each in outputs]
    return [
        assign(ast.Tuple(targets, STORE) if targets[1:] else targets[0], result),
        *(
            ast.Expr(method(writer.name(each), "extend", writer.name(more)))
            for each, more in additions.items()
        ),
    ]
