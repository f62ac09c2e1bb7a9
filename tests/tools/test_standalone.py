import ast
import builtins
import json
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import black
import pytest

import stdlib_shim
from tests.support.programs import ROOT, execute, python_of
from transpiler import pipeline
from transpiler.emit.context import Options
from transpiler.reading import source_from_text
from transpiler.tools.script_metadata import REQUIREMENTS
from transpiler.tools.shim_sources import shim_module
from transpiler.tools.standalone import make_standalone

EXAMPLES = sorted(
    path
    for path in (ROOT / "examples").rglob("*")
    if path.suffix in (".ul", ".cunits", ".ktx", ".solids", ".fml")
)
SHIM_MODULES = [
    shim_module(f"stdlib_shim.{path.stem}")
    for path in sorted(Path(stdlib_shim.__file__).parent.glob("[a-z]*.py"))
]
# One process serves many files, since starting Pint and SciPy takes longer than the programs do.
RUNNER = """
import contextlib, io, json, runpy, sys
sys.modules.update(stdlib_shim=None, transpiler=None)
files, printed, sys.argv[1:] = sys.argv[1:], {}, []
for file in files:
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.suppress(SystemExit):
        runpy.run_path(file, run_name="imported")
        runpy.run_path(file, run_name="__main__")
    printed[file] = output.getvalue()
print(json.dumps(printed))
"""


def python_without_ul2py(folder, *arguments):
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, input="", capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    assert "stays in Python" not in done.stderr
    return done.stdout


def run_alone(folder, python, then=""):
    (folder / "alone.py").write_text(make_standalone(python), encoding="utf-8")
    if not then:
        return json.loads(python_without_ul2py(folder, "-c", RUNNER, "alone.py"))["alone.py"]
    start = "import sys; sys.modules.update(stdlib_shim=None, transpiler=None); import alone\n"
    return python_without_ul2py(folder, "-c", start + then)


def run_without(folder, *packages):
    blocked = f"import sys; sys.modules |= {dict.fromkeys(packages)}"
    return python_without_ul2py(folder, "-c", blocked + "; exec(open('alone.py', 'rb').read())")


def assert_lint_free(folder):
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", "--select=F", "."]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def dependencies(python):
    block = re.match(r"# /// script\n((?:#.*\n)+?)# ///\n", make_standalone(python))[1]
    needed = tomllib.loads(re.sub("(?m)^# ?", "", block))["dependencies"]
    return [re.match(r"[\w-]+", each)[0] for each in needed]


@pytest.fixture
def _without_black(monkeypatch):
    """black changes no meaning, and would take most of the time of the largest tests."""
    monkeypatch.setattr("transpiler.tools.standalone.format_python", str)


@pytest.mark.usefixtures("_without_black")
@pytest.mark.parametrize("fast", [False, True], ids=["pint", "fast"])
def test_every_example_runs_where_ul2py_cannot_be_imported(fast, tmp_path, monkeypatch):
    folder = shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(folder)
    expected = {}
    for path in EXAMPLES:
        python = python_of(path.read_text(encoding="utf-8"), fast=fast, filename=path)
        name = f"{path.stem}_{path.suffix[1:]}.py"
        (folder / name).write_text(make_standalone(python), encoding="utf-8")
        expected[name] = execute(compile(python, name, "exec")).stdout
    assert any(expected.values())
    assert json.loads(python_without_ul2py(folder, "-c", RUNNER, *expected)) == expected
    assert_lint_free(folder)


def test_only_the_helpers_used_are_included_with_their_comments():
    text = make_standalone(python_of("print(round(2.5 m / 1 cm))", fast=True))
    defined = {each.name for each in ast.parse(text).body if isinstance(each, ast.FunctionDef)}
    assert {"main", "nearest", "sign"} <= defined
    assert not defined & {"floor_to", "quotient", "convert"}
    assert "it takes a half away from zero" in text
    assert "# Far above the error of a few conversions" in text
    assert black.format_str(text, mode=black.Mode()) == text


def test_the_metadata_lists_what_is_needed():
    assert dependencies(python_of("print(1 m)", fast=True)) == []
    assert dependencies(python_of("const x = 1 m")) == ["pint"]
    assert dependencies(python_of("fn f(x: [m]) = x\nprint(f(1 m))", fast=True)) == []
    assert dependencies(python_of("print([1, 2])", fast=True)) == ["numpy"]
    assert "scipy" in dependencies(python_of("print(root(fn(x) = x - 1, 0, 2))", fast=True))
    assert "matplotlib" in dependencies(python_of("scene([Sphere(1 m)])", fast=True))
    externs = 'extern "black" fn a()\nextern "my_own_file" fn b()\nextern "os" fn getpid() -> int'
    assert dependencies(python_of(externs, fast=True)) == ["black"]


def test_the_metadata_has_the_projects_own_bounds():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    groups = project["dependencies"], *project["optional-dependencies"].values()
    assert set(REQUIREMENTS.values()) <= {each for group in groups for each in group}


@pytest.mark.parametrize("fast", [False, True], ids=["pint", "fast"])
def test_the_programs_names_do_not_disturb_the_helpers(fast, tmp_path):
    source = """
        const _EDGE_ENTRIES = 1
        const Any = 2 m
        fn zip(x: [m]) = x
        fn isinstance(x: [m]) = x + Any
        fn sign(x: [m]) = round(x, 1 m)
        fn re() = [1, 2; 3, 4] * isinstance(zip(sign(0.9 m)))
        print(re())
    """
    assert run_alone(tmp_path, python_of(source, fast=fast)) == "[3,  6;\n 9, 12] m\n"
    assert_lint_free(tmp_path)


@pytest.mark.usefixtures("_without_black")
def test_every_helper_can_be_included_under_another_name(tmp_path):
    """A program that takes every name, and then imports every helper under a name of its own."""
    definitions = [(module, each) for module in SHIM_MODULES for each in module.definitions]
    taken = {reference.spelling for _, each in definitions for reference in each.references}
    taken |= {name for name in vars(builtins) if name.islower() and not name.startswith("_")}
    helpers = sorted({(m.name, name) for m, each in definitions for name in each.names})
    alias = {pair: f"{pair[0].partition('.')[2]}__{pair[1]}" for pair in helpers}
    lines = [f"from {module} import {name} as {alias[module, name]}" for module, name in helpers]
    lines += [f"{name} = None" for name in sorted(taken)]
    calls = """
        import pint
        Q = pint.Quantity
        print(alone.printing__show_solid(alone.solids__Cone(Q(1, "m"), Q(2, "m"))))
        print(alone.mixed__Mixed([1, 2], ["m", "s"])[1], alone.rounding__round_to(2.26, 0.1))
        print(alone.solvers__root(lambda x: x - 2, 0.0, 5.0))
    """
    printed = run_alone(tmp_path, "\n".join(lines), re.sub("(?m)^ +", "", calls))
    assert printed == "Cone(radius=1 m, height=2 m)\n2.0 second 2.3\n2.0\n"
    assert_lint_free(tmp_path)


def test_the_fast_form_takes_quantities_when_imported_and_loads_no_pint_when_run(tmp_path):
    source = """
        fn steps(x: [m]) = round(x, 50 cm) * sqrt(x / 1 m)
        fn first(v: vector[m, s]) = v[0]
        print(steps(4 m))
    """
    calls = """
import pickle, pint
Q = pint.Quantity
print(pickle.loads(pickle.dumps(alone.steps))(Q([100, 400], "cm")).m_as("m").tolist())
print(alone.first(alone.Mixed([1, 2], ["km", "s"])))
"""
    assert run_alone(tmp_path, python_of(source, fast=True), calls) == "[1.0, 8.0]\n1000.0 meter\n"
    assert run_without(tmp_path, "pint") == "8 m\n"


@pytest.mark.parametrize(("ending", "printed"), [("", ""), ("print(period(10 m) / pi)", "2 s\n")])
def test_functions_of_plain_numbers_get_the_small_wrappers(tmp_path, ending, printed):
    source = "fn period(x: [m], n: int = 1) -> [s] = n * 2 * pi * sqrt(x / 10 m/s^2)\n"
    python = python_of(source + ending, fast=True)
    calls = """
import dask.array as da, numpy as np, pickle, pint
lengths = pint.Quantity(np.array([10, 40]), "m")
print((pickle.loads(pickle.dumps(alone.period))(lengths, np.array([1, 2])) / np.pi).m_as("s"))
lazy = alone.period(pint.Quantity(da.from_array(lengths.m), "m")).m_as("s")
print(type(lazy).__name__, lazy.compute() / np.pi)
"""
    assert run_alone(tmp_path, python, calls) == "[2. 8.]\nArray [2. 4.]\n"
    assert run_without(tmp_path, "pint", "numpy") == printed
    assert "DescriptionReader" not in (tmp_path / "alone.py").read_text(encoding="utf-8")
    assert_lint_free(tmp_path)


def test_text_that_looks_like_code_stays_text(tmp_path):
    source = '// from stdlib_shim import show\nprint([1, 2], "\u2028from stdlib_shim import x")'
    printed = run_alone(tmp_path, python_of(source, fast=True))
    assert printed == "[1, 2] \u2028from stdlib_shim import x\n"


def test_a_jit_program_runs_compiled_even_after_its_twin_filled_the_cache(tmp_path):
    source = """
        fn fall(n: int) -> [m/s] {
            let v = 0 m/s
            for i in 0..n { v += (10 m/s^2 - v^2 / 40 m) * 1 ms }
            return v
        }
        print(fall(100000))
    """
    analysis = pipeline.analyse(source_from_text(source, "fall.ul"))
    python = pipeline.to_text(analysis, Options(fast=True, jit=True))
    assert python_without_ul2py(tmp_path, "-c", python) == "20 m/s\n"
    calls = "print(f'{alone.fall(100000):~.3f}', alone.fall_native.completed)"
    assert run_alone(tmp_path, python, calls) == "20.000 m / s 1\n"
    assert "numba" in dependencies(python)
    assert_lint_free(tmp_path)
