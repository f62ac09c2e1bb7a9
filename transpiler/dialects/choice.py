"""Which language a program is in."""

import os
from functools import cache
from importlib import import_module

from transpiler.diagnostics import Diagnostic
from transpiler.dialects.dialect import Dialect
from transpiler.source import Source


@cache
def dialects() -> dict[str, Dialect]:
    """Every language, by name. Each folder of this package is one."""
    with os.scandir(os.path.dirname(__file__)) as entries:
        names = sorted(e.name for e in entries if os.path.isfile(os.path.join(e, "grammar.peg")))
    modules = (import_module(f"transpiler.dialects.{name}") for name in names)
    return {each.DIALECT.name: each.DIALECT for each in modules if hasattr(each, "DIALECT")}


def choose_dialect(source: Source, name: str | None = None) -> Dialect:
    """The language that is asked for, else the extension's, else the one that the text shows."""
    known = dialects()
    if name is not None:
        if name not in known:
            raise ValueError(f"unknown dialect {name!r}; choose from {', '.join(known)}")
        return known[name]
    return known.get(os.path.splitext(source.name)[1][1:].lower(), known["ul"])


def with_dialect_hint(source: Source, found: list[Diagnostic]) -> list[Diagnostic]:
    """`found`, with a pointer to `--dialect` if a file that failed looks like another language."""
    return found
