"""UL's `assert` and `assert_eq`."""

import math
from typing import Any

from stdlib_shim.printing import show

_DEFAULT_TOLERANCE = 1e-9


def assert_true(condition: bool, message: str = "") -> None:
    if not condition:
        raise AssertionError(message)


def assert_close(a: Any, b: Any, tolerance: float | None = None, *, unit: str = "") -> None:
    """Require two numbers or arrays to agree within `tolerance`, or else to nine digits."""
    if isinstance(a, int) and isinstance(b, int):
        agrees = abs(a - b) <= (tolerance or 0)
    else:
        xs, ys = (x.ravel().tolist() if hasattr(x, "ravel") else [x] for x in (a, b))
        if tolerance is None:
            # Relative to the largest entry, so that a computed zero may be a hair off.
            sizes = (abs(each) for each in xs + ys if math.isfinite(each))
            limit = _DEFAULT_TOLERANCE * max(sizes, default=0.0)
        else:
            limit = tolerance * (1 + _DEFAULT_TOLERANCE)
        agrees = getattr(a, "shape", ()) == getattr(b, "shape", ()) and all(
            x == y or abs(x - y) <= limit for x, y in zip(xs, ys, strict=True)
        )
    if not agrees:
        first, second = (f"{show(x, '.12g')} {unit}".rstrip() for x in (a, b))
        step = f"delta_{unit}" if unit in ("degC", "degF") else unit
        within = "" if tolerance is None else f" to within {tolerance:g} {step}".rstrip()
        raise AssertionError(f"{first} is not {second}{within}")
