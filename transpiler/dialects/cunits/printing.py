"""`print` and `type`."""

from functools import partial

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.coercion import require_value
from transpiler.checker.context import Checker
from transpiler.checker.text import Parts
from transpiler.checker.types import BOOL, FLOAT, INT, STRING, Type, has_units, unit_of
from transpiler.dialects.c_like.library import print_call, text_parts
from transpiler.dialects.cunits.values import (
    LIBRARY,
    declared_units,
    is_simple,
    is_tracked,
    may_be_int,
    unit_text,
)

_TYPE_NAMES: dict[Type, str] = {INT: "Integer", FLOAT: "Float", BOOL: "Bool", STRING: "String"}


def printed(checker: Checker, value: typed.Expression) -> Parts:
    return text_parts(value, partial(other_parts, checker))


def other_parts(checker: Checker, value: typed.Expression) -> Parts:
    if is_tracked(value.type):
        return [_at_run_time(checker, "{0}.text({rest})", value)]
    number = build.apply("shim_cunits.show({0})", STRING, build.magnitude(value))
    unit = [f" [{_type_text(checker, value.type)}]"] if has_units(value.type) else []
    return [typed.Placeholder(value.span, number), *unit]


def _at_run_time(checker: Checker, code: str, value: typed.Expression) -> typed.Placeholder:
    order = [build.constant(value.span, each.name) for each in declared_units(checker)]
    arguments = order if len(order) > 1 else []
    return typed.Placeholder(value.span, build.apply(code, STRING, value, *arguments))


def _type_text(checker: Checker, type_: Type) -> str:
    if not has_units(type_):
        return _TYPE_NAMES[type_]
    text = unit_text(checker, unit_of(type_))
    return f"unit {text}" if is_simple(unit_of(type_)) else f"compound <{text}>"


@LIBRARY.define("print(values...)", "Write the values on one line, with `, ` between them.")
def _print(call: BuiltinCall) -> typed.Expression:
    result = print_call(call.span, *(printed(call.checker, each) for each in call.rest))
    if len(result.arguments) > 1:
        result.keywords = [typed.Argument(call.span, build.constant(call.span, ", "), "sep")]
    return result


@LIBRARY.define("type(value)", "Write the type of the value.")
def _type(call: BuiltinCall) -> typed.Expression:
    value = call["value"]
    require_value(value)
    if is_tracked(value.type):
        return print_call(call.span, [_at_run_time(call.checker, "{0}.type_text({rest})", value)])
    name: typed.Expression = build.constant(call.span, _type_text(call.checker, value.type))
    if value.type == FLOAT and may_be_int(value):
        name = call.python("shim_cunits.type_of_number({0})", STRING, value)
    elif any(isinstance(each, typed.Call) for each in typed.walk(value)):
        # The call may print something, so it is still made.
        name = call.python("({0}, {1})[1]", STRING, value, name)
    return print_call(call.span, [typed.Placeholder(call.span, name)])
