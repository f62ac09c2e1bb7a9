"""The types of the language's values, and the table that its built-ins are entered in."""

from dataclasses import dataclass, replace

from stdlib_shim.dynamic_solids import SOLID_METHODS
from transpiler.checker import build, typed
from transpiler.checker.context import Refusal
from transpiler.checker.types import (
    BOOL,
    DYNAMIC,
    FLOAT,
    INT,
    NULL,
    STRING,
    List,
    Primitive,
    Type,
)
from transpiler.dialects.dynamic.operations import NUMBER, NUMBERS, Operations

LIBRARY = Operations()

SHAPES = SOLID_METHODS["display"]


@dataclass(frozen=True)
class Solid(Primitive):
    """One of `shapes`. What all of those have needs no check."""

    shapes: frozenset[str] = frozenset()

    @classmethod
    def of(cls, *shapes: str) -> "Solid":
        name = shapes[0] if len(set(shapes)) == 1 else "Solid"
        return cls(name, f"shim.{name}", True, frozenset(shapes))


_KINDS: dict[Type, str] = {INT: "an int", NULL: "no value", DYNAMIC: "a value"}
# For each type that an operation may want: the types that are one, and the run-time check.
_WANTED: dict[Type, tuple[tuple[Type, ...], str]] = {
    NUMBER: (NUMBERS, "as_number"),
    INT: ((INT,), "as_index"),
    BOOL: ((BOOL,), "as_bool"),
    STRING: ((STRING,), "as_string"),
}


def widen(a: Type, b: Type) -> Type:
    if a == b:
        return a
    if isinstance(a, List) and isinstance(b, List):
        return List(widen(a.element, b.element))
    if isinstance(a, Solid) and isinstance(b, Solid):
        return Solid.of(*a.shapes, *b.shapes)
    return NUMBER if a in NUMBERS and b in NUMBERS else DYNAMIC


def kind(type_: Type) -> str:
    if isinstance(type_, List):
        return "a list"
    if isinstance(type_, Solid):
        return "a " + " or a ".join(sorted(type_.shapes))
    return _KINDS.get(type_, "a float" if type_ == FLOAT else f"a {type_}")


def unexpected(wanted: str, value: typed.Expression, remedy: str | None = None) -> Refusal:
    message = f"expected {wanted}, found {kind(value.type)}"
    return Refusal("type-mismatch", message, value.span, remedy=remedy)


def helper(name: str, type_: Type, *arguments: typed.Expression) -> typed.Apply:
    return build.apply(f"shim_dynamic_solids.{name}({{rest}})", type_, *arguments)


def checked(name: str, type_: Type, *arguments: typed.Expression) -> typed.Apply:
    """A call of a helper that gives back its first argument if that is a `type_`."""
    return replace(helper(name, type_, *arguments), shares_arguments=True, gives_argument=True)


def required(value: typed.Expression, wanted: Type) -> typed.Expression:
    """`value` as a number, an int, a bool or a string, checked at run time if it may not be one."""
    fitting, check = _WANTED[wanted]
    if value.type in fitting:
        return value
    if value.type == DYNAMIC or (value.type, wanted) == (NUMBER, INT):
        return helper(check, wanted, value)
    remedy = None
    if wanted == BOOL and value.type in NUMBERS:
        remedy = "compare it with something, such as `!= 0`"
    elif wanted in NUMBERS and value.type in (STRING, FLOAT):
        remedy = f"convert it with `{'int' if wanted == INT else 'float'}(value=…)`"
    raise unexpected(kind(wanted), value, remedy)


def listed(value: typed.Expression) -> tuple[typed.Expression, Type]:
    """`value` as a list, and the type of its elements."""
    if value.type == DYNAMIC:
        value = checked("as_list", List(DYNAMIC), value)
    if not isinstance(value.type, List):
        raise unexpected("a list", value)
    return value, value.type.element
