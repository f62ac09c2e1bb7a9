"""A checked file, and the translation between its offsets and the protocol's positions."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from lsprotocol import types
from pygls.uris import from_fs_path

from transpiler.pipeline import Analysis
from transpiler.source import Source, Span
from transpiler.tools.lsp.occurrences import Occurrence, find_occurrences


@dataclass
class Document:
    uri: str
    analysis: Analysis
    # The length of a text in the units that the editor counts, usually those of UTF-16.
    width: Callable[[str], int]

    @cached_property
    def occurrences(self) -> list[Occurrence]:
        return find_occurrences(self.analysis)

    def offset(self, position: types.Position) -> int:
        """A position beyond the end of its line, or of the file, means that end."""
        source = self.analysis.source
        if position.line > source.text.count("\n"):
            return len(source.text)
        column = counted = 0
        for character in source.line(position.line + 1):
            counted += self.width(character)
            if counted > position.character:
                break
            column += 1
        return source.offset(position.line + 1, column + 1)

    def position(self, offset: int, source: Source | None = None) -> types.Position:
        source = source or self.analysis.source
        offset = min(offset, len(source.text))
        line, column = source.position(offset)
        before = source.text[offset - column + 1 : offset]
        return types.Position(line - 1, len(before) if before.isascii() else self.width(before))

    def range(self, span: Span) -> types.Range:
        source, start, end = span
        return types.Range(self.position(start, source), self.position(end, source))

    def location(self, span: Span) -> types.Location | None:
        """None for a place that is in no file, such as that of a built-in struct."""
        if span.source is self.analysis.source:
            return types.Location(self.uri, self.range(span))
        uri = from_fs_path(span.source.name) if span.source in self.analysis.modules else None
        return types.Location(uri, self.range(span)) if uri else None
