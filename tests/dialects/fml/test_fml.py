"""What fml programs print, and where their mistakes are reported."""

import subprocess
import sys

import pytest

from tests.support.programs import errors_of, failure_of, output_of, python_of, warnings_of
from transpiler.dialects.choice import choose_dialect
from transpiler.source import Source

# Whatever goes through this has no type that is known before the run.
HIDE = 'fun hide(x) ret x;\nhide(0); hide("");\n'

VALUES = {
    "1": "1.0",
    "12.5e-1": "1.25",
    '"a\\tb"': "a\tb",
    "[]": "[]",
    "-<2> ** <2>": "-4.0",
    "<2> ** <3> ** <2>": "512.0",
    "<2> ** -<1>": "0.5",
    "<9> ** <0.5>": "3.0",
    "<8> - <3> - <1>": "4.0",
    "<1> + <2> * <3> / <4>": "2.5",
    "-<7> div <2>, -<7> mod <2>, <7> mod -<2>": "-4.0 1.0 -1.0",
    "not <0> + <1>": "2.0",
    "(<3> >= <2>) >= <2>, <1> == <2> >= <2>": "0 1",
    '<2> and <3>, <0> or <"">, <[0]> and <"a">, not <[]>': "1 0 1 1",
    "<1> or <0> and <0>": "1",
    "<0> and <1> / <0>": "0",
    '<"a"> == <"a">, <"a"> != <"b">, <"1"> == <1>': "1 1 0",
    "<[1, 2]> == <[1, 2]>, <[1, 2]> == <[1; 2]>, <[1, 1]> != <1>": "1 0 1",
    "<[1, 2]> + <[3, 4]>, <10> - <[1, 2]>": "[[4.0, 6.0]] [[9.0, 8.0]]",
    "<[1; 2]> * <[3, 4]>, <[1, 2]> * <[3; 4]>": "[[3.0, 4.0], [6.0, 8.0]] 11.0",
    "<2> * <[1, 2]> * <3>, <[1, 2]> / <4>, -<[1]>": "[[6.0, 12.0]] [[0.25, 0.5]] [[-1.0]]",
    "<[1, 1; 1, 0]> ** <5>": "[[8.0, 5.0], [5.0, 3.0]]",
    "<[2, 0; 0, 4]> ** -<1>": "[[0.5, 0.0], [0.0, 0.25]]",
    "<[1, 2; 3, 4]>[<1>, <0>], <[1, 2; 3, 4]>[<1>]": "3.0 2.0",
    "<[1, 2; 3, 4]>[<1>, :], <[1, 2; 3, 4]>[:, <1>]": "[[3.0, 4.0]] [[2.0, 4.0]]",
    "transp(<[1, 2; 3, 4]>)[<1>], <[1; 2]>[:]": "3.0 [[1.0, 2.0]]",
    '<"żółw">[<1>]': "ó",
    "[<1>, len(<[5]>)]": "[[1.0, 1.0]]",
    'len(<[1, 2; 3, 4]>), len(<"abc">), len(<[]>)': "4 3 0",
    "shape(<[1, 2, 3]>), shape(<[]>), shape(<[1; 2]>)[0]": "[[1, 3]] [[0, 0]] 2",
    "abs(<-2>), abs(<[-1, 2]>), round(<2.6>), round(<2.5>)": "2.0 [[1.0, 2.0]] 3 2",
    "max(<[1, 7; 3, 4]>), min(<3>, <1>, <2>), max(<4>)": "7.0 1.0 4.0",
    'max(<[9]>, <[1, 2]>), min(<"abc">, <"z">)': "[[1.0, 2.0]] z",
    "transpose(<[1, 2]>)": "[[1.0], [2.0]]",
}
MISTAKES = [
    '<"a"> + <"b">',
    '<"a"> * <2>',
    '-<"a">',
    '<"a"> >= <"b">',
    "<[1]> >= <0>",
    "<[1, 2]> + <[1; 2]>",
    "<[1, 2; 3, 4]> - <[1, 2]>",
    "<[1, 2]> * <[1, 2]>",
    "<1> / <[1]>",
    "<[4]> mod <2>",
    "<[1, 2]> ** <2>",
    "<2> ** <[1]>",
    '[<"a">]',
    "[<[1]>]",
    "<5>[0]",
    '<"ab">[0, 0]',
    '<[1, 2]>[<"a">]',
    "<[1, 2]>[<-1>]",
    "<[1, 2]>[<0.5>]",
    "<[1, 2]>[<2>]",
    "<[1, 2]>[<1>, <0>]",
    "<[1, 2]>[:, <2>]",
    "len(<1>)",
    "round(<[1]>)",
    'shape(<"a">)',
    "transp(<1>)",
    "max(<[]>)",
    "max(<1>, <[1]>)",
]


def known(text):
    return text.replace(" >= ", " ≥ ").translate({60: "(", 62: ")", ord("≥"): ">="})


def hidden(text):
    return known(text.replace("<", "hide<"))


def run(source):
    return output_of(source, dialect="fml").splitlines()


@pytest.mark.parametrize("spell", [known, hidden])
def test_values(spell):
    assert run(HIDE + "".join(f"print({spell(each)});\n" for each in VALUES)) == [*VALUES.values()]


@pytest.mark.parametrize("mistake", MISTAKES)
def test_mistake_is_refused_if_certain_and_otherwise_stops_the_run(mistake):
    [error] = errors_of(f"print(1);\nprint({known(mistake)});", dialect="fml")
    assert error.line == 2
    assert failure_of(f"{HIDE}print({hidden(mistake)});", dialect="fml").line == 3
    guarded = f"go = 0;\nif (go) print({known(mistake)});\nprint(1);"
    assert run(guarded) == ["1.0"]
    assert [each.line for each in warnings_of(guarded, dialect="fml")] == [2]
    assert failure_of(guarded.replace("go = 0", "go = 1"), dialect="fml").line == 2


@pytest.mark.parametrize(
    "value", ["1 / 0", "[1] / 0", "1 div 0", "(-8) ** 0.5", "[1, 1; 1, 1] ** -1", "[1] ** 0.5"]
)
def test_arithmetic_without_an_answer_stops_the_run(value):
    outcome = failure_of(f"print(1);\nprint({value});", dialect="fml")
    assert (outcome.line, outcome.stdout) == (2, "1.0\n")


@pytest.mark.parametrize(
    ("source", "printed"),
    [
        ("x = 1\ny = x\n  - 3\nprint(y)", "-2.0"),
        (";; if (0) ; else ; do ; while (0)\nprint(1);", "1.0"),
        ("if (0) if (1) print(1); else print(2); print(3);", "3.0"),
        ("if (0) { if (1) print(1); } else print(2);", "2.0"),
        ("a = b = 3; print(a, b, c = 4, c);", "3.0 3.0 4.0 4.0"),
        ("m = [0, 0]; a = m[1] = b = 5; print(a, b, m);", "5.0 5.0 [[0.0, 5.0]]"),
        ("i = 3; while (i = i - 1) print(i);", "2.0|1.0"),
        ('for (c in "ab") for (x in [1; 2]) print(c, x);', "a 1.0|a 2.0|b 1.0|b 2.0"),
        ("x = 9; for (x in [1]) x = 2; print(x);", "9.0"),
        ("for (x in [1, 2]) last = x; print(last);", "2.0"),
        ("for (x in [1, 2]) if (x == 2) print(seen); else seen = x;", "1.0"),
        ("for (i in [0, 1]) { if (1) m = [i]; k = m; m[0] = 7; print(k[0]); }", "0.0|1.0"),
        ("x = 1; { x = 2; y = 3; } { y = 4; } print(x);", "2.0"),
        ("n = 0; fun tick() n = n + 1; tick(); print(tick(), n);", "0.0 2.0"),
        ("x = 1; fun f(x) x = 5; f(2); print(x);", "1.0"),
        ("fun f() t = 5; f(); t = 1; print(t); f(); print(t);", "1.0|5.0"),
        ("fun f(n) { t = n; if (n) f(n - 1); ret t; } print(f(3)); t = 0; print(f(3));", "3.0|0.0"),
        ("fun f() ret 1; fun g() ret f(); print(g()); fun f() ret 2; print(g());", "1.0|2.0"),
        ("print(abs(-1)); fun abs(x) ret 7; print(abs(-1));", "1.0|7.0"),
        ("f = 2; len = 3; fun f(x) ret x * f * len; print(f(f), len([1]));", "12.0 1"),
        ("fun f() ret; print(f(), print());", "|0.0 0.0"),
        ("print(1); if (1) ret 5; print(missing);", "1.0"),
        ("a = [1, 2]; b = a; b[0] = 9; a[0, 1] = 8; print(a, b);", "[[1.0, 8.0]] [[9.0, 2.0]]"),
        ("a = [1, 2]; t = transp(a); r = a[0, :]; a[0] = 9; print(t[0], r[0]);", "1.0 1.0"),
        ("fun f(m) { m[0] = 9; ret m; } a = [1]; print(f(a), a);", "[[9.0]] [[1.0]]"),
        ("a = [1, 2]; for (x in a) { a[1] = 9; print(x); }", "1.0|2.0"),
        ('a = ""; a = [1, 2]; b = a; b[1] = 5; print(a, b);', "[[1.0, 2.0]] [[1.0, 5.0]]"),
        ("s = shape([1, 2]); s[0] = 0.5; print(s[0]);", "0.5"),
        ("fun d(n) { if (n) ret 1 + d(n - 1); } print(d(5000));", "5000.0"),
        ("class = 1; np = [2]; fun lambda(whole) ret np[whole]; print(lambda(class - 1));", "2.0"),
    ],
)
def test_programs(source, printed):
    assert run(source) == printed.split("|")


@pytest.mark.parametrize(
    "statements",
    [
        "if (first) x = 5; print(x);",
        "first and (x = 5); print(x);",
        "while (first) x = 5 + (first = 0); print(x);",
        "if (first) x = [1]; x[0] = 5; print(5);",
        "if (first) x = [1]; print(x[0] = 5);",
        "if (first) x = 5; else x = x + 1; print(x);",
    ],
)
def test_a_variable_does_not_outlive_its_pass(statements):
    outcome = failure_of(f"for (first in [1, 0]) {{\n{statements}\n}}", dialect="fml")
    assert (outcome.stdout, outcome.line) == ("5.0\n", 2)
    assert str(outcome.error) == "`x` is used before it has a value"


def test_a_variable_that_every_pass_makes_needs_no_check():
    source = "for (i in [0, 1]) { if (i) x = 1; else x = 2; print(x, y = x, y); }"
    assert "stdlib_shim" not in python_of(source, dialect="fml")


def test_a_mistake_in_a_function_refuses_the_program_only_if_it_must_run():
    function = "fun f(go) {\n if (go) ret 1;\n ret missing;\n}\nfun g() ret missing;\n"
    assert run(function + "print(f(1));") == ["1.0"]
    assert failure_of(function + "f(0);", dialect="fml").line == 3
    assert [each.line for each in errors_of(function + "g();", dialect="fml")] == [5]


def test_independent_mistakes_are_all_reported_once():
    source = "a = 1 +;\nprint(a);\nfun f(x { ret x; }\nprint(b);\nm = [1; 2, 3];\nm[0] = f(1);"
    assert [each.line for each in errors_of(source, dialect="fml")] == [1, 3, 4, 5]


@pytest.mark.parametrize(
    ("source", "remedy"),
    [
        ("x = 1; x++;", "`x = x + 1`"),
        ("x = 1; if (x) x--;", "`x = x - 1`"),
        ("x = 1; x *= 2;", "`x = x * …`"),
        ("x = 5 % 2;", "`mod`"),
        ("x = 1 && 2;", "`and`"),
        ("fun f(x) { return x; }", "`ret`"),
        ("total = 1; print(totl);", "`total`"),
    ],
)
def test_slips_get_a_remedy(source, remedy):
    [error] = errors_of(source, dialect="fml")
    assert remedy in error.remedy


def test_known_types_need_no_helpers():
    python = python_of("fun f(a, v) ret a * v + v; print(f([1, 2; 3, 4], [1; 2]));", dialect="fml")
    assert "return a @ v + v" in python
    assert "stdlib_shim" not in python


def test_a_function_in_a_loop_is_compiled_apart_for_matrices():
    functions = "fun square(x) ret x * x; fun fourth(x) ret square(square(x));\n"
    source = functions + "m = [1, 1; 0, 1]; for (k in [2]) print(fourth(k), fourth(m * k));"
    assert run(source) == ["16.0 [[16.0, 64.0], [0.0, 16.0]]"]
    # `fourth` has no operator of its own, but would mix the two again if it were not split.
    python = python_of(source, dialect="fml")
    assert "return x * x" in python
    assert "return x @ x" in python


def test_a_function_that_runs_rarely_is_written_once():
    source = "fun square(x) ret x * x; print(square(2), square([1, 1; 0, 1]));"
    assert "square_2" not in python_of(source, dialect="fml")


def test_a_program_without_matrices_never_imports_numpy():
    python = python_of(f"{HIDE}print({hidden('<2> * <3> ** <2> + max(<1>, <2>)')});", dialect="fml")
    python += "import sys\nprint('numpy' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", python], capture_output=True, text=True)
    assert done.stdout == "20.0\nFalse\n"


@pytest.mark.parametrize(
    ("source", "language"),
    [
        ("m = [1, 2;\n 3, 4];", "fml"),
        ("fun f(x) ret x\nprint(f(1))", "fml"),
        ('for (c in "ab") print(c)', "fml"),
        ("m = [1, 2; 3, 4]\nprint(m)", "ul"),
        ("let x = 1; x = 2;", "ul"),
        ("let fun = 1\nlet ret = fun\nret = 2; print(ret)", "ul"),
        ('print("x = 1; ret 2") // fun f(x) ret x;', "ul"),
    ],
)
def test_marks(source, language):
    assert choose_dialect(Source(source, "prog.ul")).name == language
