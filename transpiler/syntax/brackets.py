"""Pairs brackets, and decides which one is to blame when they do not pair up."""

import re
from dataclasses import dataclass, field

from transpiler.diagnostics import Diagnostic, Label
from transpiler.source import Source, Span
from transpiler.syntax import limits
from transpiler.syntax.errors import Refusal

CLOSER = {"(": ")", "[": "]", "{": "}"}

_INDENT = re.compile(r"[^\S\n]*")


def indentation(source: Source, offset: int) -> int:
    """The width of the indentation of the line that holds `offset`."""
    offset = min(offset, len(source.text))
    spaces = _INDENT.match(source.text, offset - source.position(offset)[1] + 1)
    return len(spaces[0].expandtabs(4)) if spaces else 0


def too_deep(source: Source, offset: int) -> Refusal:
    message = f"brackets and blocks are nested more than {limits.MAX_NESTING} deep"
    remedy = "move the inner part into a variable or a function"
    return Refusal(limits.exceeded(message, Span(source, offset, offset + 1), remedy))


@dataclass(slots=True)
class Opener:
    character: str
    offset: int
    line_ends: list[int] = field(default_factory=list)


class Brackets:
    """Is told of each bracket in turn, and fills `ends` with the offset after each one's closer."""

    def __init__(self, source: Source, ends: dict[int, int], faults: list[Diagnostic]) -> None:
        self.open: list[Opener] = []
        self.joined_lines: list[int] = []
        """The line ends directly inside a closed `( )` or `[ ]`."""
        self.strays: set[int] = set()
        """The closers that close nothing."""
        self._source = source
        self._ends = ends
        self._faults = faults
        self._braces: list[int] = []

    def push(self, character: str, offset: int) -> None:
        if len(self.open) >= limits.MAX_NESTING:
            raise too_deep(self._source, offset)
        self.open.append(Opener(character, offset))
        if character == "{":
            self._braces.append(offset)

    def close(self, character: str, offset: int) -> None:
        if character == "}":
            self._braces.append(offset)
            while self.open and self.open[-1].character != "{":
                self._report_unclosed(self.open.pop().offset)
        if not self.open or (self.open[-1].character == "{" and character != "}"):
            self.strays.add(offset)
            return
        opener = self.open.pop()
        if CLOSER[opener.character] != character:
            self._report_mismatch(opener, offset)
            if self.open and CLOSER[self.open[-1].character] == character:
                opener = self.open.pop()
        self._ends[opener.offset] = offset + 1
        if character != "}":
            self.joined_lines += opener.line_ends

    def forget_since(self, offset: int) -> None:
        """Drop the `(` and `[` opened since `offset`: an open string swallowed their closers."""
        while self.open and self.open[-1].offset >= offset and self.open[-1].character != "{":
            self.open.pop()

    def abandon(self) -> None:
        """Blame no bracket that is still open: an open comment swallowed the rest of the file."""
        self.open.clear()
        self._braces.clear()

    def finish(self) -> None:
        for opener in self.open:
            if opener.character != "{":
                self._report_unclosed(opener.offset)
        text = self._source.text
        surplus = sum(1 if text[offset] == "{" else -1 for offset in self._braces)
        if surplus or any(opener.character == "{" for opener in self.open):
            self._pair_braces_by_indentation(surplus)

    def _pair_braces_by_indentation(self, surplus: int) -> None:
        """Counting blames the outermost brace, but the layout shows the one that was meant."""
        source = self._source
        self.strays.difference_update(self._braces)
        stack: list[tuple[int, int]] = []
        for offset in self._braces:
            indent = indentation(source, offset)
            if source.text[offset] == "{":
                self._ends.pop(offset, None)
                stack.append((offset, indent))
                continue
            while surplus > 0 and stack and stack[-1][1] > indent:
                self._report_unclosed(stack.pop()[0])
                surplus -= 1
            if not stack or (surplus < 0 and stack[-1][1] < indent):
                self.strays.add(offset)
                surplus += 1
            else:
                self._ends[stack.pop()[0]] = offset + 1
        for offset, _ in stack:
            self._report_unclosed(offset)

    def _report_unclosed(self, offset: int) -> None:
        span = Span(self._source, offset, offset + 1)
        message = f"this `{span.text}` is never closed"
        labels = (Label(span, "opened here"),)
        remedy = f"add the missing `{CLOSER[span.text]}`"
        self._faults.append(Diagnostic("unclosed-bracket", message, span, labels, remedy))

    def _report_mismatch(self, opener: Opener, offset: int) -> None:
        span = Span(self._source, offset, offset + 1)
        opened = Span(self._source, opener.offset, opener.offset + 1)
        message = f"expected `{CLOSER[opener.character]}`, found `{span.text}`"
        labels = (Label(opened, f"this `{opener.character}` is still open"),)
        self._faults.append(Diagnostic("unclosed-bracket", message, span, labels))
