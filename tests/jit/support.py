"""Running a program with and without --jit, and holding the two to the same outcome."""

from dataclasses import dataclass
from unittest import mock

from stdlib_shim.native import Kernel
from tests.support.programs import Outcome, execute
from transpiler import pipeline
from transpiler.emit.context import Options
from transpiler.reading import source_from_text


@dataclass
class NativeRun:
    outcome: Outcome
    notes: list[str]
    # How many calls from Python compiled code saw through, and how many it gave back.
    completed: int
    declined: int


def _analysis(source, filename):
    return pipeline.analyse(source_from_text(source, filename))


def code_and_notes(source, filename="prog.ul", *, jit=True):
    options = Options(fast=True, as_text=False, importable=False, jit=jit)
    code, emitted = pipeline.to_code(_analysis(source, filename), options)
    return code, [f"{span.source.position(span.start)[0]}: {text}" for span, text in emitted.notes]


def saved(source, filename="prog.ul"):
    return pipeline.to_text(_analysis(source, filename), Options(fast=True, jit=True))


def run_both_ways(source, filename="prog.ul", stdin=""):
    """Output, exit status, error and the error's line must all be those of the plain fast form."""
    plain = execute(code_and_notes(source, filename, jit=False)[0], stdin)
    code, notes = code_and_notes(source, filename)
    with (
        mock.patch.object(Kernel, "__init__", autospec=True, side_effect=Kernel.__init__) as made,
        mock.patch("stdlib_shim.native.warnings") as warnings,
    ):
        outcome = execute(code, stdin)
    assert warnings.warn.call_args_list == [], "Numba refused a kernel"
    assert _visible(outcome) == _visible(plain)
    kernels = [call.args[0] for call in made.call_args_list]
    completed, declined = sum(k.completed for k in kernels), sum(k.declined for k in kernels)
    return NativeRun(outcome, notes, completed, declined)


def _visible(outcome):
    return outcome.stdout, outcome.status, repr(outcome.error), outcome.line
