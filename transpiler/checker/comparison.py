"""Comparisons, which never depend on the order of their operands or on rounding in a conversion."""

from transpiler.checker import build, typed
from transpiler.checker.arithmetic import unsupported
from transpiler.checker.coercion import (
    coerce,
    common_type,
    is_null,
    require_not_optional,
    require_value,
)
from transpiler.checker.context import Checker, Expectation, Refusal, checks, require_valid
from transpiler.checker.quantities import (
    align,
    change_unit,
    convert,
    refuse_bare_number,
    require_convertible,
)
from transpiler.checker.shapes import common_shape
from transpiler.checker.symbols import Struct
from transpiler.checker.types import (
    BOOL,
    NULL,
    STRING,
    Array,
    List,
    Mixed,
    Optional,
    Record,
    Scalar,
    Signature,
    Type,
    is_number,
    is_numeric,
    unit_of,
)
from transpiler.checker.wording import label
from transpiler.source import Span
from transpiler.syntax import tree
from transpiler.units.catalog import KELVIN

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}


@checks(tree.Comparison)
def _chain(checker: Checker, node: tree.Comparison, expected: Type | None) -> typed.Expression:
    operands = [checker.expression(node.operands[0])]
    for operand in node.operands[1:]:
        operands.append(checker.expression(operand, operands[-1].type))
    require_valid(*operands)

    def links(
        firsts: list[typed.Expression], agains: list[typed.Expression]
    ) -> list[typed.Expression]:
        return [
            compare(checker, operator, left, right, left.span.to(right.span))
            for operator, left, right in zip(node.operators, agains, firsts[1:], strict=False)
        ]

    direct = links(operands, operands)
    if len(direct) == 1:
        direct[0].span = node.span
        return direct[0]
    if all(
        isinstance(link, typed.Compare) and link.operands == operands[place : place + 2]
        for place, link in enumerate(direct)
    ):
        return typed.Compare(node.span, BOOL, node.operators, operands)
    middle = [build.once(checker, operand) for operand in operands[1:-1]]
    firsts, agains = ([operands[0], *uses, operands[-1]] for uses in zip(*middle, strict=True))
    return typed.Logical(node.span, BOOL, "and", links(firsts, agains))


def compare(
    checker: Checker, operator: str, left: typed.Expression, right: typed.Expression, span: Span
) -> typed.Expression:
    require_value(left)
    require_value(right)
    if is_number(left.type) and is_number(right.type):
        return _compare_numbers(checker, operator, left, right, span)
    if operator not in ("==", "!="):
        require_not_optional(left, right)
        remedy = "strings have `==` and `!=` only" if left.type is STRING else None
        raise unsupported(operator, left, right, span, remedy)
    if NULL in (left.type, right.type):
        value = right if left.type is NULL else left
        return is_null(value, "is" if operator == "==" else "is not")
    if (
        is_numeric(left.type)
        and is_numeric(right.type)
        and not is_number(left.type) + is_number(right.type)
    ):
        common_shape(left, right, span)
        left, right = in_one_unit(checker, left, right, span)
        left, right = build.magnitude(left), build.magnitude(right)
    else:
        left, right = _in_one_type(checker, operator, left, right, span)
    if not _needs_helper(left.type, set()) and not _needs_helper(right.type, set()):
        return typed.Compare(span, BOOL, [operator], [left, right])
    equal = typed.Apply(span, BOOL, "shim.equal({0}, {1})", [left, right])
    return equal if operator == "==" else typed.Unary(span, BOOL, "not", equal)


def _in_one_type(
    checker: Checker, operator: str, left: typed.Expression, right: typed.Expression, span: Span
) -> tuple[typed.Expression, typed.Expression]:
    common = common_type([left, right])
    if isinstance(common, Signature):
        raise unsupported(operator, left, right, span)
    why = Expectation("operand", label(left))
    try:
        left, right = coerce(checker, left, common, why), coerce(checker, right, common, why)
    except Refusal as refusal:
        if refusal.diagnostic.code == "type-mismatch":
            raise unsupported(operator, left, right, span) from None
        raise
    if isinstance(common, Mixed):
        return build.magnitude(left), build.magnitude(right)
    return left, right


def _needs_helper(type_: Type, seen: set[Struct]) -> bool:
    """Whether `==` would meet an array, or a quantity that a conversion may have rounded."""
    match type_:
        case List(inner) | Optional(inner):
            return _needs_helper(inner, seen)
        case Record(struct) if struct not in seen:
            seen.add(struct)
            fields = struct.fields.values()
            return bool(struct.python) or any(_needs_helper(each.type, seen) for each in fields)
        case Scalar(unit):
            return not unit.is_plain
    return isinstance(type_, Array | Mixed)


def in_one_unit(
    checker: Checker, left: typed.Expression, right: typed.Expression, span: Span
) -> tuple[typed.Expression, typed.Expression]:
    """Two numbers or uniform arrays, made comparable."""
    if build.is_zero(right) and not unit_of(left.type).is_reading:
        return left, convert(checker, right, unit_of(left.type))
    if build.is_zero(left) and not unit_of(right.type).is_reading:
        return convert(checker, left, unit_of(right.type)), right
    first, second = align(checker, left, right, "compare {} with {}", span)
    refuse_bare_number(left, first, second, label(right))
    refuse_bare_number(right, second, first, label(left))
    require_convertible(second, first, right.span, label(left))
    return left, change_unit(right, unit_of(left.type))


def _compare_numbers(
    checker: Checker, operator: str, left: typed.Expression, right: typed.Expression, span: Span
) -> typed.Expression:
    if build.is_literal(left) and not build.is_literal(right):
        # Converting the literal costs nothing at run time.
        fitted_right, fitted_left = in_one_unit(checker, right, left, span)
    else:
        fitted_left, fitted_right = in_one_unit(checker, left, right, span)
    if build.is_zero(left) or build.is_zero(right):
        return typed.Compare(span, BOOL, [operator], [left, right])
    if not _rounding_may_decide(fitted_left, fitted_right):
        return typed.Compare(span, BOOL, [operator], [fitted_left, fitted_right])
    if unit_of(left.type).is_reading or unit_of(right.type).is_reading:
        # Rounding is relative to the absolute temperature, not to the scale's own zero.
        fitted_left, fitted_right = change_unit(left, KELVIN), change_unit(right, KELVIN)
    if build.is_literal(left) and not build.is_literal(right):
        operator, fitted_left, fitted_right = _MIRRORED[operator], fitted_right, fitted_left
    bound = build.exact_value(fitted_right, of_variables=True)
    return typed.CompareRounded(span, BOOL, operator, fitted_left, fitted_right, bound)


def _rounding_may_decide(left: typed.Expression, right: typed.Expression) -> bool:
    if not build.is_converted(left) and not build.is_converted(right):
        return False
    a, b = (build.exact_value(each, of_variables=True) for each in (left, right))
    return a is None or b is None or abs(a - b) <= abs(a) / 10**9
