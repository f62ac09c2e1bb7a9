"""Comparing and rounding numbers that a change of unit has left a hair off."""

import math
from collections.abc import Callable
from typing import Any

# Far above the error of a few conversions, and far below any measurement.
ROUNDING_TOLERANCE = 1e-12


def compare(a: Any, b: Any) -> float:
    """`a - b` as a bare number, or 0 if the two differ only by rounding."""
    if hasattr(a, "units"):
        a, b = a.magnitude, b.m_as(a.units) if hasattr(b, "units") else b
    if isinstance(a, int | float) and isinstance(b, int | float):
        return 0.0 if math.isclose(a, b, rel_tol=ROUNDING_TOLERANCE) else a - b
    difference: Any = a - b
    return difference * (abs(difference) > ROUNDING_TOLERANCE * abs(a))  # type: ignore[no-any-return]


def snap(x: Any) -> Any:
    """`x`, or the whole or half number from which it differs only by rounding."""
    if isinstance(x, int | float):
        half = round(2 * x) / 2 if abs(x) < 1e10 else x
        return half if math.isclose(x, half, rel_tol=ROUNDING_TOLERANCE) else x
    half = (2 * x).round() / 2
    is_close = (abs(x - half) <= ROUNDING_TOLERANCE * abs(x)) & (abs(x) < 1e10)
    return _numpy().where(is_close, half, x)


def quotient(a: Any, b: Any) -> Any:
    """`a // b`, where 1 // 0.1 is 10."""
    return snap(a / b) // 1


def remainder(a: Any, b: Any) -> Any:
    """`a % b`, where 1 % 0.1 is 0."""
    return (a % b) * (snap(a / b) % 1 != 0) + 0.0


def nearest(x: Any) -> Any:
    """The nearest whole number. Unlike Python's `round`, it takes a half away from zero."""
    if isinstance(x, int | float):
        whole = math.trunc(x)
        return whole + sign(x) if abs(x - whole) >= 0.5 else whole
    numpy = _numpy()
    return numpy.trunc(x) + numpy.sign(x) * (abs(x - numpy.trunc(x)) >= 0.5)


def sign(x: Any) -> Any:
    return (x > 0) * 1 - (x < 0) * 1


def round_to(x: Any, step: Any) -> Any:
    return _multiple_of(x, step, nearest)


def floor_to(x: Any, step: Any) -> Any:
    return _multiple_of(x, step, lambda steps: steps // 1)


def ceil_to(x: Any, step: Any) -> Any:
    return _multiple_of(x, step, lambda steps: -(-steps // 1))


def _multiple_of(x: Any, step: Any, whole: Callable[[Any], Any]) -> Any:
    if not step > 0:
        raise ValueError(f"the step must be above zero, not {step:g}")
    if isinstance(x, int) and isinstance(step, int):
        # Only the remainder goes through a float, so huge numbers stay exact.
        steps, rest = divmod(abs(x), step)
        return (sign(x) * steps + int(whole(sign(x) * rest / step))) * step
    steps, per_unit = whole(snap(x / step)), snap(1 / step)
    # 3 / 10 is 0.3, but 3 * 0.1 is not.
    return (steps / per_unit if per_unit % 1 == 0 else steps * step) + 0.0


def _numpy() -> Any:
    import numpy

    return numpy
