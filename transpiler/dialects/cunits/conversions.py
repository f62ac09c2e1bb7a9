"""`T(x)`: a conversion that the program defines, or a built-in one."""

from itertools import cycle

from transpiler.checker import typed
from transpiler.checker.annotations import resolve_type
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.calls import call_function
from transpiler.checker.coercion import require_value
from transpiler.checker.context import AlreadyReported, Checked, Refusal
from transpiler.checker.functions import require_signature
from transpiler.checker.names import function_key
from transpiler.checker.symbols import Function
from transpiler.checker.types import INT, UNKNOWN, VOID, Type, has_units, unit_of
from transpiler.checker.wording import quote
from transpiler.diagnostics import Label
from transpiler.dialects.cunits.coercion import cast
from transpiler.dialects.cunits.values import LIBRARY, describe, is_tracked, magnitude
from transpiler.syntax import tree


@LIBRARY.define("<convert>(choices, values...)", is_lazy=True)
def _convert(call: BuiltinCall) -> typed.Expression:
    checker, choices = call.checker, call.nodes["choices"]
    assert isinstance(choices, tree.Cast) and isinstance(choices.value, tree.ArrayLiteral)
    target, values = resolve_type(checker, choices.type), call.rest
    if target is UNKNOWN:
        raise AlreadyReported
    for value in values:
        require_value(value)
    functions = [_function(call, each) for each in choices.value.rows[0]]
    fitting = [each for each in functions if _takes(each, values)]
    if len(fitting) == 1:
        arguments = [tree.Argument(each.span, Checked(each.span, each)) for each in values]
        callee = tree.Name(choices.span, fitting[0].name)
        return call_function(checker, fitting[0], tree.Call(call.span, callee, arguments))
    if fitting:
        message = "this unit is only known at run time, so no conversion can be chosen"
        remedy = "first assign the value to a variable of the unit that it has"
        raise Refusal("overload", message, call.span, remedy=remedy)
    if len(values) == 1 and (result := cast(checker, values[0], target)):
        return result
    raise _no_conversion(call, target, functions)


def _function(call: BuiltinCall, name: tree.Expression) -> Function:
    assert isinstance(name, tree.Name)
    function = call.checker.scope.find(function_key(call.checker, name.name))
    if not isinstance(function, Function):
        raise AlreadyReported
    require_signature(call.checker, function, call.span)
    return function


def _takes(function: Function, values: list[typed.Expression]) -> bool:
    return len(values) == len(function.parameters) and all(
        is_tracked(value.type)
        or (has_units(value.type) and unit_of(value.type).dimension == unit_of(each.type).dimension)
        for value, each in zip(values, function.parameters, strict=True)
    )


def _no_conversion(call: BuiltinCall, target: Type, functions: list[Function]) -> Refusal:
    def listed(types: list[Type]) -> str:
        return ", ".join(describe(call.checker, each) for each in types) or "nothing"

    values, remedy = call.rest, None
    if has_units(target) and all(has_units(each.type) for each in values):
        units = [unit_of(each.type) for each in values]
        parameters = ", ".join(f"{unit.atom or '…'} {x}" for unit, x in zip(units, cycle("xyz")))
        remedy = f"define one: `let {unit_of(target)} as ({parameters}) {{ … }};`"
        if len(values) == 1:
            remedy += f", or keep the number: `{unit_of(target)}(float({quote(values[0].span)}))`"
    labels = [
        Label(each.span, f"this one takes {listed([p.type for p in each.parameters])}")
        for each in functions
    ]
    given = listed([each.type for each in values])
    message = f"there is no conversion from {given} to {describe(call.checker, target)}"
    return Refusal("overload", message, call.span, *labels, remedy=remedy)


@LIBRARY.define("<magnitude>(value)")
def _magnitude(call: BuiltinCall) -> typed.Expression:
    return magnitude(call["value"])


@LIBRARY.define("<exit>(status)")
def _exit(call: BuiltinCall) -> typed.Expression:
    status = [call.fitted("status", INT)]
    return typed.Apply(call.span, VOID, "sys.exit({0})", status, is_impure=True, never_returns=True)
