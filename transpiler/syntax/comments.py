"""Hands each comment to the innermost list of statements around it, exactly once."""

import inspect
import re
from bisect import bisect_left

from transpiler.source import Span
from transpiler.syntax import tree


class Comments:
    def __init__(self, comments: list[tuple[Span, str]]) -> None:
        self._starts = [span.start for span, _ in comments]
        self._unclaimed: list[tuple[Span, str] | None] = list(comments)

    def claim(self, start: int, end: int, after: int | None = None) -> list[tree.Comment]:
        """The comments between two offsets that nothing has claimed yet.

        The first is trailing if it is on the line of the offset `after`, where a statement ended.
        """
        claimed = []
        first = bisect_left(self._starts, start)
        for index in range(first, bisect_left(self._starts, end, first)):
            if comment := self._unclaimed[index]:
                self._unclaimed[index] = None
                span, text = comment
                trailing = after is not None and span.source.text.find("\n", after, span.start) < 0
                claimed.append(tree.Comment(span, _tidy(text), trailing))
                after = None
        return claimed


def _tidy(text: str) -> str:
    """Drop the margin: spaces, and the column of stars in a comment of several lines."""
    if "\n" not in text:
        return text.removeprefix(" ").rstrip()
    first, *rest = [line.rstrip() for line in text.split("\n")]
    if all(line.lstrip().startswith("*") for line in rest if line):
        rest = [re.sub(r"^\s*\*", "", line) for line in rest]
    return inspect.cleandoc("\n".join([first.lstrip("*"), *rest]))
