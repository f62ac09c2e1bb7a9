"""The fast form, with its numeric code compiled.

The usual Python stays in place. Above it goes an attempt to run a kernel that does the same.
"""

import ast
from collections import defaultdict
from dataclasses import replace

from transpiler.checker import build, typed
from transpiler.checker.symbols import Function, Variable
from transpiler.checker.types import List
from transpiler.emit import text
from transpiler.emit.context import Emitter
from transpiler.emit.fast import FastForm
from transpiler.emit.python import STORE, assign, call
from transpiler.jit.context import Unsupported
from transpiler.jit.kernels import Kernels
from transpiler.jit.loops import NativeCall, quiet_passes, whole_loop
from transpiler.jit.statements import Loop, first_value, repeats
from transpiler.source import Span

# Python nests only 20 blocks, and a `try` takes up to two.
_MAX_LOOPS_AROUND_TRY = 17


class JitForm(FastForm):
    def __init__(self, emitter: Emitter) -> None:
        super().__init__(emitter)
        self._kernels = Kernels(emitter)
        # Whether the code at hand only runs once its kernel has given up.
        self._is_fallback = False
        self._assigned: dict[Function | None, list[Variable]] = defaultdict(list)
        # Attempts that go just above a statement in a loop.
        self._attempts: dict[typed.Statement, ast.stmt] = {}
        # Functions that can be compiled, but gain nothing when Python calls them.
        self._helpers: list[Function] = []

    def special_statement(self, node: typed.Statement) -> list[ast.stmt] | None:
        emitter, function = self.emitter, self.emitter.function
        if node in self._attempts:
            return [self._attempts.pop(node), *emitter.usual_statement(node)]
        match node:
            case typed.Declare(value=None) if first := first_value(node):
                return emitter.usual_statement(replace(node, value=first))
            case typed.DefineFunction() if node.function.scope.is_top_level:
                # A constant's value may call the function, so its kernels cannot wait.
                return [*emitter.usual_statement(node), *self._kernels.take_definitions()]
            case _ if self._is_fallback:
                return None
            case typed.Block() if function and function.name and node.span is function.span:
                return self._function_body(function, node)
            case typed.For() | typed.While() | typed.DoWhile():
                return self._loop(node)
        return None

    def also_assigned(self, function: Function | None) -> list[Variable]:
        return self._assigned[function]

    def closing_definitions(self) -> list[ast.stmt]:
        for function in self._helpers:
            if function in self._kernels.compiled:
                self._note(function.span, f"`{function.name}` is compiled, for its native callers")
            else:
                reason = _needs_native_caller(function)
                refusal = Unsupported(function.span, f"{reason}, and no compiled code calls it")
                self._note_refusal(function.span, f"`{function.name}`", refusal)
        self.emitter.notes.sort(key=lambda note: (note[0].source.name, note[0].start))
        return self._kernels.take_definitions()

    def _function_body(self, function: Function, body: typed.Block) -> list[ast.stmt] | None:
        names = self.emitter.names
        try:
            if _needs_native_caller(function):
                with self._kernels.attempt(is_trial=True):
                    self._kernels.for_function(function)
                self._helpers.append(function)
                return None
            kernel = self._kernels.for_function(function)
        except Unsupported as refusal:
            if function.declaration:
                self._note_refusal(function.span, f"`{function.name}`", refusal)
            return None
        self._note(function.span, f"`{function.name}` is compiled")
        arguments = map(names.name, (*function.parameters, *kernel.outer_variables))
        attempt = self._try([ast.Return(call(names.name(kernel.symbol), *arguments))], [ast.Pass()])
        usual = self._fallback(body)
        heading = [each for each in usual[:1] if text.is_trailing(each)]
        return [*heading, attempt, *usual[len(heading) :]]

    def _loop(self, loop: Loop) -> list[ast.stmt] | None:
        try:
            if self.emitter.loop_depth + _nesting(loop) > _MAX_LOOPS_AROUND_TRY:
                raise Unsupported(loop.span, "is nested too deeply")
            with self._kernels.attempt():
                native = whole_loop(self._kernels, loop)
        except Unsupported as refusal:
            if refusal.span is not loop.span and (paused := self._with_pauses(loop)):
                return paused
            self._note_refusal(loop.span, "the loop", refusal)
            return None
        self._note(loop.span, "the loop is compiled")
        return [self._try(self._taken(native), self._fallback(loop))]

    def _with_pauses(self, loop: Loop) -> list[ast.stmt] | None:
        """The loop in Python, with a kernel to skip the passes in which Python is not needed."""
        pauses = None if isinstance(loop, typed.DoWhile) else self._pauses(loop)
        if isinstance(loop, typed.DoWhile) or not pauses:
            return None
        emitter, passes = self.emitter, self.emitter.new_symbol("passes")
        try:
            with self._kernels.attempt(), emitter.looping():
                native = quiet_passes(self._kernels, loop, pauses, passes)
        except Unsupported:
            return None
        first = loop.body[pauses.start]
        exception = f"the passes that enter the `if` in line {_line(first.span)}"
        self._note(loop.span, f"the loop is compiled, but for {exception}")
        self._attempts[first] = self._try(self._taken(native), [ast.Pass()])
        if isinstance(loop, typed.While):
            return emitter.usual_statement(loop)
        assert isinstance(loop.iterable, typed.Apply)
        ends = [build.constant(loop.span, 0), *loop.iterable.arguments][-2:]
        counter = emitter.names.code("shim_native.Passes({rest})", *map(emitter.expression, ends))
        source = typed.Read(loop.span, loop.iterable.type, passes)
        start = assign(emitter.names.name(passes, STORE), counter)
        return [start, *emitter.usual_statement(replace(loop, iterable=source))]

    def _pauses(self, loop: Loop) -> range | None:
        """Where the body needs Python, if that is only in neighbouring `if`s without an `else`."""
        places = [n for n, each in enumerate(loop.body) if self._needs_python(each)]
        pauses = range(places[0], places[-1] + 1) if places else range(0)
        is_optional = all(
            isinstance(each, typed.Comment) or (isinstance(each, typed.If) and not each.otherwise)
            for each in loop.body[pauses.start : pauses.stop]
        )
        return pauses if is_optional else None

    def _needs_python(self, statement: typed.Statement) -> bool:
        return isinstance(statement, typed.If) and not self._kernels.can_write(statement)

    def _taken(self, native: NativeCall) -> list[ast.stmt]:
        self._assigned[self.emitter.function] += native.assigned
        return native.statements

    def _fallback(self, node: typed.Statement) -> list[ast.stmt]:
        self._is_fallback = True
        statements = self.emitter.usual_statement(node)
        self._is_fallback = False
        for statement in () if self.emitter.options.as_text else statements:
            if statement.end_lineno is None:
                self.emitter.locate(statement, node.span)
        return statements

    def _try(self, native: list[ast.stmt], fallback: list[ast.stmt]) -> ast.stmt:
        errors = self.emitter.names.code("shim_native.FALLBACK")
        return ast.Try(native, [ast.ExceptHandler(errors, None, fallback)], [], [])

    def _note(self, span: Span, words: str) -> None:
        self.emitter.notes.append((span, words))

    def _note_refusal(self, span: Span, subject: str, refusal: Unsupported) -> None:
        place = "" if _line(refusal.span) == _line(span) else f" (line {_line(refusal.span)})"
        self._note(span, f"{subject} stays in Python: it {refusal.reason}{place}")


def _line(span: Span) -> int:
    return span.source.position(span.start)[0]


def _needs_native_caller(function: Function) -> str:
    """Why Python would gain nothing by calling the function's kernel, if that is so."""
    if function.effects.writes:
        return "assigns outer variables"
    if any(isinstance(e.type, List) for e in (*function.parameters, *function.effects.reads)):
        return "takes a list, which each call would convert"
    return "" if repeats(function) else "has no loop"


def _nesting(node: typed.Node) -> int:
    inner = (each for each in typed.children(node) if not isinstance(each, typed.Expression))
    return isinstance(node, Loop) + max(map(_nesting, inner), default=0)
