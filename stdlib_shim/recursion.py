"""Recursion as deep as UL programs may go."""

import sys
from types import TracebackType

# Well above the 5,000 calls that are promised, since one call may take several Python frames.
RECURSION_LIMIT = 25_000


def allow_deep_recursion(module_name: str) -> None:
    """Raise Python's limit. In a script, also end endless recursion with one line."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), RECURSION_LIMIT))
    if module_name == "__main__":
        sys.excepthook = _report_endless_recursion


def _report_endless_recursion(
    kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    if issubclass(kind, RecursionError):
        print("error: the recursion is too deep; does it have a way to end?", file=sys.stderr)
    else:
        sys.__excepthook__(kind, error, trace)
