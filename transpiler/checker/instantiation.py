"""Fixing a generic function's unit variables for one call."""

from collections.abc import Iterator

from transpiler.checker import build, typed
from transpiler.checker.coercion import map_list
from transpiler.checker.context import Checker
from transpiler.checker.effects import nodes_of
from transpiler.checker.functions import check_function
from transpiler.checker.quantities import change_unit, display_unit
from transpiler.checker.symbols import Function, Variable
from transpiler.checker.types import (
    INT,
    UNKNOWN,
    Array,
    List,
    Mixed,
    Optional,
    Scalar,
    Signature,
    Type,
    has_units,
    map_units,
    unit_of,
    units_in,
    with_unit,
)
from transpiler.source import Span
from transpiler.syntax import tree
from transpiler.units.algebra import PLAIN, Atom, Unit
from transpiler.units.catalog import difference_unit
from transpiler.units.display import in_base_units, is_of_time
from transpiler.units.solver import Solver


def check_arguments(
    checker: Checker, function: Function, given: dict[Variable, tree.Argument]
) -> tuple[dict[Variable, typed.Expression], dict[Atom, Unit]]:
    """The arguments, and the unit that each of the function's unit variables has in this call."""
    if not function.unit_variables:
        return {p: checker.expression(each.value, p.type) for p, each in given.items()}, {}
    # A recursive call has the function's own variables in its arguments, so solve for copies.
    unknowns = {each: Atom(each.name, is_variable=True) for each in function.unit_variables}
    renaming = {each: Unit.of(unknown) for each, unknown in unknowns.items()}
    solver, values = Solver(unknowns.values()), {}
    in_order = [each for each in function.parameters if each in given]
    for parameter in sorted(
        in_order, key=lambda each: is_function_syntax(checker, given[each].value)
    ):
        wanted = map_units(parameter.type, lambda unit: solver.resolve(unit.substitute(renaming)))
        value = values[parameter] = checker.expression(
            given[parameter].value, _hint(wanted, solver)
        )
        is_empty = isinstance(value, typed.ListLiteral) and not value.elements
        if not build.is_zero(value) and not is_empty:
            for pattern, unit in _unit_pairs(wanted, value.type):
                solver.equate(pattern, unit, value.span)
    open_ones = dict.fromkeys(solver.unknowns, PLAIN)
    units = {each: solver.resolve(unit).substitute(open_ones) for each, unit in renaming.items()}
    if any(_differ_by_an_angle(p, value, units) for p, value in values.items()):
        # In radians and seconds, `w * t` may gain or lose an angle as it does anywhere else.
        units = {each: _in_radians_and_seconds(unit) for each, unit in units.items()}
        for parameter, value in values.items():
            if is_of_time(unit := unit_of(value.type)):
                values[parameter] = change_unit(value, in_base_units(unit))
    return values, units


def _in_radians_and_seconds(unit: Unit) -> Unit:
    return in_base_units(unit) if is_of_time(unit) or not unit.dimension else unit


def _differ_by_an_angle(
    parameter: Variable, value: typed.Expression, units: dict[Atom, Unit]
) -> bool:
    wanted, given = unit_of(parameter.type).substitute(units), unit_of(value.type)
    return parameter.ignores_angles and is_of_time(given) and wanted.angle != given.angle


def _hint(wanted: Type, solver: Solver) -> Type:
    def is_open(type_: Type) -> bool:
        return any(each in solver.unknowns for unit in units_in(type_) for each in unit.variables)

    if isinstance(wanted, Signature):
        parts = [UNKNOWN if is_open(each) else each for each in (*wanted.parameters, wanted.result)]
        return Signature(tuple(parts[:-1]), parts[-1])
    if isinstance(wanted, Mixed) and is_open(wanted):
        return UNKNOWN
    return map_units(wanted, lambda unit: unit.substitute(dict.fromkeys(solver.unknowns, PLAIN)))


def _unit_pairs(wanted: Type, given: Type) -> Iterator[tuple[Unit, Unit]]:
    match wanted, given:
        case (Optional(a), Optional(b)) | (List(a), List(b)):
            yield from _unit_pairs(a, b)
        case Optional(inner), _:
            yield from _unit_pairs(inner, given)
        case Signature() as a, Signature() as b:
            for pair in zip((*a.parameters, a.result), (*b.parameters, b.result), strict=False):
                yield from _unit_pairs(*pair)
        case Mixed() as a, Mixed() as b:
            for rows in zip(a.entries, b.entries, strict=False):
                yield from zip(*rows, strict=False)
        case Mixed() as a, Array(unit):
            yield from ((entry, unit) for row in a.entries for entry in row)
        case Scalar(unit) | Array(unit), _ if given is INT or isinstance(given, Scalar | Array):
            yield unit, unit_of(given)


def is_function_syntax(checker: Checker, node: tree.Expression) -> bool:
    """Whether `node` can only be checked once it is known what it will be called with."""
    if isinstance(node, tree.Name):
        symbol = checker.scope.find(node.name)
        builtin = checker.rules.library.get(node.name)
        return isinstance(symbol, Function) or bool(
            not symbol and builtin and not builtin.is_constant
        )
    return isinstance(node, tree.Lambda)


def tidy_result(checker: Checker, value: typed.Expression, declared: Type) -> typed.Expression:
    """Generic code cannot know that its units cancel, so its result may need that done."""
    if isinstance(declared, List) and isinstance(value.type, List):
        return map_list(checker, value, lambda each: tidy_result(checker, each, declared.element))
    if isinstance(declared, Optional) and isinstance(value.type, Optional):
        if unit_of(declared.inner).variables and not has_units(value.type.inner):
            return _as_bare_numbers(value, value.span)
        return value
    if unit_of(declared).variables and not has_units(value.type):
        return _as_bare_numbers(value, value.span)
    if isinstance(value, typed.Read) and isinstance(value.type, Scalar | Array):
        shown = map_units(value.type, lambda unit: display_unit(checker, unit, value.span))
        return value if shown == value.type else typed.Convert(value.span, shown, value)
    return value


def _as_bare_numbers(value: typed.Expression, span: Span) -> typed.Expression:
    return typed.Apply(
        span, value.type, "{0}", [value], "shim.magnitude({0})", shares_arguments=True
    )


def with_difference(checker: Checker, function: Function, result: Type, use: Span) -> Type:
    """The result of `fn f(a, b) = a - b` is a difference of temperatures, if those are in K."""
    unit = unit_of(result)
    if not unit_of(function.result).variables or difference_unit(unit) == unit or unit.is_reading:
        return result
    check_function(checker, function, use)
    returns = [each.value for each in nodes_of(function) if isinstance(each, typed.Return)]
    if returns and all(value and _is_difference(value) for value in returns):
        return with_unit(result, difference_unit(unit))
    return result


def _is_difference(value: typed.Expression) -> bool:
    match value:
        case typed.Arithmetic(operator="-", left=left, right=right):
            return _is_difference(left) or not _is_difference(right)
        case typed.Arithmetic(operator="+", left=left, right=right):
            return _is_difference(left) and _is_difference(right)
        case typed.Arithmetic(operator="*" | "/", left=left, right=right):
            return _is_difference(left if has_units(left.type) else right)
        case typed.Apply(code="abs({0})", arguments=[inner]) | typed.Convert(value=inner):
            return _is_difference(inner)
    return False
