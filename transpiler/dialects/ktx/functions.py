"""ktx's four built-in functions."""

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.coercion import require_value
from transpiler.checker.types import BOOL, STRING, Optional
from transpiler.dialects.c_like.library import print_call
from transpiler.dialects.ktx.values import LIBRARY, name_of, printed


@LIBRARY.define("print(value)", "Write the value on a line of its own.")
def _print(call: BuiltinCall) -> typed.Expression:
    return print_call(call.span, printed(call["value"]))


@LIBRARY.define("isNumber(text)", "Whether the string is a whole number.")
def _is_number(call: BuiltinCall) -> typed.Expression:
    return call.python("shim_ktx.is_integer({0})", BOOL, call.fitted("text", STRING))


@LIBRARY.define("readInput()", "The next line of standard input, or `null` at its end.")
def _read_input(call: BuiltinCall) -> typed.Expression:
    return typed.Apply(call.span, Optional(STRING), "shim.read_line()", [], is_impure=True)


@LIBRARY.define("type(value)", "`int`, `double`, `string`, `bool` or `null`, as a string.")
def _type(call: BuiltinCall) -> typed.Expression:
    value = call["value"]
    require_value(value)
    if isinstance(value, typed.Constant):
        return build.constant(call.span, name_of(value.type))
    return call.python("shim_ktx.type_name({0})", STRING, value)
