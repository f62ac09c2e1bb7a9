"""The shim's side of --jit: the guards, Ctrl-C, the cache, and life without Numba."""

import math
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

from stdlib_shim import native_cache
from stdlib_shim.native import Kernel
from stdlib_shim.native_guards import cubed, hypotenuse, length_of, pairwise_sum, squared
from stdlib_shim.native_types import Vector
from tests.jit.support import code_and_notes, run_both_ways, saved
from tests.support.programs import execute

pytest.importorskip("numba")

TRIANGLE = """
fn triangle(n: int, side: [m]) -> [m] {
    let total = 0 m
    for i in 0..n + 1 { total += i * side }
    return total
}
print(triangle(100, 1 m))
"""


def test_guards_match_python_to_the_last_bit():
    @Kernel
    def powers(x: float, y: float) -> tuple[float, float, float]:
        return squared(x), cubed(x), hypotenuse(x, y)

    random = np.random.default_rng(1)
    pairs = (random.normal(size=(30_000, 2)) * 10.0 ** random.integers(-6, 6, (30_000, 2))).tolist()
    assert [(x, y) for x, y in pairs if powers(x, y) != (x**2, x**3, math.hypot(x, y))] == []


def test_sums_match_numpy_to_the_last_bit():
    @Kernel
    def sums(v: Vector) -> tuple[float, float]:
        return pairwise_sum(v), length_of(v[:15])

    random = np.random.default_rng(2)
    for length in (*range(300), 5000, 100_003):
        v = random.normal(size=length)
        assert sums(v) == (v.sum(), np.linalg.norm(v[:15])), length


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer signal")
@pytest.mark.skipif(threading.current_thread() is not threading.main_thread(), reason="signals")
@pytest.mark.parametrize(
    "work",
    [
        "let x = 0.0; for i in 0..n { for j in 0..n^8 { x += sin(x + j) } }; return x",
        "return if n < 1 { 1 } else { work(n - 1) + work(n - 1) + work(n - 1) + work(n - 1) }",
    ],
    ids=["loop", "recursion"],
)
def test_a_signal_ends_compiled_code(work):
    module = {"__name__": "program"}
    exec(code_and_notes(f"fn work(n: int) -> float {{ {work} }}")[0], module)
    module["work"](1)
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
    try:
        with pytest.raises(KeyboardInterrupt):
            module["work"](17)
    finally:
        signal.signal(signal.SIGVTALRM, previous)
    assert (module["work_native"].completed, module["work_native"].declined) == (1, 0)


def test_a_saved_module_is_compiled_for_python_callers_too():
    import pint

    module = {"__name__": "program"}
    exec(saved(TRIANGLE), module)
    quantity = pint.get_application_registry().Quantity
    assert module["triangle"](100, quantity(2.0, "cm")).m_as("m") == pytest.approx(101)
    assert module["triangle_native"].completed == 1
    sides = quantity(np.array([1.0, 2.0]), "m")
    assert module["triangle"](3, sides).m_as("m").tolist() == [6, 12]


def test_without_numba_the_error_gives_the_install_command():
    with mock.patch.dict(sys.modules, numba=None):
        error = execute(code_and_notes(TRIANGLE)[0]).error
    assert str(error) == "--jit needs numba; install it with: python -m pip install numba"


@pytest.fixture
def kernels(tmp_path, monkeypatch):
    monkeypatch.setenv("UL2PY_CACHE_DIR", str(tmp_path))
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    return tmp_path / "ul2py-kernels"


def test_another_process_loads_the_machine_code(kernels, tmp_path):
    source = "fn fib(n: int) -> int = if n < 2 { n } else { fib(n - 1) + fib(n - 2) }\n"
    source += "let sum = 0\nfor n in 0..20 { sum += fib(n) }\nprint(sum)"
    script = tmp_path / "program.py"
    script.write_text(saved(source), encoding="utf-8")
    assert execute(compile(saved(source), "program.py", "exec")).stdout == "10945\n"
    environment = {**os.environ, "NUMBA_DEBUG_CACHE": "1"}
    output = subprocess.check_output([sys.executable, script], env=environment, text=True)
    assert output.endswith("10945\n")
    assert "data loaded" in output and "data saved" not in output


def test_damaged_machine_code_is_compiled_again(kernels):
    run_both_ways(TRIANGLE)
    (code,) = kernels.glob("*/__pycache__/*.nbc")
    damaged = code.read_bytes().replace(b"ELF", b"ELK")
    assert damaged != code.read_bytes()
    code.write_bytes(damaged)
    assert run_both_ways(TRIANGLE).completed == 1
    assert b"ELF" in code.read_bytes()


def test_an_edited_program_gets_new_machine_code(kernels):
    for factor in 2, 3:
        run = run_both_ways(TRIANGLE.replace("i * side", f"{factor} * i * side"))
        assert (run.outcome.stdout, run.completed) == (f"{5050 * factor} m\n", 1)


def test_an_unusable_cache_folder_changes_nothing(kernels):
    kernels.write_text("a file, where a folder should be")
    assert run_both_ways(TRIANGLE).completed == 1


def test_the_cache_is_bounded(kernels, monkeypatch):
    monkeypatch.setattr(native_cache, "MAX_CACHED_KERNELS", 3)
    for key in "abcde":
        native_cache.compile_with_cache(key, lambda anchor: Path(anchor).exists())
    assert len(list(kernels.iterdir())) == 3
