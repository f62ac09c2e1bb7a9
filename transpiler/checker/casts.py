"""`value as type`."""

from transpiler.checker import build, typed
from transpiler.checker.annotations import resolve_type
from transpiler.checker.coercion import coerce, list_to_vector, require_not_optional
from transpiler.checker.context import (
    AlreadyReported,
    Checker,
    Expectation,
    Refusal,
    checks,
    require_valid,
)
from transpiler.checker.quantities import convert, needs_its_unit_written
from transpiler.checker.text import as_text
from transpiler.checker.types import (
    BOOL,
    FLOAT,
    INT,
    STRING,
    UNKNOWN,
    Array,
    List,
    Mixed,
    Optional,
    Scalar,
    Type,
    is_number,
    unit_of,
    with_unit,
)
from transpiler.checker.wording import describe, label, quote
from transpiler.diagnostics import Label
from transpiler.source import Span
from transpiler.syntax import tree
from transpiler.units.algebra import PLAIN, Unit
from transpiler.units.catalog import DELTA_KELVIN
from transpiler.units.display import in_base_units


@checks(tree.Cast)
def _cast(checker: Checker, node: tree.Cast, expected: Type | None) -> typed.Expression:
    target = resolve_type(checker, node.type)
    value = checker.expression(node.value, target)
    require_valid(value)
    if target is UNKNOWN:
        raise AlreadyReported
    result = _cast_to(
        checker, value, target, Expectation("cast", Label(node.type.span, "asked for here"))
    )
    if result is not value:
        result.span = node.span
    return result


def _cast_to(
    checker: Checker, value: typed.Expression, target: Type, why: Expectation
) -> typed.Expression:
    source = value.type
    if target is STRING:
        return as_text(checker, value)
    if isinstance(target, Optional):
        fitted = coerce(checker, value, target, why)
        return typed.Apply(value.span, target, "{0}", [fitted], shares_arguments=True)
    require_not_optional(value)
    if source is STRING and (is_number(target) or target is BOOL):
        return _parse(checker, value, target)
    if source is BOOL and target in (INT, FLOAT):
        return build.apply(f"{target}({{0}})", target, value)
    if is_number(source) and target in (INT, FLOAT, BOOL):
        return _number_to(checker, value, target, why)
    if isinstance(target, Array) and isinstance(source, List) and is_number(source.element):
        value = list_to_vector(checker, value)
    if isinstance(target, Scalar) and isinstance(source, Array | Mixed):
        target = with_unit(source, target.unit)
    result = coerce(checker, value, target, why)
    # `K - K` stays a difference, so that it cannot go on to become a reading.
    if unit_of(source).is_difference and str(unit_of(target)) == "K":
        return convert(checker, value, DELTA_KELVIN, why)
    return result


def _number_to(
    checker: Checker, value: typed.Expression, target: Type, why: Expectation
) -> typed.Expression:
    unit = unit_of(value.type)
    would_mislead = target is INT and needs_its_unit_written(unit)
    if (unit.dimension or would_mislead) and checker.frame.solver is None:
        raise Refusal(
            "unit-mismatch",
            f"{describe(value.type)} never casts to a plain number",
            value.span,
            label(value),
            remedy=f"say in which unit to count it: `{quote(value.span)} / 1 {unit}`",
        )
    value = convert(checker, value, PLAIN, why)
    if target is BOOL:
        return typed.Compare(value.span, BOOL, ["!="], [value, build.constant(value.span, 0)])
    if target is INT and value.type is not INT:
        snapped = (
            build.apply("shim.snap({0})", FLOAT, value)
            if build.is_converted(value) or build.is_ratio(value)
            else value
        )
        return build.truncate(checker, snapped)
    return value if target is INT else build.to_float(value)


def _parse(checker: Checker, text: typed.Expression, target: Type) -> typed.Expression:
    unit = unit_of(target)
    if unit.is_plain:
        return build.apply(f"shim.parse_{target}({{0}})", target, text)
    arguments = [text, *unit_arguments(checker, unit, text.span)]
    return build.attach(build.apply("shim.parse_quantity({rest})", FLOAT, *arguments), target)


def unit_arguments(checker: Checker, unit: Unit, span: Span) -> list[typed.Expression]:
    """What the shim needs to convert text to `unit`: its spelling, and any declared units."""
    if unit.variables:
        message = "text cannot be read in a generic unit, which is unknown at run time"
        raise Refusal("type-needed", message, span)
    declared = {
        name: atom
        for scope in reversed(list(checker.scope.chain()))
        for name, atom in scope.units.items()
        if atom.is_declared
    }
    declared |= {atom.name: atom for atom, _ in unit.factors if atom.is_declared}
    spelling = "delta_K" if unit == DELTA_KELVIN else str(unit)
    arguments: list[typed.Expression] = [build.constant(span, spelling)]
    if declared:
        meanings = [
            f"{float(atom.scale)!r} {in_base_units(Unit.of(atom))}".strip()
            if atom.definition
            else ""
            for atom in declared.values()
        ]
        keys: list[typed.Expression] = [build.constant(span, name) for name in declared]
        arguments.append(
            typed.DictLiteral(span, UNKNOWN, keys, [build.constant(span, m) for m in meanings])
        )
    return arguments
