"""A program that grows one input at a time. The REPL and the notebook each hold one."""

import builtins
import copy
import itertools
import linecache
import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import is_dataclass, replace
from functools import cache
from importlib.resources import files
from types import CellType, CodeType, FunctionType, ModuleType

from transpiler import pipeline
from transpiler.checker import typed
from transpiler.checker.annotations import find_unit_atom
from transpiler.checker.effects import direct_effects, with_callees
from transpiler.checker.symbols import Function, Symbol, Variable
from transpiler.checker.types import VOID, Type
from transpiler.diagnostics import CompileError, Diagnostic, has_errors
from transpiler.emit.context import Options
from transpiler.pipeline import Analysis
from transpiler.reading import source_from_text
from transpiler.report import write
from transpiler.source import Source
from transpiler.syntax import tree
from transpiler.tools import runtime_errors
from transpiler.tools.runner import lift_python_limits
from transpiler.tools.runtime_errors import SourceMap
from transpiler.units.algebra import Atom

_session_numbers = itertools.count(1)


class RunFailed(Exception):
    """An input stopped with an error, and what it had defined or changed was undone."""

    def __init__(self, error: Exception, maps: list[SourceMap]) -> None:
        super().__init__(error)
        self._error, self._maps = error, maps

    def describe(self, *, colour: bool = False) -> str:
        return runtime_errors.describe(self._error, self._maps, colour=colour)


class Session:
    """Each input is a block inside the one before, so it may declare any name again."""

    def __init__(self, *, fast: bool, input_name: str = "input") -> None:
        self._options = Options(fast=fast, as_text=False, importable=False, interactive=True)
        self._input_name = input_name
        self._input_count = 0
        self._program: typed.Program | None = None
        self._maps: list[SourceMap] = []
        self._taken = set(_names_that_python_code_needs())
        # `dataclasses` and `pickle` look a class's module up by name.
        module = ModuleType(f"ul_session_{next(_session_numbers)}")
        sys.modules[module.__name__] = module
        self._namespace = vars(module)

    def analyse(self, source: Source) -> Analysis:
        """Check `source` as the next input, without making it part of the session."""
        return pipeline.analyse(source, "ul", interactive=True, earlier=self._program)

    def run(self, text: str) -> list[Symbol]:
        """Run one input, and give the top-level names that it declared or may have changed.

        Raises `CompileError` or `RunFailed`. After these, and after an interrupt, the session is
        as it was before. Warnings go to standard error.
        """
        self._input_count += 1
        source = source_from_text(text, f"<{self._input_name} {self._input_count}>")
        analysis = self.analyse(source)
        analysis.diagnostics = [_with_namesake_hint(each) for each in analysis.diagnostics]
        code, emitted = pipeline.to_code(analysis, self._options, self._taken)
        write(analysis.diagnostics, sys.stderr)
        self._maps.append(SourceMap.of(emitted))
        # Python code that calls one of these functions then gets UL lines in its tracebacks.
        linecache.cache[source.name] = (len(text), None, source.text.splitlines(True), source.name)
        changed, calls_values = self._changed_by(analysis.program)
        with _deep_recursion(), self._undone_on_failure(changed, closures_too=calls_values):
            self._execute(code)
        self._program = analysis.program
        self._taken |= self._namespace.keys()
        still_visible = [each for each in changed if self.find(each.name) is each]
        return [*still_visible, *analysis.program.scope.names.values()]

    def find(self, name: str) -> Symbol | None:
        return self._program.scope.find(name) if self._program else None

    def find_unit(self, name: str) -> Atom | None:
        checker = self.analyse(Source("")).program.checker
        return find_unit_atom(checker, name) if checker else None

    def value_of(self, symbol: Symbol) -> object:
        """A copy, since values never alias. Raises `KeyError` if none is assigned yet."""
        return copy.deepcopy(self._namespace[symbol.python_name])

    def type_of(self, text: str) -> Type | None:
        """The type of an expression, which is not run; None if `text` is not one expression."""
        analysis = self._checked(text)
        assert analysis.program.checker
        match analysis.syntax.body:
            case [tree.ExpressionStatement(value=value), *rest] if _only_comments(rest):
                return analysis.program.checker.types[value.span]
        return None

    def python_of(self, text: str, *, fast: bool = False) -> str:
        """The Python for an expression or for statements, which are not run."""
        has_value = self.type_of(text) not in (None, VOID)
        analysis = self.analyse(Source(f"let result = {text}")) if has_value else None
        if analysis is None or has_errors(analysis.diagnostics):
            analysis = self._checked(text)
        with self._names_chosen_afresh():
            options = Options(fast=fast, importable=False, interactive=True)
            return pipeline.to_text(analysis, options)

    def _checked(self, text: str) -> Analysis:
        analysis = self.analyse(source_from_text(text, f"<{self._input_name}>"))
        if has_errors(analysis.diagnostics):
            raise CompileError(analysis.diagnostics)
        return analysis

    def _symbols(self) -> Iterator[Symbol]:
        """Every top-level symbol, hidden ones too."""
        for scope in self._program.scope.chain() if self._program else ():
            for symbol in scope.names.values():
                yield symbol
                yield from symbol.overloads[1:] if isinstance(symbol, Function) else ()

    @contextmanager
    def _names_chosen_afresh(self) -> Iterator[None]:
        """The second `x` runs as `x_2`, but the reader of its Python knows it as `x`."""
        kept = {symbol: symbol.python_name for symbol in self._symbols()}
        try:
            for symbol in kept:
                symbol.python_name = ""
            yield
        finally:
            for symbol, name in kept.items():
                symbol.python_name = name

    def _changed_by(self, program: typed.Program) -> tuple[list[Variable], bool]:
        """The earlier variables that `program` may change, and whether it calls function values."""
        effects = with_callees(direct_effects(typed.walk(*program.body)))
        suspects: set[Symbol] = set(effects.writes)
        for symbol in self._symbols() if effects.calls_values else ():
            # Any function may be behind a function value.
            suspects |= symbol.effects.writes if isinstance(symbol, Function) else {symbol}
        changed = [each for each in suspects if isinstance(each, Variable) and not each.is_constant]
        earlier = [each for each in changed if each.scope is not program.scope and not each.owner]
        return earlier, effects.calls_values

    @contextmanager
    def _undone_on_failure(self, changed: list[Variable], *, closures_too: bool) -> Iterator[None]:
        before = dict(self._namespace)
        for name in before.keys() & {each.python_name for each in changed}:
            before[name] = copy.deepcopy(before[name])
        cells = _captured_values(before.values()) if closures_too else []
        try:
            yield
        except BaseException:
            self._namespace.update(before)
            for name in self._namespace.keys() - before.keys():
                del self._namespace[name]
            for cell, value in cells:
                cell.cell_contents = value
            raise

    def _execute(self, code: CodeType) -> None:
        def show_warning(message: Warning | str, *details: object, **more: object) -> None:
            print(runtime_errors.describe_warning(message, self._maps), file=sys.stderr)

        usual, warnings.showwarning = warnings.showwarning, show_warning
        try:
            exec(code, self._namespace)
        except BrokenPipeError:
            raise
        except Exception as error:
            raise RunFailed(error, self._maps) from None
        finally:
            warnings.showwarning = usual


def _with_namesake_hint(diagnostic: Diagnostic) -> Diagnostic:
    """Explain a mismatch between two types of one name, which comes of running a cell twice."""
    same = re.search(r"(`[^`]+`|\[[^]]+\]).* (?:found|and|with) \1", diagnostic.message)
    if not same or not diagnostic.code.endswith("-mismatch"):
        return diagnostic
    remedy = (
        "a struct or a unit that is declared again is a new one; "
        "run again the definitions that were made with the old one"
    )
    return replace(diagnostic, remedy=remedy)


def _only_comments(statements: list[tree.Statement]) -> bool:
    return all(isinstance(each, tree.Comment) for each in statements)


@contextmanager
def _deep_recursion() -> Iterator[None]:
    """A notebook's other cells keep Python's own limits."""
    depth, digits = sys.getrecursionlimit(), sys.get_int_max_str_digits()
    lift_python_limits()
    try:
        yield
    finally:
        sys.setrecursionlimit(depth)
        sys.set_int_max_str_digits(digits)


def _captured_values(roots: Iterable[object]) -> list[tuple[CellType, object]]:
    """The variables that closures keep, such as a counter's, each with a copy of its value."""
    found: list[tuple[CellType, object]] = []
    pending, seen = list(roots), set[int]()
    while pending:
        value = pending.pop()
        if id(value) in seen:
            continue
        seen.add(id(value))
        if isinstance(value, list):
            pending += value
        elif is_dataclass(value) and not isinstance(value, type):
            pending += [getattr(value, name) for name in value.__dataclass_fields__]
        elif isinstance(value, FunctionType) and value.__module__.startswith("ul_session"):
            for cell in value.__closure__ or ():
                with suppress(ValueError):  # The variable has no value yet.
                    found.append((cell, copy.deepcopy(cell.cell_contents)))
                    pending.append(cell.cell_contents)
    return found


@cache
def _names_that_python_code_needs() -> frozenset[str]:
    """Whatever a later input may import or call, and so no variable may be called in Python."""
    names = {*dir(builtins), "np", "math", "sys", "pint", "operator", "ureg", "Q_"}
    names |= {"Any", "Callable", "annotations", "dataclass", "field", "replace"}
    # Importing the shim's modules to ask them would load NumPy and Pint.
    for module in files("stdlib_shim").iterdir():
        if module.name.endswith(".py"):
            text = module.read_text(encoding="utf-8")
            names.update(re.findall(r"(?m)^(?:def |class )?([A-Za-z]\w*)(?=[(:]| =)", text))
    return frozenset(names)
