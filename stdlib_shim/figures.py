"""What every picture shares: its style, and whether it is saved, shown or put in a notebook."""

import io
import itertools
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from stdlib_shim.extras import require
from stdlib_shim.files import replacing
from stdlib_shim.notices import cited, file_error, warn_user

# Okabe and Ito's colours, which people with any common colour blindness can tell apart.
FIGURE_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")

_FIGURE_STYLE = {
    # A user's text stays text, whatever dollar signs it has.
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.formatter.useoffset": False,
    # Labels such as 0.00125 would run into each other.
    "axes.formatter.limits": (-3, 6),
    "axes.axisbelow": True,
    "axes.edgecolor": "#555555",
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlepad": 12,
    "axes.titleweight": "bold",
    "grid.color": "#E4E4E4",
    "legend.frameon": False,
    "savefig.dpi": 150,
    "agg.path.chunksize": 10_000,
}
_FIGURE_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg", "eps", "tif", "tiff", "webp")


@contextmanager
def drawing(
    kind: str, file: str | os.PathLike[str] | None, size: tuple[float, float] = (7.2, 4.5)
) -> Iterator[Any]:
    """A Matplotlib figure to draw on, which is saved or shown when the block ends."""
    matplotlib = require("matplotlib", kind)
    file_format = "png" if file is None else _figure_format(os.fspath(file))
    with matplotlib.rc_context(_FIGURE_STYLE), _brief_warnings():
        pyplot = _pyplot_with_windows() if file is None and not _in_notebook() else None
        make_figure = pyplot.figure if pyplot else require("matplotlib.figure", kind).Figure
        figure = make_figure(figsize=size, layout="constrained")
        try:
            yield figure
            if pyplot:
                pyplot.show()
            else:
                _deliver_figure(_figure_bytes(figure, file_format), kind, file)
        finally:
            if pyplot and not pyplot.isinteractive():
                pyplot.close(figure)


def _figure_format(name: str) -> str:
    extension = os.path.splitext(name)[1][1:].lower() or "png"
    if extension not in _FIGURE_FORMATS:
        raise ValueError(
            f"cannot save a picture as {cited(name, 300)}; end the name in .png, .svg, .pdf or .jpg"
        )
    return extension


def _figure_bytes(figure: Any, file_format: str) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format=file_format)
    return picture.getvalue()


def _deliver_figure(picture: bytes, kind: str, file: str | os.PathLike[str] | None) -> None:
    if file is not None:
        with replacing(file) as target:
            target.write(picture)
    elif _in_notebook():
        notebook = require("IPython.display", kind)
        notebook.display(notebook.Image(picture, format="png", retina=True))
    else:
        name = _claim_picture_name(kind)
        with replacing(name) as target:
            target.write(picture)
        print(f"there is no display, so the picture is in {os.path.abspath(name)}", file=sys.stderr)


def _claim_picture_name(kind: str) -> str:
    """Create an empty file under the first free name, so that no other run takes it."""
    numbers = itertools.count(2)
    name = f"{kind}.png"
    while True:
        try:
            with open(name, "xb"):
                return name
        except FileExistsError:
            name = f"{kind}-{next(numbers)}.png"
        except OSError as error:
            raise file_error("write", name, error) from None


def _in_notebook() -> bool:
    """IPython in a terminal has no kernel, and cannot show a picture."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _pyplot_with_windows() -> Any:
    """pyplot, if it can open a window here."""
    has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if sys.platform not in ("win32", "darwin") and not has_display:
        return None
    pyplot = require("matplotlib.pyplot", "a window")
    backends = require("matplotlib.backends", "a window").backend_registry
    _, toolkit = backends.resolve_backend(pyplot.get_backend())
    return pyplot if toolkit not in (None, "headless") else None


@contextmanager
def _brief_warnings() -> Iterator[None]:
    """Matplotlib's warnings as single lines; it would give one for each missing glyph."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield
    texts = (str(warning.message).partition("\n")[0] for warning in caught)
    no_glyph = "the picture's font lacks some characters of its text"
    for text in dict.fromkeys(no_glyph if text.startswith("Glyph") else text for text in texts):
        warn_user(text)
