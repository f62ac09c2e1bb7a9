"""Compiling and running programs inside the test process, which is what keeps tests quick."""

import io
import sys
import traceback
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from unittest import mock

import transpiler
from stdlib_shim.recursion import RECURSION_LIMIT
from transpiler import pipeline
from transpiler.emit.context import Options
from transpiler.reading import source_from_text

ROOT = Path(__file__).resolve().parents[2]
# The two saved forms, and the tree that `ul2py run` compiles without making text of it.
FORMS = ("pint", "fast", "run")


@dataclass
class Outcome:
    stdout: str
    stderr: str
    status: int
    error: Exception | None
    # Where `error` came from, in the file that the code was compiled under.
    line: int | None


def output_of(source, *, dialect=None, stdin="", filename=None, args=()):
    """What a program prints. It must succeed, and print the same in every form."""
    outcomes = outcomes_of(source, dialect=dialect, stdin=stdin, filename=filename, args=args)
    for form, outcome in outcomes.items():
        if outcome.error:
            outcome.error.add_note(f"raised by the {form} form")
            raise outcome.error
    assert_forms_agree(outcomes)
    assert outcomes["run"].status == 0
    return outcomes["run"].stdout


def failure_of(source, *, dialect=None, stdin="", filename=None, args=()):
    """The `Outcome` of a program that compiles, and stops with an error in every form."""
    outcomes = outcomes_of(source, dialect=dialect, stdin=stdin, filename=filename, args=args)
    assert_forms_agree(outcomes)
    assert outcomes["run"].error, f"it ran to its end and printed {outcomes['run'].stdout!r}"
    return outcomes["run"]


def errors_of(source, *, dialect=None, filename=None):
    """The errors of a program as `Diagnostic`s: an empty list if it is accepted."""
    return _diagnostics_of(source, dialect, filename, "error")


def warnings_of(source, *, dialect=None, filename=None):
    return _diagnostics_of(source, dialect, filename, "warning")


def _diagnostics_of(source, dialect, filename, severity):
    found = transpiler.check(source, filename=_name(filename, dialect), dialect=dialect)
    return [each for each in found if each.severity == severity]


def python_of(source, *, dialect=None, fast=False, filename=None):
    name = _name(filename, dialect)
    return transpiler.transpile(source, filename=name, dialect=dialect, optimize=fast)


def outcomes_of(source, *, dialect=None, stdin="", filename=None, args=()):
    """The `Outcome` of each form, by its name."""
    return {
        form: execute(code_of(source, form, dialect=dialect, filename=filename), stdin, args)
        for form in FORMS
    }


def code_of(source, form, *, dialect=None, filename=None):
    if form == "run":
        analysis = pipeline.analyse(source_from_text(source, _name(filename, dialect)), dialect)
        return pipeline.to_code(analysis, Options(fast=True, as_text=False, importable=False))[0]
    python = python_of(source, dialect=dialect, fast=form == "fast", filename=filename)
    return compile(python, f"<{form} form>", "exec")


def _name(filename, dialect):
    return str(filename or f"prog.{dialect or 'ul'}")


def assert_forms_agree(outcomes):
    (first, expected), *others = outcomes.items()
    for form, outcome in others:
        errors = f"{first}: {expected.error!r}; {form}: {outcome.error!r}"
        assert (outcome.error is None) == (expected.error is None), errors
        assert outcome.stdout == expected.stdout, f"the {form} and {first} forms print differently"
        assert outcome.status == expected.status, f"the {form} and {first} forms exit differently"


def execute(code, stdin="", args=(), module_name="__main__"):
    """Run compiled code as Python would run a script, or import it under `module_name`."""
    stdout, stderr = io.StringIO(), io.StringIO()
    status, error, line = 0, None, None
    with (
        _own_module(module_name) as module,
        _own_limits(),
        mock.patch.multiple(sys, stdin=io.StringIO(stdin), argv=[code.co_filename, *args]),
        redirect_stdout(stdout),
        redirect_stderr(stderr),
    ):
        try:
            exec(code, vars(module))
        except SystemExit as stop:
            status = 1 if isinstance(stop.code, str) else stop.code or 0
        except Exception as raised:
            frames = traceback.walk_tb(raised.__traceback__)
            lines = [n for frame, n in frames if frame.f_code.co_filename == code.co_filename]
            status, error, line = 1, raised, lines[-1]
    return Outcome(stdout.getvalue(), stderr.getvalue(), status, error, line)


@contextmanager
def _own_module(name):
    """Dataclasses look their module up in `sys.modules`."""
    previous = sys.modules.get(name)
    sys.modules[name] = ModuleType(name)
    try:
        yield sys.modules[name]
    finally:
        del sys.modules[name]
        if previous is not None:
            sys.modules[name] = previous


@contextmanager
def _own_limits():
    """Lift Python's limits as `ul2py run` does, and undo whatever the program sets."""
    depth, digits, hook = sys.getrecursionlimit(), sys.get_int_max_str_digits(), sys.excepthook
    sys.setrecursionlimit(max(depth, RECURSION_LIMIT))
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.setrecursionlimit(depth)
        sys.set_int_max_str_digits(digits)
        sys.excepthook = hook
