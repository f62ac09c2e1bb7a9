"""Which code runs often enough that a little readability may be traded for speed."""

from transpiler.checker import typed
from transpiler.checker.effects import direct_effects, with_callees
from transpiler.checker.symbols import Function

_REPEATING = typed.For | typed.While | typed.DoWhile | typed.Comprehension | typed.BareFunction


def find_hot_functions(program: typed.Program, nodes: list[typed.Node]) -> set[Function]:
    """Those that recurse, or that a loop or a solver calls."""
    repeating = [node for node in nodes if isinstance(node, _REPEATING)]
    hot = with_callees(direct_effects(typed.walk(*repeating))).calls
    return hot.union(*(f.effects.calls for f in program.functions if f in f.effects.calls))
