"""The function that a solver is given: what it declares, and calling it on bare numbers."""

from transpiler.checker import typed
from transpiler.checker.annotations import resolve_type
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.functions import require_signature, signature_of
from transpiler.checker.symbols import Function, Scope, Variable
from transpiler.checker.types import (
    BOOL,
    STRING,
    UNKNOWN,
    Array,
    Mixed,
    Signature,
    Type,
    is_number,
    units_in,
)
from transpiler.syntax import tree


def declared_signature(call: BuiltinCall, arity: int) -> Signature:
    """What the argument `f` says of itself, with UNKNOWN for whatever a call would decide.

    A solver that works in these units can call `f` as it is, with no conversion at each step.
    """
    found = _own_signature(call, call.nodes["f"])
    if not isinstance(found, Signature) or len(found.parameters) < arity:
        return Signature((UNKNOWN,) * arity, UNKNOWN)
    return Signature(found.parameters[:arity], found.result)


def _own_signature(call: BuiltinCall, node: tree.Expression) -> Type:
    checker = call.checker
    if isinstance(node, tree.Lambda):
        # Any mistake in these types is reported when the lambda itself is checked.
        with checker.trial():
            types = [resolve_type(checker, p.type) if p.type else UNKNOWN for p in node.parameters]
        return Signature(tuple(types), UNKNOWN)
    if isinstance(node, tree.Name):
        symbol = checker.scope.find(node.name)
        if isinstance(symbol, Function):
            return UNKNOWN if symbol.overloads else _fixed_part(call, symbol)
        if symbol is None:
            return UNKNOWN
    return UNKNOWN if isinstance(node, tree.BuiltinName) else call.check(node).type


def _fixed_part(call: BuiltinCall, function: Function) -> Signature:
    def fixed(type_: Type) -> Type:
        variables = {each for unit in units_in(type_) for each in unit.variables}
        return type_ if variables.isdisjoint(function.unit_variables) else UNKNOWN

    require_signature(call.checker, function, call.span)
    own = signature_of(function)
    return Signature(tuple(map(fixed, own.parameters)), fixed(own.result))


def may_keep_arguments(call: BuiltinCall) -> bool:
    """Whether `f` could hold on to an array that it is lent.

    This goes by the names that it mentions, since its callees may not be checked yet.
    """
    pending: list[tuple[tree.Node, Scope]] = [(call.nodes["f"], call.checker.scope)]
    seen: set[Function] = set()
    while pending:
        code, scope = pending.pop()
        if isinstance(code, tree.Extern):
            return True
        for name in {each.name for each in tree.walk(code) if isinstance(each, tree.Name)}:
            symbol = scope.find(name)
            if isinstance(symbol, Function):
                reached = {symbol, *symbol.overloads} - seen
                seen |= reached
                pending += [(each.declaration, each.scope) for each in reached if each.declaration]
            elif isinstance(symbol, Variable):
                if _may_receive_arrays(call, symbol):
                    return True
            elif call.checker.scope.function and _is_upcoming(name, scope):
                return True
    return False


def _is_upcoming(name: str, scope: Scope) -> bool:
    """Such a variable has no type yet, and only a call inside a function can come to use it."""
    return any(name in each.upcoming for each in scope.chain())


def _may_receive_arrays(call: BuiltinCall, variable: Variable) -> bool:
    """A list, a struct or a function value may, and so may an array that a function assigns."""
    if is_number(variable.type) or variable.type in (BOOL, STRING):
        return False
    is_array = isinstance(variable.type, Array | Mixed)
    return not is_array or variable.name in call.checker.names_changed_by_functions


def run_solver(
    call: BuiltinCall,
    result: Type,
    function: typed.Expression,
    *numbers: typed.Expression,
    options: str = "",
) -> typed.Apply:
    """The shim's function of this name, on `function` and on bare `numbers`."""
    bare = typed.BareFunction(function.span, function.type, function)
    solved = call.python(f"shim.{call.name}({{rest}}{options})", result, bare, *numbers)
    # Nothing is known of what a function value does.
    solved.is_impure = not isinstance(function, typed.Lambda | typed.FunctionReference)
    return solved
