"""Printing, the conversions and `PI`."""

from transpiler.checker import typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.types import BOOL, DYNAMIC, FLOAT, INT, NULL, STRING
from transpiler.dialects.dynamic.operations import NUMBERS
from transpiler.dialects.solids.values import LIBRARY, helper, unexpected

define = LIBRARY.operation


@define("print(out)", "Print a value on a line.")
def _print(call: BuiltinCall) -> typed.Expression:
    return typed.Apply(call.span, NULL, "print({0})", [call["out"]], is_impure=True)


@define("int(value)", "A number without its fraction, or the whole number in a string.")
@define("float(value)", "A number, or the one in a string, as a float.")
def _number(call: BuiltinCall) -> typed.Expression:
    value, type_ = call["value"], INT if call.name == "int" else FLOAT
    if value.type in (STRING, DYNAMIC):
        return helper(f"to_{call.name}", type_, value)
    if value.type not in (*NUMBERS, BOOL):
        raise unexpected("a number, a bool or a string", value)
    return call.python(f"{call.name}({{0}})", type_, value)


@define("string(value)", "A value as `print` would show it.")
def _string(call: BuiltinCall) -> typed.Expression:
    return call.python("str({0})", STRING, call["value"])


@define("PI")
def _pi(call: BuiltinCall) -> typed.Expression:
    return call.python("math.pi", FLOAT)
