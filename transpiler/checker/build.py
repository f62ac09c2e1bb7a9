"""Small constructors and questions for the typed tree, shared by the checker and the library."""

from fractions import Fraction

from transpiler.checker import typed
from transpiler.checker.context import Checker
from transpiler.checker.types import (
    BOOL,
    FLOAT,
    INT,
    NULL,
    STRING,
    Array,
    Mixed,
    Scalar,
    Type,
    has_units,
    is_number,
    unit_of,
    with_unit,
)
from transpiler.source import Span
from transpiler.units.algebra import PLAIN, conversion

_CONSTANT_TYPES: dict[type, Type] = {bool: BOOL, int: INT, float: FLOAT, str: STRING}
# Exact arithmetic stops here, long before it gets slow.
_MAX_CONSTANT_BITS = 10_000


def constant(span: Span, value: int | float | str | bool | None) -> typed.Constant:
    return typed.Constant(span, _CONSTANT_TYPES.get(type(value), NULL), value)


def apply(code: str, type_: Type, first: typed.Expression, *rest: typed.Expression) -> typed.Apply:
    return typed.Apply(first.span, type_, code, [first, *rest])


def to_float(value: typed.Expression) -> typed.Expression:
    if value.type is not INT:
        return value
    if isinstance(value, typed.Constant) and isinstance(value.value, int):
        if value.value.bit_length() <= 1000:
            text = value.text + ".0" if value.text and abs(value.value) < 10**16 else None
            return typed.Constant(value.span, FLOAT, float(value.value), text)
    return apply("float({0})", FLOAT, value)


def truncate(checker: Checker, value: typed.Expression) -> typed.Expression:
    result = apply("int({0})", INT, value)
    # A Python caller may pass a function arrays for its scalars.
    result.pint_code = "shim.as_int({0})" if checker.frame.function else None
    return result


def magnitude(value: typed.Expression) -> typed.Expression:
    """The bare numbers of `value`, in its own unit."""
    if not has_units(value.type):
        return value
    if isinstance(value, typed.Attach):
        return value.value
    return typed.Magnitude(value.span, with_unit(value.type, PLAIN), value)


def attach(value: typed.Expression, type_: Type) -> typed.Expression:
    """Bare numbers as a value of `type_`."""
    value = to_float(value) if isinstance(type_, Scalar) else value
    return typed.Attach(value.span, type_, value) if has_units(type_) else value


def once(checker: Checker, value: typed.Expression) -> tuple[typed.Expression, typed.Expression]:
    """`value` for a first use and for later ones, so that it is computed a single time."""
    if is_simple(value):
        return value, value
    variable = checker.temporary("value", value.span, value.type)
    return (
        typed.Bind(value.span, value.type, variable, value),
        typed.Read(value.span, value.type, variable),
    )


def is_simple(value: typed.Expression) -> bool:
    """Whether computing `value` twice is harmless and cheap."""
    match value:
        case typed.Constant() | typed.Read() | typed.NamedConstant():
            return True
        case typed.Attach(value=inner) | typed.Field(value=inner) | typed.Magnitude(value=inner):
            return is_simple(inner)
    return False


def unconverted(value: typed.Expression) -> typed.Expression:
    """What lies under any conversions."""
    while isinstance(value, typed.Convert):
        value = value.value
    return value


def is_literal(value: typed.Expression) -> bool:
    inner = value.value if isinstance(value, typed.Attach) else value
    return isinstance(inner, typed.Constant)


def is_zero(value: typed.Expression) -> bool:
    """Whether `value` is a written zero, or an array of them. These fit any unit."""
    match value:
        case typed.Constant(value=number):
            return value.type in (INT, FLOAT) and number == 0
        case typed.ArrayLiteral(rows=rows):
            return all(is_zero(entry) for row in rows for entry in row)
        case typed.Apply(code=code):
            return code.startswith("np.zeros(")
    return False


def is_identity(value: typed.Expression) -> bool:
    if isinstance(value, typed.Read):
        return value.variable.is_identity
    return isinstance(value, typed.Apply) and value.code.startswith("np.eye(")


def is_diagonal(value: typed.Expression) -> bool:
    """Whether all off the diagonal is written zeros."""
    match value:
        case typed.Attach(type=Mixed(), value=inner) | typed.Convert(value=inner):
            return is_diagonal(inner)
        case typed.Arithmetic(operator="*" | "/", left=left, right=right) if not has_units(
            value.type
        ):
            if is_number(right.type):
                return is_diagonal(left)
            return value.operator == "*" and is_number(left.type) and is_diagonal(right)
        case typed.Apply(code="np.diag({0})"):
            return True
    return is_identity(value)


def is_ratio(value: typed.Expression) -> bool:
    """Whether this plain number came from units that cancelled, so that its scale is known."""
    match value:
        case typed.Convert():
            return has_units(value.value.type)
        case typed.Read(variable=variable):
            return variable.is_ratio
        case typed.Arithmetic(left=left, right=right):
            return is_ratio(right) or is_ratio(left)
        case typed.Unary(operand=operand):
            return is_ratio(operand)
    return False


def is_converted(value: typed.Expression) -> bool:
    """Whether a change of unit may have left a rounding error in `value`."""
    match value:
        case typed.Convert(value=inner):
            if isinstance(value.type, Mixed) or isinstance(inner.type, Mixed):
                return False
            change = conversion(unit_of(inner.type), unit_of(value.type))
            return not change.is_identity or is_converted(inner)
        case typed.Read(variable=variable):
            return variable.is_converted
        case typed.Arithmetic(left=left, right=right):
            return is_converted(right) or is_converted(left)
        case typed.Unary(operand=inner) | typed.Magnitude(value=inner):
            return is_converted(inner)
    return False


def exact_value(value: typed.Expression, *, of_variables: bool = False) -> Fraction | None:
    """The number that `value` is known to be, in its own unit.

    Constants count, and with `of_variables` so do variables that never change.
    """
    if isinstance(value.type, Array | Mixed):
        return None

    def of(inner: typed.Expression) -> Fraction | None:
        return exact_value(inner, of_variables=of_variables)

    match value:
        case typed.Constant(value=int() | float() as number) if value.type is not BOOL:
            # The shortest decimal is what was written: 0.1 is one tenth.
            return Fraction(number if isinstance(number, int) else repr(number))
        case typed.Read(variable=variable) if variable.is_constant or of_variables:
            return variable.value
        case typed.Attach(value=inner) | typed.Magnitude(value=inner):
            return of(inner)
        case typed.Apply(code="float({0})", arguments=[inner]) | typed.NamedConstant(value=inner):
            return of(inner)
        case typed.Apply(code="math.pi"):
            return Fraction("3.14159265358979323846264338328")
        case typed.Convert(value=inner) if (known := of(inner)) is not None:
            return conversion(unit_of(inner.type), unit_of(value.type)).apply(known)
        case typed.Unary(operator="-", operand=inner) if (known := of(inner)) is not None:
            return -known
        case typed.Arithmetic() if (right := of(value.right)) is not None:
            left = of(value.left)
            return None if left is None else _calculate(value.operator, left, right)
    return None


def _calculate(operator: str, left: Fraction, right: Fraction) -> Fraction | None:
    bits = max(left.numerator.bit_length(), left.denominator.bit_length())
    if bits * (abs(right) if operator == "**" else 1) > _MAX_CONSTANT_BITS:
        return None
    match operator:
        case "+":
            return left + right
        case "-":
            return left - right
        case "*":
            return left * right
        case "/" if right:
            return left / right
        case "//" if right:
            return Fraction(left // right)
        case "%" if right:
            return left % right
        case "**" if right.denominator == 1 and (left or right >= 0):
            return left**right.numerator
    return None
