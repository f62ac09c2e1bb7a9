"""The emitter's state, and the interface behind which the two forms differ."""

from __future__ import annotations

import ast
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from transpiler.checker import typed
from transpiler.checker.symbols import Function, Scope, Struct, Symbol, Variable
from transpiler.checker.types import Mixed, Type, has_units, unit_of
from transpiler.emit import text
from transpiler.emit.python import Namespace
from transpiler.source import Source, Span


@dataclass(frozen=True)
class Options:
    fast: bool = False
    # The tree is for saving, with comments and spellings, and not for compiling.
    as_text: bool = True
    # Python code may import the result, so the fast form needs its wrappers.
    importable: bool = True
    # Everything stays at the module's level, where later input can reach it.
    interactive: bool = False
    # Compile numeric code with Numba.
    jit: bool = False


class Form(ABC):
    """How quantities are spelled."""

    def __init__(self, emitter: Emitter) -> None:
        self.emitter = emitter

    @abstractmethod
    def attach(self, node: typed.Attach) -> ast.expr: ...

    @abstractmethod
    def magnitude(self, value: typed.Expression) -> ast.expr: ...

    @abstractmethod
    def convert(self, node: typed.Convert) -> ast.expr: ...

    @abstractmethod
    def printed_unit(self, node: typed.PrintedUnit) -> ast.expr: ...

    @abstractmethod
    def quantity_annotation(self, type_: Type) -> str:
        """The annotation of a scalar or an array, as code."""

    def in_any_unit(self, value: typed.Expression) -> ast.expr:
        """`value` for a place that would convert it at run time if units existed then."""
        return self.emitter.expression(value)

    def special_case(self, node: typed.Expression) -> ast.expr | None:
        """The form's own spelling of a node that usually needs none."""
        return None

    def special_statement(self, node: typed.Statement) -> list[ast.stmt] | None:
        return None

    def closing_definitions(self) -> list[ast.stmt]:
        """What goes just above `main`. Called once everything else is emitted."""
        return []

    def unit_keywords(self, node: typed.Call) -> list[ast.keyword]:
        return []

    def unit_parameters(self, function: Function) -> list[Symbol]:
        return []

    def parameter_conversions(self, function: Function) -> list[ast.stmt]:
        return []

    def unit_bindings(self, function: Function) -> list[ast.stmt]:
        """What gives unit variables their values. Called once the body is emitted."""
        return []

    def also_assigned(self, function: Function | None) -> list[Variable]:
        """Outer variables that the form's own code assigns in this function."""
        return []

    def struct_methods(self, struct: Struct) -> list[ast.stmt]:
        return []

    def declare_unit(self, node: typed.DefineUnit) -> list[ast.stmt]:
        return self.emitter.comment(node.span.text)

    def remaining_units(self) -> list[ast.stmt]:
        """Definitions of the units that were used but have no declaration at the top level."""
        return []

    def unit_comment(self, type_: Type) -> list[ast.stmt]:
        return []


_Spelling = TypeVar("_Spelling", bound=Callable[..., Any])
_SPELLINGS: dict[type[typed.Node], Callable[..., Any]] = {}
_MAY_FAIL = (typed.Arithmetic, typed.Apply, typed.Call, typed.Index, typed.Construct)


def spells(node_class: type[typed.Node]) -> Callable[[_Spelling], _Spelling]:
    """Register `(emitter, node)`, giving an expression or a list of statements."""

    def register(spelling: _Spelling) -> _Spelling:
        _SPELLINGS[node_class] = spelling
        return spelling

    return register


class Emitter:
    form: Form

    def __init__(self, program: typed.Program, options: Options) -> None:
        self.program = program
        self.options = options
        self.names = Namespace()
        # The statement that the innermost loop runs for `continue`, and how deep loops are.
        self.on_continue: Callable[[], list[ast.stmt]] | None = None
        self.loop_depth = 0
        # Definitions that must precede the statement being emitted.
        self.hoisted: list[ast.stmt] = []
        self.module_variables: set[Variable] = set()
        # Loop variables that closures both keep and see changing.
        self.cells: set[Variable] = set()
        self.hot_functions: set[Function] = set()
        self.escaping: set[Function] = set()
        self.assigned_in_main: set[Variable] = set()
        self.nested_structs: list[typed.DefineStruct] = []
        self.defined_structs: set[Struct] = set()
        self.has_forward_reference = False
        self.has_unread_local = False
        self.constants: dict[str, tuple[Symbol, typed.NamedConstant]] = {}
        # What `--verbose` says about places in the source.
        self.notes: list[tuple[Span, str]] = []
        self.f_strings: list[text.FString] = []
        # Modules share one run of line numbers: each source's lines follow its offset.
        self.line_offsets: dict[Source, int] = {program.span.source: 0}

    @property
    def function(self) -> Function | None:
        """The function being emitted; None in `main` and at the module's level."""
        return self.names.function

    @property
    def is_hot(self) -> bool:
        """Whether the code being emitted is likely to run many times."""
        return self.loop_depth > 0 or self.function in self.hot_functions

    def expression(self, node: typed.Expression) -> ast.expr:
        result: ast.expr = self.form.special_case(node) or self.usual_expression(node)
        if isinstance(node, _MAY_FAIL) and not self.options.as_text:
            self.locate(result, node.span)
        return result

    def usual_expression(self, node: typed.Expression) -> ast.expr:
        result: ast.expr = _SPELLINGS[type(node)](self, node)
        return result

    def statement(self, node: typed.Statement) -> list[ast.stmt]:
        outer, self.hoisted = self.hoisted, []
        own: list[ast.stmt] = self.form.special_statement(node) or self.usual_statement(node)
        result, self.hoisted = self.hoisted + own, outer
        for statement in () if self.options.as_text else result:
            if statement.end_lineno is None:
                self.locate(statement, node.span)
        return result

    def usual_statement(self, node: typed.Statement) -> list[ast.stmt]:
        statements: list[ast.stmt] = _SPELLINGS[type(node)](self, node)
        return statements

    def locate(self, node: ast.expr | ast.stmt, span: Span) -> None:
        """Give `node` its place in the source, so that a run-time error can name it."""
        source = span.source
        if source not in self.line_offsets:
            lengths = (each.text.count("\n") + 1 for each in self.line_offsets)
            self.line_offsets[source] = sum(lengths)
        line, column = source.position(span.start)
        line_end = source.text.find("\n", span.start, span.end)
        end = span.end if line_end < 0 else line_end
        node.lineno = node.end_lineno = line + self.line_offsets[source]
        node.col_offset = column - 1
        node.end_col_offset = column - 1 + end - span.start
        if not source.text.isascii():
            # Python counts columns in bytes.
            start = span.start - column + 1
            node.col_offset = len(source.text[start : span.start].encode(errors="replace"))
            node.end_col_offset = len(source.text[start:end].encode(errors="replace"))

    def comment(self, words: str, *, trailing: bool = False) -> list[ast.stmt]:
        return text.comment(words, trailing=trailing) if self.options.as_text else []

    def number(self, value: float, spelling: str | None = None) -> ast.expr:
        if value < 0 or str(value) == "-0.0":
            # A negative `Constant` would lose its brackets before `**`.
            return ast.UnaryOp(ast.USub(), self.number(-value, spelling and spelling.lstrip("-")))
        return text.verbatim(spelling) if spelling and self.options.as_text else ast.Constant(value)

    def new_symbol(self, name: str, *, is_global: bool = False) -> Variable:
        """A name of the emitter's own, which yields to the program's names."""
        scope = Scope(None, None if is_global else self.function)
        symbol = Variable(name, self.program.span, scope, is_captured=True, is_read=True)
        if is_global:
            self.module_variables.add(symbol)
        return symbol

    @contextmanager
    def inside(self, function: Function | None, form: Form | None = None) -> Iterator[None]:
        kept = self.function, self.form, self.on_continue, self.loop_depth
        self.names.function, self.form = function, form or self.form
        self.on_continue, self.loop_depth = None, 0
        try:
            yield
        finally:
            self.names.function, self.form, self.on_continue, self.loop_depth = kept

    @contextmanager
    def looping(self) -> Iterator[None]:
        self.loop_depth += 1
        yield
        self.loop_depth -= 1

    def unit_comment(self, type_: Type) -> list[ast.stmt]:
        """A remark at the end of the line that names the unit of `type_`, if it has one."""
        if not has_units(type_):
            return []
        words = str(type_ if isinstance(type_, Mixed) else unit_of(type_))
        return self.comment(words, trailing=True)
