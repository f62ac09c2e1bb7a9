"""The one place that calls black, which is slow to import and has no stable API."""

import gc
import re

# black needs about a kilobyte for each character, so long text goes to it in pieces.
_PIECE_LENGTH = 100_000
_SIMPLE_LINE = r"(?!(?:def|class|import|from|else|elif)\b)\w[^\n]*[^:\n]\n"
# Places where black's work on one side does not depend on the other: between two simple
# statements, at the top level or directly inside a function, and between two functions.
_SEAM = re.compile(
    rf"^(?P<indent>(?:    )?){_SIMPLE_LINE}(?=(?P=indent){_SIMPLE_LINE})"
    r"|^    [^\n]*\n+(?=(?:#[^\n]*\n)*def )",
    re.MULTILINE,
)
_STAND_IN = "def _():\n"


def format_python(text: str, piece_length: int = _PIECE_LENGTH) -> str:
    """Format what `text.unparse` wrote, in which each statement is one line."""
    pieces, start, opening = [], 0, ""
    while seam := _SEAM.search(text, start + piece_length):
        pieces.append(_format(opening + text[start : seam.end()]).removeprefix(opening))
        pieces.append("\n\n" if seam["indent"] is None else "")
        # The collector is paused while compiling, and black's trees are full of cycles.
        gc.collect(0)
        start, opening = seam.end(), _STAND_IN if seam["indent"] else ""
    pieces.append(_format(opening + text[start:]).removeprefix(opening))
    return "".join(pieces)


def _format(text: str) -> str:
    import black
    from black.mode import TargetVersion

    # Fixed here, so that the text is the same whichever Python runs the compiler.
    return black.format_str(text, mode=black.Mode(target_versions={TargetVersion.PY311}))
