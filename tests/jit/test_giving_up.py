"""Where the machine would differ, compiled code gives up, and Python's result or error stands."""

import math

import pytest

from tests.jit.support import run_both_ways

pytest.importorskip("numba")

# One kernel serves every case, so that it is compiled once.
FAULTS = """
fn attempt(kind: int, x: float, n: int) -> float {
    let v = [1, 2, 3]
    let long = ones(6)
    let result = 0.0
    for i in 0..2 {
        if kind == 1 { result = 1 / x }
        if kind == 2 { result = 7 div n }
        if kind == 3 { result = sqrt(x) }
        if kind == 4 { result = ln(x) }
        if kind == 5 { result = exp(x) }
        if kind == 6 { result = x^2 }
        if kind == 7 { result = x^0.5 }
        if kind == 8 { result = v[n] }
        if kind == 9 { long[n] = 1 }
        if kind == 10 { long += ones(n) }
        if kind == 11 { result = floor(x * x) }
        if kind == 12 { assert(x > 0) }
        if kind == 13 { result = x % 0 }
        if kind == 14 { result = (v / x)[0] }
        if kind == 15 { result = (n * n + 1) % 10 }
        if kind == 16 { result = if n > x { 1 } else { 0 } }
        if kind == 17 { result = n / 3 }
    }
    return result
}
"""


@pytest.mark.parametrize(
    ("kind", "arguments", "error"),
    [
        (1, "0, 0", ZeroDivisionError),
        (2, "0, 0", ZeroDivisionError),
        (3, "-1, 0", ValueError),
        (4, "0, 0", ValueError),
        (5, "1000, 0", OverflowError),
        (6, "1e200, 0", OverflowError),
        (7, "-8, 0", ValueError),
        (8, "0, 3", IndexError),
        (9, "0, -7", IndexError),
        (10, "0, 1", ValueError),
        (11, "1e200, 0", OverflowError),
        (12, "0, 0", AssertionError),
        (13, "1, 0", ZeroDivisionError),
    ],
)
def test_an_error_is_pythons_and_names_its_line(kind, arguments, error):
    run = run_both_ways(f"{FAULTS}print(attempt({kind}, {arguments}))")
    assert isinstance(run.outcome.error, error)
    assert f"kind == {kind} " in FAULTS.splitlines()[run.outcome.line - 1]
    assert run.declined == 1


@pytest.mark.filterwarnings("ignore:divide by zero")
@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ("attempt(14, 0, 0)", math.inf),
        ("attempt(15, 0, 10^10 + 3)", 0),
        ("attempt(15, 0, 10^30 + 2)", 5),
        ("attempt(16, 2.0^53, 2^53 + 1)", 1),
        ("attempt(17, 0, 2^53 + 1)", (2**53 + 1) // 3),
    ],
)
def test_what_a_machine_word_cannot_hold_is_left_to_python(call, expected):
    run = run_both_ways(f'{FAULTS}print("{{{call}:.17g}}")')
    assert (float(run.outcome.stdout), run.declined) == (expected, 1)


def test_a_loop_that_gives_up_has_changed_nothing():
    run = run_both_ways("""
        let counts = zeros(6)
        let calls = 0
        let product = 1
        fn count() { calls += 1 }
        for i in 1..31 {
            counts[i % 6] += 1
            count()
            product *= i
        }
        print(counts, calls, product)
    """)
    assert run.outcome.stdout == f"[5, 5, 5, 5, 5, 5] 30 {math.factorial(30)}\n"
    assert run.declined == 1


def test_output_before_an_error_appears_once():
    run = run_both_ways("""
        let x = 0.0
        for i in 0..100 {
            x += 1 / (50 - i)
            if i % 20 == 0 { print(i) }
        }
    """)
    assert (run.outcome.stdout, run.outcome.line) == ("0\n20\n40\n", 4)


DESCENT = """
fn depth(n: int) -> int {
    if n == 0 { return 0 }
    return 1 + depth(n - 1)
}
"""


def test_deep_recursion_finishes():
    assert run_both_ways(f"{DESCENT}print(depth(20000))").outcome.stdout == "20000\n"


def test_recursion_with_no_end_is_reported_by_python_alone():
    run = run_both_ways("fn f(n: int) -> int = f(n + 1) + 1\nprint(f(0))")
    assert isinstance(run.outcome.error, RecursionError)


@pytest.mark.parametrize("start", [-1, 25_500])
def test_recursion_that_is_too_deep_for_python_is_too_deep(start):
    run = run_both_ways(f"{DESCENT}print(depth({start}))")
    assert isinstance(run.outcome.error, RecursionError)
    assert run.declined < 20, "it should stop trying"
