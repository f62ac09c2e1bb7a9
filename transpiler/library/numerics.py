"""Calculus on functions of one number, and on samples."""

from functools import partial

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.coercion import coerce, common_type
from transpiler.checker.comparison import in_one_unit
from transpiler.checker.context import Expectation, Refusal
from transpiler.checker.quantities import (
    change_unit,
    convert,
    display_unit,
    refuse_reading,
    require_within_limits,
)
from transpiler.checker.shapes import differ, new_array, shape_mismatch, shape_of
from transpiler.checker.types import (
    FLOAT,
    INT,
    Array,
    Length,
    List,
    Mixed,
    Scalar,
    Signature,
    is_number,
    unit_of,
    with_unit,
)
from transpiler.checker.wording import describe, label
from transpiler.diagnostics import Label
from transpiler.library.callbacks import declared_signature, run_solver
from transpiler.library.functional import function_argument
from transpiler.library.table import LIBRARY, array, number, numeric, on_numbers
from transpiler.source import Span
from transpiler.units.algebra import PLAIN, Unit
from transpiler.units.catalog import difference_unit

define = partial(LIBRARY.define, group="Numerics")


def _note_computation(call: BuiltinCall, unit: Unit, span: Span) -> None:
    """Keep callers from passing a reading for a generic `unit`."""
    for variable in unit.variables:
        call.checker.computed_variables.setdefault(variable, span)


def step_unit(call: BuiltinCall, unit: Unit, span: Span) -> Unit:
    """The unit of a change in a value, which for a reading is not its own."""
    _note_computation(call, unit, span)
    return difference_unit(unit)


class _Problem:
    """A function of one number, and the points at which a solver starts on it."""

    def __init__(self, call: BuiltinCall, *names: str) -> None:
        self.call, checker = call, call.checker
        points = [number(call, call[name]) for name in names]
        if len(points) == 2:
            in_one_unit(checker, points[0], points[1], call.span)
        (declared,) = declared_signature(call, 1).parameters
        written = Scalar(unit_of(common_type(points)))
        taken = declared if isinstance(declared, Scalar) else written
        why = Expectation("argument", Label(call.nodes["f"].span, f"this takes {describe(taken)}"))
        self.points = [build.magnitude(coerce(checker, each, taken, why)) for each in points]
        self.function = function_argument(call, "f", taken)
        assert isinstance(self.function.type, Signature)
        if not is_number(self.function.type.result):
            raise call.wrong(self.function, "a function that gives one number")
        self.value_unit = unit_of(self.function.type.result)
        # The solver works in the unit that `f` takes, and answers in that of the points.
        self.inner_unit = taken.unit
        self.unit = taken.unit if all(map(build.is_zero, points)) else written.unit

    def step_units(self) -> tuple[Unit, Unit]:
        span = self.points[0].span
        return step_unit(self.call, self.inner_unit, span), step_unit(self.call, self.unit, span)

    def solve(self, found_in: Unit, shown_in: Unit) -> typed.Expression:
        call = self.call
        numbers = run_solver(call, FLOAT, self.function, *self.points)
        found = build.attach(numbers, Scalar(found_in))
        return change_unit(found, display_unit(call.checker, shown_in, call.span))


def _refuse_giving_readings(problem: _Problem, action: str) -> None:
    unit, span = problem.value_unit, problem.function.span
    if unit.is_reading:
        raise Refusal(
            "temperature",
            f"this function gives a reading in [{unit}], {action}",
            span,
            remedy=f"subtract a reading from its result, such as `0 {unit}`, or convert it to [K]",
        )
    _note_computation(problem.call, unit, span)


@define(
    "integrate(f, a, b)",
    "The integral of `f` from `a` to `b`, in the unit of `f` times that of `a`.",
    is_lazy=True,
)
def _integrate(call: BuiltinCall) -> typed.Expression:
    problem = _Problem(call, "a", "b")
    _refuse_giving_readings(problem, "which cannot be integrated")
    return problem.solve(*(problem.value_unit * step for step in problem.step_units()))


@define(
    "derivative(f, x)",
    "The slope of `f` at `x`, in the unit of `f` over that of `x`.",
    is_lazy=True,
)
def _derivative(call: BuiltinCall) -> typed.Expression:
    problem = _Problem(call, "x")
    rise = step_unit(call, problem.value_unit, problem.function.span)
    return problem.solve(*(rise / step for step in problem.step_units()))


@define(
    "root(f, low, high)",
    "Where `f` is zero. It must have opposite signs at `low` and `high`.",
    is_lazy=True,
)
def _root(call: BuiltinCall) -> typed.Expression:
    problem = _Problem(call, "low", "high")
    _refuse_giving_readings(problem, "whose zero depends on the scale")
    return problem.solve(problem.inner_unit, problem.unit)


@define("minimize(f, low, high)", "Where `f` is least, from `low` to `high`.", is_lazy=True)
def _minimize(call: BuiltinCall) -> typed.Expression:
    problem = _Problem(call, "low", "high")
    return problem.solve(problem.inner_unit, problem.unit)


def require_same_length(first: typed.Expression, second: typed.Expression) -> None:
    if differ(shape_of(first.type)[0], shape_of(second.type)[0]):
        span, remedy = first.span.to(second.span), "both need the same number of elements"
        raise shape_mismatch("pair {} with {}", span, first, second, remedy=remedy)


def _samples(call: BuiltinCall) -> tuple[typed.Expression, typed.Expression]:
    xs, ys = array(call, call["xs"], 1), array(call, call["ys"], 1)
    require_same_length(*sorted((xs, ys), key=lambda each: each.span.start))
    return xs, ys


@define("interp(x, xs, ys)", "The value at `x`, or at each `x`, of straight lines through samples.")
def _interp(call: BuiltinCall) -> typed.Expression:
    xs, ys = _samples(call)
    x = array(call, call["x"]) if isinstance(call["x"].type, List) else numeric(call, call["x"])
    x = convert(call.checker, x, unit_of(xs.type), Expectation("argument", label(xs)))
    result = with_unit(x.type, unit_of(ys.type))
    assert isinstance(result, Scalar | Array)
    return on_numbers(call, "shim.interp({rest})", result, x, xs, ys)


@define("trapezoid(ys, xs)", "The area under straight lines through the samples.")
def _trapezoid(call: BuiltinCall) -> typed.Expression:
    xs, ys = _samples(call)
    refuse_reading(call.checker, ys, "integrated")
    unit = unit_of(ys.type) * step_unit(call, unit_of(xs.type), xs.span)
    return on_numbers(call, "shim.trapezoid({rest})", Scalar(unit), ys, xs)


@define(
    "polyfit(xs, ys, degree)",
    "The coefficients of the least-squares polynomial, constant term first, each in its own unit.",
)
def _polyfit(call: BuiltinCall) -> typed.Expression:
    (xs, ys), degree = _samples(call), call.fitted("degree", INT)
    known = build.exact_value(degree, of_variables=True)
    if known is not None and known < 0:
        raise Refusal("argument-type", "a degree cannot be negative", degree.span)
    height, run = unit_of(ys.type), step_unit(call, unit_of(xs.type), xs.span)
    rise = step_unit(call, height, ys.span)
    result: Array | Mixed
    if run.is_plain and not height.is_reading:
        result = new_array(call.checker, height, Length() if known is None else int(known) + 1)
    elif known is None:
        message = "the degree decides the coefficients' units, so it must be known at compile time"
        raise Refusal("exponent-not-constant", message, degree.span, remedy="make it a `const`")
    else:
        require_within_limits((rise if run.is_plain else run) ** known, degree.span)
        new_array(call.checker, PLAIN, int(known) + 1)
        result = Mixed((height, *(rise / run**power for power in range(1, int(known) + 1))))
    return on_numbers(call, "shim.polyfit({rest})", result, xs, ys, degree)
