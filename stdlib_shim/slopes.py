"""Derivatives, by differences over a ladder of steps that finds the function's own scale.

SciPy's `derivative` must be told that scale, and calls the function beyond its domain.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from stdlib_shim.probing import FLOAT_EPSILON, RealFunction, on_floats, probe_at

# Not a round number, so that rounding errors at successive steps do not agree by chance.
_STEP_RATIO = 2.0931


class _Difference(NamedTuple):
    step: float
    slope: float
    change: float  # The most that f moves within the step.
    corner: float  # The slope on the right less that on the left.


def derivative(f: RealFunction, x: float) -> float:
    """The slope of `f` at `x`; one-sided at the edge of its domain."""
    f, x = on_floats(f, "derivative"), float(x)
    if not math.isfinite(x):
        raise ValueError(f"derivative needs a finite point, not {x:g}")
    centre = f(x)
    slope = _settled_slope(f, x, centre, (-1, 1))
    for side in (1, -1):
        if slope is None and math.isnan(probe_at(f, x - side * 1e-6 * (abs(x) or 1e-30))):
            slope = _settled_slope(f, x, centre, (0, side))
    if slope is None:
        raise ValueError(f"the function has no derivative at {x:g}, or is too rough to find it")
    return slope


def _differences(
    f: RealFunction, x: float, centre: float, sides: tuple[int, int]
) -> Iterator[_Difference]:
    """Difference quotients over growing steps, until one leaves the function's domain."""
    nominal = 16 * math.ulp(x) if x else 1e-45
    while nominal < max(1e40, 1e3 * abs(x)):
        step = (abs(x) + nominal) - abs(x)
        first, second = (probe_at(f, x + side * step) if side else centre for side in sides)
        if not math.isfinite(first + second + centre):
            return
        yield _Difference(
            step,
            (second - first) / ((sides[1] - sides[0]) * step),
            max(abs(first - centre), abs(second - centre)),
            ((second - centre) + (first - centre)) / step if sides[0] else 0.0,
        )
        nominal *= _STEP_RATIO


def _settled_slope(
    f: RealFunction, x: float, centre: float, sides: tuple[int, int]
) -> float | None:
    """The slope on which the smallest trustworthy steps agree, if there is one."""
    ladder: list[_Difference] = []
    best: tuple[float, float] | None = None  # Error and slope.
    flat_steps = 0
    for difference in _differences(f, x, centre, sides):
        if not difference.change and not ladder:
            flat_steps += 1
            continue
        if flat_steps and not ladder and _ends_plateau(f, x, centre, difference):
            return 0.0
        ladder.append(difference)
        if len(ladder) == 25 and not flat_steps and difference.change < 2 * ladder[0].change:
            return None  # A jump.
        if len(ladder) < 5:
            continue
        rungs = ladder[-5:]
        slope, error = _extrapolate_to_zero(rungs, power=2 if sides[0] else 1)
        error += _rounding_error(rungs[0], x, centre)
        steepness = rungs[0].change / rungs[0].step
        if best and error > 100 * best[0]:
            break
        if best is None and _has_corner(rungs) and error < 1e-6 * steepness:
            return None
        if len(ladder) == 5 and _fades_to_zero(rungs) and abs(slope) < 1e3 * error:
            return 0.0
        if error < (best[0] if best else 1e-6 * steepness):
            best = error, slope
            if error < 1e-12 * steepness:
                break
    if best:
        return best[1] if abs(best[1]) > 4 * best[0] else 0.0
    if flat_steps < 8:
        return None
    is_saturated = not ladder or (x and ladder[0].step > 1e-3 * abs(x))
    return 0.0 if is_saturated or ladder[-1].change == ladder[0].change else None


def _extrapolate_to_zero(rungs: list[_Difference], power: int) -> tuple[float, float]:
    """Richardson's estimate of the slope at a step of zero, and of its error."""
    nodes = [(rung.step / rungs[0].step) ** power for rung in rungs]
    slopes = [rung.slope for rung in rungs]
    for order in range(1, len(rungs) - 1):
        slopes = [
            fine + (fine - coarse) / (nodes[i + order] / nodes[i] - 1)
            for i, (fine, coarse) in enumerate(pairwise(slopes))
        ]
    return slopes[0], abs(slopes[0] - slopes[1])


def _rounding_error(rung: _Difference, x: float, centre: float) -> float:
    """What the rounding of f's values, and of `x` itself, can do to a slope."""
    return FLOAT_EPSILON * (abs(centre) + rung.change + abs(x * rung.corner)) / rung.step


def _ends_plateau(f: RealFunction, x: float, centre: float, first: _Difference) -> bool:
    """Whether the first change in `f` ends a flat stretch, and is not just rounding."""
    if first.change <= 1e-9 * abs(centre):
        return False
    if x and first.step > 1e-6 * abs(x) and first.change > 1e-12:
        return True
    # Rounding makes a staircase, which is flat again straight after a change.
    return any(
        abs(probe_at(f, x + step) - probe_at(f, x + step * (1 + 1e-6))) > 0
        for step in (-first.step, first.step)
    )


def _has_corner(rungs: list[_Difference]) -> bool:
    """Whether the slopes on the two sides stay apart as the step shrinks."""
    fine, coarse = abs(rungs[0].corner), abs(rungs[-1].corner)
    return fine > 1e-4 * rungs[0].change / rungs[0].step and fine > coarse / 2


def _fades_to_zero(rungs: list[_Difference]) -> bool:
    """Whether the quotients shrink as a power of the step, as those of x^1.5 do at 0."""
    if not all(rung.slope for rung in rungs):
        return False
    ratios = [coarse.slope / fine.slope for fine, coarse in pairwise(rungs)]
    return min(ratios) > 1.05 and max(ratios) < 1.05 * min(ratios)
