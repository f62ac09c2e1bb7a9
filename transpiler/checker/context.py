"""The checker's state, and the dispatch from a syntax node to the function that checks it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeVar, cast

from transpiler.checker import typed
from transpiler.checker.flow import Flow
from transpiler.checker.rules import Rules
from transpiler.checker.symbols import Function, Scope, Struct, Symbol, Variable
from transpiler.checker.types import UNKNOWN, Type
from transpiler.diagnostics import Diagnostic, Label
from transpiler.source import Span
from transpiler.syntax import tree
from transpiler.units.algebra import Atom
from transpiler.units.solver import Solver

Demands = dict[Function | None, Span]


class Refusal(Exception):
    """Ends the check of one expression or statement with an error."""

    def __init__(
        self, code: str, message: str, span: Span, *labels: Label | None, remedy: str | None = None
    ) -> None:
        super().__init__(message)
        self.diagnostic = Diagnostic(code, message, span, tuple(filter(None, labels)), remedy)


class AlreadyReported(Exception):
    """Ends the check of something that is built on an earlier error."""


def require_valid(*values: typed.Expression) -> None:
    if any(value.type is UNKNOWN for value in values):
        raise AlreadyReported


class Expectation(NamedTuple):
    """Why a value must have some type: what is being done, and the place that set the type."""

    role: Literal["declare", "assign", "argument", "return", "cast", "operand"]
    label: Label | None = None


@tree.node
class Checked(tree.Expression):
    """A checked expression inside syntax that the checker itself puts together."""

    value: typed.Expression


@dataclass
class Loop:
    breaks: list[Flow] = field(default_factory=list)
    continues: list[Flow] = field(default_factory=list)


@dataclass
class Frame:
    """What is tracked while one function's body, or the top level, is checked."""

    function: Function | None = None
    flow: Flow = field(default_factory=Flow)
    loops: list[Loop] = field(default_factory=list)
    returns: list[typed.Return] = field(default_factory=list)
    return_flows: list[Flow] = field(default_factory=list)
    # Present while the units of untyped parameters are being inferred.
    solver: Solver | None = None
    # The calls that made this function be checked ahead of its turn, by where each stands.
    demands: Demands = field(default_factory=dict)


_Handler = TypeVar("_Handler", bound=Callable[..., Any])
_HANDLERS: dict[type[tree.Node], Callable[..., Any]] = {}


def checks(node_class: type[tree.Node]) -> Callable[[_Handler], _Handler]:
    """Register `(checker, node, expected)` for an expression, `(checker, node)` for a statement."""

    def register(handler: _Handler) -> _Handler:
        _HANDLERS[node_class] = handler
        return handler

    return register


class Checker:
    def __init__(self, rules: Rules, scope: Scope, *, interactive: bool = False) -> None:
        self.rules = rules
        self.interactive = interactive
        self.scope = scope
        self.frame = Frame()
        self.diagnostics: list[Diagnostic] = []
        self.references: dict[Span, Symbol] = {}
        # For editors, which need these even where the typed tree has holes.
        self.types: dict[Span, Type] = {}
        self.scopes: dict[tree.Statement, Scope] = {}
        self.atoms: dict[Span, Atom] = {}
        self.temporaries: list[Variable] = []
        self.clock = 0
        self.may_broadcast = interactive
        # Names that some statement changes, read off the syntax before checking starts.
        self.rebound_names: set[str] = set()
        self.changed_names: set[str] = set()
        self.names_changed_by_functions: set[str] = set()
        self.late_names: set[str] = set()
        # Functions in the order in which their checks ended, and how often bodies were gone over.
        self.finished: list[Function] = []
        self.constructing: list[Struct] = []
        self.passes: dict[tree.Node, int] = {}
        # While inferring: the solver of each function, and the parameters that must be ints.
        self.solvers: dict[Function, Solver] = {}
        self.int_parameters: set[tree.Node] = set()
        # Unit variables that a body computes with, so that they cannot stand for readings.
        self.computed_variables: dict[Atom, Span] = {}
        # What the rounds over a dynamic language share: its units, and the type found so far for
        # each declaration without one.
        self.declared_units: dict[tree.Node, Atom] = {}
        self.guesses: dict[tree.Node, Type] = {}

    def continue_from(self, earlier: Checker) -> None:
        """Take over what is known of earlier input, leaving `earlier` as it is."""
        self.clock = earlier.clock
        self.frame.flow = earlier.frame.flow._replace(is_reachable=True)
        self.changed_names |= earlier.changed_names
        self.names_changed_by_functions |= earlier.names_changed_by_functions
        self.late_names |= earlier.late_names
        self.computed_variables |= earlier.computed_variables

    def tick(self) -> int:
        self.clock += 1
        return self.clock

    def raw_expression(
        self, node: tree.Expression, expected: Type | None = None
    ) -> typed.Expression:
        """Check `node`, leaving a product's unit unsimplified. `expected` is only a hint."""
        try:
            result: typed.Expression = _HANDLERS[type(node)](self, node, expected)
        except Refusal as refusal:
            self.diagnostics.append(refusal.diagnostic)
        except AlreadyReported:
            pass
        else:
            self.types[node.span] = result.type
            return result
        return typed.Invalid(node.span, UNKNOWN)

    def expression(self, node: tree.Expression, expected: Type | None = None) -> typed.Expression:
        """Check `node`. After an error, which is recorded, the result's type is UNKNOWN."""
        return self.raw_expression(Settled(node.span, node), expected)

    def statement(self, node: tree.Statement) -> typed.Statement | None:
        self.scopes[node] = self.scope
        outer, self.temporaries = self.temporaries, []
        result: typed.Statement | None = None
        with self.recovering():
            result = cast("typed.Statement | None", _HANDLERS[type(node)](self, node))
        # A temporary ends with its statement, and leaves its name to the next.
        for each in self.temporaries:
            each.scope.closed_at = min(each.scope.closed_at, self.tick())
        self.temporaries = outer
        return result

    @contextmanager
    def recovering(self) -> Iterator[None]:
        """Record a refusal in the block, and carry on after it."""
        try:
            yield
        except Refusal as refusal:
            self.diagnostics.append(refusal.diagnostic)
        except AlreadyReported:
            pass

    @contextmanager
    def trial(self) -> Iterator[list[Diagnostic]]:
        """Collect the block's diagnostics apart from the others."""
        kept, self.diagnostics = self.diagnostics, []
        try:
            yield self.diagnostics
        finally:
            self.diagnostics = kept

    @contextmanager
    def inside(self, scope: Scope, frame: Frame | None = None) -> Iterator[None]:
        kept = self.scope, self.frame
        self.scope, self.frame = scope, frame or self.frame
        try:
            yield
        finally:
            self.scope, self.frame = kept

    def assuming(self, flow: Flow, condition: typed.Expression, outcome: bool) -> Flow:
        """`flow`, once `condition` has come out so. A call in it may undo what it has shown."""
        shown = flow.assuming(condition, outcome)
        if shown.not_null and any(isinstance(each, typed.Call) for each in typed.walk(condition)):
            return shown.forgetting(lambda each: each.name in self.names_changed_by_functions)
        return shown

    def warn(self, code: str, message: str, span: Span, *labels: Label, remedy: str) -> None:
        self.diagnostics.append(Diagnostic(code, message, span, labels, remedy, "warning"))

    def temporary(self, name: str, span: Span, type_: Type) -> Variable:
        """A variable of the compiler's own, which no name in the program can reach."""
        scope = Scope(self.scope, self.frame.function)
        variable = Variable(name, span, scope, self.tick(), type=type_)
        self.temporaries.append(variable)
        return variable

    def widen(self, declaration: tree.Node, type_: Type) -> Type:
        """Note that a dynamically typed declaration holds a `type_`; give its type so far."""
        assert self.rules.widen
        known = self.guesses.get(declaration, UNKNOWN)
        if type_ is not UNKNOWN and type_ != known:
            known = type_ if known is UNKNOWN else self.rules.widen(known, type_)
        self.guesses[declaration] = known
        return known


@tree.node
class Settled(tree.Expression):
    """`value`, with its unit brought into the form in which it is kept and printed."""

    value: tree.Expression
