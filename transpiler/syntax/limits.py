"""How large a program may be. Each limit is far above anything written by hand."""

from transpiler.diagnostics import Diagnostic
from transpiler.source import Span

MAX_SOURCE_LENGTH = 10_000_000
"""Characters in one file."""

MAX_NESTING = 150
"""Brackets, blocks and string fields inside one another."""

MAX_TERMS = 2_000
"""Operands, prefix operators, calls and indices in one chain; names in one unit."""

MAX_TREE_DEPTH = 2_500
"""Levels of the syntax tree, which bounds the recursion of every later stage."""

MAX_BRANCHES = 1_000
"""Conditions in one `if`, counting each `else if`."""

MAX_STATEMENT_STEPS = 1_000_000
"""Rules tried in one statement, without its blocks. An array of 40,000 numbers fits."""

MAX_UNIT_EXPONENT = 100
"""The size of a power written in a unit."""

MAX_DIGITS = 4_000
"""Digits in one number. Python refuses to read an `int` of more than 4,300."""

MAX_ERRORS = 100
"""Syntax errors reported for one file."""


def exceeded(message: str, span: Span, remedy: str | None = None) -> Diagnostic:
    """The error for a passed limit. It marks only the start of what may be megabytes of text."""
    start = Span(span.source, span.start, min(span.end, span.start + 1))
    return Diagnostic("limit", message, start, remedy=remedy)
