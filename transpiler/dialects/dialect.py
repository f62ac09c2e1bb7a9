"""What the rest of the compiler knows of a source language."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from transpiler.checker.rules import Rules
    from transpiler.diagnostics import Diagnostic
    from transpiler.source import Source
    from transpiler.syntax import tree


class Dialect(NamedTuple):
    """A folder's `DIALECT`. Its `lowering.parse` and `rules.RULES` are imported on first use."""

    # The folder's name, which is also the value of `--dialect` and the extension.
    name: str
    # How many constructs that only this language has are in code without comments and strings.
    count_marks: Callable[[str], int]

    def parse(self, source: Source) -> tuple[tree.Module, list[Diagnostic]]:
        lowering = import_module(f"transpiler.dialects.{self.name}.lowering")
        result: tuple[tree.Module, list[Diagnostic]] = lowering.parse(source)
        return result

    @property
    def rules(self) -> Rules:
        rules: Rules = import_module(f"transpiler.dialects.{self.name}.rules").RULES
        return rules
