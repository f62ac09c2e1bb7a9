"""Splitting the rows under a CSV header into columns."""

import csv
import re
from array import array
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from stdlib_shim.csv_header import CsvHeader, is_filler_row
from stdlib_shim.csv_numbers import cell_block, looks_numeric
from stdlib_shim.notices import cited

_ROWS_PER_BLOCK = 500
_SUMMARY_LABEL = re.compile(r"((grand |sub)?totals?|sum|summe|gesamt|mean|average|avg):?", re.I)


class CsvBody(NamedTuple):
    """Each column's cells in blocks, and the line of the file that each row is on."""

    columns: list[list[str]]
    row_lines: "array[int]"


def read_csv_body(lines: Iterable[str], header: CsvHeader) -> CsvBody:
    """The data among a file's `lines`. The message of a ValueError starts with the row."""
    width = len(header.headings)
    # A cell under no heading may be the second half of a number with a decimal comma.
    while header.delimiter == "," and not header.headings[width - 1]:
        width -= 1
    body = CsvBody([[] for _ in range(width)], array("L"))
    rows = _data_rows(lines, header, width, body.row_lines)
    while batch := list(islice(rows, _ROWS_PER_BLOCK)):
        for column, cells in zip(body.columns, zip(*batch, strict=True), strict=True):
            column.append(cell_block(cells))
    _refuse_summary_row(body)
    return body


def _data_rows(
    lines: Iterable[str], header: CsvHeader, width: int, row_lines: "array[int]"
) -> Iterator[list[str]]:
    delimiter = header.delimiter
    reader = csv.reader(islice(lines, header.end, None), delimiter=delimiter, skipinitialspace=True)
    last_line = header.end
    try:
        for row in reader:
            line, last_line = last_line + 1, header.end + reader.line_num
            if last_line > line and _swallows_rows(row, delimiter, width):
                raise csv.Error("a quotation mark is not closed")
            if not (row and row[0][:1].isdigit()) and is_filler_row(row):
                continue
            if len(row) != width:
                row = _fitted_row(row, width, delimiter)
            row_lines.append(line)
            yield row
    except csv.Error as error:
        if "field limit" in str(error):
            line, error.args = last_line + 1, ("a cell is too long; is a quotation mark open?",)
        raise ValueError(f"row {line}: {error}") from None


def _fitted_row(row: list[str], width: int, delimiter: str) -> list[str]:
    if "".join(row[width:]).strip():
        hint = "; numbers with decimal commas need quotes, or semicolons between them"
        raise csv.Error(
            f"it has {len(row)} cells, but the header has {width}{hint if delimiter == ',' else ''}"
        )
    return row[:width] + [""] * (width - len(row))


def _swallows_rows(row: list[str], delimiter: str, width: int) -> bool:
    """Whether a cell of several lines holds what looks like rows of data."""
    inner_rows = (line.split(delimiter) for cell in row for line in cell.split("\n")[1:])
    return any(len(cells) >= width and any(map(looks_numeric, cells)) for cells in inner_rows)


def _refuse_summary_row(body: CsvBody) -> None:
    """A spreadsheet's row of totals would otherwise pass for one more measurement."""
    labels = "".join(body.columns[0][-2:]).split("\n")[:-1][-5:]
    for label, line in zip(labels, body.row_lines[-5:], strict=True):
        if _SUMMARY_LABEL.fullmatch(label.strip()):
            raise ValueError(
                f"row {line}: {cited(label)} marks a summary, not data; remove the row"
            )
