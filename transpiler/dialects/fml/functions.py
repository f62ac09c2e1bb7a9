"""The built-in functions."""

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.context import Refusal
from transpiler.checker.types import DYNAMIC, FLOAT, INT, STRING, VOID, Type
from transpiler.dialects.dynamic.operations import NUMBER, NUMBERS
from transpiler.dialects.dynamic.reach import EXIT
from transpiler.dialects.fml.values import (
    LIBRARY,
    Matrix,
    helper,
    kind,
    matrix,
    numeric,
    scalar,
    sequence,
    widen,
)

define = LIBRARY.operation


@define("print(values...)", "Print the values on one line.")
def _print(call: BuiltinCall) -> typed.Expression:
    values = [_printed(each) for each in call.rest]
    return typed.Apply(call.span, VOID, "print({rest})", values, is_impure=True)


def _printed(value: typed.Expression) -> typed.Expression:
    if isinstance(value.type, Matrix):
        return build.apply("{0}.tolist()", DYNAMIC, value)
    return helper("printed", DYNAMIC, value) if value.type == DYNAMIC else value


@define("<default result>(call)")
def _default_result(call: BuiltinCall) -> typed.Expression:
    return call.python("{0} or 0.0", FLOAT, call["call"])


@define("<unassigned>(variable)")
def _unassigned(call: BuiltinCall) -> typed.Expression:
    """No read gets past `<assigned>` with this, so it need not widen the variable's type."""
    return call.python("None", call["variable"].type)


@define("<assigned>(variable, name)")
def _assigned(call: BuiltinCall) -> typed.Expression:
    variable = call["variable"]
    value = helper("assigned", variable.type, variable, call["name"])
    value.shares_arguments = value.gives_argument = True
    return value


@define(f"{EXIT}()")
def _exit(call: BuiltinCall) -> typed.Expression:
    return typed.Apply(call.span, VOID, "sys.exit()", [], is_impure=True, never_returns=True)


@define("abs(value)", "The absolute value of a scalar, or of each element of a matrix.")
def _abs(call: BuiltinCall) -> typed.Expression:
    return call.python("abs({0})", call["value"].type, numeric(call["value"]))


@define("round(value)", "The nearest whole number; a half goes to the even one.")
def _round(call: BuiltinCall) -> typed.Expression:
    return call.python("round({0})", INT, scalar(call["value"]))


@define("len(value)", "The number of elements or characters.")
def _len(call: BuiltinCall) -> typed.Expression:
    value = sequence(call["value"])
    if value.type == DYNAMIC:
        return helper("length_of", INT, value)
    return call.python("len({0})" if value.type == STRING else "{0}.size", INT, value)


@define("shape(matrix)", "The numbers of rows and columns, as a matrix of one row.")
def _shape(call: BuiltinCall) -> typed.Expression:
    return helper("shape_of", Matrix(rows=1, columns=2), matrix(call["matrix"])[0])


@define("transp(matrix)", "The transpose.")
@define("transpose(matrix)", "The transpose.")
def _transpose(call: BuiltinCall) -> typed.Expression:
    value, type_ = matrix(call["matrix"])
    flipped = Matrix(rows=type_.columns, columns=type_.rows)
    return typed.Apply(call.span, flipped, "{0}.T", [value], shares_arguments=True)


@define("max(first, others...)", "The largest element or scalar, or the longest matrix or string.")
@define("min(first, others...)", "The least element or scalar, or the shortest matrix or string.")
def _extreme(call: BuiltinCall) -> typed.Expression:
    values = [call["first"], *call.rest]
    type_ = _extreme_type(call, [each.type for each in values])
    if all(each.type in NUMBERS for each in values):
        return call.python(f"{call.name}({{rest}})", type_, *values) if call.rest else values[0]
    result = helper("largest_of" if call.name == "max" else "smallest_of", type_, *values)
    result.shares_arguments = True
    return result


def _extreme_type(call: BuiltinCall, types: list[Type]) -> Type:
    known = [each for each in types if each != DYNAMIC]
    if len(types) == 1 and types[0] != STRING:
        if isinstance(types[0], Matrix) and types[0].size == 0:
            raise Refusal("argument-type", f"an empty matrix has no `{call.name}`", call.span)
        return types[0] if types[0] in NUMBERS else NUMBER
    if not known:
        return DYNAMIC
    common = known[0]
    for each in known:
        common = common if each == common else widen(common, each)
    if common == DYNAMIC or len(types) == 1:
        message = f"`{call.name}` cannot take {' and '.join(map(kind, types))}"
        remedy = "it takes one matrix, or several values of one kind"
        raise Refusal("argument-type", message, call.span, remedy=remedy)
    if len(known) == len(types) or common == STRING:
        return common
    return NUMBER if common in NUMBERS else Matrix()
