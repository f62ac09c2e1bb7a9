"""ktx's arithmetic and comparisons, whose two operands have one type."""

from typing import Any

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.coercion import is_null, require_value
from transpiler.checker.context import Checked, Expectation, Refusal
from transpiler.checker.types import BOOL, FLOAT, INT, NULL, STRING, Optional
from transpiler.dialects.c_like.library import cannot, joined
from transpiler.dialects.ktx.values import (
    LIBRARY,
    coerce,
    converted,
    label,
    name_of,
    non_null,
    other_parts,
    require_non_null,
)
from transpiler.syntax import tree

_QUOTIENT, _REMAINDER = "shim_ktx.quotient({0}, {1})", "shim_ktx.remainder({0}, {1})"


def _unsupported(call: BuiltinCall) -> Refusal:
    left, right = call["left"], call["right"]
    remedy = None
    if {left.type, right.type} == {INT, FLOAT}:
        whole = left if left.type is INT else right
        remedy = f"nothing is converted implicitly: write `{converted(whole, FLOAT)}`"
    elif call.name == "+" and right.type is STRING:
        remedy = f"to join them, start with a string: `{converted(left, STRING)} + …`"
    elif left.type == right.type and call.name[0] in "<>":
        remedy = f"`{name_of(left.type)}` has `==` and `!=` only"
    names = (f"`{name_of(each.type)}`" for each in (left, right))
    message = cannot(call.name, *names)
    return Refusal("operand-types", message, call.span, label(left), label(right), remedy=remedy)


def _numbers(call: BuiltinCall) -> tuple[typed.Expression, typed.Expression]:
    left, right = call["left"], call["right"]
    require_non_null(left)
    require_non_null(right)
    if left.type != right.type or left.type not in (INT, FLOAT):
        raise _unsupported(call)
    return left, right


def _arithmetic(call: BuiltinCall) -> typed.Expression:
    if call.name == "+" and non_null(call["left"].type) is STRING:
        return joined(call.span, call["left"], call["right"], other_parts)
    left, right = _numbers(call)
    operator: Any = "//" if call.name == "/" and left.type is INT else call.name
    if operator in ("//", "%") and not (_is_natural(left) and _is_natural(right)):
        return _truncating(call, operator, left, right)
    return typed.Arithmetic(call.span, left.type, operator, left, right)


def _is_natural(value: typed.Expression) -> bool:
    """Whether `value` is known not to be negative, so that flooring and truncating agree."""
    known = build.exact_value(value, of_variables=True)
    return known is not None and known >= 0


def _truncating(
    call: BuiltinCall, operator: str, left: typed.Expression, right: typed.Expression
) -> typed.Expression:
    helper = code = _QUOTIENT if operator == "//" else _REMAINDER
    frame = call.checker.frame
    if (frame.loops or frame.function) and build.is_simple(left) and build.is_simple(right):
        # Where it may run often, the fast form saves the call in the usual case.
        tests = [f"{{{n}}} >= 0" for n, each in enumerate((left, right)) if not _is_natural(each)]
        code = f"{{0}} {operator} {{1}} if {' and '.join(tests)} else {helper}"
    return call.python(code, left.type, left, right, pint=helper)


def _ordering(call: BuiltinCall) -> typed.Expression:
    return typed.Compare(call.span, BOOL, [call.name], list(_numbers(call)))


def _equality(call: BuiltinCall) -> typed.Expression:
    left, right = call["left"], call["right"]
    require_value(left)
    require_value(right)
    if NULL in (left.type, right.type):
        return is_null(
            right if left.type is NULL else left, "is" if call.name == "==" else "is not"
        )
    if non_null(left.type) != non_null(right.type):
        raise _unsupported(call)
    if isinstance(left, typed.Apply) and left.pint_code == _REMAINDER and build.is_zero(right):
        # Whether a remainder is zero does not depend on its sign.
        dividend, divisor = left.arguments
        left = typed.Arithmetic(left.span, left.type, "%", dividend, divisor)
    return typed.Compare(call.span, BOOL, [call.name], [left, right])


@LIBRARY.define("?:(left, right)")
def _fallback(call: BuiltinCall) -> typed.Expression:
    left, right = call["left"], call["right"]
    require_value(left)
    require_value(right)
    if left.type is not NULL:
        why = Expectation("operand", label(left))
        coerce(call.checker, right, Optional(non_null(left.type)), why)
    operands = Checked(left.span, left), Checked(right.span, right)
    return call.checker.expression(tree.Binary(call.span, "?:", *operands))


for _signs, _check in ("+ - * / %", _arithmetic), ("< <= > >=", _ordering), ("== !=", _equality):
    for _sign in _signs.split():
        LIBRARY.define(f"{_sign}(left, right)")(_check)
