"""Reading lines, and the numbers in them."""

import math
import re
import sys

from stdlib_shim.notices import cited

_WHOLE_NUMBER = re.compile(r"[-+]?\d+(_\d+)*", re.ASCII)
_REAL_NUMBER = re.compile(r"[-+]?(\d+(_\d+)*(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)


def read_line() -> str | None:
    """The next line without its end, or None when there are no more."""
    sys.stdout.flush()
    line = sys.stdin.readline() if sys.stdin else ""
    return line.removesuffix("\n").removesuffix("\r").removeprefix("\ufeff") if line else None


def _tidy_number(text: str) -> str:
    return text.strip().replace("\N{MINUS SIGN}", "-")


def is_number(text: str) -> bool:
    tidy = _tidy_number(text)
    return _REAL_NUMBER.fullmatch(tidy) is not None and math.isfinite(float(tidy))


def parse_float(text: str) -> float:
    if not is_number(text):
        raise ValueError(f"{cited(text)} is not a number")
    return float(_tidy_number(text))


def parse_int(text: str) -> int:
    if not _WHOLE_NUMBER.fullmatch(_tidy_number(text)):
        raise ValueError(f"{cited(text)} is not a whole number")
    return int(_tidy_number(text))


def parse_bool(text: str) -> bool:
    word = text.strip().lower()
    if word not in ("true", "false"):
        raise ValueError(f"{cited(text)} is neither true nor false")
    return word == "true"
