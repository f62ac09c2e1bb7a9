"""Definite integrals. SciPy refines what it sees, so the work here is to show it where to look."""

import math
from itertools import pairwise

from stdlib_shim.extras import require
from stdlib_shim.probing import RealFunction, on_floats, probe_at, shrinking_distances

_QUAD_PANELS = 12
# Off the round numbers, where a formula is likeliest to be 0 / 0.
_GRID_SHIFTS = (0.4871, 0.2113, 0.7649, 0.3357, 0.9013, 0.6211, 0.0937, 0.5563)
_DIVERGENT_MESSAGE = "the integral does not converge"


def integrate(f: RealFunction, a: float, b: float) -> float:
    """The integral of `f` from `a` to `b`; either may be infinite."""
    a, b = float(a), float(b)
    if math.isnan(a) or math.isnan(b):
        raise ValueError("a bound of integrate is nan")
    if a == b:
        return 0.0
    if a > b:
        return 0.0 - integrate(f, b, a)
    f = on_floats(f, "integrate")
    low, below = _cut_tail(f, min(b, 0.0), -1.0) if a == -math.inf else (a, 0.0)
    high, above = _cut_tail(f, max(a, 0.0), 1.0) if b == math.inf else (b, 0.0)
    return below + _integrate_finite(f, low, high) + above


def _cut_tail(f: RealFunction, origin: float, direction: float) -> tuple[float, float]:
    """A point towards infinity that has the bulk of `f` behind it, and the integral beyond it."""
    distances = shrinking_distances(origin, max(1e30, 1e15 * abs(origin)), 1.05)[::-1]
    masses = [d * abs(probe_at(f, origin + direction * d)) for d in distances]
    peak = max((mass for mass in masses if mass > 0), default=0.0)
    last = max((i for i, mass in enumerate(masses) if mass > 1e-18 * peak), default=0)
    if last + 1 < len(masses):
        cut = origin + direction * distances[last + 1]
        f(cut)  # If the tail seems to end only because f fails there, that is the error.
        if math.isnan(masses[last + 1]):
            raise ValueError(_DIVERGENT_MESSAGE)
        return cut, 0.0
    if not max(masses[-50:]) < 0.9 * max(masses[-150:-100]):
        raise ValueError(_DIVERGENT_MESSAGE)
    reach = direction * distances[-1]
    tail = _quad_panels(lambda u: f(origin + reach / u) * abs(reach) / u**2, [0.0, 1.0], peak)
    return origin + reach, tail


def _integrate_finite(f: RealFunction, low: float, high: float) -> float:
    tallest, summit = 0.0, low

    def watched(x: float) -> float:
        nonlocal tallest, summit
        value = f(x)
        if abs(value) > tallest:
            tallest, summit = abs(value), x
        return value

    landmarks = [low, high, 0.0] if low < 0 < high else [low, high]
    width = (high - low) / _QUAD_PANELS
    mass = width * sum(abs(f(low + (i + _GRID_SHIFTS[0]) * width)) for i in range(_QUAD_PANELS))
    graded = [edge for mark in landmarks for edge in _edges_near(f, mark, low, high, mass)]
    totals: list[float] = []
    # One grid can miss a jump beside an edge, or half of a peak, so two must agree.
    for shift in _GRID_SHIFTS:
        panels = 128 * _QUAD_PANELS if totals and not tallest else _QUAD_PANELS
        grid = {low + (i + shift) * (high - low) / panels for i in range(panels)}
        grid.update(landmarks, (origin + (0.5 + shift) * offset for origin, offset in graded))
        total = _quad_panels(watched, sorted(grid), mass)
        if any(abs(total - other) <= 3e-8 * abs(total) + 1e-12 * mass for other in totals):
            return total
        totals.append(total)
        is_new = all(abs(summit - x) > 1e-4 * min(width, abs(summit) or width) for x in landmarks)
        if is_new and tallest * width > 8 * abs(total):
            graded += _edges_near(f, summit, low, high, abs(total), singular=False)
    raise ValueError(_DIVERGENT_MESSAGE)


def _edges_near(
    f: RealFunction, origin: float, low: float, high: float, mass: float, singular: bool = True
) -> list[tuple[float, float]]:
    """Edges, as (origin, offset), that close in as far as `f` has a bulk of its own there."""
    edges = []
    for direction, room in ((-1, origin - low), (1, high - origin)):
        distances = shrinking_distances(origin, min(room / 2, (high - low) / _QUAD_PANELS), 4.0)
        masses = [d * abs(probe_at(f, origin + direction * d)) for d in distances]
        masses = [0.0 if math.isnan(value) else value for value in masses]
        closest = masses[5:] if singular else []
        if len(closest) > 3 and all(0 < 0.99 * out <= inner for out, inner in pairwise(closest)):
            raise ValueError(f"{_DIVERGENT_MESSAGE} at {origin:g}")
        least = 1e-7 * max(mass, *masses, 0.0)
        for i in range(len(masses) - 5, 0, -1):
            is_peak = masses[i] > least and masses[i] >= masses[i - 1]
            if is_peak and masses[i] > 10 * max(masses[i + 4 :]):
                edges += [(origin, direction * d) for d in distances[: i + 3]]
                break
    return edges


def _quad_panels(f: RealFunction, edges: list[float], mass: float) -> float:
    """SciPy's integral over the panels. `mass` estimates that of |f|, to tell zero from noise."""
    quad = require("scipy.integrate", "integrate").quad
    total, error, report, *trouble = quad(
        f,
        edges[0],
        edges[-1],
        points=edges[1:-1] or None,
        epsabs=1e-13 * mass,
        epsrel=1e-10,
        limit=len(edges) + 20_000,
        full_output=True,
    )
    pieces = report["rlist"][: report["last"]]
    mass = max(mass, float(abs(pieces).sum()))
    # Extrapolation gives a divergent integral a finite value, on the wrong side of the plain sum.
    worst = pieces[report["elist"][: len(pieces)].argmax()]
    gain = total - pieces.sum()
    overshot = gain * worst < 0 and abs(gain) > abs(worst) > 1e-9 * mass
    accurate = error <= 1e-7 * abs(total) + 1e-12 * mass
    if not math.isfinite(total):
        raise ValueError(_DIVERGENT_MESSAGE)
    if overshot or not accurate or "divergent" in "".join(trouble):
        total = _bisect_panels(f, edges, mass)
    return 0.0 if abs(total) <= 1e-14 * mass else float(total)


def _bisect_panels(f: RealFunction, edges: list[float], mass: float) -> float:
    """The integral without extrapolation, which gives up on many corners or jumps."""

    def finite(x: float) -> float:
        value = probe_at(f, x)
        if math.isnan(value):
            raise ValueError(f"{_DIVERGENT_MESSAGE} at {x:g}")
        return value

    total, error, report = require("scipy.integrate", "integrate").quad_vec(
        finite,
        edges[0],
        edges[-1],
        points=edges[1:-1],
        epsabs=1e-13 * mass,
        epsrel=1e-9,
        norm=abs,
        limit=len(edges) + 5000,
        full_output=True,
    )
    starts, ends = report.intervals.T
    slivers = report.integrals[ends - starts < 1e-13 * abs(ends)]
    # What is left in panels too thin to halve belongs to a pole.
    if not error + abs(slivers).sum() <= 1e-7 * abs(total) + 1e-12 * mass:
        raise ValueError(_DIVERGENT_MESSAGE)
    return float(total)
