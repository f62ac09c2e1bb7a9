"""docs/command-line.md keeps up with the options and the limits."""

import re

import pytest

from tests.support.programs import ROOT
from transpiler.syntax import limits

PAGE = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("command", [(), ("run",), ("check",)])
def test_every_option_is_described(ul2py, command):
    options = set(re.findall(r"^  (-[-\w]+)", ul2py(*command, "--help").out, re.M))
    assert "--strict" in options
    assert options - {"-h", "--version"} <= set(re.findall(r"`(-[-\w]+)", PAGE))


@pytest.mark.parametrize(
    ("row", "limit"),
    [
        ("Characters", limits.MAX_SOURCE_LENGTH),
        ("Brackets, blocks", limits.MAX_NESTING),
        ("Operands", limits.MAX_TERMS),
        ("Levels of the syntax tree", limits.MAX_TREE_DEPTH),
        ("Conditions", limits.MAX_BRANCHES),
        ("Size of one statement", limits.MAX_STATEMENT_STEPS),
        ("Digits", limits.MAX_DIGITS),
        ("An exponent", limits.MAX_UNIT_EXPONENT),
    ],
)
def test_the_stated_limits_are_the_real_ones(row, limit):
    assert re.search(rf"^\| {row}.* \| {limit:,},? ", PAGE, re.M)
