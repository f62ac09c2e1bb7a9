"""Numbers as spreadsheets write them, with either decimal mark and with grouped digits.

A column comes in blocks: strings in which each cell ends with a newline. A regular expression
then checks thousands of cells in one call, and a cell costs no more memory than its text.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from stdlib_shim.notices import cited

_CELL_SPELLINGS = {"−": "-", "–": "-", "’": "'"} | dict.fromkeys("\t\u00a0\u2009\u202f", " ")
_CELL_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"
_FIRST_GROUP = r"[1-9][0-9]{0,2}"
_OTHER_MARK = {".": ",", ",": "."}


class CellError(ValueError):
    """The cell at `index` of a column is not one definite number."""

    def __init__(self, index: int, problem: str) -> None:
        super().__init__(problem)
        self.index = index


def cell_block(cells: Sequence[str]) -> str:
    block = "\n".join(cells) + "\n"
    if block.count("\n") != len(cells):
        block = "".join(cell.replace("\n", "␊") + "\n" for cell in cells)
    for fancy, plain in _CELL_SPELLINGS.items():
        block = block.replace(fancy, plain)
    return block


def looks_numeric(cell: str) -> bool:
    """Whether a cell is a number in some convention."""
    number = rf" *[+-]?(?:[.,]?[0-9][0-9.,' ]*+{_CELL_EXPONENT}|inf|nan) *\n"
    return re.fullmatch(number, cell_block([cell])) is not None


def column_numbers(
    blocks: list[str], all_columns: Iterable[list[str]], delimiter: str
) -> NDArray[np.float64]:
    """The numbers in a column. The other columns may show which the decimal mark is."""
    mark, grouped = _column_convention(blocks, all_columns, delimiter)
    separators = " '" + (_OTHER_MARK[mark] if grouped else "")
    whole = rf"(?:{_FIRST_GROUP}(?:[{separators}][0-9]{{3}})+|[0-9]+)"
    number = rf"(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+){_CELL_EXPONENT}"
    # Only write_csv's own "nan" is a value: "NaN" is how loggers mark a gap.
    valid_cells = re.compile(rf"(?: *[+-]?(?:{number}|[iI]nf|nan) *\n)*+")
    to_python = str.maketrans(mark, ".", separators)
    parts, start = [np.empty(0)], 0
    for block in blocks:
        if rest := valid_cells.sub("", block, count=1):
            index = start + block.count("\n") - rest.count("\n")
            raise CellError(index, _cell_problem(rest.partition("\n")[0].strip(), mark))
        cells = block.translate(to_python).split()
        parts.append(np.array(cells, dtype=np.float64))
        for position in np.flatnonzero(np.isinf(parts[-1])).tolist():
            if not cells[position].endswith("nf"):
                raise CellError(start + position, f"{cited(cells[position])} is too large a number")
        start += len(cells)
    return np.concatenate(parts)


def _column_convention(
    blocks: list[str], all_columns: Iterable[list[str]], delimiter: str
) -> tuple[str, bool]:
    """The decimal mark, and whether the other mark groups digits."""
    for mark, other in _OTHER_MARK.items():
        group = rf"(?:[{other}][0-9]{{3}})"
        if _find_cell(blocks, other, rf"{_FIRST_GROUP}{group}(?:{group}+|{group}*[{mark}][0-9]*)"):
            return mark, True
    if shown := _decimal_marks_shown(blocks):
        return shown[0], False
    for mark in _OTHER_MARK:
        if doubtful := _find_cell(blocks, mark, _doubtful_number(mark)):
            shown = _decimal_marks_shown(list(chain.from_iterable(all_columns)))
            # Semicolons are what spreadsheets write where 1.234 means 1234.
            usual = mark == "." and delimiter != ";"
            if shown != [mark] and (shown or not usual):
                raise CellError(doubtful[0], _cell_problem(doubtful[1], mark))
            return mark, False
    return ".", False


def _doubtful_number(mark: str) -> str:
    return rf"{_FIRST_GROUP}[{mark}][0-9]{{3}}"


def _decimal_marks_shown(blocks: list[str]) -> list[str]:
    """The marks that some cell uses as nothing but a decimal mark, in order of appearance."""
    first_uses = {}
    for mark in _OTHER_MARK:
        decimal = rf"(?:[0-9][0-9' ]*+)?[{mark}][0-9]+{_CELL_EXPONENT}"
        if found := _find_cell(blocks, mark, rf"(?!{_doubtful_number(mark)} *$){decimal}"):
            first_uses[found[0]] = mark
    return [first_uses[index] for index in sorted(first_uses)]


def _find_cell(blocks: list[str], mark: str, pattern: str) -> tuple[int, str] | None:
    """The index and text of the first cell that matches `pattern`, which needs a `mark`."""
    search = re.compile(rf"^ *+[+-]?{pattern} *$", re.MULTILINE).search
    start = 0
    for block in blocks:
        if mark in block and (found := search(block)):
            return start + block.count("\n", 0, found.start()), found[0].strip()
        start += block.count("\n")
    return None


def _cell_problem(cell: str, mark: str) -> str:
    if not cell:
        return "the cell is empty"
    if re.fullmatch(f"[+-]?{_doubtful_number('.,')}", cell):
        whole = re.sub("[.,]", "", cell)
        return (
            f"{cited(cell)} could be {whole} or {cell.replace(',', '.')}; "
            "save the file with no thousands separators, or with another number of decimals"
        )
    if re.fullmatch(rf"[+-]?[0-9]*[{_OTHER_MARK[mark]}][0-9]+", cell):
        return f'{cited(cell)} does not have the decimal mark "{mark}" that other rows have'
    return f"{cited(cell)} is not a number"
