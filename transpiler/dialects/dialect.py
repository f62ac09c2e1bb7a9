"""What the rest of the compiler knows of a source language."""

from __future__ import annotations

import re
from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from transpiler.checker.rules import Rules
    from transpiler.diagnostics import Diagnostic
    from transpiler.source import Source
    from transpiler.syntax import tree

# Pieces of the patterns that marks are written in.
STATEMENT_START = r"(?:^|[;{}])[ \t]*+"
PLAIN_LET = r"\blet[ \t]+\w+[ \t]*="


def count(pattern: str, code: str) -> int:
    """How often `pattern` occurs, with `^` and `$` at the ends of each line."""
    return len(re.findall(pattern, code, re.MULTILINE))


class Dialect(NamedTuple):
    """A folder's `DIALECT`. Its `lowering.parse` and `rules.RULES` are imported on first use."""

    # The folder's name, which is also the value of `--dialect` and the extension.
    name: str
    # How many constructs that only this language has are in the text that `choice.bare_code` gives.
    count_marks: Callable[[str], int]

    def parse(self, source: Source) -> tuple[tree.Module, list[Diagnostic]]:
        lowering = import_module(f"transpiler.dialects.{self.name}.lowering")
        result: tuple[tree.Module, list[Diagnostic]] = lowering.parse(source)
        return result

    @property
    def rules(self) -> Rules:
        rules: Rules = import_module(f"transpiler.dialects.{self.name}.rules").RULES
        return rules
