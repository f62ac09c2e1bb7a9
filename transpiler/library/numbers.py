"""Functions of one or two numbers, which also work on each element of an array."""

from fractions import Fraction
from functools import partial

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.comparison import in_one_unit
from transpiler.checker.context import Refusal
from transpiler.checker.quantities import convert, refuse_reading, to_plain
from transpiler.checker.shapes import common_shape
from transpiler.checker.types import FLOAT, INT, Array, Mixed, Scalar, Type, unit_of, with_unit
from transpiler.checker.wording import describe, quote
from transpiler.library.table import LIBRARY, in_functions, number, numeric, on_numbers
from transpiler.units.algebra import PLAIN, Unit
from transpiler.units.catalog import RADIAN, difference_unit

define = partial(LIBRARY.define, group="Numbers")
_RADIANS = Unit.of(RADIAN)


def _elementary(
    call: BuiltinCall, name: str, type_: Type, *arguments: typed.Expression
) -> typed.Expression:
    """Call the function that `math` and NumPy both have under this name."""
    bare, plain = [build.magnitude(each) for each in arguments], with_unit(type_, PLAIN)
    if isinstance(type_, Array):
        return build.attach(call.python(f"np.{name}({{rest}})", plain, *bare), type_)
    pint = in_functions(call, f"shim.{name}({{rest}})")
    return build.attach(call.python(f"math.{name}({{rest}})", plain, *bare, pint=pint), type_)


def _operand(call: BuiltinCall, name: str = "x") -> typed.Expression:
    value = numeric(call, call[name])
    refuse_reading(call.checker, value, f"an argument of `{call.name}`")
    return value


@define("abs(x)", "The size of `x`, in its unit.")
def _abs(call: BuiltinCall) -> typed.Expression:
    if isinstance(mixed := call["x"].type, Mixed):
        refuse_reading(call.checker, call["x"], "an argument of `abs`")
        return on_numbers(call, "abs({0})", mixed, call["x"])
    value = _operand(call)
    return call.python("abs({0})", value.type, value)


@define("sign(x)", "-1, 0 or 1.")
def _sign(call: BuiltinCall) -> typed.Expression:
    value = build.magnitude(_operand(call))
    return call.python(
        "np.sign({0})" if isinstance(value.type, Array) else "shim.sign({0})",
        value.type if isinstance(value.type, Array) else INT,
        value,
    )


@define("sqrt(x)", "The square root. It halves the unit's exponents.")
def _sqrt(call: BuiltinCall) -> typed.Expression:
    if isinstance(mixed := call["x"].type, Mixed) and mixed.rank == 1:
        refuse_reading(call.checker, call["x"], "an argument of `sqrt`")
        roots = Mixed(tuple(unit ** Fraction(1, 2) for unit in mixed.entries[0]))
        return on_numbers(call, "np.sqrt({0})", roots, call["x"])
    value = _operand(call)
    unit = unit_of(value.type)
    type_ = with_unit(value.type, unit ** Fraction(1, 2))
    if unit.is_plain or unit.has_fractional_power:
        return _elementary(call, "sqrt", type_, value)
    if isinstance(type_, Array):
        return call.python("np.sqrt({0})", type_, value)
    return call.python("math.sqrt({0})", type_, value, pint="shim.sqrt({0})")


@define("cbrt(x)", "The cube root. It divides the unit's exponents by three.")
def _cbrt(call: BuiltinCall) -> typed.Expression:
    value = _operand(call)
    return _elementary(
        call, "cbrt", with_unit(value.type, unit_of(value.type) ** Fraction(1, 3)), value
    )


def _pair(call: BuiltinCall, first: str, second: str) -> tuple[list[typed.Expression], Type]:
    a, b = in_one_unit(call.checker, _operand(call, first), _operand(call, second), call.span)
    shape, may_differ = common_shape(a, b, call.span)
    type_ = Array.of_shape(unit_of(a.type), *shape) if shape else Scalar(unit_of(a.type))
    if may_differ:
        a, again = build.once(call.checker, a)
        b = build.apply("shim.shaped_like({rest})", b.type, again, b)
    return [a, b], type_


@define("hypot(x, y)", "`sqrt(x^2 + y^2)`, in the unit of `x`.")
def _hypot(call: BuiltinCall) -> typed.Expression:
    arguments, type_ = _pair(call, "x", "y")
    return _elementary(call, "hypot", type_, *arguments)


def _define_plain(name: str, python_name: str, summary: str, unit: Unit = PLAIN) -> None:
    @define(f"{name}(x)", summary)
    def check(call: BuiltinCall) -> typed.Expression:
        value = to_plain(call.checker, numeric(call, call["x"]))
        return _elementary(call, python_name, with_unit(value.type, unit), value)


_define_plain("exp", "exp", "`e` to the power of a plain number.")
_define_plain("ln", "log", "The natural logarithm of a plain number.")
_define_plain("log10", "log10", "The logarithm to base 10 of a plain number.")
_define_plain("log2", "log2", "The logarithm to base 2 of a plain number.")
for _name, _word in ("sin", "sine"), ("cos", "cosine"), ("tan", "tangent"):
    _define_plain(_name, _name, f"The {_word} of an angle. A plain number is in radians.")
    _define_plain(f"a{_name}", f"a{_name}", f"The angle with this {_word}, in `rad`.", _RADIANS)
    _define_plain(f"{_name}h", f"{_name}h", f"The hyperbolic {_word}.")


@define("atan2(y, x)", "The direction of the point (`x`, `y`), in `rad`.")
def _atan2(call: BuiltinCall) -> typed.Expression:
    arguments, type_ = _pair(call, "y", "x")
    return _elementary(call, "atan2", with_unit(type_, _RADIANS), *arguments)


def _define_rounding(name: str, summary: str) -> None:
    @define(f"{name}(x, step?)", f"{summary} With a `step`, a multiple of it in the unit of `x`.")
    def check(call: BuiltinCall) -> typed.Expression:
        value = numeric(call, call["x"])
        return _to_step(call, value) if "step" in call else _to_whole_number(call, value)


def _to_whole_number(call: BuiltinCall, value: typed.Expression) -> typed.Expression:
    unit, name = unit_of(value.type), call.name
    if (unit.dimension or unit.scale != 1) and call.checker.frame.solver is None:
        raise Refusal(
            "step-needed",
            f"to what should {describe(value.type)} be rounded?",
            call.span,
            remedy=f"give a step: `{name}({quote(value.span)}, 1 {difference_unit(unit)})`",
        )
    value = to_plain(call.checker, value)
    if value.type is INT:
        return value
    if build.is_converted(value) or build.is_ratio(value):
        # 29 cm / 1 cm must not come out a hair under 29.
        value = build.apply("shim.snap({0})", value.type, value)
    if name == "round":
        return call.python("shim.nearest({0})", INT if value.type == FLOAT else value.type, value)
    if isinstance(value.type, Array):
        return call.python(f"np.{name}({{0}})", value.type, value)
    return call.python(
        f"math.{name}({{0}})", INT, value, pint=in_functions(call, f"shim.{name}({{0}})")
    )


def _to_step(call: BuiltinCall, value: typed.Expression) -> typed.Expression:
    checker, step, unit = call.checker, number(call, call["step"]), unit_of(value.type)
    digits = build.exact_value(step) if step.type is INT and value.type is not INT else None
    if unit.is_plain and digits and 1 < digits < 10 and digits != 5:
        checker.warn(
            "step-not-digits",
            f"this rounds to a multiple of {digits}",
            step.span,
            remedy=f"for {digits} decimals, the step is `{10.0 ** -int(digits):.{digits}f}`",
        )
    if unit.is_reading and unit_of(step.type).is_reading and build.is_literal(step):
        # Nobody means a temperature by the step in `round(T, 0.5 degC)`.
        step = build.attach(build.magnitude(step), Scalar(difference_unit(unit_of(step.type))))
    refuse_reading(checker, step, "a step")
    step = convert(checker, step, difference_unit(unit) if unit.is_reading else unit)
    type_ = INT if value.type is INT and step.type is INT else with_unit(value.type, PLAIN)
    bare = call.python(
        f"shim.{call.name}_to({{rest}})", type_, build.magnitude(value), build.magnitude(step)
    )
    return bare if type_ is INT else build.attach(bare, with_unit(value.type, unit))


_define_rounding("round", "The nearest `int`; a half goes away from zero.")
_define_rounding("floor", "The largest `int` that is not above `x`.")
_define_rounding("ceil", "The smallest `int` that is not below `x`.")
