"""Printing, assertions, and the program's surroundings."""

from functools import partial

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.coercion import coerce
from transpiler.checker.comparison import compare, in_one_unit
from transpiler.checker.quantities import convert, refuse_reading
from transpiler.checker.shapes import common_shape
from transpiler.checker.text import join_text, printable, text_parts
from transpiler.checker.types import (
    BOOL,
    INT,
    STRING,
    VOID,
    Array,
    List,
    Mixed,
    Optional,
    is_numeric,
    unit_of,
)
from transpiler.library.table import LIBRARY, number
from transpiler.units.catalog import difference_unit

basic = partial(LIBRARY.define, group="Basics")


@basic("print(values...)", "Write the values on one line, with a space between them.")
def _print(call: BuiltinCall) -> typed.Expression:
    texts = [printable(call.checker, each) for each in call.rest]
    return typed.Apply(call.span, VOID, "print({rest})", texts, is_impure=True)


@basic("assert(condition, message?)", "Stop with an error unless the condition holds.")
def _assert(call: BuiltinCall) -> typed.Expression:
    message = call.fitted("message", STRING) if "message" in call else None
    return typed.Assert(call.span, VOID, call.fitted("condition", BOOL), message)


@basic(
    "assert_eq(a, b, tolerance?)",
    "Stop with an error unless `a` and `b` agree: within `tolerance`, or else to nine digits.",
)
def _assert_eq(call: BuiltinCall) -> typed.Expression:
    checker, a, b = call.checker, call["a"], call["b"]
    if isinstance(a.type, Mixed) and "tolerance" not in call:
        b = coerce(checker, b, a.type)
    elif is_numeric(a.type) and is_numeric(b.type):
        common_shape(a, b, call.span)
        a, b = in_one_unit(checker, a, b, call.span)
    elif "tolerance" in call:
        raise call.wrong(b if is_numeric(a.type) else a, "numbers of one unit with a tolerance")
    else:
        (a, a_again), (b, b_again) = build.once(checker, a), build.once(checker, b)
        parts = [*text_parts(checker, a_again), " is not ", *text_parts(checker, b_again)]
        condition = compare(checker, "==", a, b, call.span)
        return typed.Assert(call.span, VOID, condition, join_text(call.span, parts))
    unit = unit_of(a.type)
    arguments = [build.magnitude(a), build.magnitude(b)]
    if "tolerance" in call:
        tolerance = number(call, call["tolerance"])
        refuse_reading(checker, tolerance, "a tolerance")
        arguments.append(build.magnitude(convert(checker, tolerance, difference_unit(unit))))
    result = typed.Apply(call.span, VOID, "shim.assert_close({rest})", arguments, is_impure=True)
    if unit.factors and not unit.variables:
        result.keywords = [typed.Argument(call.span, build.constant(call.span, str(unit)), "unit")]
    return result


@basic("type(x)", "The type of `x`, as a string.")
def _type(call: BuiltinCall) -> typed.Expression:
    value, name = call["x"], build.constant(call.span, str(call["x"].type))
    if unit_of(value.type).variables:
        unit = typed.CallersUnit(call.span, STRING, unit_of(value.type))
        spelling = call.python("shim.in_printed_unit({rest})[1]", STRING, value, unit)
        kind = str(value.type).partition("[")[0]
        return join_text(call.span, [f"{kind}[", typed.Placeholder(call.span, spelling), "]"])
    if any(isinstance(each, typed.Call) for each in typed.walk(value)):
        return call.python("({0}, {1})[1]", STRING, value, name)
    return name


@basic("len(x)", "How many characters, elements or rows there are.")
def _len(call: BuiltinCall) -> typed.Expression:
    value = call["x"]
    if value.type is not STRING and not isinstance(value.type, List | Array | Mixed):
        raise call.wrong(value, "a string, a list, a vector or a matrix")
    return call.python("len({0})", INT, value)


surroundings = partial(LIBRARY.define, group="Input")


@surroundings("read_line()", "The next line of standard input, or `null` at its end.")
def _read_line(call: BuiltinCall) -> typed.Expression:
    return typed.Apply(call.span, Optional(STRING), "shim.read_line()", [], is_impure=True)


@surroundings("args()", "The program's command-line arguments, as a `list<string>`.")
def _args(call: BuiltinCall) -> typed.Expression:
    return typed.Apply(call.span, List(STRING), "sys.argv[1:]", [], is_impure=True)


@surroundings("exit(status?)", "End the program with this exit status.")
def _exit(call: BuiltinCall) -> typed.Expression:
    status = [call.fitted("status", INT)] if "status" in call else []
    return typed.Apply(
        call.span, VOID, "sys.exit({rest})", status, is_impure=True, never_returns=True
    )
