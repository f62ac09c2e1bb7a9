"""Arithmetic, comparisons, logic and lists."""

from functools import reduce
from typing import cast

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.context import Refusal
from transpiler.checker.structs import root_of
from transpiler.checker.types import BOOL, DYNAMIC, FLOAT, INT, STRING, List, Type
from transpiler.diagnostics import Label
from transpiler.dialects.dynamic.operations import (
    CONDITION,
    ELEMENTS,
    NUMBER,
    NUMBERS,
    as_warning,
    logical,
    number_type,
    refuse_or_warn,
)
from transpiler.dialects.solids.values import (
    LIBRARY,
    checked,
    helper,
    kind,
    listed,
    required,
    widen,
)


def _common_kind(call: BuiltinCall) -> Type:
    """NUMBER or STRING, whichever both operands must be. DYNAMIC if neither says which."""
    a, b = call["a"], call["b"]
    kinds = {NUMBER if each.type in NUMBERS else each.type for each in (a, b)} - {DYNAMIC}
    if not kinds or kinds in ({NUMBER}, {STRING}):
        return kinds.pop() if kinds else DYNAMIC
    message = (
        f"`{call.name}` needs two numbers or two strings, not {kind(a.type)} and {kind(b.type)}"
    )
    labels = (Label(each.span, f"this is {kind(each.type)}") for each in (a, b))
    remedy = "convert one with `string(value=…)` or `float(value=…)`" if STRING in kinds else None
    raise Refusal("operand-types", message, call.span, *labels, remedy=remedy)


@LIBRARY.operators("+")
def _sum(call: BuiltinCall) -> typed.Expression:
    a, b, common = call["a"], call["b"], _common_kind(call)
    type_ = number_type(a.type, b.type) if common == NUMBER else common
    if DYNAMIC in (a.type, b.type):
        return helper("added", type_, a, b)
    return typed.Arithmetic(call.span, type_, "+", a, b)


@LIBRARY.operators("- * /")
def _arithmetic(call: BuiltinCall) -> typed.Expression:
    a, b = required(call["a"], NUMBER), required(call["b"], NUMBER)
    type_ = FLOAT if call.name == "/" else number_type(a.type, b.type)
    return typed.Arithmetic(call.span, type_, cast(typed.Operator, call.name), a, b)


@LIBRARY.operation("prefix -(a)")
def _negative(call: BuiltinCall) -> typed.Expression:
    value = required(call["a"], NUMBER)
    return typed.Unary(call.span, value.type, "-", value)


@LIBRARY.operators("< <= > >=")
def _order(call: BuiltinCall) -> typed.Expression:
    a, b, common = call["a"], call["b"], _common_kind(call)
    if common == DYNAMIC:
        return helper("in_order", BOOL, a, build.constant(call.span, call.name), b)
    return typed.Compare(call.span, BOOL, [call.name], [required(a, common), required(b, common)])


@LIBRARY.operators("== !=")
def _equality(call: BuiltinCall) -> typed.Expression:
    return typed.Compare(call.span, BOOL, [call.name], [call["a"], call["b"]])


@LIBRARY.operators("and or")
def _logical(call: BuiltinCall) -> typed.Expression:
    a = required(call["a"], BOOL)
    try:
        b = required(call["b"], BOOL)
    except Refusal as refusal:
        # The left side may settle it, and then the right one is never looked at.
        if isinstance(a, typed.Constant) and a.value == (call.name == "and"):
            raise
        call.checker.diagnostics.append(as_warning(refusal.diagnostic))
        b = helper("as_bool", BOOL, call["b"])
    return logical(call, a, b)


@LIBRARY.operation("prefix not(a)")
def _not(call: BuiltinCall) -> typed.Expression:
    return typed.Unary(call.span, BOOL, "not", required(call["a"], BOOL))


@LIBRARY.operation(f"{CONDITION}(a)", otherwise=BOOL)
def _condition(call: BuiltinCall) -> typed.Expression:
    return required(call["a"], BOOL)


@LIBRARY.operation("[,](elements...)")
def _list(call: BuiltinCall) -> typed.Expression:
    element = reduce(widen, (each.type for each in call.rest)) if call.rest else DYNAMIC
    # `a = [a]` would otherwise have a deeper type in every round.
    type_ = List(DYNAMIC if isinstance(element, List) else element)
    return typed.ListLiteral(call.span, type_, call.rest)


@LIBRARY.operation("[](values, index)")
def _element(call: BuiltinCall) -> typed.Expression:
    values, element = listed(call["values"])
    return typed.Index(call.span, element, values, [required(call["index"], INT)])


@LIBRARY.operation("[] within(values, index)")
def _place(call: BuiltinCall) -> typed.Expression:
    """An element, or a part of one, that is assigned. It must stay rooted in its variable."""
    try:
        return _element(call)
    except Refusal as refusal:
        refuse_or_warn(call, refusal)
    values = checked("as_list", List(DYNAMIC), call["values"])
    return typed.Index(call.span, DYNAMIC, values, [helper("as_index", INT, call["index"])])


@LIBRARY.operation("[] =(values, index)")
def _assigned_element(call: BuiltinCall) -> typed.Expression:
    variable = root_of(call["values"])
    if variable and variable.declaration and isinstance(variable.type, List):
        call.checker.widen(variable.declaration, List(DYNAMIC))
    return _place(call)


@LIBRARY.operation(f"{ELEMENTS}(values)", otherwise=List(DYNAMIC))
def _elements(call: BuiltinCall) -> typed.Expression:
    return listed(call["values"])[0]
