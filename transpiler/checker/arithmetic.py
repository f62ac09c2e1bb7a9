"""The arithmetic operators, on numbers, strings, lists and uniform arrays."""

from fractions import Fraction
from typing import Any

from transpiler.checker import build, typed
from transpiler.checker.coercion import coerce, common_type, require_not_optional
from transpiler.checker.context import Checker, Refusal, require_valid
from transpiler.checker.mixed_operations import mixed_arithmetic
from transpiler.checker.quantities import (
    align,
    change_unit,
    convert,
    refuse_bare_number,
    refuse_reading,
    require_convertible,
    require_within_limits,
    settle,
    to_plain,
)
from transpiler.checker.shapes import common_shape, product_shape
from transpiler.checker.types import (
    FLOAT,
    INT,
    STRING,
    Array,
    List,
    Mixed,
    Scalar,
    Type,
    has_units,
    is_numeric,
    unit_of,
    with_unit,
)
from transpiler.checker.wording import describe, label, quote
from transpiler.source import Span
from transpiler.units.algebra import PLAIN, Unit
from transpiler.units.catalog import DELTA_KELVIN, KELVIN, difference_unit

_ACTIONS = {
    "+": "add {} and {}",
    "-": "subtract {1} from {0}",
    "*": "multiply {} by {}",
    "/": "divide {} by {}",
    "@": "take the matrix product of {} and {}",
    "%": "take the remainder of {} divided by {}",
    "div": "count how often {1} goes into {0}",
    "^": "raise {} to the power of {}",
}


def arithmetic(
    checker: Checker, operator: str, left: typed.Expression, right: typed.Expression, span: Span
) -> typed.Expression:
    """`left operator right`. The unit of a product is left for the caller to `settle`."""
    require_valid(left, right)
    require_not_optional(left, right)
    types = left.type, right.type
    if not all(is_numeric(each) or isinstance(each, Mixed) for each in types):
        return _on_sequences(checker, operator, left, right, span)
    if operator == "@" and not all(isinstance(each, Array | Mixed) for each in types):
        raise unsupported(operator, left, right, span, "use `*` to multiply by a scalar")
    if any(isinstance(each, Mixed) for each in types):
        return mixed_arithmetic(checker, operator, left, right, span)
    if operator in ("+", "-"):
        return _sum(checker, operator, left, right, span)
    if operator == "^":
        return power(checker, left, right, span)
    for operand in left, right:
        refuse_reading(checker, operand, "multiplied" if operator in "*@" else "divided")
    if operator in ("%", "div"):
        return _whole_division(checker, operator, left, right, span)
    return _product(operator, left, right, span)


def unsupported(
    operator: str,
    left: typed.Expression,
    right: typed.Expression,
    span: Span,
    remedy: str | None = None,
) -> Refusal:
    action = _ACTIONS.get(operator, "compare {} with {}")
    message = "cannot " + action.format(describe(left.type), describe(right.type))
    return Refusal("operand-types", message, span, label(left), label(right), remedy=remedy)


def elementwise(
    operator: Any, left: typed.Expression, right: typed.Expression, unit: Unit, span: Span
) -> typed.Arithmetic:
    shape, may_differ = common_shape(left, right, span)
    type_: Type = Array.of_shape(unit, *shape) if shape else Scalar(unit)
    if left.type is INT and right.type is INT and operator != "/":
        type_ = INT
    return typed.Arithmetic(span, type_, operator, left, right, may_differ)


def _on_sequences(
    checker: Checker, operator: str, left: typed.Expression, right: typed.Expression, span: Span
) -> typed.Expression:
    types = left.type, right.type
    if operator == "+" and types == (STRING, STRING):
        return typed.Arithmetic(span, STRING, "+", left, right)
    if operator == "*" and STRING in types and (INT in types or FLOAT in types):
        left, right = (v if v.type is STRING else coerce(checker, v, INT) for v in (left, right))
        return typed.Arithmetic(span, STRING, "*", left, right)
    if operator == "+" and isinstance(left.type, List) and isinstance(right.type, List):
        samples = [typed.Invalid(span, each.element) for each in (left.type, right.type)]
        joined = List(common_type(samples))
        left, right = coerce(checker, left, joined), coerce(checker, right, joined)
        return typed.Arithmetic(span, joined, "+", left, right)
    remedy = None
    if any(isinstance(each, List) and isinstance(each.element, Array) for each in types):
        remedy = "that is a list of vectors; a matrix is written `[1, 2; 3, 4]`"
    if operator == "+" and STRING in types:
        other = right if left.type is STRING else left
        remedy = f'put the value inside the string: "… {{{quote(other.span)}}}"'
    raise unsupported(operator, left, right, span, remedy)


def _sum(
    checker: Checker, operator: str, left: typed.Expression, right: typed.Expression, span: Span
) -> typed.Expression:
    if build.is_zero(right) and not unit_of(left.type).is_plain:
        right = convert(checker, right, difference_unit(unit_of(left.type)))
    elif build.is_zero(left) and not unit_of(right.type).is_plain:
        unit = unit_of(right.type)
        left = convert(checker, left, difference_unit(unit) if unit.is_reading else unit)
    first, second = align(checker, left, right, _ACTIONS[operator], span)
    if first.is_reading or second.is_reading:
        return _temperature_sum(operator, left, right, span)
    for operand in left, right:
        refuse_reading(checker, operand, "added")
    if first.angle or second.angle:
        refuse_bare_number(left, first, second, label(right))
        refuse_bare_number(right, second, first, label(left))
    require_convertible(second, first, right.span, label(left))
    unit = result = unit_of(left.type)
    if first.dimension == KELVIN.dimension and not second.is_difference:
        if operator == "-":
            result = difference_unit(unit)
        elif unit == DELTA_KELVIN:
            result = KELVIN
    right = change_unit(right, unit)
    if operator == "-" and _cancel_exactly(left, right):
        # 1 ft - 12 in is 0, not the rounding error of a conversion.
        return build.attach(build.apply("shim.compare({rest})", FLOAT, left, right), Scalar(result))
    return elementwise(operator, left, right, result, span)


def _cancel_exactly(left: typed.Expression, right: typed.Expression) -> bool:
    known = build.exact_value(right, of_variables=True)
    return (
        bool(known)
        and known == build.exact_value(left, of_variables=True)
        and (build.is_converted(left) or build.is_converted(right))
    )


def _temperature_sum(
    operator: str, left: typed.Expression, right: typed.Expression, span: Span
) -> typed.Expression:
    first, second = unit_of(left.type), unit_of(right.type)

    def refusal(message: str, remedy: str) -> Refusal:
        return Refusal("temperature", message, span, label(left), label(right), remedy=remedy)

    if operator == "-" and second.is_reading:
        if first.is_difference:
            message = "cannot subtract a reading from a temperature difference"
            raise refusal(message, "subtract the difference from the reading instead")
        return elementwise("-", left, change_unit(right, first), difference_unit(first), span)
    if first.is_reading and second.is_reading:
        remedy = f"write the one that is a difference in {difference_unit(second)}"
        raise refusal("cannot add two temperature readings", remedy)
    if second.is_reading:
        return elementwise("+", change_unit(left, difference_unit(second)), right, second, span)
    if operator == "-" and not second.is_difference:
        text = quote(right.span)
        raise refusal(
            f"[{second}] subtracted from a reading may be a difference or another reading",
            f"write `({text} as [delta_K])` for a difference, "
            f"or `({text} as [{first}])` for a reading",
        )
    return elementwise(operator, left, change_unit(right, difference_unit(first)), first, span)


def _product(
    operator: str, left: typed.Expression, right: typed.Expression, span: Span
) -> typed.Expression:
    first, second = unit_of(left.type), unit_of(right.type)
    unit = first / second if operator == "/" else first * second
    if operator != "/" and unit.atom and not unit.dimension and not unit.angle:
        # `percent` folds into what it multiplies, even a plain number.
        unit = Unit(unit.factors)
    if operator != "@":
        return elementwise(operator, left, right, unit, span)
    if shape := product_shape(left, right, span):
        return typed.Arithmetic(span, Array.of_shape(unit, *shape), "@", left, right)
    # NumPy's own scalars would divide by zero without an error.
    product = typed.Arithmetic(span, Scalar(unit), "@", left, right)
    return build.apply("{0}.item()", product.type, product)


def _whole_division(
    checker: Checker, operator: str, left: typed.Expression, right: typed.Expression, span: Span
) -> typed.Expression:
    if left.type is INT and right.type is INT:
        return elementwise("%" if operator == "%" else "//", left, right, PLAIN, span)
    first, second = align(checker, left, right, _ACTIONS[operator], span)
    refuse_bare_number(left, first, second, label(right))
    right = convert(checker, right, unit_of(left.type))
    is_rounded = has_units(left.type) or build.is_converted(left) or build.is_converted(right)
    if operator == "%" and not is_rounded:
        return elementwise("%", left, right, unit_of(left.type), span)
    bare = elementwise("//", build.magnitude(left), build.magnitude(right), PLAIN, span)
    result: typed.Expression = bare
    if is_rounded:
        # 1 m % 10 cm is 0, although 1 % 0.1 is not.
        helper = "remainder" if operator == "%" else "quotient"
        result = typed.Apply(span, bare.type, f"shim.{helper}({{rest}})", [bare.left, bare.right])
    if operator == "%":
        return build.attach(result, with_unit(bare.type, unit_of(left.type)))
    return result if isinstance(result.type, Array) else build.truncate(checker, result)


def power(
    checker: Checker, base: typed.Expression, exponent: typed.Expression, span: Span
) -> typed.Expression:
    refuse_reading(checker, base, "raised to a power")
    exponent = to_plain(checker, settle(checker, exponent))
    known = build.exact_value(exponent)
    if known is None:
        base = _plain_base(checker, settle(checker, base), exponent)
    unit = unit_of(base.type) ** (1 if known is None else known)
    require_within_limits(unit, span)
    if base.type is INT and not (exponent.type is INT and known is not None and known >= 0):
        base = build.to_float(base)
    is_whole = exponent.type is INT or (known is not None and known.denominator == 1)
    result = elementwise("**", base, exponent, unit, span)
    if is_whole or isinstance(result.type, Array) or (build.exact_value(base) or 0) > 0:
        return result
    # Python's `**` would give a complex number for a negative base.
    arguments = [build.magnitude(base), exponent]
    bare = typed.Apply(span, FLOAT, "math.pow({0}, {1})", arguments, "shim.power({0}, {1})")
    return build.attach(bare, result.type)


def _plain_base(
    checker: Checker, base: typed.Expression, exponent: typed.Expression
) -> typed.Expression:
    if unit_of(base.type).dimension and checker.frame.solver is None:
        if all(isinstance(node, _LITERAL_NODES) for node in typed.walk(exponent)):
            require_within_limits(unit_of(base.type) ** Fraction(10**100), exponent.span)
        raise Refusal(
            "exponent-not-constant",
            "the exponent of a quantity must be known at compile time",
            exponent.span,
            label(base),
            remedy="make it a `const`, or raise a plain number: "
            f"`({quote(base.span)} / 1 {unit_of(base.type)})^n`",
        )
    return to_plain(checker, base)


_LITERAL_NODES = typed.Constant | typed.Arithmetic | typed.Unary


def negate(checker: Checker, value: typed.Expression, span: Span) -> typed.Expression:
    if isinstance(value, typed.Attach) and isinstance(value.value, _WRITTEN_NUMBERS):
        # `-40 degC` is one literal.
        return typed.Attach(span, value.type, negate(checker, value.value, span))
    if isinstance(value, typed.Constant) and isinstance(value.value, int | float):
        text = f"-{value.text}" if value.text and value.value > 0 else None
        return typed.Constant(span, value.type, -value.value, text)
    refuse_reading(checker, value, "negated")
    return typed.Unary(span, value.type, "-", value)


_WRITTEN_NUMBERS = typed.Constant | typed.ArrayLiteral
