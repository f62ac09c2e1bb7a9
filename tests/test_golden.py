"""Each program in golden/ against the files beside it. `--refresh` rewrites those files.

    NAME.pint.py, NAME.fast.py   its Python, unless it is refused
    NAME.out                     what it prints, given NAME.in if there is one
    NAME.err                     its diagnostics, then whatever goes wrong as it runs

A program whose name starts with `_` is a module for others to use, and no case.
"""

import os
import shutil
from contextlib import chdir
from functools import cache

import pytest

import transpiler
from tests.support.invariants import assert_well_made, lint, without_needless_pint
from tests.support.programs import ROOT, assert_forms_agree, code_of, execute, python_of
from transpiler.diagnostics import has_errors
from transpiler.dialects.choice import dialects
from transpiler.reading import read_source

GOLDEN = ROOT / "golden"
SUFFIXES = (".pint.py", ".fast.py", ".out", ".err")
CASES = sorted(
    path
    for path in GOLDEN.rglob("*")
    if path.suffix[1:] in dialects() and not path.name.startswith("_")
)
AREAS = sorted({case.parent for case in CASES})


def label(path):
    return path.relative_to(GOLDEN).as_posix()


@pytest.mark.parametrize("case", CASES, ids=label)
def test_case(case, refresh, tmp_path):
    results = results_of(case, tmp_path)
    for suffix in SUFFIXES:
        path = case.with_suffix(suffix)
        if refresh and suffix in results:
            path.write_text(results[suffix], encoding="utf-8", newline="")
        elif refresh:
            path.unlink(missing_ok=True)
        assert results.get(suffix) == text_in(path), f"{label(path)} differs; see --refresh"


def text_in(path):
    return path.read_bytes().decode() if path.exists() else None


def results_of(case, scratch):
    """The text that belongs in each file beside `case`, once every invariant is seen to hold."""
    source = read_source(case)[0].text
    with chdir(case.parent):
        diagnostics = transpiler.check(source, filename=case.name)
        report = "\n".join(f"{each}\n" for each in diagnostics)
        if has_errors(diagnostics):
            return {".err": report}
        pint, fast = (steady_python(source, case.name, fast) for fast in (False, True))
        direct = code_of(source, "run", filename=case.name)
    for data in case.parent.glob("*.csv"):
        shutil.copy(data, scratch)
    stdin = text_in(case.with_suffix(".in")) or ""
    with chdir(scratch):
        outcomes = {"pint": execute(compile(pint, "<pint form>", "exec"), stdin)}
        with without_needless_pint(fast):
            outcomes["fast"] = execute(compile(fast, "<fast form>", "exec"), stdin)
            outcomes["run"] = execute(direct, stdin)
        assert_forms_agree(outcomes)
        for python in (pint, fast):
            assert_well_made(python, source, case.name)
    report += trouble(outcomes["run"], case.name).replace(f"{scratch}{os.sep}", "")
    results = {".pint.py": pint, ".fast.py": fast, ".out": outcomes["run"].stdout}
    return results | ({".err": report} if report else {})


def steady_python(source, name, fast):
    python = python_of(source, filename=name, fast=fast)
    assert python_of(source, filename=name, fast=fast) == python, "a second run differs"
    return python


def trouble(outcome, name):
    if error := outcome.error:
        return f"{outcome.stderr}{name}:{outcome.line}: {type(error).__name__}: {error}\n"
    return outcome.stderr + (f"exit status {outcome.status}\n" if outcome.status else "")


@cache
def lint_findings():
    return lint([GOLDEN])


@pytest.mark.parametrize("area", AREAS, ids=label)
def test_area_is_lint_free(area):
    assert [each for each in lint_findings() if each.startswith(f"{area}{os.sep}")] == []


@pytest.mark.parametrize("area", AREAS, ids=label)
def test_area_has_no_orphans(area):
    expected = {case.with_suffix(suffix) for case in CASES for suffix in SUFFIXES}
    found = {path for path in area.iterdir() if path.name.endswith(SUFFIXES)}
    assert found - expected == set()
