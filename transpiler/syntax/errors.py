"""Syntax errors: how they travel, and what they say when no better explanation is known."""

import re
import unicodedata
from dataclasses import dataclass

from transpiler.diagnostics import Diagnostic, Label
from transpiler.source import Source, Span

_TOKEN = re.compile(r'"[^"\n]{0,30}"|[0-9]+\.[0-9]+|\w{1,40}|[-+*/<>=!]=|->|&&|\|\||\.\.|.', re.S)
_CONTEXT = 200


class Refusal(Exception):
    """Gives up on the statement at hand. Parsing goes on with the next one."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic.message)
        self.diagnostic = diagnostic


@dataclass(frozen=True)
class Failure:
    """The furthest point that the grammar reached in a statement that it could not match."""

    source: Source
    text: str
    """The scanned text, which has no comments."""
    start: int
    offset: int
    rules: frozenset[str]
    """The names of the rules, and the literals, that failed at `offset`."""
    expected: tuple[str, ...]
    """Those worth mentioning, in the user's words."""
    bracket: int | None
    """The innermost `(` or `[` of the statement that is open at `offset`."""

    @property
    def found(self) -> str:
        """The token at `offset`."""
        token = _TOKEN.match(self.text, self.offset)
        return token[0] if token else "\n"

    @property
    def head(self) -> str:
        """The start of the statement."""
        return self.text[self.start : self.start + _CONTEXT]

    @property
    def before(self) -> str:
        """The part of the statement that leads up to `offset`."""
        return self.text[max(self.start, self.offset - _CONTEXT) : self.offset]

    @property
    def after(self) -> str:
        """The rest of the line from `offset`."""
        return self.text[self.offset : self.offset + _CONTEXT].partition("\n")[0]

    @property
    def span(self) -> Span:
        """The token at `offset`, or the place just after the last token of the line."""
        if self.found == "\n":
            end = self.offset - len(self.before) + len(self.before.rstrip())
            return Span(self.source, end, end)
        return self.around(0, len(self.found))

    def around(self, back: int, forward: int) -> Span:
        """The span from `back` characters before `offset` to `forward` characters after it."""
        return Span(self.source, self.offset - back, self.offset + forward)


def unexpected(failure: Failure, remedy: str | None = None) -> Diagnostic:
    """Say what was found and what could have stood there."""
    found = _describe(failure)
    if not failure.expected:
        return Diagnostic("syntax", f"did not expect {found} here", failure.span, remedy=remedy)
    *others, last = failure.expected
    expected = f"{', '.join(others)} or {last}" if others else last
    labels: tuple[Label, ...] = ()
    if failure.bracket is not None and {"`)`", "`]`"} & set(failure.expected):
        bracket = Span(failure.source, failure.bracket, failure.bracket + 1)
        labels = (Label(bracket, f"this `{bracket.text}` is still open"),)
    message = f"expected {expected}, found {found}"
    return Diagnostic("syntax", message, failure.span, labels, remedy)


def _describe(failure: Failure) -> str:
    found = failure.found
    if found == "\n":
        is_last = failure.offset >= len(failure.source.text)
        return "the end of the file" if is_last else "the end of the line"
    if found.startswith('"'):
        return "a string"
    if not found.isprintable() or found == "`":
        name = unicodedata.name(found[0], "a control character").lower()
        return f"U+{ord(found[0]):04X} ({name})"
    return f"`{found}`"
