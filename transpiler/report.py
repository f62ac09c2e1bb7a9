"""Diagnostics as text for people and as JSON for tools."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple, TextIO

from transpiler.diagnostics import Diagnostic, Label
from transpiler.source import Source, Span
from transpiler.terminal import wants_colour

MAX_SHOWN = 25
"""A report shows this many errors and this many warnings, and counts the rest."""

_WINDOW = 120
_LEAD_IN = 30
_TAB = "    "
_STYLES = {"error": "1;31", "warning": "1;33", "aside": "1;34", "help": "1;36", "strong": "1"}
# These reorder the text around them, so a line could be made to look like another.
_BIDI_CONTROLS = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"


class _Mark(NamedTuple):
    """An underline within one line; `start` and `end` count from 0."""

    start: int
    end: int
    text: str
    primary: bool


class _Palette(NamedTuple):
    colour: bool
    severity: str

    def paint(self, text: str, style: str) -> str:
        return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if self.colour and text else text

    def mark(self, text: str, mark: _Mark) -> str:
        return self.paint(text, self.severity if mark.primary else "aside")


def render(diagnostic: Diagnostic, *, colour: bool = False) -> str:
    """A headline, the source lines concerned and the remedy, with no final line end."""
    palette = _Palette(colour, diagnostic.severity)
    lines = [
        f"{place(diagnostic.span)}: {palette.paint(diagnostic.severity, diagnostic.severity)}: "
        f"{palette.paint(visible(diagnostic.message), 'strong')} [{diagnostic.code}]"
    ]
    marks = _marks_by_line(diagnostic)
    margin = max(len(str(number)) for numbers in marks.values() for number in numbers)
    for source, by_line in marks.items():
        if source is not diagnostic.span.source:
            span = next(label.span for label in diagnostic.labels if label.span.source is source)
            lines.append(f"{' ' * margin} {palette.paint(':::', 'aside')} {place(span)}")
        for gutter, row in _excerpt(source, by_line, palette):
            edge = gutter if gutter == "..." else f"{gutter:>{margin}} |"
            lines.append(f" {palette.paint(edge, 'aside')} {row}".rstrip())
    if diagnostic.remedy:
        remedy = "\n      ".join(map(visible, diagnostic.remedy.split("\n")))
        lines.append(f"{palette.paint('help', 'help')}: {remedy}")
    return "\n".join(lines)


def render_all(diagnostics: Sequence[Diagnostic], *, colour: bool = False) -> str:
    """A whole report, which is empty or ends with a line end."""
    counts = {"error": 0, "warning": 0}
    blocks = []
    for diagnostic in diagnostics:
        counts[diagnostic.severity] += 1
        if counts[diagnostic.severity] <= MAX_SHOWN:
            blocks.append(render(diagnostic, colour=colour))
    hidden = [
        f"{count - MAX_SHOWN} more {severity}{'s' if count > MAX_SHOWN + 1 else ''}"
        for severity, count in counts.items()
        if count > MAX_SHOWN
    ]
    if hidden:
        blocks.append(f"{' and '.join(hidden)} not shown")
    return "\n\n".join(blocks) + "\n" if blocks else ""


def write(diagnostics: Sequence[Diagnostic], stream: TextIO) -> None:
    """Print diagnostics, in colour if `stream` is a terminal that wants it."""
    text = render_all(diagnostics, colour=wants_colour(stream))
    encoding = getattr(stream, "encoding", None) or "utf-8"
    stream.write(text.encode(encoding, "replace").decode(encoding))


def render_notes(notes: Sequence[tuple[Span, str]]) -> str:
    """One line for each remark on a place, in the order of the source."""
    ordered = sorted(notes, key=lambda note: (note[0].source.name, note[0].start))
    return "".join(
        visible(f"{span.source.name}:{span.line}: note: {text}") + "\n" for span, text in ordered
    )


def to_json(diagnostics: Sequence[Diagnostic]) -> str:
    """A JSON list. Lines and columns count characters from 1, and the end is exclusive."""
    import json

    records = [
        {
            **_extent(diagnostic.span),
            "severity": diagnostic.severity,
            "code": diagnostic.code,
            "message": diagnostic.message,
            "labels": [{**_extent(span), "message": text} for span, text in diagnostic.labels],
            "remedy": diagnostic.remedy,
        }
        for diagnostic in diagnostics
    ]
    return json.dumps(records, indent=2)


def _extent(span: Span) -> dict[str, object]:
    end_line, end_column = span.source.position(span.end)
    return {
        "file": span.source.name,
        "line": span.line,
        "column": span.column,
        "end_line": end_line,
        "end_column": end_column,
    }


def place(span: Span) -> str:
    """`file:line:column`"""
    return f"{visible(span.source.name)}:{span.line}:{span.column}"


def _marks_by_line(diagnostic: Diagnostic) -> dict[Source, dict[int, list[_Mark]]]:
    """What to underline, with the diagnostic's own file first."""
    labels = list(diagnostic.labels)
    if all(label.span != diagnostic.span for label in labels):
        labels.append(Label(diagnostic.span, ""))
    marks: dict[Source, dict[int, list[_Mark]]] = {diagnostic.span.source: {}}
    for label in labels:
        for number, mark in _line_marks(label, primary=label.span == diagnostic.span):
            marks.setdefault(label.span.source, {}).setdefault(number, []).append(mark)
    return marks


def _line_marks(label: Label, primary: bool) -> Iterator[tuple[int, _Mark]]:
    """A span of several lines is marked on its first two and its last, which gets the text."""
    source, start, _ = label.span
    first, start_column = source.position(start)
    last, end_column = source.position(start + len(label.span.text.rstrip("\n")))
    for number in sorted({first, min(first + 1, last), last}):
        line = source.line(number)
        left = start_column - 1 if number == first else len(line) - len(line.lstrip())
        right = end_column - 1 if number == last else len(line)
        if right > left or number in (first, last):
            text = visible(label.text) if number == last else ""
            yield number, _Mark(left, max(left, right), text, primary)


def _excerpt(
    source: Source, by_line: dict[int, list[_Mark]], palette: _Palette
) -> Iterator[tuple[str, str]]:
    """Rows of one file, each with what goes in its gutter."""
    previous = None
    for number in sorted(by_line):
        if previous is not None and number > previous + 1:
            yield "...", ""
        previous = number
        for text, marks in _windows(source.line(number), by_line[number]):
            yield str(number), visible(text)
            for row in _underlines([_on_screen(mark, text) for mark in marks], palette):
                yield "", row


def _windows(line: str, marks: list[_Mark]) -> Iterator[tuple[str, list[_Mark]]]:
    """The line, or as many pieces of a long one as it takes to show where each mark starts."""
    marks = sorted(marks)
    while marks:
        left = max(0, min(marks[0].start - _LEAD_IN, len(line) - _WINDOW))
        right = left + _WINDOW
        before, after = "..." if left else "", "..." if right < len(line) else ""
        inside = [mark for mark in marks if mark.start < right or not after]
        marks = marks[len(inside) :]
        shift = len(before) - left
        yield (
            before + line[left:right] + after,
            [m._replace(start=m.start + shift, end=min(m.end, right) + shift) for m in inside],
        )


def _on_screen(mark: _Mark, line: str) -> _Mark:
    """The mark in terminal cells rather than characters, and at least one wide."""
    start = _width(line[: mark.start])
    return mark._replace(start=start, end=max(start + 1, _width(line[: mark.end])))


def _underlines(marks: list[_Mark], palette: _Palette) -> Iterator[str]:
    """The underline, then the labels that do not fit after it, hung from their marks."""
    labelled = [mark for mark in marks if mark.text]
    # Short marks go on top, so that operands show within the span of their operation.
    cells: list[_Mark | None] = [None] * max(mark.end for mark in marks)
    for mark in sorted(marks, key=lambda mark: (mark.start - mark.end, mark.primary)):
        cells[mark.start : mark.end] = [mark] * (mark.end - mark.start)
    row = ""
    for owner, run in groupby(cells):
        length = len(list(run))
        row += palette.mark("-^"[owner.primary] * length, owner) if owner else " " * length
    if labelled and labelled[-1] is cells[-1]:
        last = labelled.pop()
        row += " " + palette.mark(last.text, last)
    yield row
    if labelled:
        yield _hanging(labelled, "|", palette)
    while labelled:
        yield _hanging(labelled, labelled[-1].text, palette)
        labelled.pop()


def _hanging(marks: list[_Mark], ending: str, palette: _Palette) -> str:
    """A row with a bar under each mark but the last, which gets `ending`."""
    row, column = "", 0
    for mark in marks[:-1]:
        if column <= mark.start < marks[-1].start:
            row += " " * (mark.start - column) + palette.mark("|", mark)
            column = mark.start + 1
    return row + " " * (marks[-1].start - column) + palette.mark(ending, marks[-1])


def visible(text: str) -> str:
    """`text` with tabs as spaces, and a stand-in for whatever a terminal would obey."""
    return text if text.isprintable() else "".join(map(_visible_character, text))


def _visible_character(character: str) -> str:
    if character == "\t":
        return _TAB
    if character < " ":
        return chr(ord("␀") + ord(character))
    unsafe = "\x7f" <= character <= "\x9f" or "\ud800" <= character <= "\udfff"
    return "�" if unsafe or character in _BIDI_CONTROLS + "\u2028\u2029" else character


def _width(text: str) -> int:
    text = visible(text)
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth

    return int(wcswidth(text))
