"""When one unit may become another, and the conversions that make it so."""

import sys
from fractions import Fraction

from transpiler.checker import build, typed
from transpiler.checker.context import Checked, Checker, Expectation, Refusal, Settled, checks
from transpiler.checker.types import Array, Mixed, Scalar, Type, map_units, unit_of, with_unit
from transpiler.checker.wording import describe_unit, label, missing_factor, quote
from transpiler.diagnostics import Label
from transpiler.source import Span
from transpiler.units.algebra import MAX_EXPONENT, PLAIN, Unit, conversion
from transpiler.units.catalog import RADIAN, SECOND, difference_unit, find_atom
from transpiler.units.display import is_of_time, simplify

_LARGEST_FACTOR = Fraction(sys.float_info.max)
OPERAND = Expectation("operand")


@checks(Checked)
def _checked(checker: Checker, node: Checked, expected: Type | None) -> typed.Expression:
    return node.value


@checks(Settled)
def _settled(checker: Checker, node: Settled, expected: Type | None) -> typed.Expression:
    return settle(checker, checker.raw_expression(node.value, expected))


def settle(checker: Checker, value: typed.Expression) -> typed.Expression:
    """`value` in the unit in which it is kept and printed."""
    type_ = value.type
    if isinstance(type_, Mixed):
        target = _tidy_mixed(checker, type_, value.span, isinstance(value, typed.Index))
    elif isinstance(type_, Scalar | Array):
        if type_.unit.written is not None or type_.unit.is_plain:
            return value
        target = with_unit(type_, display_unit(checker, type_.unit, value.span))
    else:
        return value
    if target == type_:
        value.type = target
        return value
    return typed.Convert(value.span, target, value)


def display_unit(checker: Checker, unit: Unit, span: Span) -> Unit:
    if unit.written is not None or unit.is_plain:
        return unit
    require_within_limits(unit, span)
    if checker.rules.has_unit_catalog:
        shown = simplify(unit, lambda name: _is_shadowed(checker, name))
        _require_representable(unit, shown, span)
    else:
        shown = unit
    return Unit(shown.factors, str(shown)) if shown.factors else PLAIN


def _tidy_mixed(checker: Checker, type_: Mixed, span: Span, is_part: bool) -> Type:
    entries = [display_unit(checker, unit, span) for row in type_.entries for unit in row]
    first = entries[0]
    is_alike = all((u.dimension, u.angle) == (first.dimension, first.angle) for u in entries)
    # A part may have one dimension, although the whole has several.
    may_convert = (
        is_part
        and bool(first.dimension)
        and not any(u.is_reading or u.is_difference for u in entries)
    )
    if all(unit == first for unit in entries) or (is_alike and may_convert):
        return with_unit(type_, entries[0])
    return map_units(type_, lambda unit: display_unit(checker, unit, span))


def _is_shadowed(checker: Checker, name: str) -> bool:
    return any(
        name in scope.units and scope.units[name] is not find_atom(name)
        for scope in checker.scope.chain()
    )


def require_within_limits(unit: Unit, span: Span) -> None:
    if not unit.is_within_limits:
        message = (
            f"the exponents of a computed unit must be simple fractions within ±{MAX_EXPONENT}"
        )
        raise Refusal("exponent-too-large", message, span)


def _require_representable(source: Unit, target: Unit, span: Span) -> None:
    if not 1 / _LARGEST_FACTOR < conversion(source, target).factor < _LARGEST_FACTOR:
        message = f"the factor from [{source}] to [{target}] is too large for a float"
        raise Refusal("exponent-too-large", message, span)


def equate(checker: Checker, first: Unit, second: Unit, span: Span) -> tuple[Unit, Unit]:
    """While units are being inferred, learn that these two agree. Gives them as now known."""
    solver = checker.frame.solver
    if solver is None:
        return first, second
    solver.equate(first, second, span)
    return solver.resolve(first), solver.resolve(second)


def convert(
    checker: Checker, value: typed.Expression, unit: Unit, why: Expectation = OPERAND
) -> typed.Expression:
    """A number or a uniform array in `unit`, or a refusal that says why it cannot be."""
    if unit_of(value.type) == unit and not unit.is_plain:
        return _respelled(value, unit)
    if build.is_zero(value) and not unit.is_reading:
        _note_computation(checker, unit, value.span)
        return build.attach(value, with_unit(value.type, unit))
    source, target = equate(checker, unit_of(value.type), unit, value.span)
    if source.dimension != target.dimension:
        raise Refusal(
            "unit-mismatch",
            f"expected {describe_unit(target)}, found {describe_unit(source)}",
            value.span,
            label(value),
            why.label,
            remedy=missing_factor(value, source, target),
        )
    if why.role != "cast":
        refuse_bare_number(value, source, target, why.label)
    require_convertible(source, target, value.span, why.label)
    return change_unit(value, unit, is_requested=why.role == "cast")


def change_unit(
    value: typed.Expression, unit: Unit, is_requested: bool = False
) -> typed.Expression:
    """The conversion itself, for a caller that has made sure it is allowed."""
    if unit_of(value.type) == unit:
        return _respelled(value, unit)
    value = build.to_float(value)
    return typed.Convert(value.span, with_unit(value.type, unit), value, is_requested)


def _respelled(value: typed.Expression, unit: Unit) -> typed.Expression:
    """`m/s` and `m*s^-1` are one unit, but print differently."""
    if unit.is_plain or unit_of(value.type).written == unit.written:
        return value
    return typed.Convert(value.span, with_unit(value.type, unit), value)


def to_plain(checker: Checker, value: typed.Expression) -> typed.Expression:
    return convert(checker, value, PLAIN)


def needs_its_unit_written(unit: Unit) -> bool:
    """Whether a number could mean either `unit` or a plain value, as with `deg` and `percent`."""
    return not unit.dimension and unit.scale != 1


def refuse_bare_number(
    value: typed.Expression, source: Unit, target: Unit, reason: Label | None
) -> None:
    # A unit that only a generic call works out, such as V/mV, is not one that anybody meant.
    if not source.is_plain or not needs_its_unit_written(target) or target.written is None:
        return
    if build.is_zero(value) or build.is_ratio(value):
        return
    text = quote(value.span)
    is_literal = isinstance(value, typed.Constant)
    own = f"{text} {target}" if is_literal else f"({text}) * 1 {target}"
    plain = "radians" if target.angle else "a fraction"
    raise Refusal(
        "bare-number",
        f"a bare number is used as [{target}]",
        value.span,
        Label(value.span, "this has no unit"),
        reason,
        remedy=f"write `{own}`, or `{text} as [{target}]` if it is {plain}",
    )


def require_convertible(source: Unit, target: Unit, span: Span, reason: Label | None) -> None:
    """Refuse those conversions within one dimension that are so often wrong."""
    if source.is_difference and target.is_reading:
        raise Refusal(
            "temperature",
            f"a temperature difference in [{source}] is used as a reading in [{target}]",
            span,
            reason,
            remedy=f"use [{difference_unit(target)}] for a difference, or add it to a reading",
        )
    if source.is_reading and target.is_difference:
        raise Refusal(
            "temperature",
            f"a reading in [{source}] is used as a temperature difference",
            span,
            reason,
            remedy=f"subtract another reading, or write it in {difference_unit(source)}",
        )
    if source.angle != target.angle and is_of_time(source):
        atoms = {atom.name for atom, _ in source.factors + target.factors}
        if not atoms <= {str(SECOND), RADIAN.name, "second", "radian", "seconds", "radians"}:
            loses = source.angle > target.angle
            raise Refusal(
                "angle-conversion",
                f"[{source}] to [{target}] {'loses' if loses else 'gains'} an angle, "
                "which is often wrong by 2π",
                span,
                reason,
                remedy="for cycles, write `f * 1 turn` or `w / 1 turn`, in place of any `2 * pi`; "
                "for what already counts radians, such as `v / r`, write `* 1 rad` or `/ 1 rad`",
            )
    _require_representable(source, target, span)


def align(
    checker: Checker, left: typed.Expression, right: typed.Expression, action: str, span: Span
) -> tuple[Unit, Unit]:
    """Require two operands to have one dimension; `action` is like "add {} and {}"."""
    first, second = equate(checker, unit_of(left.type), unit_of(right.type), span)
    if first.dimension != second.dimension:
        at_fault, found, wanted = (
            (left, first, second) if first.is_plain else (right, second, first)
        )
        raise Refusal(
            "unit-mismatch",
            "cannot " + action.format(describe_unit(first), describe_unit(second)),
            span,
            label(left),
            label(right),
            remedy=missing_factor(at_fault, found, wanted),
        )
    return first, second


def refuse_reading(checker: Checker, value: typed.Expression, action: str) -> None:
    """Arithmetic on a reading depends on where its scale puts zero, so it means nothing."""
    units = [unit_of(value.type)]
    if isinstance(value.type, Mixed):
        units = [*(value.type.rows or ()), *(value.type.columns or ())]
    for unit in units:
        _note_computation(checker, unit, value.span)
        if unit.is_reading:
            raise Refusal(
                "temperature",
                f"a reading in [{unit}] cannot be {action}",
                value.span,
                remedy=f"convert it first, `({quote(value.span)} as [K])`, "
                f"or use {difference_unit(unit)} if it is a difference",
            )


def _note_computation(checker: Checker, unit: Unit, span: Span) -> None:
    for variable in unit.variables:
        checker.computed_variables.setdefault(variable, span)
