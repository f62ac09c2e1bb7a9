"""What each function reads, writes and calls, and whether it is called too early for that."""

from collections.abc import Iterable

from transpiler.checker import names, typed
from transpiler.checker.structs import root_of
from transpiler.checker.symbols import Effects, Function, Variable
from transpiler.diagnostics import Diagnostic

# The nodes of each function, outer ones first. None stands for the top level.
Bodies = dict[Function | None, list[typed.Node]]


def nodes_of(function: Function) -> list[typed.Node]:
    """Every node of a function, but not of the functions nested in it."""
    defaults = [each.default for each in function.parameters if each.default]
    return typed.walk(*defaults, *function.body)


def all_nodes(program: typed.Program) -> list[typed.Node]:
    return [node for nodes in find_bodies(program.body).values() for node in nodes]


def find_bodies(top_level: list[typed.Statement]) -> Bodies:
    bodies: Bodies = {None: typed.walk(*top_level)}
    pending = [bodies[None]]
    while pending:
        for node in pending.pop():
            function = None
            if isinstance(node, typed.DefineFunction | typed.Lambda):
                function = node.function
            elif isinstance(node, typed.DefineStruct):
                function = node.struct.text_method
            if function and function not in bodies:
                bodies[function] = nodes_of(function)
                pending.append(bodies[function])
    return bodies


def direct_effects(nodes: Iterable[typed.Node]) -> Effects:
    effects = Effects()
    targets: set[typed.Node] = set()
    for node in nodes:
        match node:
            case typed.Read(variable=variable) if node not in targets:
                effects.reads.add(variable)
            case typed.FunctionReference(function=function) | typed.Lambda(function=function):
                effects.calls.add(function)
            case typed.Apply(is_impure=True) | typed.Assert():
                effects.is_impure = True
            case typed.Call(callee=callee) if not isinstance(callee, typed.FunctionReference):
                effects.is_impure = effects.calls_values = True
            case typed.Bind(variable=variable):
                effects.writes.add(variable)
            case typed.Assign(target=target) | typed.Append(target=target):
                effects.writes.update(filter(None, [root_of(target)]))
                if isinstance(node, typed.Assign) and not node.operator:
                    targets.add(target)
    return effects


def with_callees(effects: Effects) -> Effects:
    """`effects` together with those of the functions that it calls."""
    for callee in list(effects.calls):
        _absorb(effects, callee.effects, None)
    return effects


def _absorb(effects: Effects, other: Effects, owner: Function | None) -> bool:
    def size() -> int:
        sets = len(effects.reads) + len(effects.writes) + len(effects.calls)
        return sets + effects.is_impure + effects.calls_values

    before = size()
    effects.reads.update([each for each in other.reads if not owner or each.owner is not owner])
    effects.writes.update([each for each in other.writes if not owner or each.owner is not owner])
    effects.calls |= other.calls
    effects.is_impure |= other.is_impure
    effects.calls_values |= other.calls_values
    return size() > before


def find_effects(bodies: Bodies) -> None:
    """Fill in each function's effects and the flags of each variable."""
    callers: dict[Function, list[Function]] = {}
    for function, nodes in bodies.items():
        direct = _mark_variables(function, nodes)
        if function is None:
            continue
        # Even one that is never called needs its variables to be in reach.
        direct.calls.update(
            each.function for each in nodes if isinstance(each, typed.DefineFunction)
        )
        function.effects = Effects()
        _absorb(function.effects, direct, function)
        for callee in direct.calls:
            callers.setdefault(callee, []).append(function)
    pending = sorted(callers, key=lambda each: -each.declared_at)
    while pending:
        callee = pending.pop()
        for caller in callers.get(callee, ()):
            if _absorb(caller.effects, callee.effects, caller):
                pending.append(caller)


def _mark_variables(function: Function | None, nodes: list[typed.Node]) -> Effects:
    effects = direct_effects(nodes)
    for variable in effects.reads:
        variable.is_read = True
    for variable in effects.reads | effects.writes:
        variable.is_captured |= variable.owner is not function
    for node in nodes:
        if isinstance(node, typed.Assign) and isinstance(node.target, typed.Read):
            node.target.variable.is_reassigned = True
        elif isinstance(node, typed.Bind):
            node.variable.is_reassigned = True
    return effects


def check_call_order(bodies: Bodies) -> list[Diagnostic]:
    """Refuse a call that would read a variable before its declaration, or before it has a value."""
    references = [
        (function, node)
        for function, nodes in bodies.items()
        for node in nodes
        if isinstance(node, typed.FunctionReference)
    ]
    _spread_needs(references)
    found = []
    for function, node in references:
        effects = node.function.effects
        early = [
            each
            for each in effects.reads | effects.writes
            if each.owner is function and each.declared_at > node.at
        ]
        unset = [each for each in node.function.needs - node.assigned if each.owner is function]
        if early:
            first = min(early, key=_position)
            found.append(names.used_too_early(first.name, first.span, node.span, True).diagnostic)
        elif unset:
            found.append(names.unassigned(min(unset, key=_position), node.span).diagnostic)
    return found


def _position(variable: Variable) -> int:
    return variable.declared_at


def _spread_needs(references: list[tuple[Function | None, typed.FunctionReference]]) -> None:
    has_grown = True
    while has_grown:
        has_grown = False
        for caller, node in references:
            if caller:
                more = {v for v in node.function.needs - node.assigned if v.owner is not caller}
                has_grown |= not more <= caller.needs
                caller.needs |= more
