import math
import sys
from types import SimpleNamespace
from xml.etree import ElementTree

import matplotlib
import pytest

from stdlib_shim import figures
from stdlib_shim.plots import bar, histogram, plot, scatter

SERIES = {"_hidden": [1, 2, 4], "$a^$": [2, 1, 3]}
PNG = b"\x89PNG"


@pytest.fixture(autouse=True)
def no_display(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(figures, "_pyplot_with_windows", lambda: None)


@pytest.mark.parametrize(
    "draw",
    [
        lambda **options: plot([0, 1, 2], SERIES, y_label="v [m/s]", **options),
        lambda **options: scatter([0, 1, 2], SERIES, y_label="v [m/s]", **options),
        lambda **options: histogram(SERIES, x_label="v [m/s]", **options),
        lambda **options: bar(["$x_$", "b", "c"], SERIES, y_label="v [m/s]", **options),
    ],
)
def test_all_text_is_drawn_as_written(draw):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        draw(title="$5^ or $6", file="out.svg")
    assert {*SERIES, "v [m/s]", "$5^ or $6"} <= set(
        ElementTree.parse("out.svg").getroot().itertext()
    )


def test_with_no_display_a_fresh_file_is_named(tmp_path, capsys):
    (tmp_path / "plot.png").write_text("mine")
    plot([0, 1, 2], SERIES)
    assert (tmp_path / "plot.png").read_text() == "mine"
    assert (tmp_path / "plot-2.png").read_bytes().startswith(PNG)
    assert "plot-2.png" in capsys.readouterr().err


def test_a_notebook_gets_the_picture_inline(tmp_path, monkeypatch):
    shown = []
    shell = SimpleNamespace(kernel=object())
    display = SimpleNamespace(display=shown.append, Image=lambda data, **options: data)
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setitem(sys.modules, "IPython.display", display)
    monkeypatch.setattr(figures, "_figure_bytes", lambda figure, file_format: PNG)
    plot([0, 1, 2], SERIES)
    assert (shown, list(tmp_path.iterdir())) == ([PNG], [])


@pytest.mark.parametrize("values", [[], [2.5], [1e-12, 1e-12], [0, 0.1, 0.2, 1e15], [1e20]])
def test_histograms_of_awkward_data(tmp_path, values):
    histogram({"v": values}, file="out.png")
    assert (tmp_path / "out.png").read_bytes().startswith(PNG)


def test_points_left_out_are_reported(capsys):
    plot([0, 1, 2], {"v": [1, math.nan, math.inf]}, file="out.png")
    assert '2 of 3 in "v"' in capsys.readouterr().err


def test_mistakes_are_errors_and_write_nothing(tmp_path):
    with pytest.raises(ValueError, match='"_hidden" has 3 elements, but x has 2'):
        plot([0, 1], SERIES)
    with pytest.raises(ValueError, match="the list of labels has 1"):
        bar(["a"], SERIES)
    with pytest.raises(ValueError, match=r"end the name in \.png"):
        histogram(SERIES, file="data.csv")
    assert list(tmp_path.iterdir()) == []


def test_with_a_display_a_window_is_shown_and_closed(tmp_path, monkeypatch):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    titles = []
    monkeypatch.setattr(figures, "_pyplot_with_windows", lambda: pyplot)
    monkeypatch.setattr(pyplot, "show", lambda: titles.append(pyplot.gca().get_title()))
    plot([0, 1, 2], SERIES, title="Run")
    assert (titles, pyplot.get_fignums(), list(tmp_path.iterdir())) == (["Run"], [], [])
