"""The golden programs and the examples behave the same under --jit, and are saved well."""

import re
import shutil
from contextlib import chdir
from functools import cache

import pytest

from tests.jit.support import code_and_notes, run_both_ways, saved
from tests.jit.test_giving_up import FAULTS
from tests.jit.test_same_results import PROGRAMS
from tests.support.invariants import assert_well_made, lint
from tests.support.programs import ROOT
from transpiler.diagnostics import CompileError
from transpiler.dialects.choice import dialects
from transpiler.reading import read_source

pytest.importorskip("numba")

FOLDERS = [each for each in (ROOT / "examples", *sorted(ROOT.glob("golden/*"))) if each.is_dir()]


@cache
def accepted_in(folder):
    """Each program's path and text, and whether --jit compiles any of it."""
    found = []
    for path in sorted(folder.iterdir()):
        if path.suffix[1:] in dialects():
            source = read_source(path)[0].text
            try:
                _, notes = code_and_notes(source, str(path))
            except CompileError:
                continue
            found.append((path, source, any("is compiled" in note for note in notes)))
    return found


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda each: each.name)
def test_programs_behave_the_same(folder, tmp_path):
    for data in folder.glob("*.csv"):
        shutil.copy(data, tmp_path)
    for path, source, has_kernels in accepted_in(folder):
        # Without a kernel, only the golden programs are quick enough to be worth running.
        if has_kernels or folder.name != "examples":
            stdin = path.with_suffix(".in")
            with chdir(tmp_path):
                run_both_ways(source, str(path), stdin.read_text() if stdin.exists() else "")


def test_saved_programs_are_well_made(tmp_path):
    programs = [("prog.ul", source) for source in (FAULTS, *PROGRAMS.values())]
    for folder in FOLDERS:
        programs += [(str(path), text) for path, text, native in accepted_in(folder) if native]
    for number, (filename, source) in enumerate(programs):
        python = saved(source, filename)
        assert re.search(r"^@Kernel$", python, re.MULTILINE), source
        assert_well_made(python, source, filename)
        (tmp_path / f"program_{number}.py").write_text(python, encoding="utf-8")
    assert lint([tmp_path]) == []
