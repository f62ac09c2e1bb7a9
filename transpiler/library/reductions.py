"""Functions of all the elements of an array."""

from functools import partial

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.coercion import coerce, common_type
from transpiler.checker.comparison import in_one_unit
from transpiler.checker.context import Refusal
from transpiler.checker.quantities import refuse_reading
from transpiler.checker.shapes import new_array, shape_of
from transpiler.checker.types import INT, STRING, Array, Length, List, Scalar, unit_of
from transpiler.library.table import LIBRARY, array, in_functions, number, on_numbers
from transpiler.units.catalog import difference_unit

define = partial(LIBRARY.define, group="Reductions")
_INTS = List(INT)


def _define_extreme(name: str, word: str) -> None:
    @define(f"{name}(values...)", f"The {word} of several numbers, or of one array's elements.")
    def check(call: BuiltinCall) -> typed.Expression:
        values = call.rest
        if not values:
            raise Refusal("arguments", f"`{name}` needs something to choose from", call.span)
        if len(values) == 1 and values[0].type == _INTS:
            return call.python(f"{name}({{0}})", INT, values[0])
        if len(values) == 1:
            elements = array(call, values[0])
            return call.python(f"{{0}}.{name}().item()", Scalar(unit_of(elements.type)), elements)
        for value in values:
            in_one_unit(call.checker, number(call, values[0]), number(call, value), call.span)
        type_ = common_type(values)
        pint = None if type_ is INT else in_functions(call, f"shim.{name}imum({{rest}})")
        fitted = (coerce(call.checker, each, type_) for each in values)
        return call.python(f"{name}({{rest}})", type_, *fitted, pint=pint)


_define_extreme("min", "smallest")
_define_extreme("max", "largest")


@define("sum(v)", "The sum of the elements.")
def _sum(call: BuiltinCall) -> typed.Expression:
    if call["v"].type == _INTS:
        return call.python("sum({0})", INT, call["v"])
    values = array(call, call["v"])
    refuse_reading(call.checker, values, "summed")
    return call.python("{0}.sum().item()", Scalar(unit_of(values.type)), values)


def _not_empty(call: BuiltinCall) -> typed.Expression:
    """NumPy gives `nan` for the mean of nothing, where dividing by zero must be an error."""
    values = array(call, call["v"])
    if all(isinstance(extent, int) and extent for extent in shape_of(values.type)):
        return values
    return build.apply("shim.not_empty({0})", values.type, values)


@define("mean(v)", "The average of the elements.")
def _mean(call: BuiltinCall) -> typed.Expression:
    values = _not_empty(call)
    return call.python("{0}.mean().item()", Scalar(unit_of(values.type)), values)


@define("median(v)", "The middle element, or the average of the middle two.")
def _median(call: BuiltinCall) -> typed.Expression:
    values = _not_empty(call)
    return call.python("np.median({0}).item()", Scalar(unit_of(values.type)), values)


@define("std(v)", "The standard deviation of the elements, dividing by their number.")
def _std(call: BuiltinCall) -> typed.Expression:
    values = _not_empty(call)
    _note_computation(call, values)
    return on_numbers(
        call, "{0}.std().item()", Scalar(difference_unit(unit_of(values.type))), values
    )


def _note_computation(call: BuiltinCall, values: typed.Expression) -> None:
    """Generic code cannot know that differences of its unit are another unit."""
    if unit_of(values.type).variables:
        refuse_reading(call.checker, values, "subtracted")


@define("cumsum(v)", "The running totals of a vector.")
def _cumsum(call: BuiltinCall) -> typed.Expression:
    values = array(call, call["v"], 1)
    refuse_reading(call.checker, values, "summed")
    return call.python("np.cumsum({0})", values.type, values)


@define("diff(v)", "The differences between neighbours in a vector, one fewer than it has.")
def _diff(call: BuiltinCall) -> typed.Expression:
    values = array(call, call["v"], 1)
    _note_computation(call, values)
    (length,) = shape_of(values.type)
    shorter = max(length - 1, 0) if isinstance(length, int) else Length()
    result: Array = new_array(call.checker, difference_unit(unit_of(values.type)), shorter)
    return on_numbers(call, "np.diff({0})", result, values)


@define("sort(v)", "A vector, or a list of numbers, in ascending order.")
def _sort(call: BuiltinCall) -> typed.Expression:
    value = call["v"]
    if isinstance(value.type, List) and value.type.element is not STRING:
        array(call, value)
        return call.python("sorted({0})", value.type, value)
    values = array(call, value, 1)
    return call.python("np.sort({0})", values.type, values)
