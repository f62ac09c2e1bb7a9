"""Tests written as tables: one short program on each line, with what must come of it."""

import pytest

from tests.support.programs import errors_of, output_of


def table(text):
    """Parametrize over the lines `program ==> expected`."""
    rows = [line.rsplit("==>", 1) for line in text.strip().splitlines()]
    cases = [pytest.param(a.strip(), b.strip(), id=a.strip()[:60]) for a, b in rows]
    return pytest.mark.parametrize(("program", "expected"), cases)


def assert_prints(program, expected):
    """`¶` in `expected` stands for the end of a line."""
    assert output_of(program).rstrip("\n").replace("\n", "¶") == expected


def assert_refused(program, expected):
    """`expected` is the code of the only error, and then words of its message or remedy."""
    code, _, words = expected.partition(" ")
    errors = errors_of(program)
    assert [error.code for error in errors] == [code]
    assert words in f"{errors[0].message} {errors[0].remedy}"
