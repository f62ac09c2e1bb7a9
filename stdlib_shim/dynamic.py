"""Mistakes in a dynamically typed program, which count only if the run reaches them."""

from typing import Any


def stop_with(message: str, *operands: object) -> Any:
    """Raise the error. The operands are passed so that their calls are made first."""
    raise ValueError(message)
