"""Running the fast form's scalar code on whole NumPy or Dask arrays."""

import math
from collections.abc import Iterator
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from stdlib_shim.elementary import as_float, as_int, maximum, minimum, real_function
from stdlib_shim.export_globals import Relocation
from stdlib_shim.export_module import call_for_each


class _Swept(np.ndarray[Any, Any]):
    """An array that stands for a scalar, so `+=` must make a new one."""

    def _not_in_place(self, other: Any) -> Any:
        return NotImplemented

    __iadd__ = __isub__ = __imul__ = __itruediv__ = _not_in_place

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        return as_swept(super().__array_function__(function, types, args, kwargs))

    def __bool__(self) -> bool:
        raise ValueError("this function branches on an argument, so it takes one value at a time")


def as_swept(array: Any) -> Any:
    return array.view(_Swept) if isinstance(array, np.ndarray) else array


def unswept(value: Any) -> Any:
    return np.array(value) if isinstance(value, _Swept) else value


class _ElementwiseMath:
    def __getattr__(self, name: str) -> Any:
        original = getattr(math, name)
        return real_function(name) if callable(original) else original


# Classes, because annotations such as `float | None` are evaluated too.
class _ElementwiseInt:
    def __new__(cls, value: Any) -> Any:
        return as_int(value)


class _ElementwiseFloat:
    def __new__(cls, value: Any) -> Any:
        return as_float(value)


_ELEMENTWISE_BUILTINS = {
    "int": _ElementwiseInt,
    "float": _ElementwiseFloat,
    "min": minimum,
    "max": maximum,
}


def run_sweep(function: Any, arguments: dict[str, Any], has_arrays: bool) -> Any:
    """Call `function` with arrays in the place of some of its scalars."""
    home = function.__globals__
    used = _globals_used(function)
    if has_arrays or any(each is np or isinstance(each, np.ndarray) for each in used.values()):
        # NumPy would mix up the axes of the sweep with those of the function's own vectors.
        return _one_at_a_time(function, arguments)
    namespace = {"__name__": home.get("__name__"), **_ELEMENTWISE_BUILTINS}
    relocation = Relocation(home, namespace)
    for name, value in used.items():
        namespace[name] = _ElementwiseMath() if value is math else relocation.moved(value)
    moved, before = relocation.moved(function), dict(namespace)
    result = moved(**arguments)
    home |= {name: value for name, value in namespace.items() if before.get(name) is not value}
    return result


def _globals_used(function: FunctionType) -> dict[str, Any]:
    """The globals that `function` mentions, and those that its callees do."""
    home = function.__globals__
    used: dict[str, Any] = {}
    pending: list[Any] = [function]
    seen = set()
    while pending:
        value = pending.pop()
        if id(value) in seen:
            continue
        seen.add(id(value))
        if isinstance(value, FunctionType) and value.__globals__ is home:
            found = {name: home[name] for name in _names_in(value.__code__) if name in home}
            used |= found
            pending += [*found.values(), *(cell.cell_contents for cell in value.__closure__ or ())]
        elif isinstance(value, list):
            pending += value
        elif hasattr(type(value), "__dataclass_fields__"):
            pending += vars(value).values()
        elif isinstance(value, np.ndarray):
            # It has no name if a closure or a struct holds it.
            used[""] = value
    return used


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _one_at_a_time(function: FunctionType, arguments: dict[str, Any]) -> Any:
    swept = {
        name: unswept(value)
        for name, value in arguments.items()
        if isinstance(value, _Swept) or hasattr(value, "dask")
    }
    if not swept:
        raise TypeError("this function works on vectors, so a struct or list must hold scalars")
    return call_for_each(function, arguments, swept)
