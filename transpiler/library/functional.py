"""Functions that take a function."""

from functools import partial

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.calls import after_call
from transpiler.checker.coercion import coerce, require_value
from transpiler.checker.control import iteration
from transpiler.checker.shapes import new_array, shape_of
from transpiler.checker.symbols import Variable
from transpiler.checker.types import (
    BOOL,
    INT,
    STRING,
    UNKNOWN,
    Array,
    Extent,
    Length,
    List,
    Signature,
    Type,
    is_number,
    unit_of,
    without_shape,
)
from transpiler.library.table import LIBRARY
from transpiler.units.algebra import PLAIN

define = partial(LIBRARY.define, group="Functions", is_lazy=True)


def function_argument(call: BuiltinCall, name: str, *parameters: Type) -> typed.Expression:
    """The argument `name`, as a function that takes exactly these types. Its result is its own."""
    value = call.check(call.nodes[name], Signature(parameters, UNKNOWN))
    if not isinstance(value.type, Signature):
        raise call.wrong(value, "a function", "write one like `fn(x) = x^2`")
    after_call(call.checker)
    return coerce(call.checker, value, Signature(parameters, value.type.result))


def _each(call: BuiltinCall) -> tuple[typed.Expression, Variable, typed.Expression]:
    """What to loop over, the loop's variable, and the call of `f` with it."""
    checker = call.checker
    iterable, element = iteration(call["xs"])
    item = checker.temporary("item", call.span, element)
    function = function_argument(call, "f", element)
    assert isinstance(function.type, Signature)
    item.scope.closed_at = checker.tick()
    argument = typed.Argument(call.span, typed.Read(call.span, element, item))
    result = typed.Call(call.span, without_shape(function.type.result), function, [argument])
    require_value(result)
    return iterable, item, result


def _comprehension(
    call: BuiltinCall, iterable: typed.Expression, item: Variable, result: typed.Expression
) -> tuple[Variable, typed.Expression, typed.Expression]:
    """A short lambda's body goes straight into the comprehension."""
    assert isinstance(result, typed.Call)
    match result.callee:
        case typed.Lambda(function=function):
            nested = typed.Lambda | typed.Bind
            match function.body, function.parameters:
                case [typed.Return(value=typed.Expression() as body)], [parameter]:
                    if not any(
                        isinstance(each, nested | typed.Append) for each in typed.walk(body)
                    ):
                        item.name, item.declaration = parameter.name, parameter.declaration
                        for each in typed.walk(body):
                            if isinstance(each, typed.Read) and each.variable is parameter:
                                each.variable = item
                        return item, body, iterable
        case callee if not build.is_simple(callee) and not isinstance(
            callee, typed.FunctionReference
        ):
            # The function is computed once, ahead of the loop.
            first, result.callee = build.once(call.checker, callee)
            iterable = typed.Apply(
                call.span, iterable.type, "({0}, {1})[1]", [first, iterable], shares_arguments=True
            )
    return item, result, iterable


def _as_vector(call: BuiltinCall, values: typed.Comprehension, length: Extent) -> typed.Expression:
    unit = unit_of(values.element.type)
    values.element = build.magnitude(values.element)
    code = "np.array({0}, dtype=float)" if values.element.type is INT else "np.array({0})"
    bare = call.python(code, Array.of_shape(PLAIN, length), values)
    return build.attach(bare, Array.of_shape(unit, length))


@define("map(f, xs)", "`f` of each element. Numbers from an array make a vector; all else a list.")
def _map(call: BuiltinCall) -> typed.Expression:
    item, element, iterable = _comprehension(call, *_each(call))
    values = typed.Comprehension(
        call.span, List(without_shape(element.type)), element, item, iterable
    )
    shape = shape_of(call["xs"].type)
    return _as_vector(call, values, shape[0]) if shape and is_number(element.type) else values


@define("filter(f, xs)", "The elements of a vector or a list for which `f` is true.")
def _filter(call: BuiltinCall) -> typed.Expression:
    source = call["xs"]
    if source.type is STRING or len(shape_of(source.type)) == 2:
        raise call.wrong(source, "a vector or a list")
    item, condition, iterable = _comprehension(call, *_each(call))
    element = typed.Read(call.span, item.type, item)
    values = typed.Comprehension(
        call.span, List(item.type), element, item, iterable, coerce(call.checker, condition, BOOL)
    )
    if isinstance(source.type, List):
        return values
    return _as_vector(call, values, new_array(call.checker, PLAIN, Length()).shape[0])
