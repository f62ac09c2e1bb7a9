"""The `%%ul` cell of IPython and Jupyter, which `%load_ext transpiler` adds."""

import keyword
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from transpiler.checker.symbols import Function, Symbol
from transpiler.diagnostics import CompileError
from transpiler.report import render
from transpiler.tools.session import RunFailed, Session


class ULError(Exception):
    """A cell was refused, or stopped. It is an exception so that "Run All" stops too."""

    def __init__(self, coloured_report: str) -> None:
        super().__init__(re.sub(r"\x1b\[[\d;]*m", "", coloured_report))
        self._coloured_report = coloured_report

    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines in place of Python's traceback."""
        return self._coloured_report.split("\n")


def load_ipython_extension(shell: Any) -> None:
    shell.register_magic_function(_Cells(shell).run, "cell", "ul")


class _Cells:
    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._session = Session(fast=False, input_name="cell")

    def run(self, line: str, cell: str) -> None:
        """Run the cell as UL, and print the value of each lone expression.

        Definitions carry on to later `%%ul` cells, and appear in Python under the same names.
        `%%ul --reset` first forgets the definitions of earlier cells.
        """
        if line.strip() not in ("", "--reset"):
            raise ULError("error: the program starts on the line after `%%ul` or `%%ul --reset`")
        if line.strip():
            self._session = Session(fast=False, input_name="cell")
        try:
            touched = self._session.run(cell)
        except (CompileError, RunFailed, KeyboardInterrupt, SystemExit) as error:
            raise ULError(self._report(error)) from None
        for name, symbol in _python_names(touched):
            with suppress(KeyError):  # It is declared, and has no value yet.
                self._shell.user_ns[name] = self._session.value_of(symbol)

    def _report(self, error: BaseException) -> str:
        colour = str(self._shell.colors).lower() != "nocolor"
        match error:
            case CompileError():
                return "\n\n".join(render(each, colour=colour) for each in error.diagnostics)
            case RunFailed():
                return error.describe(colour=colour)
            case SystemExit():
                return f"stopped by `exit({error.code or 0})`; every variable is as it was before"
        return "interrupted; every variable is as it was before"


def _python_names(symbols: list[Symbol]) -> Iterator[tuple[str, Symbol]]:
    for symbol in symbols:
        if isinstance(symbol, Function) and symbol.overloads:
            # Python has no overloads, so they are told apart as in a saved module: `size_length`.
            yield from ((re.sub(r"_\d*$", "", each.python_name), each) for each in symbol.overloads)
        else:
            name = unicodedata.normalize("NFKC", symbol.name)
            yield name + "_" * keyword.iskeyword(name), symbol
