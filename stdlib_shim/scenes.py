"""Drawing solids in 3-D, side by side and to one scale."""

import dataclasses
import math
import os
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stdlib_shim.extras import require
from stdlib_shim.figures import FIGURE_COLOURS, drawing
from stdlib_shim.meshes import face_normal, solid_faces
from stdlib_shim.unit_text import convert_from_text

_READABLE_LENGTHS = {"km": 1e3, "m": 1.0, "cm": 1e-2, "mm": 1e-3, "µm": 1e-6, "nm": 1e-9}
_MOST_SOLIDS = 100
_PANEL_INCHES = 2.8
_CAPTION_INCHES = 0.9
_FOOTER_INCHES = 0.3
_VIEW_ELEVATION = 22
_VIEW_AZIMUTH = -58
_SCENE_LIGHT = np.array([-0.25, -0.7, 0.67])


def scene(
    solids: Iterable[Any], file: str | os.PathLike[str] | None = None, unit: str | None = None
) -> None:
    """Draw solids whose sizes are quantities, or floats in `unit` (None for no unit)."""
    solids = list(solids)
    if not 0 < len(solids) <= _MOST_SOLIDS:
        raise ValueError(f"a scene takes from 1 to {_MOST_SOLIDS} solids, not {len(solids)}")
    sizes = [_solid_sizes(solid, unit) for solid in solids]
    has_unit = unit is not None or any(
        hasattr(size, "units") for solid in solids for size in _solid_fields(solid).values()
    )
    largest = max(max(own.values()) for own in sizes) or 1.0
    step = _grid_step(largest)
    # Drawn in grid squares, so that atoms and planets give Matplotlib the same numbers.
    meshes = [
        solid_faces(type(solid).__name__, {name: size / step for name, size in own.items()})
        for solid, own in zip(solids, sizes, strict=True)
    ]
    corners = np.concatenate([face for faces in meshes for face in faces])
    reach = math.floor(np.abs(corners[:, :2]).max() + 1.25)
    shown_unit = _readable_length_unit(largest) if has_unit else None
    figure_size, panels = _scene_layout(len(solids))
    with drawing("scene", file, figure_size) as figure:
        figure.set_layout_engine("none")
        for index, (solid, panel) in enumerate(zip(solids, panels, strict=True)):
            axes = _add_stage(figure, panel, reach, max(corners[:, 2].max(), reach))
            _add_solid(axes, meshes[index], FIGURE_COLOURS[index % len(FIGURE_COLOURS)])
            _add_caption(axes, type(solid).__name__, sizes[index], shown_unit)
        footer = f"grid squares are {_length_text(step, shown_unit)} wide"
        figure.text(0.5, 0.12 / figure_size[1], footer, ha="center", color="#666666", size=9)


def _solid_fields(solid: Any) -> dict[str, Any]:
    return {field.name: getattr(solid, field.name) for field in dataclasses.fields(solid)}


def _solid_sizes(solid: Any, unit: str | None) -> dict[str, float]:
    """Each size in metres, if it has a unit."""
    sizes = {}
    for name, size in _solid_fields(solid).items():
        if hasattr(size, "units"):
            size = size.m_as("meter")
        elif unit is not None:
            size = convert_from_text(size, unit, "m")
        if not 0 <= size < math.inf:
            raise ValueError(f"cannot draw a {type(solid).__name__} whose {name} is {size:g}")
        # Without the noise of conversion, equal sizes give equal pictures.
        sizes[name] = float(f"{size:.12g}")
    return sizes


def _grid_step(largest: float) -> float:
    """A round length, of which the largest size is between about three and eight."""
    exponent = math.floor(math.log10(largest) - math.log10(3))
    steps = (float(f"{digit}e{exponent}") for digit in (5, 2, 1))
    return next((step for step in steps if 0 < step <= largest / 2.9), largest)


def _readable_length_unit(metres: float) -> str:
    return next((unit for unit, size in _READABLE_LENGTHS.items() if metres >= size), "nm")


def _length_text(length: float, unit: str | None) -> str:
    if unit is None:
        return f"{length:g}"
    if 0 < length < 0.1 * _READABLE_LENGTHS[unit]:
        unit = _readable_length_unit(length)
    return f"{length / _READABLE_LENGTHS[unit]:g} {unit}"


def _scene_layout(count: int) -> tuple[tuple[float, float], list[tuple[float, ...]]]:
    """The figure's size in inches, and each solid's square as fractions of the figure."""
    rows = math.ceil(count / max(4, math.ceil(math.sqrt(count))))
    columns = math.ceil(count / rows)
    side = _PANEL_INCHES * (1.5 if count == 1 else 1)
    width, height = columns * side, rows * (side + _CAPTION_INCHES) + _FOOTER_INCHES
    panels: list[tuple[float, ...]] = []
    for index in range(count):
        row, column = divmod(index, columns)
        bottom = height - row * (side + _CAPTION_INCHES) - side
        panels.append((column / columns, bottom / height, 1 / columns, side / height))
    return (width, height), panels


def _add_stage(figure: Any, panel: tuple[float, ...], reach: int, height: float) -> Any:
    """Axes with a squared floor. All have the same limits and no perspective, hence one scale."""
    first = figure.axes[0] if figure.axes else None
    axes = figure.add_axes(
        panel, projection="3d", proj_type="ortho", computed_zorder=False, shareview=first
    )
    axes.view_init(elev=_VIEW_ELEVATION, azim=_VIEW_AZIMUTH)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), zlim=(0, height))
    axes.set_box_aspect((2 * reach, 2 * reach, height), zoom=1 if height <= 2 * reach else 0.9)
    axes.set_axis_off()
    for line in range(-reach, reach + 1):
        for xs, ys in ([line, line], [-reach, reach]), ([-reach, reach], [line, line]):
            axes.plot(xs, ys, [0, 0], color="#CCCCCC", linewidth=0.6, zorder=0, clip_on=False)
    return axes


def _add_solid(axes: Any, faces: list[NDArray[np.float64]], colour: str) -> None:
    art3d = require("mpl_toolkits.mplot3d.art3d", "scene")
    rgb = np.array(require("matplotlib.colors", "scene").to_rgb(colour))
    is_round = len(faces) > 6
    # Matplotlib's depth sorting can put a back face on top; only a window ever needs them.
    if axes.figure.canvas.required_interactive_framework is None:
        faces = [face for face in faces if face_normal(face) @ _towards_viewer() >= 0]
    lit = np.array([[(1 + face_normal(face) @ _SCENE_LIGHT) / 2] for face in faces])
    shades = rgb * (0.35 + 0.65 * lit) * (1 - 0.35 * lit**4) + 0.35 * lit**4
    # Edges in the faces' own colours close the seams of a round surface.
    edges = shades if is_round else [rgb * 0.45]
    surface = art3d.Poly3DCollection(
        faces, facecolors=shades, edgecolors=edges, linewidths=0.6, zorder=1, clip_on=False
    )
    axes.add_collection(surface, autolim=False)


def _towards_viewer() -> tuple[float, float, float]:
    up, around = math.radians(_VIEW_ELEVATION), math.radians(_VIEW_AZIMUTH)
    return math.cos(up) * math.cos(around), math.cos(up) * math.sin(around), math.sin(up)


def _add_caption(axes: Any, kind: str, sizes: dict[str, float], unit: str | None) -> None:
    lines = "\n".join(f"{name} {_length_text(size, unit)}" for name, size in sizes.items())
    place = {"xy": (0.5, 0), "xycoords": "axes fraction", "textcoords": "offset points"}
    axes.annotate(kind, xytext=(0, 0), ha="center", va="baseline", weight="bold", size=11, **place)
    axes.annotate(lines, xytext=(0, -7), ha="center", va="top", linespacing=1.4, **place)
