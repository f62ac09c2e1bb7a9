"""For languages that do not prove that every path of a function returns."""

from typing import NoReturn


def missing_return(function: str) -> NoReturn:
    raise ValueError(f"`{function}` reached its end without returning a value")
