"""What faulty UL is told."""

import random

import pytest

from transpiler.dialects.ul.lowering import parse, parse_expression
from transpiler.source import Source
from transpiler.syntax import tree


def errors(text):
    return parse(Source(text))[1]


@pytest.mark.parametrize(
    ("text", "code", "marked", "words"),
    [
        ("let x = 1,5", "decimal-comma", "1,5", "`1.5`"),
        ("let x = 12,000 m", "decimal-comma", "12,000", "`12_000`"),
        ("y = 2 (x+1)", "missing-operator", "(", "`*`"),
        ("y = a b", "missing-operator", "b", "`a * b`"),
        ("y = 2 sin(x)", "missing-operator", "sin", "`2 * sin`"),
        ("y = 5 N m", "space-in-unit", "N m", "`N*m`"),
        ("let c: [J/kg K] = 1", "space-in-unit", "J/kg K", "`J/(kg*K)`"),
        ("if x = 3 { }", "single-equals", "=", "`==`"),
        ("print(“a (”)", "typographic-quotes", "“a (”", '`"a ("`'),
        ("print('#')", "single-quotes", "'#'", '`"#"`'),
        ("y = a × b", "typographic-operator", "×", "`*`"),
        ("y = a ÷ b", "typographic-operator", "÷", "`/`"),
        ("y = x²", "superscript", "²", "`x^2`"),
        ("if a {\n} elif b {\n} else {\n}", "foreign-keyword", "elif", "`else if`"),
        ("def f(x):\n    return x", "foreign-keyword", "def", "`fn`"),
        ("var x = 1", "foreign-keyword", "var", "`let`"),
        ("x++\nprint(x)", "increment", "++", "`x += 1`"),
        ("let while = 3", "keyword-as-name", "while", "another name"),
        ("y = a\n  * b", "leading-operator", "*", "end of the line before"),
        ("y = x as km", "unit-brackets", "km", "`as [km]`"),
        ("y = x as N*m", "unit-brackets", "N*m", "`as [N*m]`"),
        ("let v: m/s = 1", "unit-brackets", "m/s", "`[m/s]`"),
        ("print(1\nprint(2)", "unclosed-bracket", "(", "`)`"),
        ("print(1))", "unmatched-bracket", ")", "closes nothing"),
        ('print("abc)\nprint(2)', "unclosed-string", '"abc)', "never closed"),
        ("fn f() { /* abc }", "unclosed-comment", "/*", "`*/`"),
        ('print("a{b")', "unclosed-field", "{", "`{{`"),
        ('print("{x}\\q")', "bad-escape", "\\q", "backslash"),
        ("y = 1e400", "number-range", "1e400", "too large"),
        ("y = 1e-400", "number-range", "1e-400", "too small"),
        ("y = 1 m^(1/0)", "unit-exponent", "^(1/0)", "zero"),
        ("a + 1 = 3", "assignment-target", "a + 1", "`==`"),
        ("let x =\nlet y = 2", "syntax", "", "expected an expression, found the end of the line"),
        ("fn f() -> { }", "syntax", "{", "expected a type, found `{`"),
        ("y = if a { 1 }", "syntax", "", "needs an `else`"),
        ("y = [1, 2\n  x]", "syntax", "x", "expected `,`"),
    ],
)
def test_one_slip_is_one_error(text, code, marked, words):
    [error] = errors(text)
    assert (error.code, error.span.text) == (code, marked)
    assert words in f"{error.message} {error.remedy}"


def test_independent_errors_in_one_body_are_all_reported():
    module, found = parse(
        Source("fn f() {\n let a = * 2\n let b = 1\n g(b c)\n}\nconst z = (1\nf()")
    )
    assert [error.line for error in found] == [2, 4, 6]
    function, constant, call = module.body
    assert [type(s) for s in function.body] == [tree.Invalid, tree.Let, tree.Invalid]
    assert [s.declares for s in (function.body[0], function.body[2], constant)] == [
        ["a"],
        [],
        ["z"],
    ]
    assert isinstance(call, tree.ExpressionStatement)


def test_the_body_of_a_faulty_header_is_still_read():
    assert [error.line for error in errors("fn f(a b) {\n x = = 1\n}")] == [1, 2]


def test_layout_shows_which_brace_is_left_open():
    [error] = errors("fn f() {\n  if x {\n    g()\n  h()\n}\nf()")
    assert (error.code, error.line) == ("unclosed-bracket", 2)


def test_a_missing_opening_brace_is_one_error():
    [error] = errors("fn f() {\n  if x\n    g()\n  }\n  h()\n}")
    assert (error.line, error.message) == (2, "expected `{`, found the end of the line")


def test_the_open_bracket_is_labelled():
    [error] = errors("y = f(g[1), 2)")[:1]
    assert [label.span.text for label in error.labels] == ["["]


@pytest.mark.parametrize("text", ["", "1 +", "a; b", "let x = 1", "(1"])
def test_not_an_expression(text):
    value, found = parse_expression(Source(text))
    assert value is None
    assert len(found) == 1


def test_mutated_programs_give_a_tree_or_a_placed_error():
    program = (
        "struct P { m: [kg] } // p\nfn f<U>(x: vector[U], n = 2) -> [U]? {\n  if n > 1 m/s² {\n"
        '    print("a{x[1:]:.2f}{g("b")}") /* c */\n  } else { return [1, 2; 3, 4] N as [kN] }\n}\n'
    )
    pieces = [*"()[]{}\"'\\\n;:,.=*/#^²°“−\u00a0\0 1x", "/*", "if ", "fn", "else", ""]
    generator = random.Random(1)
    for _ in range(1500):
        text = program
        for _ in range(generator.randint(1, 4)):
            at = generator.randrange(len(text) + 1)
            text = (
                text[:at] + generator.choice(pieces) + text[at + generator.choice([0, 1, 3, 200]) :]
            )
        module, found = parse(Source(text))
        nodes = list(tree.walk(module))
        assert found or not any(isinstance(node, tree.Invalid) for node in nodes), text
        assert all(0 <= x.span.start <= x.span.end <= len(text) for x in [*found, *nodes]), text
