"""`ode`, whose function must give each entry of the state per unit of time."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.calls import after_call
from transpiler.checker.coercion import coerce
from transpiler.checker.context import Expectation
from transpiler.checker.quantities import convert, require_convertible
from transpiler.checker.shapes import differ, new_array, shape_mismatch, shape_of
from transpiler.checker.types import (
    Array,
    Extent,
    Mixed,
    Scalar,
    Signature,
    Type,
    is_number,
    map_units,
    unit_of,
    units_in,
    with_unit,
)
from transpiler.checker.wording import describe
from transpiler.diagnostics import Label
from transpiler.library.callbacks import declared_signature, may_keep_arguments, run_solver
from transpiler.library.numerics import define, step_unit
from transpiler.library.table import array
from transpiler.source import Span
from transpiler.syntax import tree
from transpiler.units.algebra import PLAIN, Unit
from transpiler.units.catalog import KELVIN
from transpiler.units.display import in_base_units, is_of_time


@define(
    "ode(f, y0, times)",
    "The solution of `y' = f(t, y)` from `y0`: an element, or a row, for each of the `times`.",
    is_lazy=True,
)
def _ode(call: BuiltinCall) -> typed.Expression:
    checker, declared = call.checker, declared_signature(call, 2)
    start, times = _start(call, declared.parameters[1]), array(call, call["times"], 1)
    state, time = _working_units(call, declared, start, times)

    def because(type_: Type) -> Expectation:
        return Expectation("argument", Label(call.nodes["f"].span, f"this takes {describe(type_)}"))

    numbers = [
        build.magnitude(coerce(checker, start, state, because(state))),
        build.magnitude(convert(checker, times, time, because(Scalar(time)))),
    ]
    slope = _slope_type(call, state, time, declared.result)
    function = _slope_function(call, Signature((Scalar(time), state), slope))
    (rows,) = shape_of(times.type)
    path = _path_type(call, state, rows)
    options = ", copy_y=True" if shape_of(state) and may_keep_arguments(call) else ""
    solved = run_solver(call, with_unit(path, PLAIN), function, *numbers, options=options)
    found = build.attach(solved, path)
    if build.is_zero(start) or isinstance(start.type, Mixed) != isinstance(state, Mixed):
        return found
    shown = _path_type(call, start.type, rows)
    return found if shown == path else typed.Convert(call.span, shown, found)


def _start(call: BuiltinCall, hint: Type) -> typed.Expression:
    start = call.check(call.nodes["y0"], hint if isinstance(hint, Mixed) else None)
    if is_number(start.type) or (isinstance(start.type, Mixed) and start.type.rank == 1):
        return start
    if len(shape_of(start.type)) == 2:
        raise call.wrong(start, "a number or a vector to start from")
    return array(call, start, 1)


def _working_units(
    call: BuiltinCall, declared: Signature, start: typed.Expression, times: typed.Expression
) -> tuple[Type, Unit]:
    """The type of the state and the unit of time that the solver works in."""
    time, state = declared.parameters
    if not isinstance(state, Scalar | Array | Mixed):
        state = Scalar(unit_of(start.type)) if is_number(start.type) else start.type
    elif isinstance(state, Array) and shape_of(start.type):
        state = Array.of_shape(state.unit, *shape_of(start.type))
    unit = time.unit if isinstance(time, Scalar) else unit_of(times.type)
    if any(_refuses_plain_numbers(each / unit) for each in units_in(state)):
        # A bare number would pass for radians, where the function asks for degrees.
        coerce(call.checker, start, state)
        convert(call.checker, times, unit)
        return map_units(state, _coherent), _coherent(unit)
    return state, unit


def _refuses_plain_numbers(slope: Unit) -> bool:
    """Whether this is like `deg/s` or `mm/m`, which a plain `1/s` or a plain number never becomes.

    The program did not ask for such a unit, so the solver avoids it and works in `rad/s`.
    """
    is_delicate = not slope.dimension or (is_of_time(slope) and slope.angle != 0)
    return is_delicate and slope.scale != 1


def _coherent(unit: Unit) -> Unit:
    if unit.scale == 1 or unit.variables or unit.dimension == KELVIN.dimension:
        return unit
    base = in_base_units(unit)
    return Unit(base.factors, str(base)) if base.factors else PLAIN


def _slope_type(call: BuiltinCall, state: Type, time: Unit, declared: Type) -> Type:
    """The state over the time; spelled as the function declares it, if that is just as large."""
    span = call.nodes["y0"].span
    step = step_unit(call, time, call.nodes["times"].span)
    slope = map_units(state, lambda unit: Unit((step_unit(call, unit, span) / step).factors))
    if type(declared) is not type(slope) or len(shape_of(declared)) != len(shape_of(slope)):
        return slope
    given, needed = list(units_in(declared)), list(units_in(slope))
    if [(u.dimension, u.scale) for u in given] != [(u.dimension, u.scale) for u in needed]:
        return slope
    for source, target in zip(given, needed, strict=True):
        require_convertible(source, target, call.nodes["f"].span, None)
    return declared


def _slope_function(call: BuiltinCall, wanted: Signature) -> typed.Expression:
    """The argument `f`, made to give its result in the units wanted."""
    checker, node = call.checker, call.nodes["f"]
    with _explaining_results(call, wanted.result):
        function = call.check(node, wanted)
        if not isinstance(function.type, Signature):
            raise call.wrong(function, "a function", "write one like `fn(t, y) = -y / 1 s`")
        function = coerce(checker, function, wanted)
    after_call(checker)
    _require_shape_of_state(function, wanted.parameters[1], call.nodes["y0"].span)
    if isinstance(function, typed.Lambda) and function.function.declaration is not node:
        # The compiler made this lambda, to convert around the program's function.
        for parameter, name in zip(function.function.parameters, "ty", strict=True):
            parameter.name = name
    return function


def _require_shape_of_state(function: typed.Expression, state: Type, start: Span) -> None:
    """Lengths are no part of a vector's type, so fitting the function has not compared them."""
    body = function.function.body if isinstance(function, typed.Lambda) else []
    for each in typed.walk(*body):
        if isinstance(each, typed.Return) and each.value:
            if any(map(differ, shape_of(each.value.type), shape_of(state))):
                y0 = typed.Invalid(start, state)
                raise shape_mismatch(
                    "use {} as the derivative of {}", each.value.span, each.value, y0
                )


@contextmanager
def _explaining_results(call: BuiltinCall, slope: Type) -> Iterator[None]:
    """Have an error in what `f` returns say where the expectation comes from."""
    node, diagnostics = call.nodes["f"], call.checker.diagnostics
    returns = (each for each in tree.walk(node) if isinstance(each, tree.Return))
    results = {node.span, *(each.value.span for each in returns if each.value)}
    reason = Label(call.nodes["y0"].span, f"the derivative of this is {describe(slope)}")
    earlier = len(diagnostics)
    try:
        yield
    finally:
        diagnostics[earlier:] = [
            replace(each, labels=(*each.labels, reason))
            if each.span in results and each.code.endswith("-mismatch")
            else each
            for each in diagnostics[earlier:]
        ]


def _path_type(call: BuiltinCall, state: Type, rows: Extent) -> Array | Mixed:
    if isinstance(state, Mixed):
        return Mixed(None, state.rows, rows)
    return new_array(call.checker, unit_of(state), rows, *shape_of(state))
