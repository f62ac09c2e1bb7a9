"""Closures made in loops.

Each pass of a loop has its own variables, but Python has one for all passes. A closure that may
outlive its pass therefore binds them as default arguments, and shares a cell if they change.
"""

from transpiler.checker import typed
from transpiler.checker.symbols import Function, Variable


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
    values |= {scope.function for each in values for scope in each.scope.chain() if scope.function}
    reached = values.union(*(each.effects.calls for each in values))
    return {each for each in reached if each.scope.in_loop}


def find_cells(escaping: set[Function]) -> set[Variable]:
    return {
        variable
        for function in escaping
        for variable in function.effects.reads | function.effects.writes
        if variable.scope.in_loop and variable.is_reassigned and variable.owner is function.owner
    }
