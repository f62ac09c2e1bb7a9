"""Functions known only by their samples."""

import math
from typing import overload

import numpy as np

from stdlib_shim.linalg import FloatArray


@overload
def interp(x: float, xs: FloatArray, ys: FloatArray) -> float: ...
@overload
def interp(x: FloatArray, xs: FloatArray, ys: FloatArray) -> FloatArray: ...
def interp(x: float | FloatArray, xs: FloatArray, ys: FloatArray) -> float | FloatArray:
    """The value at `x` of the straight lines through the samples."""
    _check_samples(xs, ys, "interp")
    _check_ascending(xs, "interp")
    first, last = float(xs[0]), float(xs[-1])
    for extreme in (
        (x.min(initial=first), x.max(initial=last)) if isinstance(x, np.ndarray) else [x]
    ):
        if not (first <= extreme <= last or _is_rounded_end(extreme, first, last)):
            raise ValueError(
                f"interp cannot reach {extreme:.12g}: xs runs from {first:.12g} to {last:.12g}"
            )
    return np.interp(x, xs, ys) if isinstance(x, np.ndarray) else float(np.interp(x, xs, ys))


def trapezoid(ys: FloatArray, xs: FloatArray) -> float:
    """The area under the straight lines through the samples."""
    _check_samples(xs, ys, "trapezoid")
    _check_ascending(xs, "trapezoid")
    return float(np.trapezoid(ys, xs))


def polyfit(xs: FloatArray, ys: FloatArray, degree: int) -> FloatArray:
    """The coefficients of the least-squares polynomial, constant term first."""
    _check_samples(xs, ys, "polyfit")
    if degree < 0 or degree % 1:
        raise ValueError(f"polyfit needs a whole degree of 0 or more, not {degree:g}")
    if not (np.isfinite(xs).all() and np.isfinite(ys).all()):
        raise ValueError("polyfit needs finite numbers")
    terms, distinct = int(degree) + 1, len(np.unique(xs))
    if distinct < terms:
        raise ValueError(
            f"polyfit of degree {degree} needs at least {terms} different xs, but has {distinct}"
        )
    if terms == 1:
        return np.array([np.mean(ys)])
    # The fit is made with xs mapped to [-1, 1], where their powers are well apart.
    fitted, (_, rank, _, _) = np.polynomial.Polynomial.fit(xs, ys, terms - 1, full=True)
    if rank != terms:
        raise ValueError(f"these xs cannot settle a polynomial of degree {degree}; try a lower one")
    coefficients = np.asarray(fitted.convert().coef, dtype=float)
    # A term that moves no fitted value by more than rounding does is itself only rounding.
    with np.errstate(over="ignore", invalid="ignore"):
        reach = np.abs(coefficients) * np.abs(xs).max() ** np.arange(len(coefficients))
    coefficients[(reach > 0) & (reach < 1e-14 * np.abs(ys).max())] = 0.0
    return np.pad(coefficients, (0, terms - len(coefficients)))


def _is_rounded_end(x: float, first: float, last: float) -> bool:
    """Whether `x` misses an end by no more than a conversion of units could."""
    slack = 1e-12 * (last - first)
    return any(math.isclose(x, end, rel_tol=1e-12, abs_tol=slack) for end in (first, last))


def _check_samples(xs: FloatArray, ys: FloatArray, caller: str) -> None:
    if np.ndim(xs) != 1 or np.ndim(ys) != 1:
        raise ValueError(f"{caller} needs vectors for xs and ys")
    if len(xs) != len(ys):
        raise ValueError(f"{caller} needs as many ys as xs, but has {len(ys)} and {len(xs)}")
    if not len(xs):
        raise ValueError(f"{caller} needs at least one point")


def _check_ascending(xs: FloatArray, caller: str) -> None:
    in_order = xs[1:] >= xs[:-1]
    if not in_order.all():
        i = int(in_order.argmin())
        raise ValueError(
            f"{caller} needs xs sorted in ascending order, "
            f"but xs[{i}] is {xs[i]:g} and xs[{i + 1}] is {xs[i + 1]:g}"
        )
