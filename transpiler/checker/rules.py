"""The small record in which a language says how it differs from the default meaning."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from transpiler.checker import typed
from transpiler.checker.types import Type
from transpiler.diagnostics import Diagnostic

if TYPE_CHECKING:
    from transpiler.checker.builtins import Builtin
    from transpiler.checker.context import Checker, Expectation

    Coercion = Callable[[Checker, typed.Expression, Type, Expectation], typed.Expression | None]


@dataclass(frozen=True)
class Rules:
    # Built-in functions and constants. A lowering gives an operator its own meaning by calling
    # an entry whose name no program can spell, such as "+".
    library: Mapping[str, Builtin]
    type_names: Mapping[str, Type]
    # Has the first say when a value is stored, passed or returned. None leaves it to the
    # default; raising `Refusal` forbids it.
    coerce: Coercion | None = None
    # Makes the language dynamically typed: a variable, parameter or result with no declared
    # type takes any value. This gives the type that holds values of two different types.
    widen: Callable[[Type, Type], Type] | None = None
    # What a function gives when it ends without a value. None makes that an error.
    default_result: Callable[[typed.Node], typed.Expression] | None = None
    # Puts a diagnostic's wording, which is UL's, into the language's own terms.
    reword: Callable[[Diagnostic], Diagnostic] | None = None
    # Functions and variables may have the same name.
    has_separate_function_names: bool = False
    # Reading a variable that may have no value is an error, and not just a warning.
    proves_assignment: bool = True
    allows_unused_values: bool = False
    # The prefixes, plurals, simplified products and all the names of Pint's units.
    has_unit_catalog: bool = True
