"""cunits' arithmetic, which checks units, and its comparisons, which ignore them."""

from functools import partial
from typing import Any

from transpiler.checker import build, typed
from transpiler.checker.arithmetic import negate
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.coercion import require_value
from transpiler.checker.context import Refusal
from transpiler.checker.quantities import change_unit, require_within_limits
from transpiler.checker.types import BOOL, FLOAT, INT, STRING, Scalar, has_units, unit_of
from transpiler.checker.wording import quote
from transpiler.dialects.c_like.library import cannot, joined
from transpiler.dialects.cunits.printing import other_parts
from transpiler.dialects.cunits.values import (
    LIBRARY,
    TRACKED,
    describe,
    floored,
    is_amount,
    is_plain,
    is_tracked,
    label,
    magnitude,
    may_be_int,
    tracked,
    unit_text,
)
from transpiler.units.algebra import Unit


def _refusal(call: BuiltinCall, code: str, remedy: str | None = None) -> Refusal:
    operands = call["left"], call["right"]
    names = (describe(call.checker, each.type) for each in operands)
    message = cannot(call.name, *names)
    labels = (label(call.checker, each) for each in operands)
    return Refusal(code, message, call.span, *labels, remedy=remedy)


def _amounts(
    call: BuiltinCall, remedy: str | None = None
) -> tuple[typed.Expression, typed.Expression]:
    left, right = call["left"], call["right"]
    require_value(left)
    require_value(right)
    if not is_amount(left.type) or not is_amount(right.type):
        raise _refusal(call, "operand-types", remedy)
    return left, right


def _at_run_time(call: BuiltinCall, operator: Any) -> typed.Expression:
    left, right = (tracked(call.checker, call[side]) for side in ("left", "right"))
    return typed.Arithmetic(call.span, TRACKED, operator, left, right)


def _plain(call: BuiltinCall, operator: Any) -> typed.Expression:
    left, right = call["left"], call["right"]
    is_int = left.type is INT and right.type is INT and operator != "/"
    return typed.Arithmetic(call.span, INT if is_int else FLOAT, operator, left, right)


def _in_unit(call: BuiltinCall, operator: Any, unit: Unit) -> typed.Expression:
    """The operation, whose result is a compound unit, or a number if the units cancel."""
    require_within_limits(unit, call.span)
    if unit.dimension:
        unit = Unit(unit.factors, unit_text(call.checker, Unit(unit.factors)))
    result = typed.Arithmetic(call.span, Scalar(unit), operator, call["left"], call["right"])
    return result if unit.dimension else typed.Convert(call.span, FLOAT, result)


def _sum(call: BuiltinCall) -> typed.Expression:
    if call.name == "+" and STRING in (call["left"].type, call["right"].type):
        return joined(call.span, call["left"], call["right"], partial(other_parts, call.checker))
    left, right = _amounts(call)
    if is_tracked(left.type) or is_tracked(right.type):
        return _at_run_time(call, call.name)
    if is_plain(left.type) and is_plain(right.type):
        return _plain(call, call.name)
    if is_plain(left.type) or is_plain(right.type):
        number, quantity = (left, right) if is_plain(left.type) else (right, left)
        atom = unit_of(quantity.type).atom
        remedy = f"give the number its unit: `{atom}({quote(number.span)})`" if atom else None
        raise _refusal(call, "unit-mismatch", remedy)
    if unit_of(left.type).dimension != unit_of(right.type).dimension:
        remedy = "both need the same unit; only a `let … as` conversion relates two units"
        raise _refusal(call, "unit-mismatch", remedy)
    operator: Any = call.name
    right = change_unit(right, unit_of(left.type))
    return typed.Arithmetic(call.span, left.type, operator, left, right)


def _product(call: BuiltinCall) -> typed.Expression:
    left, right = call["left"], call["right"]
    operator: Any = call.name
    if operator == "*" and STRING in (left.type, right.type):
        if not may_be_int(right if left.type is STRING else left):
            raise _refusal(call, "operand-types", "a string is repeated by an `int`")
        left, right = (each if each.type is STRING else floored(each) for each in (left, right))
        return typed.Arithmetic(call.span, STRING, "*", left, right)
    _amounts(call)
    if is_tracked(left.type) or is_tracked(right.type):
        return _at_run_time(call, operator)
    if is_plain(left.type) and is_plain(right.type):
        return _plain(call, operator)
    if is_plain(right.type) or (is_plain(left.type) and operator == "*"):
        scaled = left if has_units(left.type) else right
        return typed.Arithmetic(call.span, scaled.type, operator, left, right)
    first, second = unit_of(left.type), unit_of(right.type)
    return _in_unit(call, operator, first * second if operator == "*" else first / second)


def _power(call: BuiltinCall) -> typed.Expression:
    base, exponent = _amounts(call)
    if has_units(exponent.type):
        remedy = f"an exponent has no unit: write `int({quote(exponent.span)})`"
        raise _refusal(call, "unit-mismatch", remedy)
    known = build.exact_value(exponent, of_variables=True)
    if is_plain(base.type) and is_plain(exponent.type):
        if exponent.type is not INT and (build.exact_value(base) or 0) <= 0:
            # Python's `**` would give a complex number for a negative base.
            return call.python("math.pow({0}, {1})", FLOAT, base, exponent)
        is_int = base.type is INT and exponent.type is INT and known is not None and known >= 0
        return typed.Arithmetic(call.span, INT if is_int else FLOAT, "**", base, exponent)
    is_whole = may_be_int(exponent) and (known is None or known.denominator == 1)
    if not is_whole and not is_tracked(exponent.type):
        raise _refusal(call, "operand-types", "a unit can only be raised to an `int`")
    if known is None or is_tracked(base.type):
        return _at_run_time(call, "**")
    return _in_unit(call, "**", Unit(unit_of(base.type).factors) ** int(known))


def _comparison(call: BuiltinCall) -> typed.Expression:
    left, right = call["left"], call["right"]
    is_unordered = left.type == right.type and left.type in (STRING, BOOL)
    if not (is_unordered and call.name in ("==", "!=")):
        remedy = f"`{left.type}` has `==` and `!=` only" if is_unordered else None
        left, right = map(magnitude, _amounts(call, remedy))
    return typed.Compare(call.span, BOOL, [call.name], [left, right])


@LIBRARY.define("<negate>(value)")
def _negate(call: BuiltinCall) -> typed.Expression:
    value = call["value"]
    require_value(value)
    if not is_amount(value.type):
        message = f"`-` needs a number, and this is {describe(call.checker, value.type)}"
        raise Refusal("operand-types", message, value.span)
    return negate(call.checker, value, call.span)


_OPERATORS = {"+ -": _sum, "* /": _product, "^": _power, "== != < <= > >=": _comparison}
for _signs, _check in _OPERATORS.items():
    for _sign in _signs.split():
        LIBRARY.define(f"{_sign}(left, right)")(_check)
