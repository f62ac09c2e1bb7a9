"""Errors and warnings as data. `transpiler.report` turns them into text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from transpiler.source import Span

Severity = Literal["error", "warning"]


class Label(NamedTuple):
    """A few words attached to a piece of the source."""

    span: Span
    text: str


@dataclass(frozen=True)
class Diagnostic:
    """One finding. Its `code` is stable, and docs/errors.md shows an example of each."""

    code: str
    message: str
    span: Span
    labels: tuple[Label, ...] = ()
    remedy: str | None = None
    severity: Severity = "error"

    @property
    def filename(self) -> str:
        return self.span.source.name

    @property
    def line(self) -> int:
        return self.span.line

    @property
    def column(self) -> int:
        return self.span.column

    def __str__(self) -> str:
        from transpiler.report import render

        return render(self)


class CompileError(Exception):
    """The program was refused; `diagnostics` holds every error and warning."""

    def __init__(self, diagnostics: Sequence[Diagnostic]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = list(diagnostics)

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


def has_errors(diagnostics: Sequence[Diagnostic]) -> bool:
    return any(diagnostic.severity == "error" for diagnostic in diagnostics)
