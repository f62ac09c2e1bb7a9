"""Finding the argument at which a function is zero, or least."""

import math

from stdlib_shim.extras import require
from stdlib_shim.probing import (
    FLOAT_EPSILON,
    RealFunction,
    on_floats,
    probe_at,
    shrinking_distances,
)

_MINIMIZE_GRID = 64


def root(f: RealFunction, low: float, high: float) -> float:
    """An `x` between the bounds where `f` is zero; `f` must have opposite signs at them."""
    optimize = require("scipy.optimize", "root")
    f = on_floats(f, "root")
    low, high = _search_bounds(low, high, "root")
    at_low, at_high = f(low), f(high)
    if at_low == 0 or at_high == 0:
        return low if at_low == 0 else high
    if (at_low > 0) == (at_high > 0):
        sign = "positive" if at_low > 0 else "negative"
        raise ValueError(
            f"root needs a change of sign, but the function is {sign} at both {low:g} and {high:g}"
        )
    # With next to no absolute tolerance, a root of any size gets all its digits.
    x, report = optimize.brentq(
        f, low, high, xtol=1e-300, maxiter=10_000, full_output=True, disp=False
    )
    if low <= 0 <= high and abs(x) < 1e-9 * (high - low) and probe_at(f, 0.0) == 0:
        return 0.0
    if not report.converged:
        raise ValueError(f"root did not converge between {low:g} and {high:g}")
    if not _vanishes_at(f, x, low, high, noise=1e-10 * min(abs(at_low), abs(at_high))):
        raise ValueError(f"no root found: the function jumps across zero at {x:g}")
    return float(x)


def minimize(f: RealFunction, low: float, high: float) -> float:
    """The `x` between the bounds, or at one, where `f` is least."""
    f = on_floats(f, "minimize")
    low, high = _search_bounds(low, high, "minimize")
    landmarks = [low, high, 0.0] if low < 0 < high else [low, high]
    samples = _sample_for_minimum(f, low, high, landmarks)
    found = [_descend(f, left, x, right) for left, x, right in _deepest_dips(samples)]
    least, x, width = min((f(x), x, width) for x, width in found)
    if least == -math.inf or _is_bottomless(f, x, width, low, high):
        raise ValueError(f"no minimum found: the function falls without limit near {x:g}")
    if least == math.inf:
        raise ValueError("the function given to minimize is infinite wherever it was tried")
    for landmark in sorted(landmarks, key=lambda point: abs(point - x)):
        if probe_at(f, landmark) <= least + 2 * FLOAT_EPSILON * abs(least):
            return landmark
    return _polish_minimum(f, x, min(width / 8, (x - low) / 2, (high - x) / 2))


def _search_bounds(low: float, high: float, caller: str) -> tuple[float, float]:
    if not math.isfinite(high - low):
        raise ValueError(f"{caller} needs finite bounds, not {low:g} and {high:g}")
    return float(min(low, high)), float(max(low, high))


def _vanishes_at(f: RealFunction, x: float, low: float, high: float, noise: float) -> bool:
    """Whether `f` shrinks towards `x`, as it does at a root but not at a pole or a jump."""

    def size(distance: float) -> float:
        return max(abs(f(max(low, x - distance))), abs(f(min(high, x + distance))))

    step = max(16 * math.ulp(x), 1e-299)
    near = size(step)
    return near <= noise or near < size(1e6 * step) / 2 or (f(x) == 0 and near < size(1e12 * step))


def _sample_for_minimum(
    f: RealFunction, low: float, high: float, landmarks: list[float]
) -> list[tuple[float, float]]:
    """Sorted points (x, f(x)): evenly spaced, and ever closer to each landmark."""
    spacing = (high - low) / _MINIMIZE_GRID
    values = {x: probe_at(f, x) for x in landmarks}
    # Off the round numbers, where a formula is likeliest to be 0 / 0.
    for step in range(_MINIMIZE_GRID):
        x = low + (step + 0.4871) * spacing
        values[x] = f(x)
    for landmark in landmarks:
        for distance in shrinking_distances(landmark, spacing, 3.0):
            for x in (landmark - distance, landmark + distance):
                if low < x < high:
                    values[x] = probe_at(f, x)
    return sorted((x, value) for x, value in values.items() if not math.isnan(value))


def _deepest_dips(samples: list[tuple[float, float]]) -> list[tuple[float, float, float]]:
    """The few lowest samples that are below their neighbours, as (left, x, right)."""
    padded = [samples[0], *samples, samples[-1]]
    dips = sorted(
        (value, left - right, left, x, right)
        for (left, before), (x, value), (right, after) in zip(
            padded, samples, padded[2:], strict=False
        )
        if value <= before and value <= after and (value < max(before, after) or left == x)
    )
    return [dip[2:] for dip in dips[:8]]


def _descend(f: RealFunction, left: float, x: float, right: float) -> tuple[float, float]:
    """The lowest point of a dip around `x`, and the dip's width."""
    optimize = require("scipy.optimize", "minimize")
    width = right - left
    if not width:
        return x, width
    # SciPy's tolerance is relative to the offset, so a second round gains as many digits again.
    for _ in range(2):
        result = optimize.minimize_scalar(
            lambda offset, centre=x: f(min(right, max(left, centre + offset * width))),
            bounds=((left - x) / width, (right - x) / width),
            method="bounded",
            options={"xatol": 1e-12},
        )
        if not result.fun < f(x):
            break
        x = min(right, max(left, x + float(result.x) * width))
    return x, width


def _is_bottomless(f: RealFunction, x: float, width: float, low: float, high: float) -> bool:
    """Whether `f` falls no more slowly the closer it gets to `x`, as at a pole."""
    step = max(1e-8 * width, 256 * math.ulp(x))
    edge = min((low, high), key=lambda bound: abs(bound - x))
    if math.isnan(probe_at(f, edge)) and probe_at(f, (x + edge) / 2) < f(x):
        step = max(step, abs(x - edge))
    falls = []
    for signed in (-step, step):
        if low <= x + 1e4 * signed <= high:
            near, middle, far = (probe_at(f, x + signed * scale) for scale in (1, 1e2, 1e4))
            falls.append(near < middle - 0.8 * (far - middle) and middle - near > 1e-6 * abs(near))
    return any(falls)


def _polish_minimum(f: RealFunction, x: float, step: float) -> float:
    """Newton's step: values fix a smooth minimum to half the digits that slopes do."""
    centre = f(x)
    for h in (step, step / 16):
        far_left, left, right, far_right = (probe_at(f, x + k * h) for k in (-2, -1, 1, 2))
        bend = left - 2 * centre + right
        if bend > 0:
            better = x - h * (8 * (right - left) - (far_right - far_left)) / (12 * bend)
            if abs(better - x) < h and f(better) <= centre + 4 * FLOAT_EPSILON * abs(centre):
                return better
    return x
