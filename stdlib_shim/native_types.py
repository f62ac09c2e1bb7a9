"""The annotations of a kernel, besides `float`, `int` and `bool`."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Small:
    """A short vector: an array in Python, and in compiled code a tuple, kept in registers."""

    length: int


@dataclass(frozen=True)
class NativeArray:
    """A vector or a matrix. `width` is the length of its rows, if the kernel relies on it."""

    rank: int
    width: int | None = None


@dataclass(frozen=True)
class Shared:
    """A variable that functions assign, kept in an array so that they all see it change."""

    content: Any


class Depth:
    """How many more calls may nest. Python callers leave this last argument out."""


Vector = NativeArray(1)
Matrix = NativeArray(2)
