"""Calling compiled code from Python, which keeps its own version to fall back on.

A kernel changes nothing but its own copies. So when it gives up, for whatever reason, Python can
start from the same values, and reach the true result or raise the true error.
"""

import inspect
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, get_args, get_origin

import numpy as np

from stdlib_shim.extras import require_installed
from stdlib_shim.native_compiler import Compilable
from stdlib_shim.native_guards import NATIVE_INT_LIMIT, Declined
from stdlib_shim.native_types import Depth, NativeArray, Shared, Small

# The last two come from merely making the call: on a full stack, or with a variable still unset.
FALLBACK = (Declined, RecursionError, NameError)

# Deeper recursion is left to Python, since the machine's stack has no safe end.
_NATIVE_DEPTH = 2000
# Room for the calls that Python would make and that are not recursive.
_SPARE_FRAMES = 100


class Kernel(Compilable):
    """A decorator: compile this function when it is first called."""

    def __init__(self, function: Any) -> None:
        require_installed("numba", "--jit")
        super().__init__(function, inspect.get_annotations(function, eval_str=True))
        self.completed = self.declined = 0
        self._calls_to_skip = self._penalty = 0

    def __getstate__(self) -> dict[str, Any]:
        """Machine code cannot be pickled, so another process compiles or loads its own."""
        return {name: value for name, value in vars(self).items() if not hasattr(Kernel, name)}

    def __call__(self, *values: Any) -> Any:
        if self._calls_to_skip:
            self._calls_to_skip -= 1
            raise Declined
        try:
            arguments = [admit(value) for admit, value in zip(self._gates, values, strict=False)]
            if len(values) < len(self._gates):
                arguments.append(_calls_left())
            result = self._machine_code(*arguments)
        except (Declined, ArithmeticError, IndexError, ValueError, MemoryError):
            # Trying ever more rarely bounds the work that is done twice.
            self.declined += 1
            self._calls_to_skip, self._penalty = self._penalty, 2 * self._penalty + 1
            raise Declined("Python runs this code instead") from None
        self.completed += 1
        self._penalty //= 2
        return self._to_python(result)

    @cached_property
    def _gates(self) -> list[Callable[[Any], Any]]:
        return [_gate(kind) for kind in self.parameters]

    @cached_property
    def _to_python(self) -> Callable[[Any], Any]:
        if isinstance(self.result, Small):
            return np.array
        if any(isinstance(kind, Small) for kind in get_args(self.result)):
            return lambda values: [np.array(v) if type(v) is tuple else v for v in values]
        return lambda value: value

    @cached_property
    def _machine_code(self) -> Callable[..., Any]:
        try:
            return self.compile()
        except (RecursionError, ModuleNotFoundError):
            raise
        except Exception as error:
            # A function with no way to end is the program's fault, which Python will report.
            if "runaway recursion" not in str(error):
                reason = " ".join(str(error).splitlines()[:2])
                warnings.warn(f"`{self.function.__name__}` stays in Python: {reason}", stacklevel=4)
            return _decline


def _decline(*_: Any) -> Any:
    raise Declined


def _calls_left() -> int:
    """How deep compiled code may recurse, such that Python would have managed it too."""
    room = sys.getrecursionlimit() - _SPARE_FRAMES
    depth = min(_NATIVE_DEPTH, room // 2)
    try:
        sys._getframe(room - depth)
    except ValueError:
        return depth
    raise Declined


def _gate(kind: Any) -> Callable[[Any], Any]:
    """What turns a Python value into an argument of this kind, or declines it."""
    if isinstance(kind, Shared):
        inner = _gate(kind.content)
        return lambda value: np.array(inner(value), ndmin=1)
    if isinstance(kind, Small):
        return lambda value: tuple(_checked_array(value, 1, kind.length).tolist())
    if isinstance(kind, NativeArray):
        return lambda value: _contiguous(_checked_array(value, kind.rank, kind.width))
    if get_origin(kind) is list:
        element = _gate(*get_args(kind))
        return lambda values: list(map(element, values)) if type(values) is list else _decline()
    if kind in (int, Depth):
        return lambda n: n if type(n) is int and abs(n) < NATIVE_INT_LIMIT else _decline()
    return lambda value: value if type(value) is kind else _decline()


def _checked_array(value: Any, rank: int, width: int | None) -> Any:
    is_array = type(value) is np.ndarray and value.dtype == np.float64 and value.ndim == rank
    return value if is_array and width in (None, value.shape[-1]) else _decline()


def _contiguous(array: Any) -> Any:
    return array if array.flags.carray else array.copy()


class Passes:
    """A `range` whose loop can jump ahead, past the passes that compiled code has made."""

    def __init__(self, start: int, stop: int) -> None:
        self.current = start
        self.stop = stop

    def __iter__(self) -> Iterator[int]:
        while self.current < self.stop:
            yield self.current
            self.current += 1
