"""Reading and writing columns of numbers as CSV."""

import csv
import hashlib
import io
import os
from collections.abc import Mapping
from contextlib import suppress
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stdlib_shim.csv_body import CsvBody, read_csv_body
from stdlib_shim.csv_header import CsvHeader, find_csv_header, split_heading
from stdlib_shim.csv_numbers import CellError, column_numbers
from stdlib_shim.decoding import decode_text
from stdlib_shim.files import replacing
from stdlib_shim.notices import cited, file_error, warn_user
from stdlib_shim.unit_meaning import MisleadingUnit, unit_meaning
from stdlib_shim.unit_spelling import plain_spelling
from stdlib_shim.unit_text import convert_from_text

_MAX_CSV_BYTES = 2**30
_MAX_HEADER_LINE = 1000
_CSV_FILES_KEPT = 4
_ROWS_PER_WRITE = 10_000


class _CsvFile:
    """A file's text, and the columns that have been split from it."""

    def __init__(self, data: bytes, name: str) -> None:
        text, guessed = decode_text(data)
        if guessed:
            warn_user(f"{cited(name, 300)} is not UTF-8, so it was read as Windows-1252")
        self._utf8 = text.encode()
        self._bodies: dict[CsvHeader, CsvBody] = {}

    def lines(self) -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(self._utf8), encoding="utf-8")

    def body(self, header: CsvHeader) -> CsvBody:
        if header not in self._bodies:
            self._bodies[header] = read_csv_body(self.lines(), header)
        return self._bodies[header]


_recent_csv_files: dict[bytes | str, _CsvFile] = {}


def read_column(
    path: str | os.PathLike[str],
    name: str,
    unit: str = "",
    declared: Mapping[str, str] | None = None,
) -> NDArray[np.float64]:
    """The column headed `name`, converted to `unit` from the unit in its heading.

    `declared` maps the program's own units to their definitions, or to "" for a new dimension.
    """
    file_name = cited(os.fspath(path), 300)
    try:
        file = _load_csv(os.fspath(path))
        header, column = find_csv_header(list(islice(file.lines(), _MAX_HEADER_LINE)), name)
    except ValueError as error:
        raise ValueError(f"{file_name} {error}") from None
    try:
        body = file.body(header)
    except ValueError as error:
        raise ValueError(f"{file_name}, {error}") from None
    place = f"column {cited(header.headings[column])}"
    try:
        values = column_numbers(body.columns[column], body.columns, header.delimiter)
        written = _column_unit(header, column, name, declared or {})
        if written and _is_in_capitals(header.headings[column]):
            shouted, written = written, _unit_from_capitals(written, unit, declared or {})
            if written != shouted:
                warn_user(f"{file_name}, {place} is in capitals; its unit is taken to be {written}")
        if written is not None:
            return convert_from_text(values, written, unit, declared)
    except CellError as error:
        raise ValueError(
            f"{file_name}, row {body.row_lines[error.index]}, {place}: {error}"
        ) from None
    except ValueError as error:
        raise ValueError(f"{file_name}, {place}: {error}") from None
    if unit:
        warn_user(f"{file_name}, {place} has no unit, so it is taken to be in {unit}")
    return values


def write_csv(path: str | os.PathLike[str], columns: Mapping[str, ArrayLike]) -> None:
    """Write columns under their headings, with the digits that it takes to read them back."""
    arrays = [np.asarray(values, dtype=np.float64) for values in columns.values()]
    if not arrays or any(values.ndim != 1 for values in arrays):
        raise ValueError("write_csv needs one or more vectors")
    if len({len(values) for values in arrays}) > 1:
        lengths = (f"{cited(h)} has {len(v)}" for h, v in zip(columns, arrays, strict=True))
        raise ValueError(f"the columns differ in length: {', '.join(lengths)}")
    with replacing(path) as file:
        file.write(_heading_line(list(columns)))
        for start in range(0, len(arrays[0]), _ROWS_PER_WRITE):
            cells = (_exact_cells(values[start : start + _ROWS_PER_WRITE]) for values in arrays)
            file.write(("\n".join(map(",".join, zip(*cells, strict=True))) + "\n").encode())


def _heading_line(headings: list[str]) -> bytes:
    line = io.StringIO()
    # Unquoted, these would pass for the delimiter or for the start of a comment.
    misleading = any(sign in heading for heading in headings for sign in ";\t|#\r")
    quoting = csv.QUOTE_ALL if misleading else csv.QUOTE_MINIMAL
    csv.writer(line, lineterminator="\n", quoting=quoting).writerow(headings)  # type: ignore[arg-type]
    # Excel needs the byte-order mark to show µm and °C.
    return line.getvalue().encode("utf-8" if line.getvalue().isascii() else "utf-8-sig")


def _exact_cells(values: NDArray[np.float64]) -> list[str]:
    return [repr(value).removesuffix(".0") for value in values.tolist()]


def _load_csv(name: str) -> _CsvFile:
    # A pipe can be read only once. A file is known by its content, as time stamps are coarse.
    key: bytes | str = name
    data = b""
    if key not in _recent_csv_files:
        data = _csv_bytes(name)
        if os.path.isfile(name):
            key = hashlib.sha256(data).digest()
    file = _recent_csv_files.pop(key, None) or _CsvFile(data, name)
    _recent_csv_files[key] = file
    if len(_recent_csv_files) > _CSV_FILES_KEPT:
        del _recent_csv_files[next(iter(_recent_csv_files))]
    return file


def _csv_bytes(name: str) -> bytes:
    content = io.BytesIO()
    try:
        with open(name, "rb") as file:
            while content.write(file.read(2**20)):
                if content.tell() > _MAX_CSV_BYTES:
                    raise ValueError(f"is larger than the limit of {_MAX_CSV_BYTES >> 30} GB")
    except OSError as error:
        raise file_error("read", name, error) from None
    data = content.getvalue()
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("is a workbook or an archive, not text; save the sheet as CSV")
    return data


def _column_unit(
    header: CsvHeader, column: int, name: str, declared: Mapping[str, str]
) -> str | None:
    """The unit that the file gives a column, in its heading or under it."""
    heading = header.headings[column]
    in_heading = split_heading(heading)[1]
    below = header.units[column] if column < len(header.units) else ""
    if below.startswith(("[", "(")) and not split_heading(below)[0]:
        below = split_heading(below)[1] or ""
    # Asked for as "force (left)", the brackets may be part of the name.
    if in_heading and heading.endswith(")") and name.rstrip().endswith(")"):
        is_whole_heading = name.count("(") == heading.count("(")
        if is_whole_heading and not _is_unit_text(in_heading, declared):
            in_heading = None
    if in_heading is None:
        return below or None
    if plain_spelling(below) not in ("", plain_spelling(in_heading)):
        raise ValueError(f"the heading says {cited(in_heading)}, but the row below {cited(below)}")
    return in_heading


def _is_in_capitals(heading: str) -> bool:
    """A symbol such as `T` or `CO2` is in capitals anyway, and says nothing about its unit."""
    return heading.isupper() and sum(map(str.isalpha, split_heading(heading)[0])) > 3


def _unit_from_capitals(written: str, unit: str, declared: Mapping[str, str]) -> str:
    """What `written` stands for in a heading that is all capitals, as in `TIME [S]`."""
    same_letters = [unit] if unit.upper() == written else []
    for spelling in (written, *same_letters, written.lower()):
        with suppress(ValueError):
            convert_from_text(0.0, spelling, unit, declared)
            return spelling
    return written


def _is_unit_text(text: str, declared: Mapping[str, str]) -> bool:
    try:
        unit_meaning(text, declared)
    except (ValueError, ArithmeticError) as error:
        return isinstance(error, MisleadingUnit)
    return True
