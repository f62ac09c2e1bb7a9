"""cunits' values: quantities whose unit is known before the run, and those whose unit is not."""

from transpiler.checker import build, typed
from transpiler.checker.context import Checker
from transpiler.checker.types import (
    DYNAMIC,
    FLOAT,
    INT,
    STRING,
    Primitive,
    Scalar,
    Type,
    has_units,
    is_number,
)
from transpiler.diagnostics import Label
from transpiler.dialects.c_like.library import new_library
from transpiler.units.algebra import Atom, Unit
from transpiler.units.catalog import BASES

LIBRARY = new_library()

# A value that carries its unit at run time.
TRACKED = Primitive("compound", "shim_cunits.Compound")

_BUILT_IN = {BASES["meter"]: "meter", BASES["gram"]: "kilogram", BASES["second"]: "second"}


def is_tracked(type_: Type) -> bool:
    return type_ is TRACKED or type_ is DYNAMIC


def is_plain(type_: Type) -> bool:
    return type_ in (INT, FLOAT)


def is_amount(type_: Type) -> bool:
    """Whether this is a number, with or without a unit."""
    return is_number(type_) or is_tracked(type_)


def widen(known: Type, new: Type) -> Type:
    """A `compound` variable is an ordinary quantity as long as all its values print alike."""
    if not (has_units(new) or is_tracked(new)):
        return known
    if isinstance(known, Scalar) and isinstance(new, Scalar):
        first, second = known.unit, new.unit
        if first.dimension == second.dimension and is_simple(first) == is_simple(second):
            return known
    return TRACKED if has_units(known) or is_tracked(known) else new


def is_simple(unit: Unit) -> bool:
    """Whether the unit is a simple one by name. `meter * second / second` is a compound."""
    return unit.atom is not None and not unit.atom.definition and unit.written == unit.atom.name


def declared_units(checker: Checker) -> list[Atom]:
    """The program's simple units, in the order of their declarations."""
    *_, top = checker.scope.chain()
    return [each for each in top.units.values() if not each.definition]


def unit_text(checker: Checker, unit: Unit) -> str:
    """`meter` for a simple unit, and for any other its expansion: `meter^1*second^-2`."""
    if is_simple(unit):
        return str(unit)
    powers = dict(unit.dimension)
    names = _BUILT_IN | {each: each.name for each in declared_units(checker)}
    return "*".join(f"{name}^{powers[base]}" for base, name in names.items() if base in powers)


def describe(checker: Checker, type_: Type) -> str:
    """`meter`, or `newton <meter^1*kilogram^1*second^-2>`, in backquotes."""
    if not isinstance(type_, Scalar) or not has_units(type_) or is_simple(type_.unit):
        return "`compound`" if is_tracked(type_) else f"`{type_}`".replace("[", "").replace("]", "")
    atom = type_.unit.atom
    name = f"{atom.name} " if atom and atom.definition else ""
    return f"`{name}<{unit_text(checker, type_.unit)}>`"


def label(checker: Checker, value: typed.Expression) -> Label:
    return Label(value.span, f"this is {describe(checker, value.type)}")


def magnitude(value: typed.Expression) -> typed.Expression:
    if is_tracked(value.type):
        return build.apply("{0}.magnitude", FLOAT, value)
    return build.magnitude(value)


def tracked(checker: Checker, value: typed.Expression) -> typed.Expression:
    """A quantity, made to carry its unit at run time. Plain numbers need nothing."""
    if not isinstance(value.type, Scalar) or not has_units(value.type):
        return value
    unit = typed.Constant(value.span, STRING, unit_text(checker, value.type.unit))
    return build.apply("shim_cunits.Compound({0}, {1})", TRACKED, build.magnitude(value), unit)


def may_be_int(value: typed.Expression) -> bool:
    """Whether this is an int or, like `n / 2`, `2 ^ n` and `m / m`, is one whenever it is whole."""
    match value:
        case typed.Arithmetic(left=left, right=right) if value.type == FLOAT:
            return may_be_int(right) and may_be_int(left)
        case typed.Unary(operand=operand) if value.type == FLOAT:
            return may_be_int(operand)
        case typed.Convert():
            return value.type == FLOAT
    return value.type is INT


def floored(value: typed.Expression) -> typed.Expression:
    """A plain number as an int."""
    match value:
        case _ if value.type is INT:
            return value
        case typed.Arithmetic(operator="/", left=left, right=right):
            if left.type is INT and right.type is INT:
                return typed.Arithmetic(value.span, INT, "//", left, right)
    return build.apply("math.floor({0})", INT, value)
