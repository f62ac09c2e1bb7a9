"""Literals, names, operators and conditionals."""

import re

from transpiler.checker import build, names, typed
from transpiler.checker.annotations import find_unit_atom, resolve_unit
from transpiler.checker.arithmetic import arithmetic, negate
from transpiler.checker.builtins import builtin_value
from transpiler.checker.coercion import (
    check_as,
    coerce,
    common_type,
    is_null,
    narrowed,
    require_not_optional,
)
from transpiler.checker.context import Checker, Expectation, Refusal, checks, require_valid
from transpiler.checker.flow import join
from transpiler.checker.functions import function_value
from transpiler.checker.symbols import Function, Variable
from transpiler.checker.types import (
    BOOL,
    FLOAT,
    INT,
    NULL,
    UNKNOWN,
    VOID,
    Array,
    List,
    Mixed,
    Optional,
    Scalar,
    Type,
    has_units,
    is_numeric,
    unit_of,
    with_unit,
)
from transpiler.checker.wording import describe, label, quote
from transpiler.diagnostics import Label
from transpiler.syntax import tree

_PRODUCTS = ("*", "/", "^")
_DEGREES_BY_HAND = re.compile(r"\* *\(?(180 */ *pi|pi */ *180)\)?$")


@checks(tree.Number)
def _number(checker: Checker, node: tree.Number, expected: Type | None) -> typed.Expression:
    type_ = INT if isinstance(node.value, int) else FLOAT
    return typed.Constant(node.span, type_, node.value, node.text)


@checks(tree.Constant)
def _constant(checker: Checker, node: tree.Constant, expected: Type | None) -> typed.Expression:
    return build.constant(node.span, node.value)


@checks(tree.WithUnit)
def _with_unit(checker: Checker, node: tree.WithUnit, expected: Type | None) -> typed.Expression:
    value = checker.expression(node.value, Array.of_rank(FLOAT.unit, 1))
    unit = resolve_unit(checker, node.unit)
    require_valid(value)
    if not is_numeric(value.type) or has_units(value.type):
        message = f"only plain numbers can be given a unit, and this is {describe(value.type)}"
        raise Refusal("type-mismatch", message, value.span)
    result = build.attach(value, with_unit(value.type, unit))
    result.span = node.span
    return result


@checks(tree.Name)
def _name(checker: Checker, node: tree.Name, expected: Type | None) -> typed.Expression:
    symbol = checker.scope.find(node.name)
    if symbol is None:
        is_upcoming = any(
            node.name in scope.upcoming and scope.function is not checker.frame.function
            for scope in checker.scope.chain()
        )
        if node.name in checker.rules.library and not is_upcoming:
            if (
                not checker.rules.has_separate_function_names
                or checker.rules.library[node.name].is_constant
            ):
                return builtin_value(checker, tree.BuiltinName(node.span, node.name), expected)
        raise names.undefined(checker, node)
    checker.references[node.span] = symbol
    if isinstance(symbol, Variable):
        return names.read(checker, symbol, node.span)
    if isinstance(symbol, Function):
        return function_value(checker, symbol, node, expected)
    message = f"`{node.name}` is a struct, not a value"
    raise Refusal("type-mismatch", message, node.span, remedy=f"make one with `{node.name}(…)`")


@checks(tree.Unary)
def _unary(checker: Checker, node: tree.Unary, expected: Type | None) -> typed.Expression:
    if node.operator == "not":
        return typed.Unary(node.span, BOOL, "not", check_as(checker, node.operand, BOOL))
    operand = checker.raw_expression(node.operand, expected)
    require_valid(operand)
    require_not_optional(operand)
    if not is_numeric(operand.type) and not isinstance(operand.type, Mixed):
        message = f"`{node.operator}` needs a number, and this is {describe(operand.type)}"
        raise Refusal("operand-types", message, operand.span)
    return negate(checker, operand, node.span) if node.operator == "-" else operand


@checks(tree.Binary)
def _binary(checker: Checker, node: tree.Binary, expected: Type | None) -> typed.Expression:
    if node.operator in ("and", "or"):
        return _logical(checker, node)
    if node.operator == "?:":
        return _fallback(checker, node, expected)
    if node.operator == "..":
        return build.apply("list({0})", List(INT), check_range(checker, node))
    if node.operator in _PRODUCTS:
        _warn_of_slips(checker, node)
        # A whole product is simplified at once, so that mass * g * height is in J.
        left, right = checker.raw_expression(node.left), checker.raw_expression(node.right)
    else:
        is_sum = node.operator in ("+", "-")
        left = checker.expression(node.left, expected if is_sum else None)
        hint = left.type if is_sum and isinstance(left.type, List | Mixed) else None
        right = checker.expression(node.right, hint)
    result = arithmetic(checker, node.operator, left, right, node.span)
    unit = unit_of(result.type)
    is_angle = unit.angle == 1 and not unit.dimension
    if is_angle and _DEGREES_BY_HAND.search(
        node.span.source.text, node.left.span.end - 8, node.span.end
    ):
        checker.warn(
            "angle-conversion",
            f"this is in [{unit}] already, so the factor changes the angle itself",
            node.span,
            remedy="leave the factor out, and write `as [deg]` or `as [rad]`",
        )
    return result


def check_range(checker: Checker, node: tree.Binary) -> typed.Expression:
    start, stop = check_as(checker, node.left, INT), check_as(checker, node.right, INT)
    bounds = [stop] if build.is_zero(start) else [start, stop]
    return typed.Apply(node.span, List(INT), "range({rest})", bounds)


def _warn_of_slips(checker: Checker, node: tree.Binary) -> None:
    left, right = node.left, node.right
    if node.operator == "/" and _ends_in_a_whole_number(left) and isinstance(right, tree.WithUnit):
        is_tight = node.span.source.text[left.span.end : right.span.start] == "/"
        if is_tight and isinstance(right.value, tree.Number) and not right.unit.bracketed:
            top, bottom, unit = left.span.text, right.value.text, right.unit.text
            checker.warn(
                "fraction-with-unit",
                f"this divides by {bottom} {unit}, unit and all",
                node.span,
                remedy=f"write `{top}/{bottom} * 1 {unit}` for a fraction of the unit, "
                f"or `{top} / ({bottom} {unit})` to divide by it",
            )
    is_bare_literal = isinstance(left, tree.WithUnit) and left.span.start == node.span.start
    if node.operator == "^" and is_bare_literal and left.span.text.split()[0] != "1":
        base, power = quote(left.span), quote(right.span, "n")
        number, _, unit = base.partition(" ")
        meant = f"{base}^{power}" if power.isdigit() else f"{number} * (1 {unit})^{power}"
        checker.warn(
            "power-of-literal",
            "this raises the number as well as the unit",
            node.span,
            remedy=f"write `({base})^{power}` if that is meant, else `{meant}`",
        )
    if node.operator == "*" and isinstance(left, tree.WithUnit) and not left.unit.bracketed:
        variable = checker.scope.find(left.unit.factors[0].name)
        if isinstance(variable, Variable) and not isinstance(right, tree.WithUnit | tree.Number):
            _warn_of_missing_star(checker, left, variable)


def _ends_in_a_whole_number(node: tree.Expression) -> bool:
    while isinstance(node, tree.Unary) or (isinstance(node, tree.Binary) and node.operator == "*"):
        node = node.operand if isinstance(node, tree.Unary) else node.right
    return isinstance(node, tree.Number)


def _warn_of_missing_star(checker: Checker, literal: tree.WithUnit, variable: Variable) -> None:
    if len(literal.unit.factors) > 1 or not isinstance(variable.type, Scalar):
        return
    atom = find_unit_atom(checker, literal.unit.factors[0].name)
    if atom and atom.dimension != variable.type.unit.dimension:
        number, name = literal.value.span.text, literal.unit.text
        checker.warn(
            "unit-or-variable",
            f"`{name}` after a number is the unit, not the variable",
            literal.span,
            Label(variable.span, f"the variable is {describe(variable.type)}"),
            remedy=f"write `{number} * {name}` for the variable, "
            f"or `{number} [{name}]` for the unit",
        )


def _logical(checker: Checker, node: tree.Binary) -> typed.Expression:
    left = check_as(checker, node.left, BOOL)
    before = checker.frame.flow
    checker.frame.flow = checker.assuming(before, left, node.operator == "and")
    right = check_as(checker, node.right, BOOL)
    checker.frame.flow = join([before, checker.frame.flow])
    operands = [left, right]
    if isinstance(left, typed.Logical) and left.operator == node.operator:
        operands = [*left.operands, right]
    return typed.Logical(node.span, BOOL, "and" if node.operator == "and" else "or", operands)


def _fallback(checker: Checker, node: tree.Binary, expected: Type | None) -> typed.Expression:
    value = checker.expression(node.left, expected)
    inner = value.type.inner if isinstance(value.type, Optional) else value.type
    before = checker.frame.flow
    fallback = checker.expression(node.right, inner)
    checker.frame.flow = join([before, checker.frame.flow])
    require_valid(value, fallback)
    if value.type is NULL:
        return fallback
    why = Expectation("operand", label(value))
    if not isinstance(value.type, Optional):
        coerce(checker, fallback, Optional(common_type([value, fallback])), why)
        return value
    first, again = build.once(checker, value)
    present = narrowed(again)
    type_ = common_type([present, fallback])
    fitted, fallback = coerce(checker, present, type_), coerce(checker, fallback, type_, why)
    if first is not again and fitted is present and build.is_simple(fallback):
        code = "shim.or_else({0}, {1})"
        return typed.Apply(node.span, type_, code, [value, fallback], shares_arguments=True)
    return typed.Conditional(node.span, type_, is_null(first, "is not"), fitted, fallback)


@checks(tree.Conditional)
def _conditional(
    checker: Checker, node: tree.Conditional, expected: Type | None
) -> typed.Expression:
    condition = check_as(checker, node.condition, BOOL)
    before, arms, flows = checker.frame.flow, [], []
    for arm, outcome in (node.then, True), (node.otherwise, False):
        checker.frame.flow = checker.assuming(before, condition, outcome)
        arms.append(checker.expression(arm, expected))
        flows.append(checker.frame.flow)
    checker.frame.flow = join(flows)
    type_ = common_type(arms)
    # An arm is unknown while it calls a function whose result is still being inferred.
    if type_ is not VOID or arms[0].type != arms[1].type:
        why = Expectation("operand", label(arms[0]))
        arms = [arm if arm.type is UNKNOWN else coerce(checker, arm, type_, why) for arm in arms]
    return typed.Conditional(node.span, type_, condition, *arms)
