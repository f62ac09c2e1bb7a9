"""Turning functions and loops into kernels: definitions for Numba, at the module's level."""

import ast
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import dropwhile

from transpiler.checker import typed
from transpiler.checker.effects import all_nodes
from transpiler.checker.symbols import Function, Variable
from transpiler.checker.types import VOID, List, Scalar, Type
from transpiler.emit import text
from transpiler.emit.context import Emitter
from transpiler.emit.functions import parameter_node, suite
from transpiler.emit.python import STORE, assign, definition, parameters
from transpiler.emit.statements import block
from transpiler.jit.context import Unsupported, Writer, require_native_type
from transpiler.jit.kernel_form import KernelForm
from transpiler.jit.statements import allow_interrupt
from transpiler.jit.widths import Holder, Widths, rank, type_held
from transpiler.source import Span
from transpiler.syntax import tree


@dataclass
class Kernel:
    symbol: Variable
    # What it takes after a function's own parameters, so that it sees their current values.
    outer_variables: list[Variable]
    counts_calls: bool


def in_order(variables: Iterable[Variable]) -> list[Variable]:
    return sorted(variables, key=lambda each: (each.declared_at, each.span.start, each.name))


class Kernels:
    def __init__(self, emitter: Emitter) -> None:
        self.emitter = emitter
        program = emitter.program
        self.widths = Widths(program)
        self.shared = {each for f in program.functions for each in f.effects.writes}
        nodes = all_nodes(program)
        self.takes_columns = any(map(_gives_columns, nodes))
        self.compiled: dict[Function, Kernel] = {}
        self._refused: dict[Function, Unsupported] = {}
        self._definitions: list[ast.stmt] = []

    def take_definitions(self) -> list[ast.stmt]:
        """The kernels written since the last call."""
        taken, self._definitions = self._definitions, []
        return taken

    @contextmanager
    def attempt(self, *, is_trial: bool = False) -> Iterator[None]:
        """Leave no import, name or kernel behind if this is a trial, or the code is unsupported."""
        emitter, names = self.emitter, self.emitter.names
        imports = set(names.imports), set(names.from_imports), set(names.reserved)
        mentions, definitions = len(names.mentions), len(self._definitions)
        kept = dict(self.compiled), emitter.hoisted, emitter.loop_depth
        is_undone = True
        try:
            yield
            is_undone = is_trial
        finally:
            if is_undone:
                names.imports, names.from_imports, names.reserved = imports
                del names.mentions[mentions:], self._definitions[definitions:]
                self.compiled, emitter.hoisted, emitter.loop_depth = kept

    def can_write(self, statement: typed.Statement) -> bool:
        form = KernelForm(Writer(self, None))
        try:
            with self.attempt(is_trial=True), self.emitter.inside(self.emitter.function, form):
                self.emitter.statement(statement)
        except Unsupported:
            return False
        return True

    def callee(self, function: Function, span: Span) -> Kernel:
        try:
            return self.for_function(function)
        except Unsupported:
            raise Unsupported(span, f"calls `{function.name}`, which stays in Python") from None

    def for_function(self, function: Function) -> Kernel:
        if function in self._refused:
            raise self._refused[function]
        if function not in self.compiled:
            try:
                with self.attempt():
                    self._write_function(function)
            except Unsupported as refusal:
                self._refused[function] = refusal
                raise
        return self.compiled[function]

    def _write_function(self, function: Function) -> None:
        effects = function.effects
        if isinstance(function.declaration, tree.Extern):
            raise Unsupported(function.span, "is written in Python")
        for other in sorted(effects.calls - {function}, key=lambda each: each.declared_at):
            if function in other.effects.calls and other.name:
                raise Unsupported(function.span, f"and `{other.name}` call each other")
        is_recursive = function in effects.calls
        kernel = self.compiled[function] = Kernel(
            self.emitter.new_symbol(f"{function.name}_native", is_global=True),
            in_order(effects.reads | effects.writes),
            any(each in each.effects.calls for each in effects.calls),
        )
        writer = Writer(self, function)

        def body() -> list[ast.stmt]:
            statements = block(self.emitter, function.body)
            if is_recursive:
                depth = writer.depth()
                deeper = writer.code("guard.one_deeper({0})", writer.name(depth))
                statements[:0] = [
                    assign(writer.name(depth, STORE), deeper),
                    allow_interrupt(writer),
                ]
            if kernel.counts_calls:
                writer.depth()
            return statements

        inputs = [*function.parameters, *kernel.outer_variables]
        self.define(writer, kernel.symbol, inputs, [function], body)

    def define(
        self,
        writer: Writer,
        symbol: Variable,
        inputs: list[Variable],
        results: list[Holder],
        write_body: Callable[[], list[ast.stmt]],
    ) -> None:
        emitter, names = self.emitter, self.emitter.names
        depth = 0 if writer.function else emitter.loop_depth
        with emitter.inside(writer.function or emitter.function, KernelForm(writer)):
            # The fast form folds constants differently in loops, and so must its kernels.
            emitter.loop_depth = depth
            # A remark on the source's first line would land on a decorated `def`.
            body = list(dropwhile(text.is_trailing, write_body()))
            own = [self._parameter(writer, each) for each in inputs]
            if writer.calls_left:
                kind = writer.code("shim_native_types.Depth")
                own.append(parameter_node(names, writer.calls_left, kind))
            kinds = [self._annotation(writer, each) for each in results] or [ast.Constant(None)]
        node = definition(
            ast.FunctionDef,
            name="",
            args=parameters(own),
            body=suite(body),
            decorator_list=[names.code("shim_native.Kernel")],
            returns=kinds[0] if len(kinds) == 1 else names.code("tuple[{rest},]", *kinds),
        )
        names.mention(node, "name", symbol)
        self._definitions.append(node)

    def _parameter(self, writer: Writer, variable: Variable) -> ast.arg:
        if variable in self.emitter.cells:
            raise Unsupported(variable.span, f"shares `{variable.name}` with a closure")
        kind = self._annotation(writer, variable)
        if writer.is_boxed(variable):
            if variable.owner is writer.function and writer.function:
                raise Unsupported(variable.span, f"shares `{variable.name}` with a closure")
            kind = writer.code("shim_native_types.Shared({0})", kind)
        self.emitter.names.uses.add((variable, self.emitter.function))
        return parameter_node(self.emitter.names, variable, kind)

    def _annotation(self, writer: Writer, holder: Holder) -> ast.expr:
        type_, width = type_held(holder), self.widths.held_by(holder)
        require_native_type(type_, holder.span)
        if not rank(type_):
            return writer.code(_plain_annotation(type_))
        known = (f"Small({width})", f"NativeArray(2, width={width})")
        code = (known if width else ("Vector", "Matrix"))[rank(type_) - 1]
        return writer.code(f"shim_native_types.{code}")


def _plain_annotation(type_: Type) -> str:
    if isinstance(type_, List):
        return f"list[{_plain_annotation(type_.element)}]"
    return "float" if isinstance(type_, Scalar) else "None" if type_ is VOID else str(type_)


def _gives_columns(node: typed.Node) -> bool:
    """Whether this makes an array whose neighbouring entries are apart in memory."""
    if isinstance(node, typed.Index) and len(node.indices) == 2:
        return isinstance(node.indices[0], typed.Slice)
    return (
        isinstance(node, typed.Apply) and rank(node.type) == 2 and not node.code.startswith("np.")
    )
