"""Closures made in loops.

Each pass of a loop has its own variables, but Python has one for all passes. A closure that may
outlive its pass therefore binds them as default arguments, and shares a cell if they change.
"""

from transpiler.checker import typed
from transpiler.checker.effects import nodes_of
from transpiler.checker.symbols import Function, Symbol, Variable


def find_escaping(nodes: list[typed.Node]) -> set[Function]:
    """The functions made in loops that are used as values, and those that they call."""
    used_at_once: set[typed.Node] = set()
    for node in nodes:
        if isinstance(node, typed.Call):
            used_at_once.add(node.callee)
        elif isinstance(node, typed.BareFunction):
            used_at_once.add(node.value)
    values = {
        node.function
        for node in nodes
        if isinstance(node, typed.Lambda | typed.FunctionReference) and node not in used_at_once
    }
    # A function that makes a closure hands its own view of the loop on to it.
    values |= {outer for each in values for outer in each.enclosing_functions()}
    reached = values.union(*(each.effects.calls for each in values))
    return {each for each in reached if each.scope.in_loop}


def find_cells(escaping: set[Function]) -> set[Variable]:
    return {
        variable
        for function in escaping
        for variable in function.effects.reads | function.effects.writes
        if variable.scope.in_loop and variable.is_reassigned and variable.owner is function.owner
    }


def kept_variables(function: Function, escaping: set[Function]) -> list[Symbol]:
    """What a closure made in a loop must bind now, before the next pass reuses the name."""
    if function not in escaping:
        return []
    effects = function.effects
    used: list[Symbol] = [*effects.reads, *effects.writes, *(f for f in effects.calls if f.name)]
    direct = {
        each.variable if isinstance(each, typed.Read) else each.function
        for inner in (function, *(f for f in effects.calls if function in f.enclosing_functions()))
        for each in nodes_of(inner)
        if isinstance(each, typed.Read | typed.FunctionReference)
    }
    kept = {
        each
        for each in used
        if each in direct
        and each.scope.in_loop
        and each.owner is function.owner
        and each.span.start < function.span.start
    }
    return sorted(kept, key=lambda each: each.declared_at)
