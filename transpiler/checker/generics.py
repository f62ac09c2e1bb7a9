"""What generic functions need from their callers, settled once every body is checked."""

from collections.abc import Iterator

from transpiler.checker import typed
from transpiler.checker.context import AlreadyReported, Refusal
from transpiler.checker.effects import Bodies
from transpiler.checker.symbols import Function, Variable
from transpiler.checker.types import STRING, unit_of, units_in
from transpiler.diagnostics import Diagnostic, Label
from transpiler.source import Span
from transpiler.units.algebra import Atom, Unit
from transpiler.units.display import simplify

# Only recursion at ever higher powers of a unit gets this far.
_MAX_PRINTED_UNITS = 50


def link_generics(bodies: Bodies, computed: dict[Atom, Span]) -> list[Diagnostic]:
    owners = {atom: function for function in bodies if function for atom in function.unit_variables}
    nodes = [node for each in bodies.values() for node in each]
    calls = [
        (node, node.callee.function)
        for node in nodes
        if isinstance(node, typed.Call) and isinstance(node.callee, typed.FunctionReference)
    ]
    found = _refuse_readings(calls, computed)
    try:
        for node in nodes:
            if isinstance(node, typed.CallersUnit):
                node.parameter = _parameter_for(node.unit, owners, node.span)
        _pass_printed_units(calls, owners)
    except Refusal as refusal:
        found.append(refusal.diagnostic)
    except AlreadyReported:
        pass
    return found


def _refuse_readings(
    calls: list[tuple[typed.Call, Function]], computed: dict[Atom, Span]
) -> list[Diagnostic]:
    for _, function in calls:
        types = [function.result, *(each.type for each in function.parameters)]
        for unit in (unit for type_ in types for unit in units_in(type_) if not unit.atom):
            for variable in unit.variables:
                computed.setdefault(variable, function.span)
    known = -1
    while known < len(computed):
        known = len(computed)
        for call, _ in calls:
            for variable, unit in call.units.items():
                for passed_on in unit.variables if variable in computed else ():
                    computed.setdefault(passed_on, call.span)
    return [
        Diagnostic(
            "temperature",
            f"`{function.name}` computes with it, so it cannot take a reading in [{unit}]",
            call.span,
            (Label(computed[variable], "computed with here"),),
            "pass an absolute temperature, `as [K]`, or a difference",
        )
        for call, function in calls
        for variable, unit in _units_given(call)
        if unit.is_reading and variable in computed
    ]


def _units_given(call: typed.Call) -> Iterator[tuple[Atom, Unit]]:
    """Each unit variable with its value, and with the unit of each argument converted to fit it."""
    yield from call.units.items()
    for argument in call.arguments:
        value, parameter = argument.value, argument.parameter
        if parameter and isinstance(value, typed.Convert) and not value.is_requested:
            if not unit_of(value.type).is_reading:
                variables = [*unit_of(parameter.type).variables, *filter(None, [parameter.unknown])]
                yield from ((each, unit_of(value.value.type)) for each in variables)


def _parameter_for(unit: Unit, owners: dict[Atom, Function], span: Span) -> Variable:
    """The hidden parameter that brings the printed form of `unit`."""
    functions = [owners[each] for each in unit.variables if each in owners]
    if not functions:
        # Only after an error, which left the variable's function out of the tree.
        raise AlreadyReported
    function = max(functions, key=lambda each: each.declared_at)
    if unit not in function.printed_units:
        if len(function.printed_units) == _MAX_PRINTED_UNITS:
            message = f"`{function.name}` would print in endlessly many units"
            raise Refusal("type-needed", message, span, remedy="recurse in the same unit")
        assert function.inner_scope
        parameter = Variable("unit", span, function.inner_scope, type=STRING, is_parameter=True)
        parameter.is_read = parameter.is_captured = True
        function.printed_units[unit] = parameter
    return function.printed_units[unit]


def _pass_printed_units(
    calls: list[tuple[typed.Call, Function]], owners: dict[Atom, Function]
) -> None:
    while behind := [
        pair for pair in calls if len(pair[0].printed_units) < len(pair[1].printed_units)
    ]:
        for call, function in behind:
            for generic, parameter in list(function.printed_units.items())[
                len(call.printed_units) :
            ]:
                unit, span = generic.substitute(call.units), call.span
                value: typed.Expression = typed.PrintedUnit(span, STRING, unit, simplify(unit))
                if unit.variables:
                    value = typed.CallersUnit(
                        span, STRING, unit, _parameter_for(unit, owners, span)
                    )
                call.printed_units.append(typed.Argument(span, value, parameter))
