import subprocess
import sys

import pytest

DEEP = """
fn down(n: int) -> [m] {
    if n == 0 { return 0 m }
    return 1 m + down(n - 1)
}
fn across(n: int) -> [m] {
    if n == 0 { return 0 m }
    let next = fn(k: int) = across(k - 1)
    let counts: list<int> = [n]
    return 1 m + sum(map(fn(k: int) = next(k), counts))
}
print(down(5000), across(5000))
print(10^5000)
"""


def run(*words):
    command = [sys.executable, "-m", "transpiler", "run", *words]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("flags", [(), ("--pint",)])
def test_deep_recursion_and_huge_ints(flags):
    result = run(*flags, "-c", DEEP)
    assert (result.stdout, result.stderr) == (f"5000 m 5000 m\n1{'0' * 5000}\n", "")


def test_endless_recursion_through_c_code_is_an_error_and_no_crash():
    result = run("-c", "fn f(x: float) -> float = integrate(f, 0, x)\nprint(f(1))")
    assert result.returncode == 1
    assert result.stderr.startswith("<string>:1:27: error: the recursion is too deep")
    assert result.stderr.count("\n") < 10


def test_extern_finds_python_beside_the_program_and_runs_on_the_main_thread(tmp_path):
    (tmp_path / "probe.py").write_text(
        "import threading\n"
        "def on_main(): return threading.current_thread() is threading.main_thread()\n"
    )
    (tmp_path / "a.ul").write_text('extern "probe" fn on_main() -> bool\nprint(on_main())')
    assert run(str(tmp_path / "a.ul")).stdout == "true\n"
