import math
from math import exp, inf, log, pi, sin, sqrt

import pytest

from stdlib_shim.quadrature import integrate


def bell(centre, width):
    return lambda x: exp(-(((x - centre) / width) ** 2)) / (width * sqrt(pi))


@pytest.mark.parametrize("size", [1e-12, 1, 1e16])
@pytest.mark.parametrize("length", [1e-12, 1, 1e16])
@pytest.mark.parametrize(
    ("f", "a", "b", "expected"),
    [
        (sin, 0, pi, 2),
        (sin, pi, 0, -2),
        (sin, 0, 2 * pi, 0),
        (sin, -3, 3, 0),
        (lambda x: sin(x) ** 2, 0, 1000 * pi, 500 * pi),
        (lambda x: 0.0, 0, 1, 0),
        (lambda x: 0.0, 0, inf, 0),
        (lambda x: sin(x) / x, -1, 1, 1.892166140734366),
        (lambda x: float(x > 0.3), 0, 1, 0.7),
        (lambda x: abs(x - 0.3), 0, 1, 0.29),
        (lambda x: exp(-x), 0, 1e9, 1),
        (lambda x: exp(-x), 0, inf, 1),
        (exp, -inf, 1, math.e),
        (lambda x: exp(-x) * sin(x), 0, inf, 0.5),
        (lambda x: x * exp(-x * x), -inf, inf, 0),
        (lambda x: 1 / (1 + x * x), -inf, inf, pi),
        (lambda x: x**-2, 1, inf, 1),
        (lambda x: x**-1.5, 1, inf, 2),
        (lambda x: x**3 / (exp(x) - 1), 0, inf, pi**4 / 15),
        (lambda x: 1 / x, 1e-9, 1e9, 18 * log(10)),
        (lambda x: x**-2, 1, 1e12, 1),
        (lambda x: x**-0.5, 0, 1, 2),
        (lambda x: x**-0.9, 0, 1, 10),
        (lambda x: abs(x) ** -0.5, -1, 4, 6),
        (log, 0, 1, -1),
        (lambda x: 1 / sqrt(1 - x * x), -1, 1, pi),
        (lambda x: (1 - math.cos(x)) / x**2, 0, 1, 0.4863853762353227),
        (bell(0, 1e-9), -1, 2, 1),
        (bell(0.37, 1e-3), 0, 1, 1),
        (bell(0.37, 1e-5), 0, 1, 1),
        (bell(130, 1), 0, 1e6, 1),
        (bell(500, 1), -inf, inf, 1),
        (lambda x: 1 + bell(0.37, 1e-3)(x), 0, 1, 2),
    ],
)
def test_known_integrals_at_every_scale(f, a, b, expected, length, size):
    found = integrate(lambda x: size * f(x / length), a * length, b * length)
    assert type(found) is float
    assert found == pytest.approx(expected * size * length, rel=1e-8, abs=0)


@pytest.mark.parametrize("width", [1e-3, 1e-4, 1e-5])
def test_a_narrow_peak_is_found_whole_wherever_it_is(width):
    for i in range(1, 60, 4):
        assert integrate(bell(i / 60.7, width), 0, 1) == pytest.approx(1, rel=1e-8)


@pytest.mark.parametrize(
    ("f", "a", "b"),
    [
        (lambda x: 1 / x, 0, 1),
        (lambda x: 1 / x, -1, 1),
        (lambda x: 1 / x, 1, inf),
        (lambda x: x**-1.5, 0, 1),
        (lambda x: 1e6 + x**-1.5, 0, 1),
        (lambda x: 1 / (1 - x), 0, 1),
        (lambda x: 1 / (x * x - 2), 0, 2),
        (lambda x: (x * x - 2) ** -2, 0, 2),
        (math.tan, 0, 3),
        (sin, 0, inf),
        (lambda x: x, -inf, inf),
    ],
)
def test_divergence_is_an_error(f, a, b):
    with pytest.raises(ValueError, match="does not converge"):
        integrate(f, a, b)


def test_failures_of_the_function_are_reported():
    with pytest.raises(ValueError, match="is nan at"):
        integrate(lambda x: math.nan, 0, 1)
    with pytest.raises(ValueError, match=r"domain|nonnegative"):
        integrate(lambda x: sqrt(5 - x), 0, inf)
    with pytest.raises(OverflowError):
        integrate(exp, 0, inf)


def test_many_corners_or_jumps():
    assert integrate(math.floor, 0, 10) == pytest.approx(45, rel=1e-7)
    assert integrate(lambda x: abs(sin(x)), 0, 100 * pi) == pytest.approx(200, rel=1e-7)


def test_a_jump_counts_wherever_it_is():
    for at in (i / 300.7 for i in range(1, 300)):
        assert integrate(lambda x, at=at: float(x < at), 0, 1) == pytest.approx(at, rel=1e-7)


def test_integrals_nest():
    assert integrate(lambda x: integrate(lambda y: x * y, 0, x), 0, 2) == pytest.approx(2)
