"""Recursion as deep as UL programs may go."""

import sys
from types import TracebackType

# Well above the 5,000 calls that are promised, since one call may take several Python frames.
RECURSION_LIMIT = 25_000


def allow_deep_recursion() -> None:
    """Raise Python's limit, and end endless recursion with one line instead of a traceback."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), RECURSION_LIMIT))
    sys.excepthook = _report_endless_recursion


def _report_endless_recursion(
    kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    if issubclass(kind, RecursionError):
        print("error: the recursion is too deep; does it have a way to end?", file=sys.stderr)
    else:
        sys.__excepthook__(kind, error, trace)
