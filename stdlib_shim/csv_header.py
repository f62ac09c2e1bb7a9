"""Finding a column's heading among the first lines of a CSV file."""

import csv
import difflib
import re
import unicodedata
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from stdlib_shim.csv_numbers import looks_numeric
from stdlib_shim.notices import cited

# In order of trust: a comma may be a decimal mark, or part of a heading.
_CSV_DELIMITERS = "\t;,|"
_NO_DELIMITER = "\0"
_LOOKAHEAD_LINES = 50
_GAP_MARKERS = {"", "-", "--", "?", "na", "n/a", "#n/a", "nan", "null", "none"}
_HEADING_WITH_UNIT = re.compile(r"(.*)\[([^\[\]]*)\]|(.*)\(((?:[^()]|\([^()]*\))*)\)")


class CsvHeader(NamedTuple):
    """`units` is the row of units under the headings, if any; data starts after line `end`."""

    delimiter: str
    headings: tuple[str, ...]
    units: tuple[str, ...]
    end: int


def find_csv_header(lines: list[str], name: str) -> tuple[CsvHeader, int]:
    """The header that has a column called `name`, and that column's index."""
    matches: list[tuple[CsvHeader, list[int]]] = []
    likeliest: tuple[int, tuple[str, ...]] = (-1, ())
    for header, first_row in _possible_headers(lines):
        if matches and _has_number(header.headings, matches[-1][1][0]):
            break  # Data has begun, so a later header would lose rows.
        columns = _columns_called(name, header.headings)
        if columns:
            matches.append((header, columns))
            # One word above a row of words may be a title above the header.
            may_be_title = header.units and sum(map(bool, header.headings)) == 1
            if _has_number(first_row, columns[0]) and not may_be_title:
                matches = matches[-1:]
                break
        if not any(map(looks_numeric, header.headings)):
            score = len(header.headings) * (100 if any(map(looks_numeric, first_row)) else 1)
            likeliest = max(likeliest, (score, header.headings), key=lambda entry: entry[0])
    if not matches:
        raise ValueError(_no_such_column(name, likeliest[1]))
    header, columns = max(matches, key=lambda match: len(match[0].headings))
    if len(columns) > 1:
        listed = " and ".join(f"{i + 1} ({cited(header.headings[i])})" for i in columns[:5])
        raise ValueError(f"has more than one column called {cited(name)}: columns {listed}")
    return header, columns[0]


def split_heading(heading: str) -> tuple[str, str | None]:
    """The name and the unit in `speed [m/s]` or `speed (m/s)`."""
    plain = heading.translate(str.maketrans("（）［］", "()[]"))
    found = _HEADING_WITH_UNIT.fullmatch(plain) if len(heading) < 300 else None
    if found is None:
        return heading, None
    name, unit = (part.strip() for part in found.groups() if part is not None)
    return name, unit


def is_filler_row(row: list[str]) -> bool:
    """Whether a row is empty or a comment. `#N/A` and `#12` are cells."""
    return not "".join(row).strip() or row[0].startswith(("# ", "// ")) or row == ["#"]


def _has_number(row: tuple[str, ...], column: int) -> bool:
    return column < len(row) and looks_numeric(row[column])


def _possible_headers(lines: list[str]) -> Iterator[tuple[CsvHeader, tuple[str, ...]]]:
    """Each line read as a header, with the first row of data that it would have."""
    stated = None
    for start, line in enumerate(lines):
        if statement := re.fullmatch(r'"?sep=(.)"?[,;\s]*', line, re.IGNORECASE):
            stated = statement[1]
        elif line.strip():
            window = [line.lstrip("#"), *lines[start + 1 : start + _LOOKAHEAD_LINES]]
            delimiter = stated or _likely_delimiter(window)
            rows = _leading_rows(window, delimiter)
            if not rows:
                continue
            (end, headings), *below = rows
            units: tuple[str, ...] = ()
            if len(below) > 1 and _is_units_row(below[0][1], below[1][1]):
                end, units = below.pop(0)
            yield CsvHeader(delimiter, headings, units, start + end), below[0][1] if below else ()


def _leading_rows(lines: list[str], delimiter: str) -> list[tuple[int, tuple[str, ...]]]:
    """The first line's row and the next two with content, each with the line that it ends on."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows = (
        (reader.line_num, tuple(" ".join(cell.split()) for cell in row))
        for index, row in enumerate(reader)
        if index == 0 or not is_filler_row(row)
    )
    try:
        return list(islice(rows, 3))
    except csv.Error:
        return []


def _likely_delimiter(lines: list[str]) -> str:
    """The delimiter that splits the first line, and if possible those below it too."""
    splitting = []
    unquoted = re.sub(r'"[^"]*"', "", lines[0])
    for delimiter in _CSV_DELIMITERS:
        is_padding = delimiter == "\t" and re.search("[,;]\t|\t[,;]", unquoted)
        if delimiter in unquoted and not is_padding:
            widths = [len(row) for _, row in _leading_rows(lines, delimiter)]
            if widths and widths[0] > 1:
                splitting.append((max(widths[1:], default=2) > 1, delimiter))
    return max(splitting, key=lambda entry: entry[0])[1] if splitting else _NO_DELIMITER


def _is_units_row(row: tuple[str, ...], below: tuple[str, ...]) -> bool:
    """Whether `row` has words above numbers, and is not just a row of data with gaps."""
    if any(looks_numeric(cell) or re.match(r"(?!1/[^0-9])[+-]?[0-9]", cell) for cell in row):
        return False
    return any(
        cell.lower() not in _GAP_MARKERS and _has_number(below, column)
        for column, cell in enumerate(row)
    )


def _columns_called(name: str, headings: tuple[str, ...]) -> list[int]:
    """Letter case counts only where it tells columns apart, as with `t` and `T`."""
    wanted = _comparable_heading(name)
    names = [(_comparable_heading(h), _comparable_heading(split_heading(h)[0])) for h in headings]
    return [column for column, known in enumerate(names) if wanted and wanted in known] or [
        column
        for column, known in enumerate(names)
        if wanted and wanted.casefold() in map(str.casefold, known)
    ]


def _comparable_heading(text: str) -> str:
    return " ".join(re.sub("[\u200b\ufeff]", "", unicodedata.normalize("NFKC", text)).split())


def _no_such_column(name: str, headings: tuple[str, ...]) -> str:
    names = {split_heading(h)[0].casefold(): split_heading(h)[0] for h in headings if h}
    if not names:
        return f"has no column {cited(name)}: it has no row of headings"
    shown = [cited(heading) for heading in headings if heading]
    listed = ", ".join(shown[:20]) + (f" and {len(shown) - 20} more" if len(shown) > 20 else "")
    close = difflib.get_close_matches(name.casefold(), names, n=1)
    close = close or [known for known in names if name.casefold() in known]
    suggestion = f"; did you mean {cited(names[close[0]])}?" if close else ""
    return f"has no column {cited(name)}; its columns are {listed}{suggestion}"
