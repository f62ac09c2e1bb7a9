"""Charts. The series are converted to one unit here, and the axes labelled from the source."""

from functools import partial

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.context import Expectation
from transpiler.checker.quantities import align, convert
from transpiler.checker.types import STRING, UNKNOWN, VOID, List, unit_of
from transpiler.checker.wording import label, quote
from transpiler.library.data import heading, shown_numbers, two_uses
from transpiler.library.numerics import require_same_length
from transpiler.library.table import LIBRARY, array
from transpiler.syntax import tree
from transpiler.units.algebra import Unit
from transpiler.units.words import dimension_name

define = partial(LIBRARY.define, group="Plots")


def _name(node: tree.Expression, unit: Unit) -> str:
    """What the program calls a vector, or else what kind of quantity it holds."""
    while isinstance(node, tree.Cast):
        node = node.value
    if any(isinstance(each, tree.ArrayLiteral) for each in tree.walk(node)):
        return _kind(unit)
    return quote(node.span, _kind(unit))


def _kind(unit: Unit) -> str:
    name = dimension_name(unit) if unit.factors and not unit.variables else ""
    return name if name.replace(" ", "").isalpha() else "value"


def _axis(
    call: BuiltinCall, parameter: str, name: str, values: typed.Expression
) -> tuple[typed.Expression, typed.Expression]:
    """The numbers along an axis, and its label. `parameter` replaces the name, never the unit."""
    text = call.fitted(parameter, STRING) if parameter in call else build.constant(call.span, name)
    first, again = two_uses(call, values)
    return shown_numbers(first), heading(call, text, again)


def _series(
    call: BuiltinCall, first: str, axis: str, along: typed.Expression | None = None
) -> tuple[typed.Expression, typed.Expression]:
    """Each series by its name and in the unit of the first, and the label of their axis."""
    nodes = [call.nodes[first], *(each.value for each in call.rest_nodes)]
    vectors = [array(call, call.check(node), 1) for node in nodes]
    leader = min(vectors, key=build.is_zero)
    unit, why = unit_of(leader.type), Expectation("operand", label(leader))
    for vector in vectors:
        if along:
            require_same_length(along, vector)
        if not build.is_zero(vector):
            align(call.checker, leader, vector, "draw {} and {} on one axis", vector.span)
    names = _distinct([_name(node, unit) for node in nodes])
    head, *others = (convert(call.checker, each, unit, why) for each in vectors)
    numbers, axis_label = _axis(call, axis, _kind(unit) if others else names[0], head)
    keys: list[typed.Expression] = [build.constant(call.span, name) for name in names]
    values = [numbers, *map(shown_numbers, others)]
    return typed.DictLiteral(call.span, UNKNOWN, keys, values), axis_label


def _distinct(names: list[str]) -> list[str]:
    return [
        f"{name} #{place + 1}" if names.count(name) > 1 else name
        for place, name in enumerate(names)
    ]


def _draw(
    call: BuiltinCall, *arguments: typed.Expression, **labels: typed.Expression
) -> typed.Expression:
    options = {name: call.fitted(name, STRING) for name in ("title", "file") if name in call}
    result = call.python(f"shim.{call.name}({{rest}})", VOID, *arguments)
    result.keywords = [typed.Argument(v.span, v, name) for name, v in (labels | options).items()]
    result.is_impure = True
    return result


@define("scatter(x, y, more..., title?, file?, x_label?, y_label?)", "Draw series as points.")
@define("plot(x, y, more..., title?, file?, x_label?, y_label?)", "Draw series as lines over `x`.")
def _over_x(call: BuiltinCall) -> typed.Expression:
    xs = array(call, call["x"], 1)
    numbers, x_label = _axis(call, "x_label", _name(call.nodes["x"], unit_of(xs.type)), xs)
    series, y_label = _series(call, "y", "y_label", along=xs)
    return _draw(call, numbers, series, x_label=x_label, y_label=y_label)


@define("histogram(v, more..., title?, file?, x_label?)", "Draw how values are distributed.")
def _histogram(call: BuiltinCall) -> typed.Expression:
    series, x_label = _series(call, "v", "x_label")
    return _draw(call, series, x_label=x_label)


@define("bar(labels, v, more..., title?, file?, y_label?)", "Draw a bar for each label and series.")
def _bar(call: BuiltinCall) -> typed.Expression:
    labels = call.fitted("labels", List(STRING))
    series, y_label = _series(call, "v", "y_label")
    return _draw(call, labels, series, y_label=y_label)
