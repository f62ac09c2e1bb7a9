"""What names stand for, and the scopes that hold them."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from dataclasses import field
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from transpiler.checker.types import UNKNOWN, Type
from transpiler.diagnostics import Diagnostic, Label
from transpiler.source import Span
from transpiler.syntax import tree
from transpiler.syntax.tree import node
from transpiler.units.algebra import Atom, Unit

if TYPE_CHECKING:
    from transpiler.checker import typed


@node
class Symbol:
    """`declared_at` is a tick of the checker's clock, which runs in the order of the source."""

    name: str
    span: Span
    scope: Scope
    declared_at: int = 0
    python_name: str = ""

    @property
    def owner(self) -> Function | None:
        """The function whose local this is; None at the top level."""
        return self.scope.function

    def enclosing_functions(self) -> Iterator[Function]:
        """Its owner, that one's owner, and so on."""
        function = self.owner
        while function:
            yield function
            function = function.owner


@node
class Variable(Symbol):
    type: Type = UNKNOWN
    is_constant: bool = False
    is_parameter: bool = False
    # Declared without a value, so each read must be shown to follow an assignment.
    is_late: bool = False
    # Known of a variable that never changes: its exact value in its own unit, whether it is a
    # ratio of quantities, whether a conversion may have rounded it, and whether it is `eye(n)`.
    value: Fraction | None = None
    is_ratio: bool = False
    is_converted: bool = False
    is_identity: bool = False
    declaration: tree.Node | None = None
    # Why the variable has its type, for the label of a mismatch.
    reason: Label | None = None
    default: typed.Expression | None = None
    has_default: bool = False
    # What stood for its unit while that was being inferred.
    unknown: Atom | None = None
    # Its inferred unit only has to make a plain number, which an angle also is.
    ignores_angles: bool = False
    # Found by `effects`.
    is_read: bool = False
    is_reassigned: bool = False
    is_changed_in_place: bool = False
    is_captured: bool = False


@node
class Effects:
    """What calling a function may do, counting the functions that it calls."""

    reads: set[Variable] = field(default_factory=set)
    writes: set[Variable] = field(default_factory=set)
    calls: set[Function] = field(default_factory=set)
    # Input, output, or a call of a function value.
    is_impure: bool = False
    calls_values: bool = False


@node
class Function(Symbol):
    """A named function, a lambda or an `extern`."""

    declaration: tree.Function | tree.Lambda | tree.Extern | None = None
    # Holds the parameters and the unit variables.
    inner_scope: Scope | None = None
    parameters: list[Variable] = field(default_factory=list)
    untyped: list[Variable] = field(default_factory=list)
    unit_variables: list[Atom] = field(default_factory=list)
    result: Type = UNKNOWN
    is_result_declared: bool = False
    body: list[typed.Statement] = field(default_factory=list)
    state: Literal["named", "signed", "checking", "checked"] = "named"
    signature_diagnostics: list[Diagnostic] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    # A recursive call relied on `result` while it was still a guess.
    was_consulted: bool = False
    overloads: list[Function] = field(default_factory=list)
    # Outer late variables: those it reads unassigned, and those it always assigns.
    needs: set[Variable] = field(default_factory=set)
    assigns: frozenset[Variable] = frozenset()
    # Units that the body prints but only callers know, each with the parameter that brings it.
    printed_units: dict[Unit, Variable] = field(default_factory=dict)
    effects: Effects = field(default_factory=Effects)
    returns_fresh_value: bool = False


@node
class Struct(Symbol):
    """A declared struct, or a built-in one, whose class the code `python` names."""

    declaration: tree.Struct | None = None
    fields: dict[str, Variable] = field(default_factory=dict)
    is_resolved: bool = False
    diagnostics: list[Diagnostic] = field(default_factory=list)
    python: str | None = None
    parent: Struct | None = None
    methods: dict[str, Type] = field(default_factory=dict)
    properties: dict[str, Type] = field(default_factory=dict)
    # Its `__str__`, made when the program first prints one.
    text_method: Function | None = None


class Scope:
    """One block. Variables, functions and structs share `names`; units have their own."""

    def __init__(self, parent: Scope | None, function: Function | None, in_loop: bool = False):
        self.parent = parent
        self.function = function
        # Whether the block can run again within one call of its function.
        self.in_loop = in_loop
        self.names: dict[str, Symbol] = {}
        self.units: dict[str, Atom] = {}
        # What the block declares further down.
        self.upcoming: dict[str, Span] = {}
        self.upcoming_units: dict[str, Span] = {}
        # Lambdas that `let` gave a name, whose bodies wait for the end of the block.
        self.unfinished: list[Function] = []
        self.closed_at = sys.maxsize
        self.is_top_level = False
        self.is_struct = False

    def chain(self) -> Iterator[Scope]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.parent

    def find(self, name: str) -> Symbol | None:
        for scope in self.chain():
            if name in scope.names:
                return scope.names[name]
        return None
