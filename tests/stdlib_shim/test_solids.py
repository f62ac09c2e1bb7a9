import dataclasses
import pickle
from math import pi, sqrt

import pint
import pytest

from stdlib_shim.solids import Cone, Cuboid, Cylinder, Pyramid, Sphere, Tetrahedron

Q_ = pint.get_application_registry().Quantity


@pytest.mark.parametrize(
    ("kind", "lengths", "volume", "surface"),
    [
        (Cuboid, (2, 3, 4), 24, 52),
        (Pyramid, (10, 18, 12), 720, 180 + 10 * 15 + 18 * 13),
        (Cone, (3, 4), 12 * pi, 24 * pi),
        (Cylinder, (3, 4), 36 * pi, 42 * pi),
        (Sphere, (2,), 32 * pi / 3, 16 * pi),
        (Tetrahedron, (sqrt(2),), 1 / 3, 2 * sqrt(3)),
    ],
)
def test_measures_of_numbers_and_quantities(kind, lengths, volume, surface):
    plain = kind(*lengths)
    assert (plain.volume(), plain.surface_area()) == pytest.approx((volume, surface))
    measured = kind(Q_(100 * lengths[0], "cm"), *(Q_(length, "m") for length in lengths[1:]))
    assert measured.volume().m_as("m^3") == pytest.approx(volume)
    assert measured.surface_area().m_as("m^2") == pytest.approx(surface)
    assert pickle.loads(pickle.dumps(measured)) == measured


def test_derived_lengths():
    solid = Tetrahedron(3)
    assert solid.base_area() * solid.height / 3 == pytest.approx(solid.volume())
    assert Cone(2, 1).diameter() == Cylinder(2, 1).diameter() == Sphere(2).diameter() == 4
    with pytest.raises(AttributeError):
        solid.height = 1


def test_a_cuboid_is_a_value_that_keeps_ints():
    box = dataclasses.replace(Cuboid(1, 2, 3), width=2)
    box.height = 5
    assert box == Cuboid(2, 2, 5) != Pyramid(2, 2, 5)
    assert repr((box.volume(), box.surface_area())) == "(20, 48)"


@pytest.mark.parametrize("bad", [-1, Q_(-1.0, "m"), float("nan"), True, "1", None, Q_(1, "s")])
def test_bad_lengths_are_refused(bad):
    with pytest.raises((TypeError, ValueError), match="the radius of a Sphere"):
        Sphere(bad)
    ball = Sphere(1)
    with pytest.raises((TypeError, ValueError), match="the radius of a Sphere"):
        ball.radius = bad
    assert ball.radius == 1
