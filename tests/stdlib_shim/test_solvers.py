import math
from math import cos, exp, log, pi, sin, sqrt

import numpy as np
import pytest

from stdlib_shim.quadrature import integrate
from stdlib_shim.slopes import derivative
from stdlib_shim.solvers import minimize, root

sizes = pytest.mark.parametrize("size", [1e-12, 1, 1e16])
lengths = pytest.mark.parametrize("length", [1e-12, 1, 1e16])


@sizes
@lengths
@pytest.mark.parametrize(
    ("f", "low", "high", "expected"),
    [
        (cos, 0, 3, pi / 2),
        (cos, 3, 0, pi / 2),
        (lambda x: x * x - 2e-40, 0, 1e6, sqrt(2) * 1e-20),
        (lambda x: log(x) + 30, 1e-30, 1e30, exp(-30)),
        (sin, -1, 2, 0),
        (lambda x: x**3, -1, 2, 0),
        (lambda x: exp(x) - 1, -1, 2, 0),
        (lambda x: (x - 1) ** 3, 0, 3, 1),
        (lambda x: math.cbrt(x * x - 2), 0, 3, sqrt(2)),
        (lambda x: x - 1, 1, 2, 1),
    ],
)
def test_roots_at_every_scale(f, low, high, expected, length, size):
    found = root(lambda x: size * f(x / length), low * length, high * length)
    assert type(found) is float
    assert found == pytest.approx(expected * length, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("f", "low", "high", "message"),
    [
        (exp, 0, 1, "positive at both 0 and 1"),
        (math.tan, 1, 2, "jumps across zero at 1.5708"),
        (lambda x: x + (1 if x > 0.3 else -1), 0, 1, "jumps across zero at 0.3"),
        (lambda x: math.copysign(1, x), -1, 2, "jumps across zero"),
        (lambda x: math.nan, 0, 1, "is nan at 0"),
        (sin, 1, math.inf, "finite bounds"),
    ],
)
def test_no_root(f, low, high, message):
    with pytest.raises(ValueError, match=message):
        root(f, low, high)


@sizes
@lengths
@pytest.mark.parametrize(
    ("f", "low", "high", "expected"),
    [
        (cos, 0, 6, pi),
        (cos, 6, 0, pi),
        (lambda x: 1000 + (x - 2) ** 2, 0, 5, 2),
        (lambda x: x * log(x), 0, 1, 1 / math.e),
        (lambda x: x**-12 - 2 * x**-6, 0, 1e9, 1),
        (lambda x: 2 * pi * x * x + 2 / x, 1e-3, 100, (2 * pi) ** (-1 / 3)),
        (lambda x: (x - 1e-9) ** 2, -1, 1, 1e-9),
        (lambda x: abs(x - 0.3), 0, 1, 0.3),
        (lambda x: sqrt(abs(x - 0.3)), 0, 1, 0.3),
        (lambda x: (x - 0.3) ** 4, 0, 1, 0.3),
        (lambda x: -exp(-((x - 7) ** 2)) - 0.9 * exp(-((x + 3) ** 2)), -20, 20, 7),
        (math.cosh, -1, 2, 0),
        (exp, 1, 2, 1),
        (lambda x: -x, 1, 2, 2),
        (sqrt, 0, 2, 0),
        (cos, 0, pi, pi),
        (cos, 1, 1, 1),
    ],
)
def test_minima_at_every_scale(f, low, high, expected, length, size):
    found = minimize(lambda x: size * f(x / length), low * length, high * length)
    assert type(found) is float
    assert found == pytest.approx(expected * length, rel=1e-8, abs=0)


@pytest.mark.parametrize(
    "f", [log, lambda x: -1 / x, lambda x: -1 / (x * x - 2) ** 2, lambda x: 1 / (x * x - 2)]
)
def test_a_pole_is_not_a_minimum(f):
    with pytest.raises(ValueError, match="falls without limit"):
        minimize(f, 0, 2)


@pytest.mark.parametrize("solver", [root, minimize, integrate, lambda f, a, _: derivative(f, a)])
def test_the_function_gets_python_floats_and_its_errors_propagate(solver):
    seen = set()

    def f(x):
        seen.add(type(x))
        return np.cos(x)

    solver(f, np.float64(1), 4)
    assert seen == {float}
    with pytest.raises(ZeroDivisionError):
        solver(lambda x: x / 0, 1, 4)
