"""The solids as flat faces, standing on z = 0 around the z axis.

Corners go anticlockwise as seen from outside, which is how a face is lit.
"""

import math
from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

_ROUND_SIDES = 72


def solid_faces(kind: str, sizes: Mapping[str, float]) -> list[NDArray[np.float64]]:
    """The corners of each face of the solid whose class is called `kind`."""
    height = sizes.get("height", 0.0)
    if kind in ("Cuboid", "Pyramid"):
        corners = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])
        base = corners * (sizes["width"] / 2, sizes["length"] / 2, 0)
    elif kind == "Tetrahedron":
        base = _regular_polygon(3, sizes["edge"] / math.sqrt(3))
        height = sizes["edge"] * math.sqrt(2 / 3)
    else:
        base = _regular_polygon(_ROUND_SIDES, sizes["radius"])
    if kind == "Sphere":
        angles = np.linspace(0, math.pi, _ROUND_SIDES // 2 + 1)
        levels = [(math.sin(angle), sizes["radius"] * (1 - math.cos(angle))) for angle in angles]
    else:
        levels = [(1, 0), (1 if kind in ("Cuboid", "Cylinder") else 0, height)]
    return _faces_between([base * scale + (0, 0, z) for scale, z in levels])


def _regular_polygon(sides: int, radius: float) -> NDArray[np.float64]:
    angles = np.linspace(0, math.tau, sides, endpoint=False) - 0.4 * math.pi
    return np.column_stack([radius * np.cos(angles), radius * np.sin(angles), np.zeros(sides)])


def _faces_between(rings: list[NDArray[np.float64]]) -> list[NDArray[np.float64]]:
    """The bottom, the top and the sides of a stack of outlines."""
    sides = [
        np.array([lower[i - 1], lower[i], upper[i], upper[i - 1]])
        for lower, upper in pairwise(rings)
        for i in range(len(lower))
    ]
    return [rings[0][::-1], rings[-1], *sides]


def face_normal(face: NDArray[np.float64]) -> NDArray[np.float64]:
    """The unit vector that points out of a face; zero if the face has no area."""
    normal: NDArray[np.float64] = np.cross(face, np.roll(face, -1, axis=0)).sum(axis=0)
    return normal / (np.linalg.norm(normal) or 1)
