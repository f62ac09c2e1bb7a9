"""Large programs parse, and absurd ones get one short error."""

import sys

import pytest

from transpiler.dialects.ul.lowering import parse
from transpiler.source import Source
from transpiler.syntax import limits

NESTED = {
    "parentheses": lambda n: "(" * n + "1" + ")" * n,
    "calls": lambda n: "f(a=" * n + "1" + ")" * n,
    "slices": lambda n: "v[" * n + "1" + "]" * n,
    "blocks": lambda n: "if x {\n" * n + "}\n" * n,
    "choices": lambda n: "y = " + "if x { " * n + "1" + " } else { 2 }" * n,
    "lambdas": lambda n: "fn() {" * n + "}" * n,
    "strings": lambda n: '"{' * n + "1" + '}"' * n,
    "units": lambda n: "1 " + "m/(" * n + "s" + ")" * n,
}
CHAINS = {
    "sum": lambda n: "1" + " + 1" * n,
    "powers": lambda n: "x" + "^x" * n,
    "prefixes": lambda n: "-" * n + "x",
    "postfixes": lambda n: "x" + ".y" * n,
    "lambdas": lambda n: "fn() = " * n + "1",
    "branches": lambda n: "if x { }" + " else if x { }" * (n // 3),
}


@pytest.fixture(autouse=True)
def deep_recursion():
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(50_000)
    yield
    sys.setrecursionlimit(before)


def codes(text):
    return [diagnostic.code for diagnostic in parse(Source(text))[1]]


@pytest.mark.parametrize("kind", NESTED)
def test_nesting(kind):
    assert codes(NESTED[kind](100)) == []
    assert codes(NESTED[kind](10_000)) == ["limit"]


@pytest.mark.parametrize("kind", NESTED)
def test_an_error_deep_inside_is_found_once(kind):
    text = NESTED[kind](100)
    middle = (
        text.index("}")
        if kind in ("blocks", "lambdas")
        else text.rindex("s" if kind == "units" else "1")
    )
    assert codes(text[:middle] + "$" + text[middle:]) == ["syntax"]


@pytest.mark.parametrize("kind", CHAINS)
def test_chain(kind):
    assert codes(CHAINS[kind](1_000)) == []
    assert codes(CHAINS[kind](5_000)) == ["limit"]


@pytest.mark.parametrize(
    "text", ["1 km^99999999", "1 [((m^9)^9)^9]", "1 m^" + "9" * 5_000, "9" * 5_000], ids=len
)
def test_huge_number(text):
    assert codes(text) == ["limit"]


def test_source_size():
    assert codes(("// " + "x" * 997 + "\n") * 5_300) == []
    assert codes(" " * (limits.MAX_SOURCE_LENGTH + 1)) == ["limit"]


def test_long_statement_is_refused_and_the_next_is_read(monkeypatch):
    monkeypatch.setattr(limits, "MAX_STATEMENT_STEPS", 10_000)
    assert codes("let v = [" + "1, " * 5_000 + "]\nx = $") == ["limit", "syntax"]


@pytest.mark.parametrize("line", ["x = $\n", '"\n'])
def test_errors_stop_in_the_end(line):
    assert codes(line * 1_000)[limits.MAX_ERRORS :] == ["limit"]
