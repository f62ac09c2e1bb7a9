import math
from dataclasses import asdict
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pint
import pytest

from stdlib_shim.meshes import face_normal, solid_faces
from stdlib_shim.scenes import scene
from stdlib_shim.solids import Cone, Cuboid, Cylinder, Pyramid, Sphere, Tetrahedron


@pytest.mark.parametrize(
    "solid",
    [Cuboid(1, 2, 3), Pyramid(1, 2, 3), Cone(1, 2), Cylinder(1, 2), Sphere(2), Tetrahedron(2)],
)
def test_the_faces_point_outwards_and_enclose_the_volume(solid):
    volume = 0
    for face in solid_faces(type(solid).__name__, asdict(solid)):
        area = np.linalg.norm(np.cross(face, np.roll(face, -1, axis=0)).sum(axis=0)) / 2
        volume += area * (face_normal(face) @ (face[0] + 1)) / 3
    assert volume == pytest.approx(solid.volume(), rel=0.005)


def test_quantities_and_floats_draw_the_same(tmp_path):
    quantity = pint.get_application_registry().Quantity
    scene([Cone(quantity(70, "mm"), quantity(1, "ft"))], tmp_path / "pint.png")
    scene([Cone(0.07, 0.3048)], tmp_path / "fast.png", "m")
    assert (tmp_path / "pint.png").read_bytes() == (tmp_path / "fast.png").read_bytes()


@pytest.mark.parametrize(
    ("unit", "labels"),
    [("m", {"radius 0.2 cm", "height 50 cm"}), (None, {"radius 0.002", "height 0.5"})],
)
def test_labels(tmp_path, unit, labels):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        scene([Cylinder(0.002, 0.5)], tmp_path / "out.svg", unit)
    assert {"Cylinder", *labels} <= set(
        ElementTree.parse(tmp_path / "out.svg").getroot().itertext()
    )


@pytest.mark.parametrize(("solids", "message"), [([], "not 0"), ([Sphere(math.inf)], "is inf")])
def test_what_cannot_be_drawn(tmp_path, solids, message):
    with pytest.raises(ValueError, match=message):
        scene(solids, tmp_path / "out.png")
