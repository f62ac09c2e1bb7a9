"""The functions that `transpiler` exports."""

from transpiler import pipeline
from transpiler.diagnostics import Diagnostic
from transpiler.reading import source_from_text


def transpile(
    source: str, *, filename: str = "<string>", dialect: str | None = None, optimize: bool = False
) -> str:
    """The Python for a program: the Pint form, or with `optimize` the fast form.

    `filename` appears in messages and in the header, may choose the dialect, and locates modules.
    Raises `CompileError` if the program is refused.
    """
    from transpiler.emit.context import Options

    analysis = pipeline.analyse(source_from_text(source, str(filename)), dialect)
    return pipeline.to_text(analysis, Options(fast=optimize))


def check(
    source: str, *, filename: str = "<string>", dialect: str | None = None
) -> list[Diagnostic]:
    """Every error and warning of a program, in the order of the source."""
    return pipeline.analyse(source_from_text(source, str(filename)), dialect).diagnostics
