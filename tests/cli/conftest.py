import io
import os
import subprocess
import sys
import warnings
from typing import NamedTuple

import pytest

from transpiler.cli import main


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("UL2PY_TRACEBACK", raising=False)
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def ul2py(capsys, monkeypatch):
    """The command inside the test process, with what `run` changes put back afterwards."""
    monkeypatch.setattr(sys, "argv", sys.argv[:])
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.setattr(warnings, "showwarning", warnings.showwarning)
    depth, digits = sys.getrecursionlimit(), sys.get_int_max_str_digits()

    def call(*words, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        try:
            status = main(list(words))
        except SystemExit as stop:
            status = stop.code
        return Result(status, *capsys.readouterr())

    yield call
    sys.setrecursionlimit(depth)
    sys.set_int_max_str_digits(digits)


@pytest.fixture
def start():
    """The command as a process of its own, with pipes unless other streams are given."""
    started = []

    def start(*words, env=(), launch=("-m", "transpiler"), **streams):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        command = [sys.executable, *launch, *words]
        started.append(subprocess.Popen(command, env=os.environ | dict(env), **pipes | streams))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()
