import io
import math
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

from stdlib_shim import odes
from stdlib_shim.odes import ode

TIMES = np.linspace(0, 5, 11)


@pytest.mark.parametrize("size", [1e-12, 1, 1e16])
@pytest.mark.parametrize("tau", [1e-12, 1, 1e16])
@pytest.mark.parametrize(
    ("f", "y0", "exact"),
    [
        (lambda t, y: -y, 1, lambda t: np.exp(-t)),
        (lambda t, y: -40 * y, 1, lambda t: np.exp(-40 * t)),
        (lambda t, y: 1 - y, 0, lambda t: 1 - np.exp(-t)),
        (lambda t, y: t**3, 0, lambda t: t**4 / 4),
        (lambda t, y: 1e9 * (1 - y), 0, lambda t: 1.0 * (t > 0)),
        (lambda t, y: float(t > 1.2), 0, lambda t: np.maximum(t - 1.2, 0)),
        (lambda t, y: float(2.1 < t < 2.3), 1, lambda t: 1 + 0.2 * (t > 2.3)),
        (lambda t, y: 1.0, 1e-30, lambda t: t + 1e-30),
        (lambda t, y: float(t > 1.2), 1e-9, lambda t: 1e-9 + np.maximum(t - 1.2, 0)),
        (lambda t, y: 0.0, 0, lambda t: 0 * t),
    ],
)
def test_scalar_problems_at_every_scale(f, y0, exact, tau, size):
    path = ode(lambda t, y: size / tau * f(t / tau, y / size), y0 * size, TIMES * tau)
    assert_allclose(path, size * exact(TIMES), rtol=1e-8)


def test_components_of_very_different_size():
    path = ode(lambda t, y: np.array([y[1] * 1e28, -y[0] * 1e-28]), np.array([1e16, 0]), TIMES)
    assert_allclose(path, np.column_stack([1e16 * np.cos(TIMES), -1e-12 * np.sin(TIMES)]), 1e-8)


def test_robertsons_stiff_reaction():
    def rates(t, y):
        a, b, c = 0.04 * y[0], 1e4 * y[1] * y[2], 3e7 * y[1] ** 2
        return np.array([b - a, a - b - c, c])

    end = ode(rates, np.array([1.0, 0, 0]), np.array([0, 40]))[-1]
    assert_allclose(end, [0.7158270687, 9.185534765e-6, 0.2841637457], rtol=1e-8)


def test_an_orbit_closes():
    def gravity(t, y):
        return np.concatenate([y[2:], -y[:2] / math.hypot(*y[:2]) ** 3])

    start = np.array([0.5, 0, 0, math.sqrt(3)])
    assert_allclose(ode(gravity, start, np.array([0, 2 * math.pi]))[-1], start, atol=1e-8)


def test_a_component_driven_only_by_rounding_stays_at_zero():
    def f(t, y):
        return np.array([-y[0], math.sin(t) ** 2 + math.cos(t) ** 2 - 1])

    path = ode(f, np.array([1.0, 0]), TIMES)
    assert_allclose(path, np.column_stack([np.exp(-TIMES), 0 * TIMES]), rtol=1e-8, atol=1e-14)


@pytest.mark.parametrize("times", [[3, 2, 0], [1], [1, 1, 2, 2, 3], [1e6, 1e6 + 1]])
def test_times_may_fall_repeat_or_start_late(times):
    times = np.array(times)
    assert_allclose(ode(lambda t, y: y, 1.0, times), np.exp(times - times[0]), rtol=1e-8)


def test_the_function_gets_floats_or_its_own_array_within_the_times():
    def scribble(t, y):
        slope = -y
        y[:] = 99
        return slope

    def decay(t, y):
        assert type(t) is float and type(y) is float and 0 <= t <= 5
        return -y

    assert_allclose(ode(scribble, np.ones(1), TIMES, copy_y=True)[:, 0], ode(decay, 1, TIMES))


def test_a_plain_run_has_nothing_between_scipy_and_the_function():
    callers = []

    def swing(t, y):
        callers.append(sys._getframe(1).f_code.co_name)
        return np.array([y[1], -y[0]])

    assert_allclose(ode(swing, np.array([1.0, 0]), TIMES)[:, 0], np.cos(TIMES), rtol=1e-8)
    assert set(callers[1:]) == {"odeint"}


def test_many_steps_between_two_times():
    end = ode(lambda t, y: np.array([y[1], -y[0]]), np.array([1.0, 0]), np.array([0, 1000]))[-1]
    assert_allclose(end, [math.cos(1000), -math.sin(1000)], rtol=1e-8)


def test_decay_past_the_smallest_float():
    times = np.array([0, 400, 2000, 1e5])
    assert_allclose(ode(lambda t, y: -y, 1.0, times), np.exp(-times), rtol=1e-8)


def test_problems_nest():
    path = ode(lambda t, y: ode(lambda s, z: 1.0, 1.0, np.array([0, t]))[-1], 0.0, TIMES)
    assert_allclose(path, TIMES**2 / 2 + TIMES, rtol=1e-8)


@pytest.mark.parametrize(
    ("f", "y0", "times", "message"),
    [
        (lambda t, y: y**2, 1.0, TIMES, "past t = 1: the solution diverges"),
        (lambda t, y: 1 + y * y, 0.0, TIMES, "past t = 1.5708"),
        (lambda t, y: 1 / (2 - t * t), 1.0, TIMES, "past t = 1.41421"),
        (lambda t, y: 1000 * y, 1.0, TIMES, "diverges"),
        (lambda t, y: -math.copysign(1, y), 1.0, TIMES, "past t = 1"),
        (lambda t, y: math.nan if t > 1 else 1.0, 1.0, TIMES, "nan|diverges"),
        (lambda t, y: math.nan, 1.0, TIMES, "not finite at t = 0"),
        (lambda t, y: y, 1.0, [0, 2, 1], "sorted"),
        (lambda t, y: y, 1.0, [], "at least one time"),
        (lambda t, y: y[:1], np.ones(2), TIMES, "a vector of 2, like y0, not a vector of 1"),
        (lambda t, y: 1.0, np.ones(2), TIMES, "not a scalar"),
        (lambda t, y: y[: 1 + (t < 1)], np.ones(2), TIMES, "like y0, not a vector of 1"),
    ],
)
def test_errors(f, y0, times, message):
    with pytest.raises(ValueError, match=message):
        ode(f, y0, times)


def test_the_functions_error_propagates_and_nothing_else_is_said(capfd):
    with pytest.raises(ZeroDivisionError):
        ode(lambda t, y: 1 / (t < 1), 1.0, TIMES)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_on_a_terminal(terminal, monkeypatch):
    stderr = io.StringIO()
    stderr.isatty = lambda: terminal
    monkeypatch.setattr("sys.stderr", stderr)
    monkeypatch.setattr(odes, "_ODE_PROGRESS_DELAY", 0)
    ode(lambda t, y: math.cos(100 * t), 1.0, TIMES)
    assert ("%" in stderr.getvalue()) == stderr.getvalue().endswith("\r\x1b[K") == terminal


def test_a_short_dose_between_two_output_times_is_not_missed():
    def infusion(t, amount):
        return 200.0 if 24 <= t < 24.5 else 0.0

    assert ode(infusion, 0.0, np.array([0.0, 72.0]))[-1] == pytest.approx(100, rel=1e-7)
