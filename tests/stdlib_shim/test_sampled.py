import numpy as np
import pytest
from numpy.testing import assert_allclose

from stdlib_shim.sampled import interp, polyfit, trapezoid

XS, YS = np.array([0.0, 0.1, 0.3]), np.array([1.0, 3.0, 7.0])


def test_interp():
    assert type(interp(0.2, XS, YS)) is float
    assert interp(0.2, XS, YS) == pytest.approx(5)
    assert_allclose(interp(np.array([0.05, 0.3]), XS, YS), [2, 7])
    assert interp(0.1 + 0.2, XS, YS) == 7


def test_trapezoid():
    assert trapezoid(YS, XS) == pytest.approx(1.2)


@pytest.mark.parametrize("scale", [1e-12, 1, 1e16])
def test_polyfit_at_every_scale(scale):
    xs = np.linspace(10, 12, 9)
    found = polyfit(xs * scale, 1 + 2 * xs + 3 * xs**2, 2)
    assert_allclose(found, [1, 2 / scale, 3 / scale**2], rtol=1e-9)


def test_polyfit_gives_every_term():
    assert polyfit(XS, 0 * YS, 2).tolist() == [0, 0, 0]
    assert_allclose(polyfit(np.ones(3), YS, 0), [11 / 3])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: interp(0.3000001, XS, YS), "cannot reach 0.3000001"),
        (lambda: interp(np.array([0.1, -1]), XS, YS), "cannot reach -1"),
        (lambda: interp(np.nan, XS, YS), "cannot reach nan"),
        (lambda: interp(0.1, XS[::-1], YS), "sorted"),
        (lambda: interp(0.1, XS, YS[:2]), "as many ys as xs"),
        (lambda: interp(0.1, XS[:0], YS[:0]), "at least one"),
        (lambda: trapezoid(YS, XS[::-1]), "sorted"),
        (lambda: polyfit(XS, YS, 3), "at least 4 different xs"),
        (lambda: polyfit(np.ones(3), YS, 1), "but has 1"),
        (lambda: polyfit(XS, YS, -1), "whole degree"),
        (lambda: polyfit(XS, YS * np.nan, 1), "finite"),
    ],
)
def test_errors(call, message):
    with pytest.raises(ValueError, match=message):
        call()
