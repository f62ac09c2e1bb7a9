"""The one place where a number may gain a unit: the initialiser of a declaration."""

from transpiler.checker import build, typed
from transpiler.checker.coercion import coerce, map_list
from transpiler.checker.context import Checker, Expectation, Refusal
from transpiler.checker.quantities import needs_its_unit_written
from transpiler.checker.shapes import shape_of
from transpiler.checker.types import (
    UNKNOWN,
    Array,
    List,
    Mixed,
    Optional,
    Scalar,
    Type,
    is_number,
    map_units,
    units_in,
)
from transpiler.checker.wording import quote
from transpiler.syntax import tree
from transpiler.units.algebra import PLAIN

_LITERAL_SYNTAX = tree.Number | tree.Unary | tree.Binary | tree.ArrayLiteral


def check_initialiser(
    checker: Checker, node: tree.Expression, declared: Type, why: Expectation
) -> typed.Expression:
    value = checker.expression(node, declared)
    with checker.recovering():
        target = declared.inner if isinstance(declared, Optional) else declared
        if not checker.rules.coerce and _takes_declared_unit(value, target):
            value = _adopt(checker, node, value, target)
        return coerce(checker, value, declared, why)
    return typed.Invalid(node.span, UNKNOWN)


def _takes_declared_unit(value: typed.Expression, target: Type) -> bool:
    units = list(units_in(target))
    source = value.type
    if isinstance(target, Mixed) and target.rows == target.columns and build.is_identity(value):
        return False
    if isinstance(source, List) and isinstance(target, List):
        source, target = source.element, target.element
    if isinstance(target, Scalar):
        is_same_kind = is_number(source)
    else:
        is_same_kind = isinstance(source, Array) and source.rank == len(shape_of(target))
    return (
        is_same_kind
        and any(unit.factors for unit in units)
        and not any(unit.variables for unit in units)
        and all(unit.is_plain for each in _values_in(value) for unit in units_in(each.type))
    )


def _values_in(value: typed.Expression) -> list[typed.Expression]:
    return [each for each in typed.walk(value) if isinstance(each, typed.Expression)]


def _adopt(
    checker: Checker, node: tree.Expression, value: typed.Expression, target: Type
) -> typed.Expression:
    units = [unit for unit in units_in(target) if unit.factors]
    is_zero = build.is_zero(value)
    if not is_zero and not _is_single_literal(node) and any(map(needs_its_unit_written, units)):
        text, unit = quote(node.span), next(filter(needs_its_unit_written, units))
        raise Refusal(
            "bare-number",
            f"a declaration gives [{unit}] to a single literal only",
            node.span,
            remedy=f"write `({text}) * 1 {unit}`, or `{text} as [{unit}]` to convert a plain value",
        )
    is_literal = all(isinstance(each, _LITERAL_SYNTAX) for each in tree.walk(node))
    has_own_unit = isinstance(target, Mixed) and build.is_identity(value)
    if not (is_literal or is_zero or has_own_unit) and any(unit.dimension for unit in units):
        example = f"`({quote(node.span)}) * 1 {units[0]}`"
        checker.warn(
            "unit-assumed",
            f"this has no unit, and is taken to be `{target}`",
            node.span,
            remedy=f"if that is right, say so: {example}"
            if len(units) == 1
            else "give each element its unit",
        )
    if isinstance(target, List):
        element = target.element
        if isinstance(value, typed.ListLiteral):
            return typed.ListLiteral(
                value.span, target, [_attach(checker, e, element) for e in value.elements]
            )
        return map_list(checker, value, lambda each: _attach(checker, each, element))
    return _attach(checker, value, target)


def _attach(checker: Checker, value: typed.Expression, target: Type) -> typed.Expression:
    if isinstance(target, Array):
        target = Array.of_shape(target.unit, *shape_of(value.type))
    elif isinstance(target, Mixed):
        # This checks the shape.
        value = build.magnitude(coerce(checker, value, map_units(target, lambda unit: PLAIN)))
    return build.attach(value, target)


def _is_single_literal(node: tree.Expression) -> bool:
    if isinstance(node, tree.ArrayLiteral):
        return all(_is_single_literal(entry) for row in node.rows for entry in row)
    return isinstance(node.operand if isinstance(node, tree.Unary) else node, tree.Number)
