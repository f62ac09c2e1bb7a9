"""What every wrapper of the fast form does, whatever the types that cross it."""

import functools
import inspect
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from stdlib_shim.export_globals import Relocation
from stdlib_shim.quantities import convert

# Takes a name and its value on one side, and gives its value on the other.
Translation = Callable[[str, Any], Any]


class ExportedModule:
    """Shows Python a module's names, while its functions work in a private copy of them.

    The two are kept in step: Python may assign a variable, and so may a function.
    """

    def __init__(
        self,
        public: dict[str, Any],
        described: Iterable[str],
        changing: Container[str],
        inward: Translation,
        outward: Translation,
    ) -> None:
        self._public, self._described, self._changing = public, set(described), changing
        self._inward, self._outward = inward, outward
        self._private: dict[str, Any] = {"__builtins__": public["__builtins__"]}
        relocation = Relocation(public, self._private)
        for name, value in public.items():
            # In a standalone file, the other functions are helpers.
            self._private[name] = relocation.moved(value) if name in self._described else value
            text_method = vars(value).get("__str__") if isinstance(value, type) else None
            if getattr(text_method, "__globals__", None) is public:
                value.__str__ = relocation.moved(text_method)
        # Each name's private and public value when they were last made to agree.
        self._agreed: dict[str, tuple[Any, Any]] = {}

    def publish(self) -> None:
        for name, bare in list(self._private.items()):
            known = self._agreed.get(name)
            if known is None or known[0] is not bare or name in self._changing:
                shown = self._outward(name, bare)
                if name in self._described and callable(shown):
                    shown = self._kept_in_step(shown)
                self._public[name], self._agreed[name] = shown, (bare, shown)

    def _adopt(self) -> None:
        for name in self._agreed.keys() | self._described:
            known, shown = self._agreed.get(name), self._public.get(name)
            if name in self._public and (known is None or known[1] is not shown):
                with noting(f"in the value that was assigned to `{name}`"):
                    bare = self._private[name] = self._inward(name, shown)
                self._agreed[name] = bare, shown

    def _kept_in_step(self, function: Any) -> Any:
        @functools.wraps(function)
        def exported(*arguments: Any, **keywords: Any) -> Any:
            self._adopt()
            try:
                return function(*arguments, **keywords)
            finally:
                self.publish()

        return exported


@contextmanager
def noting(place: str) -> Iterator[None]:
    try:
        yield
    except (TypeError, ValueError) as error:
        error.add_note(place)
        raise


def is_array(value: Any) -> bool:
    return bool(getattr(value, "shape", ())) or hasattr(value, "dask")


def bare_numbers(value: Any, unit: Any, rank: int) -> Any:
    """The floats of `value` in `unit`. An array may stand for a scalar, which has rank 0."""
    numbers = convert(value, unit)
    numbers = getattr(numbers, "magnitude", numbers)
    if rank:
        array = np.array(numbers, dtype=float)
        if array.ndim != rank:
            kind = "vector" if rank == 1 else "matrix"
            raise TypeError(f"expected a {kind}, not a value of shape {array.shape}")
        return array
    if isinstance(numbers, str):
        raise TypeError(f"expected a number, not {numbers!r}")
    return numbers.astype(float) if is_array(numbers) else float(numbers)


def show_parameters(wrapper: Any, parameters: Iterable[inspect.Parameter]) -> None:
    """Give `wrapper` this signature, less the annotations, which tell of bare numbers."""
    plain = [each.replace(annotation=each.empty) for each in parameters]
    wrapper.__signature__, wrapper.__annotations__ = inspect.Signature(plain), {}


def call_for_each(function: Any, arguments: dict[str, Any], swept: dict[str, Any]) -> Any:
    """Call `function` once for each element of the `swept` arguments, which broadcast."""
    on_blocks = functools.partial(
        _call_on_blocks, function, arguments | dict.fromkeys(swept), [*swept]
    )
    arrays: Any = np.broadcast_arrays(*swept.values())
    if hasattr(arrays[0], "dask"):
        return arrays[0].map_blocks(on_blocks, *arrays[1:], meta=np.empty(0))
    return on_blocks(*arrays)


def _call_on_blocks(function: Any, fixed: dict[str, Any], names: list[str], *arrays: Any) -> Any:
    rows = zip(*(array.ravel().tolist() for array in arrays), strict=True)
    results = [function(**fixed | dict(zip(names, row, strict=True))) for row in rows]
    if not all(isinstance(each, int | float) for each in results):
        raise TypeError("this function gives no scalar, so it takes one value at a time")
    return np.array(results).reshape(arrays[0].shape)
