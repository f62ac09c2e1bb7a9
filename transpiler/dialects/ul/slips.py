"""Recognises the usual slips."""

from transpiler.diagnostics import Diagnostic
from transpiler.syntax.errors import Failure, unexpected


def explain(failure: Failure) -> Diagnostic:
    return unexpected(failure)
