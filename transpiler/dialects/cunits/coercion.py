"""What cunits converts by itself when a value is stored, passed, returned or tested."""

from transpiler.checker import build, typed
from transpiler.checker.context import Checker, Expectation, Refusal
from transpiler.checker.quantities import change_unit
from transpiler.checker.text import join_text
from transpiler.checker.types import BOOL, FLOAT, INT, STRING, UNKNOWN, Type, has_units, unit_of
from transpiler.checker.wording import quote
from transpiler.dialects.cunits.printing import printed
from transpiler.dialects.cunits.values import (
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


def coerce(
    checker: Checker, value: typed.Expression, target: Type, why: Expectation
) -> typed.Expression:
    if target is UNKNOWN:
        return value
    # Every other variable has a written type, which the label points at.
    if why.role in ("declare", "assign") and why.label is None:
        return _into_compound(checker, value, target)
    if why.role == "return" or (why.role == "operand" and target is BOOL):
        fitted = cast(checker, value, target)
    else:
        fitted = _stored(checker, value, target, is_argument=why.role == "argument")
    if fitted is None:
        raise mismatch(checker, value, target, why)
    return fitted


def cast(checker: Checker, value: typed.Expression, target: Type) -> typed.Expression | None:
    """The most that is ever converted: in a `return`, and on request."""
    if target is STRING and value.type is not STRING:
        text = join_text(value.span, printed(checker, value))
        return build.apply("str({0})", STRING, value) if value.type is INT else text
    if is_amount(value.type) and target is BOOL:
        return _is_positive(magnitude(value))
    if is_amount(value.type) and is_plain(target):
        value = magnitude(value)
    return _stored(checker, value, target, is_argument=False)


def _is_positive(number: typed.Expression) -> typed.Expression:
    if isinstance(number, typed.Constant) and isinstance(number.value, int | float):
        return build.constant(number.span, number.value > 0)
    return typed.Compare(number.span, BOOL, [">"], [number, build.constant(number.span, 0)])


def _stored(
    checker: Checker, value: typed.Expression, target: Type, *, is_argument: bool
) -> typed.Expression | None:
    source = value.type
    if is_tracked(source) and is_amount(target):
        unit = unit_text(checker, unit_of(target)) if has_units(target) else ""
        method = "magnitude_in" if is_argument else "assigned_as"
        value = build.apply(
            f"{{0}}.{method}({{1}})", FLOAT, value, build.constant(value.span, unit)
        )
        return floored(value) if target is INT else build.attach(value, target)
    if has_units(source) and has_units(target):
        is_same = unit_of(source).dimension == unit_of(target).dimension
        return change_unit(value, unit_of(target)) if is_same else None
    if is_plain(source) and target is INT:
        return floored(value) if may_be_int(value) or not is_argument else None
    if is_plain(source) and (target == FLOAT or (has_units(target) and not is_argument)):
        return build.attach(_as_float(value), target)
    return value if source == target else None


def _as_float(number: typed.Expression) -> typed.Expression:
    """`2 ^ n` is a `float` because `n` may be negative, yet Python may compute an int."""
    has_power = any(getattr(each, "operator", None) == "**" for each in typed.walk(number))
    if number.type == FLOAT and has_power and may_be_int(number):
        return build.apply("float({0})", FLOAT, number)
    return number


def _into_compound(checker: Checker, value: typed.Expression, target: Type) -> typed.Expression:
    if is_tracked(value.type):
        if isinstance(value, typed.Read):
            return value
        return build.apply("shim_cunits.with_a_unit({0})", TRACKED, value)
    if has_units(value.type):
        return (
            tracked(checker, value) if is_tracked(target) else change_unit(value, unit_of(target))
        )
    remedy = None
    if is_plain(value.type):
        remedy = f"give it a unit, as in `meter({quote(value.span)})`, or use a `float` variable"
    message = f"a `compound` holds a value with a unit, and this is {describe(checker, value.type)}"
    raise Refusal("unit-mismatch", message, value.span, remedy=remedy)


def mismatch(checker: Checker, value: typed.Expression, target: Type, why: Expectation) -> Refusal:
    source = value.type
    code = "unit-mismatch" if is_amount(source) and is_amount(target) else "type-mismatch"
    code = code if has_units(source) or has_units(target) else "type-mismatch"
    message = f"expected {describe(checker, target)}, found {describe(checker, source)}"
    remedy = _remedy(value, target)
    return Refusal(code, message, value.span, label(checker, value), why.label, remedy=remedy)


def _remedy(value: typed.Expression, target: Type) -> str | None:
    text, source = quote(value.span), value.type
    if target is STRING:
        return f'join it to a string: `"" + {text}`'
    if not is_amount(source):
        return None
    if target is BOOL:
        return f"compare it with something, as in `{text} > 0`"
    name = unit_of(target) if has_units(target) else target
    if has_units(source) and has_units(target):
        return f"check the formula, or define a conversion and write `{name}({text})`"
    return f"convert it: `{name}({text})`"
