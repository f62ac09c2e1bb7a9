"""Running a compiled program. Cached programs start through here, so it imports nothing slow."""

import os
import sys
import warnings

from stdlib_shim.recursion import RECURSION_LIMIT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType
    from typing import Any

# Linux leaves at least 128 MB for the main thread's stack to grow into.
_STACK_BYTES = 120 * 2**20


def run_program(code: "CodeType", map_fields: "tuple[Any, ...]", argv: list[str]) -> int:
    """Run `code` as the process's main program, and give its exit status.

    `map_fields` are those of its `SourceMap`, which is built only if there is something to report.
    """
    lift_python_limits()
    sys.argv = argv
    # Last, so that `extern` finds the user's Python files and these cannot hide a library.
    sys.path.append(os.path.dirname(os.path.abspath(argv[0])))
    _reword_warnings(map_fields)
    try:
        exec(code, {"__name__": "__main__"})
    except SystemExit as request:
        return _exit_status(request.code)
    except BrokenPipeError:
        raise
    except Exception as error:
        _report(error, map_fields)
        return 1
    return 0


def lift_python_limits() -> None:
    """Allow deep recursion on the main thread, and whole numbers of any length."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), RECURSION_LIMIT))
    sys.set_int_max_str_digits(0)
    if sys.platform == "linux":
        # Calls that pass through C, as a solver's do, would else overflow the stack and crash.
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
        if 0 <= soft < _STACK_BYTES:
            wanted = _STACK_BYTES if hard == resource.RLIM_INFINITY else min(hard, _STACK_BYTES)
            resource.setrlimit(resource.RLIMIT_STACK, (wanted, hard))


def _exit_status(value: object) -> int:
    if value is None or isinstance(value, int):
        # Only one byte reaches the caller, and a failure must not wrap round to success.
        return (value % 256 or 1) if value else 0
    _tell(str(value))
    return 1


def _report(error: Exception, map_fields: "tuple[Any, ...]") -> None:
    from transpiler.terminal import wants_colour
    from transpiler.tools.runtime_errors import SourceMap, describe

    _tell(describe(error, [SourceMap(*map_fields)], colour=wants_colour(sys.stderr)))


def _reword_warnings(map_fields: "tuple[Any, ...]") -> None:
    shown = set()

    def show(message: Warning | str, *details: object, **more: object) -> None:
        from transpiler.tools.runtime_errors import SourceMap, describe_warning

        text = describe_warning(message, [SourceMap(*map_fields)])
        if text not in shown:
            shown.add(text)
            _tell(text)

    warnings.showwarning = show


def _tell(text: str) -> None:
    """Write to standard error, after what the program has printed."""
    from contextlib import suppress

    with suppress(OSError):  # The message matters more.
        sys.stdout.flush()
    print(text, file=sys.stderr)
