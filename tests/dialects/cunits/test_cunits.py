"""The meaning of cunits programs, in every form. Messages are in golden/cunits."""

import pytest

from tests.support.programs import (
    errors_of,
    failure_of,
    outcomes_of,
    output_of,
    python_of,
    warnings_of,
)

UNITS = """\
unit coin; unit hour;
unit newton as <kilogram * meter / second^2>;
unit joule as <newton * meter>;
unit torque as <meter * newton>;
unit wage as <coin / hour * meter^-1>;
let hour as (second s) { s / 3600 };
let hour (coin c, wage w) { c / w - -2^2 };
"""
VALUES = "meter m = 2; second s = 4; newton n = 3; int k = 0; k = 2;"


def program(body, functions=""):
    return f"{UNITS}{functions}\nint main() {{ {VALUES} {body} return 0; }}"


def lines(body, functions=""):
    return output_of(program(body, functions), dialect="cunits").splitlines()


def assert_prints(table, statement="print", functions=""):
    printed = lines("".join(f"{statement}({each});" for each in table), functions)
    assert dict(zip(table, printed, strict=True)) == table


def test_numbers():
    assert_prints(
        {
            "-2^2, 2^3^2, 2^-1, 2^k, 9^0.5, --3": "4, 512, 0.5, 4, 3, 3",
            "7/2, 8/2, 1.0, 0.1 + 0.2, 8 - 3 - 1": "3.5, 4, 1, 0.30000000000000004, 4",
            "2147483647 + 1, 3^40": "2147483648, 12157665459056928801",
            "int(2.9), int(-2.1), int(-7 / 2), float(3) / 2": "2, -3, -4, 1.5",
        }
    )


def test_strings():
    assert_prints(
        {
            '1 + 2 + "a" + 1 + 2.5 + true': "3a12.5true",
            '"ab" * 2, 2 * "c", "d" * 0': "abab, cc, ",
            '"{" + m + "}\\t\\"\\\\"': '{2 [unit meter]}\t"\\',
            '"a" == "a", "a" != "a"': "true, false",
            "": "",
        }
    )


def test_conditions_ignore_units():
    assert_prints(
        {
            "m < s, m == 2, 3 =< n, m != s": "true, true, true, true",
            "!m, !0, !-1, !(m - 2 * m)": "false, true, true, true",
            "m && 0.5, -1 || 0, 1 < 2 == true": "true, false, true",
            "1 || 0 && 0, 0 && 1 / 0": "true, false",
        }
    )


def test_units_print_expanded_and_in_order():
    assert_prints(
        {
            "m, 2 * m, m / 4, -m": "2 [unit meter], 4 [unit meter], 0.5 [unit meter], "
            "-2 [unit meter]",
            "n * m": "6 [compound <meter^2*kilogram^1*second^-2>]",
            "m * s / s": "2 [compound <meter^1>]",
            "1 / s": "0.25 [compound <second^-1>]",
            "hour(2) * coin(3) * s": "24 [compound <second^1*coin^1*hour^1>]",
            "wage(5)": "5 [compound <meter^1*coin^1*hour^-1>]",
            "joule(1) + torque(2)": "3 [compound <meter^2*kilogram^1*second^-2>]",
            "n ^ -1 * n, m / m + 1, m ^ 0": "1, 2, 1",
            "joule(0.1) * joule(3) / (n * m) / torque(1)": str(0.1 * 3 / 6),
        }
    )


def test_type():
    table = {
        "1": "Integer",
        "1.0": "Float",
        "k > 1": "Bool",
        '"a" + 1': "String",
        "m": "unit meter",
        "m / s": "compound <meter^1*second^-1>",
        "m / m": "Integer",
        "m / (3 * m)": "Float",
        "s ^ k": "compound <second^2>",
    }
    assert_prints(table, "type")


def test_conversions():
    assert_prints(
        {
            "hour(s * 450)": "0.5 [unit hour]",
            "hour(coin(30), wage(5))": "2 [unit hour]",
            "hour(3), meter(m)": "3 [unit hour], 2 [unit meter]",
            "int(m * 1.7), float(m * 1.75)": "3, 3.5",
        }
    )


def test_return_converts_more_than_assignment():
    functions = """
        meter a() { return 2; }    int b() { return meter(2.5); }
        string c() { return a(); } bool d() { return second(-1); }
        void e() { return; }       float f() { return 1; }"""
    assert_prints(
        {"a(), b(), c(), d(), f() / 2": "2 [unit meter], 2, 2 [unit meter], false, 0.5"},
        functions=functions,
    )


def test_overloads():
    functions = """
        string f(int x) { return "int"; }     string f(float x) { return "float"; }
        string f(meter x) { return "meter"; } string f(joule x) { return "joule"; }
        string g(float x, int y) { return "widened"; }
        int half(int x) { return x; }"""
    table = {
        "f(1), f(1.0), f(7 / 2), f(m), f(n * m)": "int, float, float, meter, joule",
        "g(1, 2), half(k / 2)": "widened, 1",
    }
    assert_prints(table, functions=functions)


def test_control_flow_and_scope():
    body = """
        int i = 0;
        while (1) {
            i = i + 1;
            if (i == 2) continue; else if (i > 3) break;
            if (i > 0) if (i > 1) print("inner"); else print("nearest");
        }
        { string i = "shadow"; print(i); }
        int later; later = i; print(later);"""
    assert lines(body) == ["nearest", "inner", "shadow", "4"]


def test_compound_follows_its_value():
    body = """
        compound c = m; print(c);
        c = c * coin(3) / hour(2) * s; print(c); type(c);
        c = c / wage(1) / s * m; meter back = c; print(back, c > 5, int(c), c / c + 1);
        compound p; p = n ^ k; print(-p + p * 2, p / n ^ 2);"""
    assert lines(body) == [
        "2 [unit meter]",
        "12 [compound <meter^1*second^1*coin^1*hour^-1>]",
        "compound <meter^1*second^1*coin^1*hour^-1>",
        "6 [unit meter], true, 6, 2",
        "9 [compound <meter^2*kilogram^2*second^-4>], 1",
    ]


def test_compound_that_keeps_its_unit_is_a_bare_float():
    source = program("compound c = coin(2) / s; while (c < 9) c = c * 2 + c; print(c);")
    assert output_of(source, dialect="cunits") == "13.5 [compound <second^-1*coin^1>]\n"
    assert "Compound" not in python_of(source, dialect="cunits", fast=True)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("print(m ^ k + m);", "cannot add `compound <meter^2>` and `unit meter`"),
        ("second t = m ^ k;", "expected `unit second`, found `compound <meter^2>`"),
        ("float x = m ^ k;", "expected a plain number"),
        ("compound c = m ^ (k - 2);", "this is the number 1"),
        ("print(m ^ (k / 4));", "not whole"),
        ("print(m / (s - s));", "division by zero"),
    ],
)
def test_run_time_errors(body, message):
    assert message in str(failure_of(program(body), dialect="cunits").error)


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ("int x; print(x);", "unassigned"),
        ("{ int x = 1; } { compound x; print(x); x = m; }", "unassigned"),
        ("print(m + 0);", "unit-mismatch"),
        ("hour h = s;", "unit-mismatch"),
        ("minute t = 1;", "unknown-unit"),
        ("float x = m;", "unit-mismatch"),
        ("compound c = m; c = 1;", "unit-mismatch"),
        ("compound c = m / m;", "unit-mismatch"),
        ("print(coin(s));", "overload"),
        ("print(1 < 2 < 3);", "operand-types"),
        ('print(int("3"));', "overload"),
    ],
)
def test_refused(body, code):
    assert [each.code for each in errors_of(program(body), dialect="cunits")] == [code]


def test_a_variable_that_may_have_no_value_is_left_to_the_run():
    assert lines("float x; type(x);") == ["Float"]
    body = "meter x; if (k > 0) x = 1; if (k > 1) print(x);"
    assert lines(body) == ["1 [unit meter]"]
    assert [each.code for each in warnings_of(program(body))] == ["unassigned"]
    assert isinstance(failure_of(program(body.replace("k > 0", "k < 0"))).error, NameError)


def test_result_of_main_is_the_exit_status():
    outcomes = outcomes_of(
        "int main() { return later(); } int later() { return 3; }", dialect="cunits"
    )
    assert {each.status for each in outcomes.values()} == {3}
    assert output_of('int main() { print("a"); }', dialect="cunits") == "a\n"


def test_line_ends_are_spaces():
    source = "unit\nu\nas\n<\nmeter\n^\n2\n>\n;int\nmain\n(\n)\n{u\nx\n=\n1\n+\n2\n;print\n(x)\n;}"
    assert output_of(source, dialect="cunits") == "3 [compound <meter^2>]\n"


def test_large_expressions_and_chains():
    chain = " else ".join(f"if (k == {i}) print({i});" for i in range(300, 0, -1))
    body = f"print({' + '.join(['k'] * 1000)}, {'(' * 100}k{')' * 100}); {chain}"
    assert errors_of(program(body), dialect="cunits") == []
