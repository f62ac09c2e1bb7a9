"""Owning up to a fault in ul2py itself."""

import os
import sys
import traceback

from transpiler.version import __version__

HOW_TO_REPORT = (
    "please report it where you got ul2py, with the program, the command, and what it prints\n"
    "when the environment variable UL2PY_TRACEBACK is 1"
)


def describe_fault(error: BaseException) -> str:
    return (
        f"ul2py: internal error: {summary(error)}\n"
        f"This is a fault in ul2py, not in your program;\n{HOW_TO_REPORT}.{details(error)}"
    )


def summary(error: BaseException) -> str:
    """An exception's class and the start of its message, on one line."""
    return f"{type(error).__name__}: {error}".partition("\n")[0][:200].rstrip(": ")


def details(error: BaseException) -> str:
    """The versions and Python's traceback on lines of their own, if the user asked for them."""
    if os.environ.get("UL2PY_TRACEBACK", "") in ("", "0"):
        return ""
    versions = f"ul2py {__version__}, Python {sys.version.split()[0]}, {sys.platform}"
    return f"\n\n{versions}\n{''.join(traceback.format_exception(error)).rstrip()}"
