"""The checks of the solids language, for values whose types show only at run time."""

from collections.abc import Callable
from typing import Any, TypeVar

from stdlib_shim.solids import Solid

_Number = TypeVar("_Number", int, float)

_ROUND_SOLIDS = ("Cone", "Cylinder", "Sphere")
_SOLIDS_WITH_A_BASE = ("Cuboid", "Pyramid", "Cone", "Cylinder", "Tetrahedron")
_ALL_SOLIDS = (*_SOLIDS_WITH_A_BASE, "Sphere")
# The solids that have each field, in the constructors' order, and each method.
SOLID_FIELDS = {
    "radius": _ROUND_SOLIDS,
    "width": ("Cuboid", "Pyramid"),
    "length": ("Cuboid", "Pyramid"),
    "height": ("Cuboid", "Pyramid", "Cone", "Cylinder"),
    "edge": ("Tetrahedron",),
}
SOLID_METHODS = {
    "display": _ALL_SOLIDS,
    "getVolume": _ALL_SOLIDS,
    "getSurfaceArea": _ALL_SOLIDS,
    "getBaseArea": _SOLIDS_WITH_A_BASE,
    "getLateralArea": _SOLIDS_WITH_A_BASE,
    "getHeight": _SOLIDS_WITH_A_BASE,
    "getDiameter": _ROUND_SOLIDS,
}
_KIND_WORDS = {"int": "an int", "str": "a string", "NoneType": "no value"}
# Compared by identity, since Python counts a bool as an int.
_NUMBER_TYPES = (int, float)


def _value_kind(value: Any) -> str:
    name = type(value).__name__
    return _KIND_WORDS.get(name, f"a {name}")


def _unexpected(wanted: str, value: Any) -> TypeError:
    return TypeError(f"expected {wanted}, found {_value_kind(value)}")


def as_number(value: Any) -> Any:
    if type(value) in _NUMBER_TYPES:
        return value
    raise _unexpected("a number", value)


def as_bool(value: Any) -> bool:
    if type(value) is bool:
        return value
    raise _unexpected("a bool", value)


def as_string(value: Any) -> str:
    if type(value) is str:
        return value
    raise _unexpected("a string", value)


def as_list(value: Any) -> list[Any]:
    if type(value) is list:
        return value
    raise _unexpected("a list", value)


def as_solids(value: Any) -> list[Solid]:
    for each in as_list(value):
        if not isinstance(each, Solid):
            raise _unexpected("a solid", each)
    return as_list(value)


def as_index(value: Any) -> int:
    if type(value) is int:
        return value
    raise _unexpected("an int", value)


def _require_alike(operator: str, a: Any, b: Any) -> None:
    are_numbers = type(a) in _NUMBER_TYPES and type(b) in _NUMBER_TYPES
    if not are_numbers and not (type(a) is str and type(b) is str):
        found = f"{_value_kind(a)} and {_value_kind(b)}"
        raise TypeError(f"`{operator}` needs two numbers or two strings, not {found}")


def added(a: Any, b: Any) -> Any:
    if type(a) not in _NUMBER_TYPES or type(b) not in _NUMBER_TYPES:
        _require_alike("+", a, b)
    return a + b


def in_order(a: Any, operator: str, b: Any) -> bool:
    """`a < b` and its like."""
    _require_alike(operator, a, b)
    low, high = (a, b) if operator[0] == "<" else (b, a)
    return bool(low <= high if "=" in operator else low < high)


def _converted(convert: Callable[[Any], _Number], wanted: str, value: Any) -> _Number:
    if not isinstance(value, int | float | str):
        raise _unexpected("a number, a bool or a string", value)
    try:
        return convert(value)
    except (ValueError, OverflowError):
        raise ValueError(f"{value!r} cannot be made {wanted}") from None


def to_int(value: Any) -> int:
    return _converted(int, "an int", value)


def to_float(value: Any) -> float:
    return _converted(float, "a float", value)


def having(value: Any, member: str) -> Any:
    """`value`, if it is a solid with this field or method."""
    if type(value).__name__ not in (SOLID_FIELDS.get(member) or SOLID_METHODS[member]):
        kind = "field" if member in SOLID_FIELDS else "method"
        raise TypeError(f"{_value_kind(value)} has no {kind} `{member}`")
    return value


def display_solid(solid: Solid) -> None:
    sizes = (f"{name}={getattr(solid, name)}" for name in solid.__dataclass_fields__)
    print(f"{type(solid).__name__}:", *sizes)
