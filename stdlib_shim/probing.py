"""How the solvers call a function whose scale and domain they do not know."""

import math
import sys
from collections.abc import Callable

RealFunction = Callable[[float], float]

FLOAT_EPSILON = sys.float_info.epsilon


def on_floats(f: RealFunction, caller: str) -> RealFunction:
    """`f`, taking and giving Python floats, with nan as an error."""

    def call(x: float) -> float:
        value = float(f(float(x)))
        if value != value:
            raise ValueError(f"the function given to {caller} is nan at {x:g}")
        return value

    return call


def probe_at(f: RealFunction, x: float) -> float:
    """`f(x)`, or nan where it has no finite value; for points that the answer may not need."""
    try:
        value = f(x)
    except (ArithmeticError, ValueError):
        return math.nan
    return value if math.isfinite(value) else math.nan


def shrinking_distances(origin: float, longest: float, ratio: float) -> list[float]:
    """Distances from `origin` that fall by `ratio` as far as floats allow, or 60 decades."""
    shortest = max(64 * math.ulp(origin), 1e-60 * longest)
    distances = []
    while longest > shortest:
        distances.append(longest)
        longest /= ratio
    return distances
