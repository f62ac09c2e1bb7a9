"""What the parts of the kernel writer share."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from transpiler.checker import typed
from transpiler.checker.effects import direct_effects, with_callees
from transpiler.checker.symbols import Effects, Function, Variable
from transpiler.checker.types import BOOL, INT, VOID, Array, List, Mixed, Scalar, Type
from transpiler.emit.context import Emitter
from transpiler.emit.python import LOAD, STORE, assign
from transpiler.jit.widths import Holder, Widths, rank, type_held
from transpiler.source import Span

if TYPE_CHECKING:
    from transpiler.jit.kernels import Kernels

_MAX_QUOTED = 40


class Unsupported(Exception):
    """Code that must stay in Python. `reason` continues the sentence "it …"."""

    def __init__(self, span: Span, reason: str) -> None:
        super().__init__(reason)
        self.span = span
        self.reason = reason


def quoted(span: Span) -> str:
    text = span.text.partition("\n")[0]
    return f"`{text}`" if len(text) <= _MAX_QUOTED else f"`{text[:_MAX_QUOTED]}…`"


def no_native_version(node: typed.Node) -> Unsupported:
    reason = f"has {quoted(node.span)}, which has no exact native version"
    return Unsupported(node.span, reason)


def require_native_type(type_: Type, span: Span) -> None:
    inner = type_.element if isinstance(type_, List) else type_
    is_number = inner in (INT, BOOL, VOID) or isinstance(inner, Scalar)
    if not is_number and not isinstance(type_, Array | Mixed):
        raise Unsupported(span, f"uses a value of type `{type_}`")


def effects_of(*values: typed.Node) -> Effects:
    """What these do, not counting the checker's own temporaries, which are assigned only once."""
    nodes = (each for each in typed.walk(*values) if not is_temporary(each))
    return with_callees(direct_effects(nodes))


def is_temporary(node: typed.Node) -> bool:
    return isinstance(node, typed.Bind) and not node.variable.declaration


def has_side_effects(*values: typed.Node) -> bool:
    return bool(effects_of(*values).writes)


def subscript(value: ast.expr, *indices: ast.expr, context: ast.expr_context = LOAD) -> ast.expr:
    index = indices[0] if len(indices) == 1 else ast.Tuple(list(indices), LOAD)
    return ast.Subscript(value, index, context)


class Writer:
    """The state of one kernel while it is written.

    A short vector is a tuple there, and arithmetic on it is spelled entry by entry. Any other
    array is NumPy's. A variable that functions assign lives in an array, which they all share.
    """

    def __init__(self, kernels: Kernels, function: Function | None) -> None:
        self.kernels = kernels
        self.emitter: Emitter = kernels.emitter
        self.widths: Widths = kernels.widths
        # The function that is compiled; None for a loop.
        self.function = function
        # The parameter that limits recursion, once a call needs it.
        self.calls_left: Variable | None = None
        # How a loop that stops for Python's sake tells it that the loop is over.
        self.exits: dict[typed.Node, Callable[[], ast.stmt]] = {}
        # The statement at hand, if the order in which its parts are evaluated matters.
        self.ordered: typed.Statement | None = None
        # Arrays that are the kernel's own copies, and that no other variable ever shares.
        self.owned: set[Variable] = set()
        # Set while a formula on whole arrays is written for their entries at these indices.
        self.at_entry: list[ast.expr] = []

    def expression(self, node: typed.Expression) -> ast.expr:
        return self.emitter.expression(node)

    def code(self, code: str, *arguments: ast.expr) -> ast.expr:
        """As `Namespace.code`, where `guard.x` names a function of `native_guards`."""
        return self.emitter.names.code(code.replace("guard.", "shim_native_guards."), *arguments)

    def name(self, variable: Variable, context: ast.expr_context = LOAD) -> ast.expr:
        return self.emitter.names.name(variable, context)

    def depth(self) -> Variable:
        self.calls_left = self.calls_left or self.emitter.new_symbol("calls_left")
        return self.calls_left

    def length(self, value: typed.Expression) -> int | None:
        """The length of `value`, if it is a tuple."""
        return self.widths.of(value) if rank(value.type) == 1 else None

    def length_held(self, holder: Holder) -> int | None:
        return self.widths.held_by(holder) if rank(type_held(holder)) == 1 else None

    def is_by_reference(self, variable: Variable) -> bool:
        return variable.type.is_mutable and not self.length_held(variable)

    def is_boxed(self, variable: Variable) -> bool:
        return variable in self.kernels.shared and not self.is_by_reference(variable)

    def variable(self, variable: Variable, context: ast.expr_context = LOAD) -> ast.expr:
        if self.at_entry and rank(variable.type):
            return subscript(self.name(variable), *self.at_entry, context=context)
        if not self.is_boxed(variable):
            return self.name(variable, context)
        length = self.length_held(variable)
        entries = [
            subscript(self.name(variable), ast.Constant(place), context=context)
            for place in range(length or 1)
        ]
        return ast.Tuple(entries, context) if length else entries[0]

    def require_any_order(self) -> None:
        if self.ordered:
            reason = "assigns variables in the middle of a formula that depends on them"
            raise Unsupported(self.ordered.span, reason)

    def named(self, value: ast.expr, name: str) -> ast.expr:
        """`value` for several uses, computed once above the statement."""
        if _is_simple(value):
            return value
        self.require_any_order()
        temporary = self.emitter.new_symbol(name)
        self.emitter.hoisted.append(assign(self.name(temporary, STORE), value))
        return self.name(temporary)

    @contextmanager
    def collecting(self) -> Iterator[list[ast.stmt]]:
        """Gather what would go above the statement, to put it somewhere else."""
        outer, self.emitter.hoisted = self.emitter.hoisted, []
        yield self.emitter.hoisted
        self.emitter.hoisted = outer


def _is_simple(value: ast.expr) -> bool:
    match value:
        case ast.UnaryOp(operand=inner) | ast.Subscript(value=inner, slice=ast.Constant()):
            return _is_simple(inner)
    return isinstance(value, ast.Name | ast.Constant)
