"""Finds the end of a statement that could not be parsed, from its brackets and its layout."""

import re

from transpiler.source import Source
from transpiler.syntax.brackets import indentation
from transpiler.syntax.scanner import Scan

_LANDMARK = re.compile(r"""[(\[{"';\n]""")
_BLANK = re.compile(r"\s*")
_CONTINUATION = re.compile(r"else\b|\{")


def skip_statement(
    source: Source, scan: Scan, start: int, failure: int, limit: int
) -> tuple[int, list[int]]:
    """Where the statement at `start` ends, and the offsets of the `{` of its closed blocks."""
    text, offset = scan.text, start
    blocks: list[int] = []
    is_open = False
    while landmark := _LANDMARK.search(text, offset, limit):
        found, at, offset = landmark[0], landmark.start(), landmark.end()
        if at in scan.ends:
            offset = scan.ends[at]
            if found == "{":
                blocks.append(at)
        elif found == ";":
            if at >= failure and not is_open:
                return offset, blocks
        elif found == "\n":
            offset = skip_blank(text, at)
            if offset >= limit or (offset >= failure and not _goes_on(source, scan, start, offset)):
                return at, blocks
        else:
            is_open = True
    return limit, blocks


def _goes_on(source: Source, scan: Scan, start: int, line: int) -> bool:
    """Whether the line whose first token is at `line` belongs to the statement at `start`."""
    if line in scan.strays or _CONTINUATION.match(scan.text, line):
        return True
    return indentation(source, line) > indentation(source, start)


def open_bracket(scan: Scan, start: int, offset: int) -> int | None:
    """The innermost `(` or `[` after `start` that is open at `offset`."""
    innermost = None
    while landmark := _LANDMARK.search(scan.text, start, offset):
        end = scan.ends.get(landmark.start(), landmark.end())
        if end > offset and landmark[0] in "([":
            innermost = landmark.start()
        start = landmark.end() if end > offset else end
    return innermost


def skip_blank(text: str, offset: int) -> int:
    blank = _BLANK.match(text, offset)
    return blank.end() if blank else offset
