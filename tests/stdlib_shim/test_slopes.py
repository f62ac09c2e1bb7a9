import math
import random
from math import cos, exp, log, pi, sin, sqrt

import pytest

from stdlib_shim.slopes import derivative


@pytest.mark.parametrize("size", [1e-12, 1, 1e16])
@pytest.mark.parametrize("length", [1e-12, 1, 1e16])
@pytest.mark.parametrize(
    ("f", "x", "expected"),
    [
        (sin, 0, 1),
        (sin, 1, cos(1)),
        (sin, 1e4, cos(1e4)),
        (exp, 0, 1),
        (exp, 1e-20, 1),
        (exp, 50, exp(50)),
        (lambda x: exp(x) - 1, 0, 1),
        (lambda x: 1e5 + sin(x), 1, cos(1)),
        (lambda x: 3 * x + 2, 0, 3),
        (lambda x: x * x - 2, sqrt(2), 2 * sqrt(2)),
        (log, 1e-9, 1e9),
        (sqrt, 1e-20, 5e9),
        (lambda x: sqrt(1 - x), 0.9999, -50),
        (lambda x: sqrt(x) ** 2 + exp(x), 0, 2),
        (lambda x: sqrt(x) ** 3, 0, 0),
        (abs, 1e-9, 1),
        (cos, 0, 0),
        (sin, pi / 2, 0),
        (lambda x: x**2, 0, 0),
        (lambda x: x**3, 0, 0),
        (lambda x: (x - 1) ** 2, 1, 0),
        (lambda x: x**3 - 3 * x, 1, 0),
        (lambda x: x * abs(x), 0, 0),
        (lambda x: x + sin(x), pi, 0),
        (lambda x: 5.0, 2, 0),
        (lambda x: max(0, x - 1), 0, 0),
        (lambda x: min(x, 1), 2, 0),
        (math.floor, 2.5, 0),
        (math.tanh, 30, 0),
    ],
)
def test_known_slopes_at_every_scale(f, x, expected, length, size):
    found = derivative(lambda u: size * f(u / length), x * length)
    assert type(found) is float
    assert found == pytest.approx(expected * size / length, rel=1e-8, abs=0)


def test_random_points():
    generator = random.Random(1)
    for _ in range(300):
        x = generator.uniform(-5, 5)
        assert derivative(lambda u: u**3 - 7 * u + sin(3 * u), x) == pytest.approx(
            3 * x**2 - 7 + 3 * cos(3 * x), rel=1e-8
        )


def test_derivatives_nest():
    assert derivative(lambda x: derivative(sin, x), 1) == pytest.approx(-sin(1), rel=1e-7)


@pytest.mark.parametrize(
    ("f", "x"),
    [
        (abs, 0),
        (lambda x: 1 + abs(x - 2), 2),
        (sqrt, 0),
        (math.cbrt, 0),
        (math.floor, 2),
        (lambda x: float(x > 0), 0),
    ],
)
def test_corners_jumps_and_vertical_tangents_are_errors(f, x):
    with pytest.raises(ValueError, match="no derivative"):
        derivative(f, x)


def test_a_failure_at_the_point_itself_propagates():
    with pytest.raises(ZeroDivisionError):
        derivative(lambda x: 1 / x, 0)
