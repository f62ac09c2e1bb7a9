"""Initial value problems, by SciPy's LSODA, which finds out for itself whether they are stiff."""

import math
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np

from stdlib_shim.extras import require
from stdlib_shim.linalg import FloatArray, describe_shape

OdeFunction = Callable[[float, Any], Any]

ODE_RELATIVE_TOLERANCE = 1e-12
# As a fraction of each component's own size.
ODE_ABSOLUTE_TOLERANCE = 1e-14
_ODE_PROGRESS_DELAY = 1.0
# Between two output times. A run that needs more may be stuck, so it starts again, watched.
_STEPS_AT_REST = 2000
_UNWATCHED_STEPS = 10_000
_INSIDE_ODE = ContextVar("inside_ode", default=False)


class _OdeStalledError(ValueError):
    """The solver cannot get past a time at the tolerances it was given."""

    def __init__(self, t: float) -> None:
        super().__init__(t)
        self.t = t

    def __str__(self) -> str:
        return f"ode cannot get past t = {self.t:g}: the solution diverges or changes too abruptly"


class _OdeNotFiniteError(ValueError):
    def __str__(self) -> str:
        return f"the solution of ode diverges or is nan by t = {self.args[0]:g}"


def ode(
    f: OdeFunction, y0: float | FloatArray, times: FloatArray, *, copy_y: bool = False
) -> FloatArray:
    """The solution of y' = f(t, y) at `times`, starting from `y0` at the first of them.

    A vector `y` is the solver's own memory, so an `f` that may keep or change it needs `copy_y`.
    """
    start, times = np.array(y0, dtype=float), np.array(times, dtype=float)
    _check_ode_arguments(start, times)
    if times[0] == times[-1] or not start.size:
        return np.full(times.shape + start.shape, start)
    problem = _OdeProblem(f, start, times, copy_y)
    try:
        path = _tighten_path(problem, *_first_path(problem))
    finally:
        problem.clear_progress()
    return path.reshape(times.shape + start.shape)


class _OdeProblem:
    """Runs the solver and, where that is worth its cost, watches it from inside the derivative."""

    def __init__(self, f: OdeFunction, start: FloatArray, times: FloatArray, copy_y: bool) -> None:
        self.f, self.shape, self.start, self.times = f, start.shape, start.ravel(), times
        self.origin, self.span = float(times[0]), float(times[-1] - times[0])
        # Longer steps could pass over a pulse that the output times would show.
        self.longest_step = abs(self.span) / min(max(len(times), 64), 1000)
        self.calls, self.budget = 0, math.inf
        self.latest = self.origin
        self.checkpoints: list[float] = []
        # A Jacobian takes a call for each component, all at one time.
        self.window = 1024 + 8 * start.size
        self.on_terminal = sys.stderr is not None and sys.stderr.isatty()
        self.next_report = time.monotonic() + _ODE_PROGRESS_DELAY
        self.has_reported = self.drops_underflow = False
        self.is_watched = copy_y or self.on_terminal or _INSIDE_ODE.get()

    def slope(self, t: float, y: FloatArray) -> Any:
        self.calls += 1
        self.latest = t
        if not self.calls % self.window:
            self._check_progress(t, y)
        slope = self.f(t, y.copy() if self.shape else y.item())
        if getattr(slope, "shape", ()) != self.shape and np.shape(slope) != self.shape:
            raise ValueError(
                f"the function given to ode must return {describe_shape(self.shape)}, "
                f"like y0, not {describe_shape(np.shape(slope))}"
            )
        return np.where(np.abs(slope) < 1e-270, 0.0, slope) if self.drops_underflow else slope

    def run(self, tolerances: FloatArray, budget: float = math.inf) -> FloatArray:
        """The path with these absolute tolerances, in at most `budget` calls."""
        if not self.is_watched and budget == math.inf:
            if (path := self._run_unwatched(tolerances)) is not None:
                return path
            self.is_watched = True
        self.calls, self.budget = 0, budget
        start, times = self.start, self.times
        pieces: list[FloatArray] = []
        while True:
            try:
                # After a hop, the first time is not one that was asked for.
                pieces.append(self._solve(start, times, tolerances)[bool(pieces) :])
                return np.concatenate(pieces)
            except _OdeNotFiniteError:
                # LSODA itself makes nan of slopes that have decayed almost to the smallest float.
                if self.drops_underflow:
                    raise
                self.drops_underflow, self.calls = True, 0
            except _OdeStalledError as stall:
                if self.calls > budget or abs(stall.t - times[0]) <= 1e-6 * abs(stall.t):
                    raise
                rows, start, times = self._hop(stall, start, times, tolerances)
                pieces.append(rows[bool(pieces) :])

    def _run_unwatched(self, tolerances: FloatArray) -> FloatArray | None:
        """The path, if all goes well with nothing between the solver and `f`."""
        f = self.f
        slope = f if self.shape else lambda t, y: f(t, y.item())
        try:
            with _inside_ode():
                path, self.calls = _lsoda_path(
                    slope, self.start, self.times, tolerances, self.longest_step, _UNWATCHED_STEPS
                )
        except RuntimeError:  # SciPy's, for a slope of the wrong shape.
            return None
        return path if path is not None and np.isfinite(path).all() else None

    def _hop(
        self, stall: _OdeStalledError, start: FloatArray, times: FloatArray, tolerances: FloatArray
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Cross a jump in the derivative that needs finer steps than floats have.

        Gives the rows up to the jump, and the state and times with which to go on.
        """
        gap = math.copysign(1e-11 * stall.t, self.span)
        before, after = stall.t - gap, stall.t + gap
        early, late = times[(times - before) / gap < 0], times[(times - after) / gap > 1]
        path = self._solve(start, np.append(early, before), tolerances)
        near, far = (
            np.array([np.ravel(self.slope(stall.t + k * gap, path[-1])) for k in (-reach, reach)])
            for reach in (1, 100)
        )
        if not (np.abs(near) / 2 <= np.abs(far)).all():
            raise stall  # A pole, not a jump.
        within = np.tile(path[-1], (len(times) - len(early) - len(late), 1))
        state = path[-1] + (gap * near).sum(axis=0)
        return np.concatenate((path[:-1], within)), state, np.append(after, late)

    def _solve(self, start: FloatArray, times: FloatArray, tolerances: FloatArray) -> FloatArray:
        if times[0] == times[-1]:
            return np.tile(start, (len(times), 1))
        self.checkpoints = []
        # SciPy's LSODA cannot be started from inside itself.
        method = _runge_kutta_path if _INSIDE_ODE.get() else _lsoda_path
        with _inside_ode():
            path, _ = method(self.slope, start, times, tolerances, self.longest_step)
        if path is None:
            raise _OdeStalledError(self.latest)
        finite = np.isfinite(path).all(axis=1)
        if not finite.all():
            raise _OdeNotFiniteError(times[finite.argmin()])
        return path

    def clear_progress(self) -> None:
        if self.has_reported:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def _check_progress(self, t: float, y: FloatArray) -> None:
        if not np.isfinite(y).all():
            raise _OdeNotFiniteError(t)
        past = self.checkpoints
        stuck = len(past) > 0 and abs(t - past[-1]) <= 1e-14 * abs(t)
        crawling = len(past) >= 100 and abs(t - past[-100]) <= 1e-5 * abs(t - self.origin)
        if stuck or crawling or self.calls > self.budget:
            raise _OdeStalledError(t)
        past.append(t)
        if self.on_terminal and time.monotonic() >= self.next_report:
            done = (t - self.origin) / self.span
            print(f"\rode: {done:4.0%}", end="", file=sys.stderr, flush=True)
            self.next_report, self.has_reported = time.monotonic() + 0.1, True


@contextmanager
def _inside_ode() -> Iterator[None]:
    token = _INSIDE_ODE.set(True)
    try:
        yield
    finally:
        _INSIDE_ODE.reset(token)


def _lsoda_path(
    f: OdeFunction,
    start: FloatArray,
    times: FloatArray,
    tolerances: FloatArray,
    longest: float,
    most_steps: int = 2**31 - 1,
) -> tuple[FloatArray | None, int]:
    """The path, or None if the solver gave up, and the number of calls that it made."""
    scipy_integrate = require("scipy.integrate", "ode")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", scipy_integrate.ODEintWarning)
        path, report = scipy_integrate.odeint(
            f,
            start,
            times,
            tfirst=True,
            rtol=ODE_RELATIVE_TOLERANCE,
            atol=tolerances,
            tcrit=times[-1:],
            hmax=longest,
            mxstep=most_steps,
            full_output=True,
        )
    return (path, int(report["nfe"].max())) if "successful" in report["message"] else (None, 0)


def _runge_kutta_path(
    f: OdeFunction, start: FloatArray, times: FloatArray, tolerances: FloatArray, longest: float
) -> tuple[FloatArray | None, int]:
    result = require("scipy.integrate", "ode").solve_ivp(
        lambda t, y: f(float(t), y),
        (times[0], times[-1]),
        start,
        method="DOP853",
        dense_output=True,
        rtol=ODE_RELATIVE_TOLERANCE,
        atol=tolerances,
        max_step=longest,
    )
    return result.sol(times).T if result.success else None, result.nfev


def _first_path(problem: _OdeProblem) -> tuple[FloatArray, FloatArray]:
    """A path, and its tolerances, from a guess at each component's size."""
    slope = np.asarray(problem.slope(problem.origin, problem.start), dtype=float).ravel()
    if not slope.any():
        # A system at rest waits for a pulse, such as a dose, and gives no sign of its coming.
        problem.longest_step = abs(problem.span) / _STEPS_AT_REST
    if not np.isfinite(slope).all():
        raise ValueError(f"the function given to ode is not finite at t = {problem.origin:g}")
    at_zero = problem.start == 0
    sizes = np.where(at_zero, np.abs(slope * problem.span) / 100, np.abs(problem.start))
    unknown = sizes == 0
    sizes[unknown] = 1.0 if unknown.all() else sizes[~unknown].min()
    tolerances = np.maximum(ODE_ABSOLUTE_TOLERANCE * sizes, 1e-300)
    # Jumps and rounding noise stall a component whose size was guessed too small.
    for _ in range(6 if unknown.any() else 0):
        try:
            return problem.run(tolerances), tolerances
        except _OdeStalledError:
            tolerances[unknown] *= 1e4
    return problem.run(tolerances), tolerances


def _tighten_path(problem: _OdeProblem, path: FloatArray, tolerances: FloatArray) -> FloatArray:
    """Solve again while a component turns out, or decays, too small for its tolerance."""
    # Rounding noise in `f` can put a tolerance out of reach. A faint tail is worth less effort
    # than a component that is faint throughout.
    peaks = np.abs(path).max(axis=0)
    is_faint = ((peaks > 0) & (peaks < 1e8 * tolerances)).any()
    budget = 10 * problem.calls + (200_000 if is_faint else 25_000)
    for leap in (1.0, 1e-20, 1e-60, 1e-200):
        sizes = _smallest_sizes(path)
        coarse = tolerances > 1e-8 * sizes
        if not coarse.any():
            return path
        # A size below the tolerance is only an upper bound.
        sizes = np.where(sizes < tolerances, sizes * leap, sizes)
        tighter = np.where(coarse, np.maximum(1e-11 * sizes, 1e-250), tolerances)
        if (tighter >= tolerances).all():
            break
        try:
            path, tolerances = problem.run(tighter, budget), tighter
        except _OdeStalledError:
            break
    # What no tolerance resolves is rounding noise around zero.
    path[1:][np.abs(path[1:]) < 100 * tolerances] = 0.0
    return path


def _smallest_sizes(path: FloatArray) -> FloatArray:
    """How small each component gets, not counting exact zeros or a passage through zero."""
    sizes = np.abs(path[1:])
    sizes[1:-1] = np.maximum(sizes[1:-1], np.minimum(sizes[:-2], sizes[2:]))
    return np.asarray(sizes.min(axis=0, where=sizes > 0, initial=math.inf))


def _check_ode_arguments(start: FloatArray, times: FloatArray) -> None:
    if start.ndim > 1:
        raise ValueError(f"ode needs a scalar or a vector as y0, not {describe_shape(start.shape)}")
    if times.ndim != 1 or not times.size:
        raise ValueError("ode needs a vector of at least one time")
    if not (np.isfinite(start).all() and np.isfinite(times).all()):
        raise ValueError("ode needs finite numbers in y0 and times")
    steps = np.diff(times)
    if (steps > 0).any() and (steps < 0).any():
        raise ValueError("ode needs its times sorted, in ascending or descending order")
