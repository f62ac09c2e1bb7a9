"""The rows that compare running programs: the fast form, the Pint form and --jit."""

import ctypes
import importlib
import importlib.util
import io
import re
import shutil
import subprocess
from contextlib import redirect_stdout, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks.measuring import Row, Unavailable, race
from transpiler import pipeline
from transpiler.emit.context import Options
from transpiler.reading import source_from_text

HERE = Path(__file__).parent


class Workload(NamedTuple):
    """`name` is that of its hand-written versions. A size takes tens of milliseconds."""

    name: str
    file: str
    title: str
    size: int
    size_with_units: int | None = None
    native_size: int | None = None


WORKLOADS = [
    Workload("recursion", "recursion.ul", "recursion", 15, 7),
    Workload("simulation", "simulation.ul", "scalar simulation", 60_000, 100, 1_000_000),
    Workload("nbody", "nbody.ul", "n-body", 200, 8, 200_000),
    Workload("kalman", "kalman.ul", "Kalman filter", 1000, 80),
    Workload("arrays", "arrays.ul", "million-element arrays", 1_000_000, 1_000_000),
    Workload("ode", "ode.ul", "`ode`", 40, 2),
    Workload("cunits", "fall.cunits", "cunits", 100_000),
    Workload("ktx", "collatz.ktx", "ktx", 2000),
    Workload("solids", "cans.solids", "solids", 10_000),
    Workload("fml", "markov.fml", "fml", 6000),
]


def _compiled(workload, size, **options):
    text = (HERE / "programs" / workload.file).read_text(encoding="utf-8")
    text = re.sub(r"(?<=\bsize = )[\d_]+", str(size), text, count=1)
    analysis = pipeline.analyse(source_from_text(text, workload.file))
    python = pipeline.to_text(analysis, Options(importable=False, **options))
    return compile(python, f"<{workload.file}>", "exec")


def _numbers_printed(run):
    with redirect_stdout(io.StringIO()) as output, suppress(SystemExit):
        run()
    return [float(word) for word in output.getvalue().split() if re.match(r"-?\d", word)]


def generated(workload, size, **options):
    """Runs the saved Python's `main`, and gives the numbers that it prints."""
    module = {"__name__": "workload"}
    exec(_compiled(workload, size, **options), module)
    return partial(_numbers_printed, module["main"])


def _needing(package):
    if not importlib.util.find_spec(package):
        raise Unavailable(f"{package} is not installed")
    return importlib.import_module(package)


def by_hand(workload, size):
    _needing("scipy")
    return partial(
        getattr(importlib.import_module("tests.benchmarks.by_hand"), workload.name), size
    )


def fast_rows(workload, effort, folder, size=None):
    size = size or workload.size
    versions = {"by hand": by_hand(workload, size), "fast": generated(workload, size, fast=True)}
    times = race(versions, effort.repeats)
    limit = 1.1 if workload.file.endswith(".ul") else 2
    what = f"fast form, {workload.title}"
    return [Row(what, "Python and NumPy, no units", times["fast"], times["by hand"], limit)]


def pint_rows(workload, effort, folder, size=None):
    size = size or workload.size_with_units
    versions = {"by hand": by_hand(workload, size), "Pint form": generated(workload, size)}
    with_units = getattr(importlib.import_module("tests.benchmarks.with_units"), workload.name)
    versions["Pint"] = partial(with_units, size, _needing("pint").get_application_registry().get())
    with suppress(Unavailable):
        _needing("astropy")
        versions["astropy.units"] = partial(with_units, size, _needing("astropy.units"))
    times = race(versions, effort.repeats)
    title, plain = workload.title, times["by hand"]
    return [
        Row(f"Pint form, {title}", "hand-written Pint", times["Pint form"], times["Pint"], 1.2),
        *(
            Row(f"hand-written {name}, {title}", "no units", times[name], plain, None)
            for name in ("Pint", "astropy.units")
            if name in times
        ),
    ]


def in_c(workload, size, folder):
    compiler, library = shutil.which("cc"), folder / "in_c.so"
    if not compiler:
        raise Unavailable("there is no C compiler called cc")
    if not library.exists():
        command = [compiler, "-O2", "-shared", "-fPIC", HERE / "in_c.c", "-o", library, "-lm"]
        subprocess.run(command, check=True)
    function = getattr(ctypes.CDLL(str(library)), workload.name)

    def run():
        answer = (ctypes.c_double * 2)()
        function(ctypes.c_long(size), answer)
        return list(answer)

    return run


def jit_rows(workload, effort, folder, size=None):
    _needing("numba")
    size = size or workload.native_size
    native = generated(workload, size, fast=True, jit=True)
    times = race({"C": in_c(workload, size, folder), "--jit": native}, effort.repeats)
    return [Row(f"`--jit`, {workload.title}", "C at -O2", times["--jit"], times["C"], 1.5)]


GROUPS = {
    f"{form}/{workload.name}": partial(rows, workload)
    for form, rows, size in (
        ("fast", fast_rows, "size"),
        ("pint", pint_rows, "size_with_units"),
        ("jit", jit_rows, "native_size"),
    )
    for workload in WORKLOADS
    if getattr(workload, size)
}
