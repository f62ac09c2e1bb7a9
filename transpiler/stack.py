"""Room for deep recursion, which both long expressions and users' programs need."""

import sys
import threading
from collections.abc import Callable
from typing import TypeVar

_Result = TypeVar("_Result")
_RECURSION_LIMIT = 60_000
_STACK_BYTES = 512 * 1024 * 1024
_state = threading.local()
_lock = threading.Lock()


def with_deep_stack(work: Callable[[], _Result]) -> _Result:
    """Do `work` on a thread with a large stack, leaving the recursion limit as it was."""
    if getattr(_state, "is_deep", False):
        return work()
    results: list[_Result] = []
    errors: list[BaseException] = []

    def run() -> None:
        _state.is_deep = True
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)

    with _lock:
        limit, size = sys.getrecursionlimit(), threading.stack_size(_STACK_BYTES)
        sys.setrecursionlimit(max(limit, _RECURSION_LIMIT))
        try:
            thread = threading.Thread(target=run, daemon=True)
            thread.start()
            thread.join()
        finally:
            threading.stack_size(size)
            sys.setrecursionlimit(limit)
    if errors:
        raise errors[0]
    return results[0]
