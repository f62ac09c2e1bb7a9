"""What --verbose says."""

import pytest

from tests.jit.support import code_and_notes, saved


def notes_of(source):
    return code_and_notes(source)[1]


def test_each_function_and_loop_has_its_verdict():
    assert notes_of("""fn twice(x: float) = 2 * x
        fn idle(x: float) = x
        fn report(x: float) {
            print(x)
        }
        fn fib(n: int) -> int = if n < 2 { n } else { fib(n - 1) + fib(n - 2) }
        let x = 1.0
        for i in 0..9 { x = twice(x) }
        for i in 0..9 { report(x) }
        while x > 1 {
            x /= 2
            if x < 4 { report(x) }
        }
    """) == [
        "1: `twice` is compiled, for its native callers",
        "2: `idle` stays in Python: it has no loop, and no compiled code calls it",
        "3: `report` stays in Python: it prints (line 4)",
        "6: `fib` is compiled",
        "8: the loop is compiled",
        "9: the loop stays in Python: it calls `report`, which stays in Python",
        "10: the loop is compiled, but for the passes that enter the `if` in line 12",
    ]


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("m = m @ m", "has `m @ m`, which has no exact native version"),
        ("m = exp(m)", "has `exp(m)`, which has no exact native version"),
        ('s += "a"', "uses a value of type `string`"),
        ("n += 10000000000000000000", "has an `int` that is too large for a machine word"),
    ],
)
def test_a_loop_that_could_differ_stays_in_python(body, reason):
    source = f'let m = eye(2); let s = ""; let n = 0\nfor i in 0..3 {{ {body} }}'
    assert notes_of(source) == [f"2: the loop stays in Python: it {reason}"]
    assert "native" not in saved(source)


def test_mutual_recursion_stays_in_python():
    first, _ = notes_of("""fn even(n: int) -> bool = n == 0 or odd(n - 1)
        fn odd(n: int) -> bool = n != 0 and even(n - 1)
    """)
    assert first == "1: `even` stays in Python: it and `odd` call each other"


def test_short_vectors_need_no_arrays():
    python = saved("""
        fn turn(v: vector[m]) -> vector[m] = cross(v, [0, 0, 1]) + v / 2
        let r = [1, 2, 3] m
        for i in 0..9 { r = turn(r) }
    """)
    kernels = python[python.index("@Kernel") : python.index("def main")]
    assert "def turn_native(v: Small(3)) -> Small(3):" in kernels
    assert "np." not in kernels
