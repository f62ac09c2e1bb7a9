"""The fml and solids examples against answers found another way."""

import math

import numpy as np
import pytest

from tests.support.programs import ROOT, output_of, warnings_of


def lines_of(name):
    source = (ROOT / "examples" / name).read_text(encoding="utf-8")
    assert warnings_of(source, filename=name) == []
    return output_of(source, filename=name).splitlines()


def test_bridge_agrees_with_mesh_analysis():
    # The meshes: the supply and the left arm, the upper triangle, and the lower one.
    resistances = [[2 + 240, -120, -120], [-120, 240 + 50, -50], [-120, -50, 120 + 135 + 50]]
    total, upper, lower = np.linalg.solve(resistances, [9, 0, 0])
    top = 9 - 2 * total
    expected = [top, 120 * (total - lower), 135 * lower, 1000 * (upper - lower), top * total]
    printed = [float(line.split()[-1]) for line in lines_of("bridge.fml")]
    assert printed == pytest.approx(expected, abs=1e-4)


def test_silo_agrees_with_calculus():
    # The area is 2 V / r + k r^2, which is least at r^3 = V / k.
    k = math.pi * (math.hypot(1, 0.5) - 2 * 0.5 / 3)
    radius = (500 / k) ** (1 / 3)
    wall = 500 / (math.pi * radius**2) - 0.5 * radius / 3
    assert lines_of("silo.solids") == [
        f"diameter: {200 * radius:.0f} cm",
        f"wall: {100 * wall:.0f} cm",
        f"roof: {50 * radius:.0f} cm",
        f"steel: {1000 / radius + k * radius**2:.0f} square metres",
    ]
