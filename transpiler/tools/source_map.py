"""From the frames of running Python back to places in the program's source."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice
from types import CodeType
from typing import TYPE_CHECKING, NamedTuple

from transpiler.source import Source, Span

if TYPE_CHECKING:
    from transpiler.emit.module import Emitted

# Before Python 3.12, a comprehension has a frame of its own.
_COMPREHENSIONS = ("<listcomp>", "<genexpr>", "<setcomp>", "<dictcomp>")


class SourceMap(NamedTuple):
    """What relates one compiled program to its source, as data that the cache can hold."""

    # Each file's name, text and the line of the code that it follows; the main file first.
    files: list[tuple[str, str, int]]
    # The source's name of each function, by its Python name.
    function_names: dict[str, str]

    @classmethod
    def of(cls, emitted: Emitted) -> SourceMap:
        files = [(each.name, each.text, offset) for each, offset in emitted.line_offsets.items()]
        return cls(files, dict(emitted.function_names))

    @property
    def filename(self) -> str:
        """The file name that the program's code objects carry."""
        return self.files[0][0].replace("\0", "?")


class Call(NamedTuple):
    """One level of the program's call stack, and the place that it has reached."""

    # None at the top level, and empty in a lambda.
    function: str | None
    span: Span


class Locator:
    """Finds calls in the programs of `maps`. Of two with one file name, the later counts."""

    def __init__(self, maps: Sequence[SourceMap]) -> None:
        self._maps = {each.filename: each for each in maps}
        self._sources = {
            name: [(offset, Source(text, file)) for file, text, offset in each.files]
            for name, each in self._maps.items()
        }
        self._spans: dict[tuple[int, int], Span | None] = {}

    @property
    def sources(self) -> list[Source]:
        return [source for files in self._sources.values() for _, source in files]

    def owns(self, code: CodeType) -> bool:
        return code.co_filename in self._maps

    def calls(self, frames: Iterable[tuple[CodeType, int]]) -> list[Call]:
        """The program's own calls among `frames`, which are code and offset, outermost first."""
        calls: list[Call] = []
        for code, instruction in frames:
            if self.owns(code) and (span := self._span(code, instruction)):
                if code.co_name in _COMPREHENSIONS and calls:
                    calls[-1] = calls[-1]._replace(span=span)
                else:
                    calls.append(Call(self._function(code), span))
        return calls

    def _function(self, code: CodeType) -> str | None:
        names = self._maps[code.co_filename].function_names
        if code.co_name in names:
            return names[code.co_name]
        # A lambda may have become a nested `def`; other unnamed functions hold top-level code.
        return "" if code.co_name == "<lambda>" or "<locals>" in code.co_qualname else None

    def _span(self, code: CodeType, instruction: int) -> Span | None:
        # Endless recursion asks for the same few places thousands of times.
        key = id(code), instruction
        if key not in self._spans:
            self._spans[key] = self._find_span(code, instruction)
        return self._spans[key]

    def _find_span(self, code: CodeType, instruction: int) -> Span | None:
        line, _, start, end = next(islice(code.co_positions(), max(instruction, 0) // 2, None))
        if not line or (line, start, end) == (1, 0, 0):  # Code that stands for no source.
            return None
        offset, source = [each for each in self._sources[code.co_filename] if each[0] < line][-1]
        number = min(line - offset, source.text.count("\n") + 1)
        text = source.line(number)
        if start is None or end is None:  # Python was told to keep no columns.
            start, end = len(text) - len(text.lstrip()), len(text)
        else:
            encoded = text.encode(errors="replace")
            start, end = (len(encoded[:each].decode(errors="ignore")) for each in (start, end))
        return Span(source, source.offset(number, start + 1), source.offset(number, end + 1))
