"""Arithmetic, comparisons and truth."""

from typing import cast

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.context import Refusal
from transpiler.checker.types import BOOL, DYNAMIC, FLOAT, INT, STRING, Type
from transpiler.diagnostics import Label
from transpiler.dialects.dynamic.operations import (
    CONDITION,
    NUMBER,
    NUMBERS,
    literal_number,
    logical,
    number_type,
    retyped,
)
from transpiler.dialects.fml.values import LIBRARY, Matrix, differ, helper, kind, numeric, scalar

_AS_INT, _TRUTH_AS_INT = "int({0})", "int(bool({0}))"


def _misfit(call: BuiltinCall, remedy: str | None = None) -> Refusal:
    a, b = call["a"], call["b"]
    are_matrices = isinstance(a.type, Matrix) and isinstance(b.type, Matrix)
    code = "shape-mismatch" if are_matrices and call.name in ("+", "-", "*") else "operand-types"
    message = f"`{call.name}` cannot take {kind(a.type)} and {kind(b.type)}"
    labels = (Label(each.span, f"this is {kind(each.type)}") for each in (a, b))
    return Refusal(code, message, call.span, *labels, remedy=remedy)


def _operand_types(call: BuiltinCall) -> tuple[Type, Type]:
    types = call["a"].type, call["b"].type
    if STRING in types:
        raise _misfit(call, "strings have only `==` and `!=`")
    return types


def _plain(call: BuiltinCall, type_: Type, operator: str = "") -> typed.Expression:
    spelling = cast(typed.Operator, operator or call.name)
    return typed.Arithmetic(call.span, type_, spelling, call["a"], call["b"])


def _checked(call: BuiltinCall, name: str, type_: Type) -> typed.Expression:
    return helper(name, type_, call["a"], call["b"])


def _with_a_scalar(call: BuiltinCall, a: Type, b: Type) -> typed.Expression:
    """`+`, `-` or `*` with a scalar on one side, which is Python's for all but strings."""
    if a in NUMBERS and b in NUMBERS:
        return _plain(call, number_type(a, b))
    return _plain(call, b if a in NUMBERS else a)


@LIBRARY.operators("+ -")
def _sum(call: BuiltinCall) -> typed.Expression:
    a, b = _operand_types(call)
    name = "plus" if call.name == "+" else "minus"
    if DYNAMIC in (a, b):
        return _checked(call, name, next((t for t in (a, b) if isinstance(t, Matrix)), DYNAMIC))
    if not (isinstance(a, Matrix) and isinstance(b, Matrix)):
        return _with_a_scalar(call, a, b)
    if differ(a.rows, b.rows) or differ(a.columns, b.columns):
        raise _misfit(call, "the two must have the same shape")
    if a.size is None or b.size is None:
        return _checked(call, name, b if a.size is None else a)
    return _plain(call, a)


@LIBRARY.operators("*")
def _product(call: BuiltinCall) -> typed.Expression:
    a, b = _operand_types(call)
    if DYNAMIC in (a, b):
        return _checked(call, "times", DYNAMIC)
    if not (isinstance(a, Matrix) and isinstance(b, Matrix)):
        return _with_a_scalar(call, a, b)
    if differ(a.columns, b.rows):
        raise _misfit(call, "the left one needs as many columns as the right one has rows")
    result, fits = Matrix(rows=a.rows, columns=b.columns), None not in (a.columns, b.rows)
    if result.size == 1:
        product = _plain(call, result, "@")
        return (
            build.apply("{0}.item(0, 0)", NUMBER, product)
            if fits
            else _checked(call, "times", NUMBER)
        )
    if not differ(a.rows, 1) and not differ(b.columns, 1):
        return _checked(call, "times", DYNAMIC)
    return _plain(call, result, "@") if fits else _checked(call, "times", result)


@LIBRARY.operators("/")
def _quotient(call: BuiltinCall) -> typed.Expression:
    a, b = _operand_types(call)
    if isinstance(b, Matrix):
        raise _misfit(call, "only a scalar can divide")
    if a in NUMBERS:
        return typed.Arithmetic(call.span, FLOAT, "/", call["a"], scalar(call["b"]))
    # NumPy would divide by zero without an error.
    if isinstance(a, Matrix) and b in NUMBERS and literal_number(call["b"]):
        return _plain(call, a)
    return _checked(call, "divided", a)


def _scalar_operands(call: BuiltinCall) -> tuple[typed.Expression, typed.Expression]:
    if any(isinstance(each, Matrix) for each in _operand_types(call)):
        raise _misfit(call, f"`{call.name}` is for scalars")
    return scalar(call["a"]), scalar(call["b"])


@LIBRARY.operators("div mod")
def _whole_division(call: BuiltinCall) -> typed.Expression:
    a, b = _scalar_operands(call)
    type_ = number_type(a.type, b.type)
    return typed.Arithmetic(call.span, type_, "//" if call.name == "div" else "%", a, b)


@LIBRARY.operators("**")
def _power(call: BuiltinCall) -> typed.Expression:
    a, b = _operand_types(call)
    if isinstance(b, Matrix):
        raise _misfit(call, "an exponent is a scalar")
    if isinstance(a, Matrix) and differ(a.rows, a.columns):
        message = f"only a square matrix has powers, and this is {kind(a)}"
        raise Refusal("shape-mismatch", message, call["a"].span)
    if a not in NUMBERS:
        return _checked(call, "raised", a)
    type_ = FLOAT if FLOAT in (a, b) else NUMBER
    base, exponent = literal_number(call["a"]), literal_number(call["b"])
    # Python gives a complex number for a fractional power of a negative one.
    is_real = b == INT or (exponent is not None and exponent % 1 == 0) or (base or 0) > 0
    if is_real and b in NUMBERS:
        return _plain(call, type_)
    if type_ == FLOAT:
        return call.python("math.pow({rest})", FLOAT, call["a"], scalar(call["b"]))
    return _checked(call, "raised", type_)


@LIBRARY.operation("prefix -(a)")
def _negative(call: BuiltinCall) -> typed.Expression:
    value = numeric(call["a"])
    return typed.Unary(call.span, value.type, "-", value)


def _one_or_zero(test: typed.Expression) -> typed.Expression:
    return build.apply(_AS_INT if _is_bool(test) else _TRUTH_AS_INT, INT, test)


def _is_bool(test: typed.Expression) -> bool:
    if isinstance(test, typed.Logical):
        return all(map(_is_bool, test.operands))
    return not (isinstance(test, typed.Apply) and test.code == "{0}")


def _truth(value: typed.Expression) -> typed.Expression:
    """What Python can test in place of `value`."""
    if isinstance(value, typed.Apply) and value.code in (_AS_INT, _TRUTH_AS_INT):
        return value.arguments[0]
    if isinstance(value, typed.Constant):
        return build.constant(value.span, bool(value.value))
    if isinstance(value.type, Matrix):
        return build.apply("{0}.size > 0", BOOL, value)
    return helper("is_true", BOOL, value) if value.type == DYNAMIC else retyped(value, BOOL)


@LIBRARY.operators("< <= > >=")
def _order(call: BuiltinCall) -> typed.Expression:
    return _one_or_zero(typed.Compare(call.span, BOOL, [call.name], [*_scalar_operands(call)]))


@LIBRARY.operators("== !=")
def _equality(call: BuiltinCall) -> typed.Expression:
    a, b = call["a"], call["b"]
    if not a.type.is_mutable and not b.type.is_mutable:
        return _one_or_zero(typed.Compare(call.span, BOOL, [call.name], [a, b]))
    test = _checked(call, "are_equal", BOOL)
    return _one_or_zero(test if call.name == "==" else typed.Unary(call.span, BOOL, "not", test))


@LIBRARY.operators("and or")
def _logical(call: BuiltinCall) -> typed.Expression:
    return _one_or_zero(logical(call, _truth(call["a"]), _truth(call["b"])))


@LIBRARY.operation("prefix not(a)")
def _not(call: BuiltinCall) -> typed.Expression:
    return _one_or_zero(typed.Unary(call.span, BOOL, "not", _truth(call["a"])))


@LIBRARY.operation("prefix +(a)")
def _positive(call: BuiltinCall) -> typed.Expression:
    return numeric(call["a"])


@LIBRARY.operation(f"{CONDITION}(a)")
def _condition(call: BuiltinCall) -> typed.Expression:
    return _truth(call["a"])
