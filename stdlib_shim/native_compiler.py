"""Handing kernels, and the guards that they call, to Numba."""

import dis
import hashlib
import marshal
import warnings
from collections.abc import Callable
from functools import cache, cached_property
from types import CodeType, FunctionType, ModuleType
from typing import Any, get_args, get_origin

from stdlib_shim.extras import require
from stdlib_shim.native_cache import compile_with_cache
from stdlib_shim.native_guards import dot_is_fused, has_tight_pow, pairwise_sum
from stdlib_shim.native_intrinsics import INTRINSICS, constant_intrinsic
from stdlib_shim.native_types import Depth, NativeArray, Shared, Small

# Asked once, of Python; compiled code has the answers built in.
_MACHINE_FACTS = (dot_is_fused, has_tight_pow)


class Compilable:
    """A function whose annotations give its machine types."""

    def __init__(self, function: Any, annotations: dict[str, Any]) -> None:
        self.function = function
        self.result = annotations.pop("return")
        self.parameters = list(annotations.values())

    def compile(self) -> Callable[..., Any]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            entry: Callable[..., Any] = self.dispatcher.get_overload(self._signature)
        return entry

    @cached_property
    def fingerprint(self) -> str:
        """Changes with anything that the machine code is made from."""
        parts = (self.parameters, self.result, _fingerprint(self.function))
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]

    @cached_property
    def _signature(self) -> Any:
        return _machine_type(self.result)(*map(_machine_type, self.parameters))

    @cached_property
    def dispatcher(self) -> Any:
        def build(anchor: str | None) -> Any:
            dispatcher = _dispatcher(self.function, self.fingerprint, anchor)
            dispatcher.compile(self._signature)
            dispatcher.disable_compile()
            return dispatcher

        return compile_with_cache(f"{self.fingerprint}-{_numba().__version__}", build)


def _numba() -> Any:
    return require("numba", "--jit")


def _machine_type(kind: Any) -> Any:
    types = _numba().types
    if isinstance(kind, Small):
        return types.UniTuple(types.float64, kind.length)
    if isinstance(kind, NativeArray):
        return types.Array(types.float64, kind.rank, "C")
    if isinstance(kind, Shared):
        entry = float if isinstance(kind.content, Small) else kind.content
        return types.Array(_machine_type(entry), 1, "C")
    if get_origin(kind) is list:
        return types.List(_machine_type(*get_args(kind)))
    if parts := get_args(kind):
        return types.Tuple([_machine_type(part) for part in parts])
    plain = {float: types.float64, int: types.int64, Depth: types.int64, bool: types.boolean}
    return types.none if kind is None else plain[kind]


def _globals_of(function: Any) -> dict[str, Any]:
    loads = (each for each in dis.get_instructions(function) if each.opname == "LOAD_GLOBAL")
    names = sorted({each.argval for each in loads} & function.__globals__.keys())
    return {name: function.__globals__[name] for name in names}


def _is_itself(value: Any, function: Any) -> bool:
    return function is (value.function if isinstance(value, Compilable) else value)


def _code_digest(code: CodeType) -> str:
    placeless = code.replace(co_filename="", co_firstlineno=1, co_linetable=b"")
    # Later versions of marshal also encode which objects are shared.
    return hashlib.sha256(marshal.dumps(placeless, 2)).hexdigest()


@cache
def _fingerprint(value: Any) -> str:
    if isinstance(value, Compilable):
        return value.fingerprint
    if not isinstance(value, FunctionType):
        return value.__name__ if isinstance(value, ModuleType | type) else repr(value)
    if value in _MACHINE_FACTS:
        return repr(_answer(value))
    if value in INTRINSICS:
        return _code_digest(INTRINSICS[value].__code__)
    used = [_fingerprint(v) for v in _globals_of(value).values() if not _is_itself(v, value)]
    return hashlib.sha256(repr((_code_digest(value.__code__), used)).encode()).hexdigest()


@cache
def _answer(question: Callable[[], bool]) -> bool:
    return question()


@cache
def _for_numba(value: Any) -> Any:
    if isinstance(value, Compilable):
        return value.dispatcher
    if value in _MACHINE_FACTS:
        return constant_intrinsic(_answer(value))
    if value in INTRINSICS:
        return INTRINSICS[value]()
    inline = value is not pairwise_sum
    return _dispatcher(value, _fingerprint(value), None, inline=inline)


def _dispatcher(function: Any, fingerprint: str, anchor: str | None, inline: bool = False) -> Any:
    """Numba's version of a copy of `function`, whose globals are Numba's versions too.

    Numba keeps its cache beside a function's file, so the copy claims to be from `anchor`.
    """
    code = function.__code__
    if anchor:
        code = code.replace(co_filename=anchor, co_firstlineno=1)
    namespace: dict[str, Any] = {"__name__": __name__}
    copy = FunctionType(code, namespace)
    # Machine code from different runs meets in one process, where equal names must mean equal code.
    copy.__qualname__ = f"native_{fingerprint[:32]}"
    dispatcher = _numba().njit(
        copy, cache=bool(anchor), boundscheck=True, forceinline=inline, no_cfunc_wrapper=True
    )
    for name, value in _globals_of(function).items():
        if _is_itself(value, function):
            namespace[name] = dispatcher
        else:
            is_code = isinstance(value, Compilable | FunctionType)
            namespace[name] = _for_numba(value) if is_code else value
    return dispatcher
