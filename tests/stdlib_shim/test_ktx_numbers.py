import math
import random

import pytest

from stdlib_shim.ktx import quotient, remainder, show


# As Java's `Double.toString` specifies them.
@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.001, "0.001"),
        (0.00099, "9.9E-4"),
        (9999999.0, "9999999.0"),
        (1e7, "1.0E7"),
        (-12345678.9, "-1.23456789E7"),
        (1.5e300, "1.5E300"),
        (-0.0, "-0.0"),
        (-math.inf, "-Infinity"),
        (math.nan, "NaN"),
    ],
)
def test_doubles_print_as_in_java(value, text):
    assert show(value) == text


def test_printed_doubles_read_back_exactly():
    numbers = random.Random(1)
    for _ in range(2000):
        value = numbers.uniform(-10, 10) * 10.0 ** numbers.randint(-30, 30)
        assert float(show(value)) == value


def test_division_is_exact_beyond_floats():
    assert quotient(-(10**30) - 1, 10) == -(10**29)
    assert remainder(-(10**30) - 1, -10) == -1
