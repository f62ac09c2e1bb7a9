"""Values that never alias, and arrays that never broadcast."""

import math
from typing import Any, Generic, TypeVar

from stdlib_shim.rounding import ROUNDING_TOLERANCE, compare

_Value = TypeVar("_Value")
_IMMUTABLE = frozenset({float, int, str, bool})


class Cell(Generic[_Value]):
    """A variable of one pass of a loop, shared with the functions made in that pass."""

    def __init__(self, value: _Value) -> None:
        self.value = value


def copy_value(value: Any) -> Any:
    """A copy at every depth. Unlike `deepcopy`, it also separates parts that were one object."""
    if isinstance(value, list):
        return [each if type(each) in _IMMUTABLE else copy_value(each) for each in value]
    if hasattr(type(value), "__dataclass_fields__"):
        # The fields were checked when they were set, so the constructor is skipped.
        duplicate = object.__new__(type(value))
        fields = vars(duplicate)
        for name, each in vars(value).items():
            fields[name] = each if type(each) in _IMMUTABLE else copy_value(each)
        return duplicate
    return value.copy() if getattr(value, "shape", ()) else value


def equal(a: Any, b: Any) -> bool:
    """`a == b` for whole arrays, lists and structs, where rounding makes no difference."""
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(map(equal, a, b))
    if hasattr(type(a), "__dataclass_fields__"):
        names = a.__match_args__
        return type(a) is type(b) and all(equal(getattr(a, n), getattr(b, n)) for n in names)
    if a is None or b is None:
        return a is b
    if getattr(a, "shape", ()):
        import numpy

        if hasattr(a, "units"):
            a, b = a.magnitude, b.m_as(a.units)
        elif hasattr(a, "m_as"):
            return bool(a == b)
        return a.shape == b.shape and numpy.allclose(a, b, rtol=ROUNDING_TOLERANCE, atol=0)
    return compare(a, b) == 0 if isinstance(a, float) or hasattr(a, "units") else bool(a == b)


def or_else(value: _Value | None, fallback: _Value) -> _Value:
    return fallback if value is None else value


def with_shape(array: Any, *shape: int | None) -> Any:
    """`array`, if it has these lengths. None stands for any length."""
    if any(wanted not in (None, found) for wanted, found in zip(shape, array.shape, strict=True)):
        found, wanted = ("×".join(str(n or "?") for n in each) for each in (array.shape, shape))
        raise ValueError(f"the shapes differ: {wanted} and {found}")
    return array


def shaped_like(model: Any, array: Any) -> Any:
    return array if array.shape == model.shape else with_shape(array, *model.shape)


def same_shape(a: Any, b: Any) -> tuple[Any, Any]:
    return a, shaped_like(a, b)


def not_empty(array: Any) -> Any:
    if not math.prod(array.shape):
        raise ValueError("the array is empty")
    return array
