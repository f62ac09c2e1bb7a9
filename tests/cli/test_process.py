"""What only a process of its own can show: streams, signals, the stack and imports."""

import os
import signal
import subprocess
import sys

import pytest

from tests.support.programs import ROOT

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and devices")

LIST_IMPORTS = f"""
import os, sys
sys.path[:0] = {[str(ROOT), *sys.path]!r}
before = set(sys.modules)
from transpiler import cache
from transpiler.cli import main
cache.compiler_stamp = tuple
main()
print(*set(sys.modules) - before, file=sys.stderr)
"""


def imports_of(start, *words):
    # Without `site`, so that what an editable install loads at start-up hides nothing.
    return set(start(*words, launch=("-S", "-c", LIST_IMPORTS)).communicate()[1].decode().split())


def test_a_program_seen_before_loads_nothing_slow(start, write, tmp_path):
    write("a.ul", f"print(60 mph as [m/s]) // {tmp_path}")
    first, second = imports_of(start, "run", "a.ul"), imports_of(start, "run", "a.ul")
    assert "transpiler.pipeline" in first
    assert "black" not in first
    assert "transpiler.tools.runner" in second
    assert not second & {"transpiler.pipeline", "argparse", "typing", "dataclasses", "re", "pint"}


def test_check_does_without_black(start):
    imported = imports_of(start, "check", "-c", "print(1 m)")
    assert "transpiler.pipeline" in imported
    assert "black" not in imported


def test_streams_are_utf8_whatever_the_locale(start, write):
    write("a.ul", 'print(3 Ω, read_line() ?: "")\nassert(len(args()) > 0, "µ")')
    ascii_only = {"LC_ALL": "C", "PYTHONIOENCODING": "ascii", "PYTHONUTF8": "0"}
    out, err = start("run", "a.ul", env=ascii_only).communicate("é\n".encode())
    assert out.decode() == "3 Ω é\n"
    assert "assertion failed: µ" in err.decode()
    assert '"µ"' in start("a.ul", env=ascii_only).communicate()[0].decode()


def test_output_comes_before_the_error_and_the_warning(start):
    program = 'print("one")\nlet v = 1 / [0, 1]\nprint("two")\nassert(v[1] > 1)'
    process = start("run", "-c", program, stderr=subprocess.STDOUT, env={"PYTHONOPTIMIZE": "1"})
    assert process.communicate()[0].decode().splitlines()[:4] == [
        "one",
        "<string>:2:9: warning: division by zero gives inf",
        "two",
        "<string>:4:1: error: assertion failed [run-time]",
    ]
    assert process.returncode == 1


@posix_only
def test_a_closed_pipe_ends_quietly(start):
    process = start("run", "-c", "while true { print(1) }")
    assert process.stdout.readline() == b"1\n"
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", 141)


@posix_only
def test_unbuffered_output_that_is_cut_short_is_not_a_success(start, write):
    write("a.ul", f'print("{"x" * 300_000}")')
    process = start("--dump-ast", "a.ul", env={"PYTHONUNBUFFERED": "1"})
    assert process.stdout.read(6) == b"Module"
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")
def test_a_full_disk_is_not_a_success(start):
    with open("/dev/full", "wb") as full:
        process = start("run", "-c", "print(1)", stdout=full)
    message = b"ul2py: error: cannot write the output: no space left on device\n"
    assert (process.communicate()[1], process.returncode) == (message, 2)


@posix_only
def test_ctrl_c_ends_a_program_quietly(start):
    process = start("run", "-c", 'print("ready")\nread_line()\nwhile true { }')
    assert process.stdout.readline() == b"ready\n"
    process.send_signal(signal.SIGINT)
    assert (process.communicate()[1], process.returncode) == (b"", 130)


@posix_only
def test_ctrl_c_ends_compilation_quietly(start):
    # Opening a pipe waits for its reader, which here is the compiler on its way to a module.
    os.mkfifo("slow.ul")
    process = start("-c", "use slow", "-o", "a.py")
    with open("slow.ul", "w") as module:
        module.write("const x = 1 m" + " + 1 m" * 1500 + "\n")
        module.flush()
        process.send_signal(signal.SIGINT)
        assert (process.communicate(), process.returncode) == ((b"", b""), 130)
    assert os.listdir() == ["slow.ul"]


def test_output_never_replaces_redirected_input(start, write):
    path = write("a.ul", "print(1)")
    with path.open() as source:
        process = start("-", "-o", "a.ul", stdin=source)
    assert process.wait() == 2
    assert path.read_text() == "print(1)"
