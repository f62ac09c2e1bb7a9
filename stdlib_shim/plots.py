"""Charts of bare numbers. The compiler has converted the series and written the labels."""

import os
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stdlib_shim.figures import FIGURE_COLOURS, drawing
from stdlib_shim.notices import cited, warn_user

_LINE_STYLES = ("-", "--", ":", "-.")
_SCATTER_MARKERS = "os^Dv"
_MOST_BINS = 100
_MOST_UPRIGHT_CHARACTERS = 70


def plot(
    x: ArrayLike,
    series: Mapping[str, ArrayLike],
    *,
    x_label: str = "",
    y_label: str = "",
    title: str | None = None,
    file: str | os.PathLike[str] | None = None,
) -> None:
    """Draw each series as a line over `x`."""
    xs = _chart_vector("x", x)
    vectors = _chart_vectors(series, len(xs), "x has")
    with _chart("plot", list(series), x_label, y_label, title, file) as (axes, drawn):
        for index, ys in enumerate(vectors):
            style = _LINE_STYLES[index // len(FIGURE_COLOURS) % len(_LINE_STYLES)]
            marker = "o" if len(xs) <= 20 else ""
            drawn += axes.plot(xs, ys, color=_series_colour(index), ls=style, marker=marker, ms=4)
            # The first series matters most, so it lies on top.
            drawn[-1].set_zorder(2 + 1 / (2 + index))
        axes.grid()


def scatter(
    x: ArrayLike,
    series: Mapping[str, ArrayLike],
    *,
    x_label: str = "",
    y_label: str = "",
    title: str | None = None,
    file: str | os.PathLike[str] | None = None,
) -> None:
    """Draw each series as points over `x`."""
    xs = _chart_vector("x", x)
    vectors = _chart_vectors(series, len(xs), "x has")
    size, opacity = (5, 0.85) if len(xs) <= 500 else (2.5, 0.5)
    with _chart("scatter", list(series), x_label, y_label, title, file) as (axes, drawn):
        for index, ys in enumerate(vectors):
            marker = _SCATTER_MARKERS[index % len(_SCATTER_MARKERS)]
            drawn += axes.plot(
                xs, ys, marker, color=_series_colour(index), ms=size, mew=0, alpha=opacity
            )
        axes.grid()


def histogram(
    series: Mapping[str, ArrayLike],
    *,
    x_label: str = "",
    title: str | None = None,
    file: str | os.PathLike[str] | None = None,
) -> None:
    """Draw how each series is distributed, over bins that they share."""
    vectors = [values[np.isfinite(values)] for values in _chart_vectors(series)]
    edges = _histogram_edges(np.concatenate(vectors))
    opacity = 1 if len(vectors) == 1 else 0.6
    with _chart("histogram", list(series), x_label, "count", title, file) as (axes, drawn):
        for index, values in enumerate(vectors):
            colour = _series_colour(index)
            drawn.append(axes.hist(values, edges, color=colour, alpha=opacity, ec="w", lw=0.5)[2])
        axes.yaxis.get_major_locator().set_params(integer=True)
        axes.grid(axis="y")


def bar(
    labels: Sequence[str],
    series: Mapping[str, ArrayLike],
    *,
    y_label: str = "",
    title: str | None = None,
    file: str | os.PathLike[str] | None = None,
) -> None:
    """Draw a group of bars for each label, with one bar from each series."""
    vectors = _chart_vectors(series, len(labels), "the list of labels has")
    places, width = np.arange(len(labels)), 0.75 / len(vectors)
    with _chart("bar", list(series), "", y_label, title, file) as (axes, drawn):
        for index, values in enumerate(vectors):
            centres = places + (index - (len(vectors) - 1) / 2) * width
            heights = np.where(np.isfinite(values), values, np.nan)
            drawn.append(axes.bar(centres, heights, width, color=_series_colour(index)))
        crowded = max(map(len, labels), default=0) * len(labels) > _MOST_UPRIGHT_CHARACTERS
        slant = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
        axes.set_xticks(places, labels, **slant)
        axes.tick_params(axis="x", length=0)
        axes.axhline(0, color="#555555", linewidth=0.8)
        axes.grid(axis="y")


@contextmanager
def _chart(
    kind: str,
    names: list[str],
    x_label: str,
    y_label: str,
    title: str | None,
    file: str | os.PathLike[str] | None,
) -> Iterator[tuple[Any, list[Any]]]:
    """Labelled axes, and a list to fill with what stands for each series in the legend."""
    with drawing(kind, file) as figure:
        axes = figure.add_subplot(xlabel=x_label, ylabel=y_label)
        # Matplotlib's own wrapping reads dollar signs as mathematics, whatever it is told.
        axes.set_title("\n".join(textwrap.fill(line, 60) for line in (title or "").splitlines()))
        drawn: list[Any] = []
        yield axes, drawn
        if len(names) > 1:
            # Named afterwards, because some versions of Matplotlib drop names that start with `_`.
            legend = axes.legend(drawn, ["?"] * len(names), loc="upper left", bbox_to_anchor=(1, 1))
            for text, name in zip(legend.get_texts(), names, strict=True):
                text.set_text(name)


def _series_colour(index: int) -> str:
    return FIGURE_COLOURS[index % len(FIGURE_COLOURS)]


def _chart_vectors(
    series: Mapping[str, ArrayLike], length: int | None = None, other_has: str = ""
) -> list[NDArray[np.float64]]:
    if not series:
        raise ValueError("there is nothing to draw")
    vectors = [_chart_vector(cited(name), values) for name, values in series.items()]
    for name, values in zip(series, vectors, strict=True):
        if length is not None and len(values) != length:
            raise ValueError(f"{cited(name)} has {len(values)} elements, but {other_has} {length}")
    return vectors


def _chart_vector(name: str, values: ArrayLike) -> NDArray[np.float64]:
    vector = np.asarray(values, dtype=np.float64)
    if vector.ndim != 1:
        raise ValueError(f"{name} must be a vector to be drawn")
    if left_out := np.count_nonzero(~np.isfinite(vector)):
        warn_user(f"the picture leaves out inf and nan: {left_out} of {len(vector)} in {name}")
    return vector


def _histogram_edges(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Rice's rule, which an outlier cannot blow up; few whole numbers get a bin each."""
    low, high = (values.min(), values.max()) if len(values) else (0.0, 1.0)
    size = max(abs(low), abs(high))
    if high - low <= 30 and size < 1e9 and np.all(values == np.round(values)):
        return np.arange(low - 0.5, high + 1, dtype=np.float64)
    if high - low <= 1e-12 * size:
        return np.array([low - 0.05 * size, high + 0.05 * size])
    return np.linspace(low, high, min(_MOST_BINS, round(2 * len(values) ** (1 / 3))) + 1)
