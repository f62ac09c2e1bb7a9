"""The meaning of ktx programs, in every form. Messages are in golden/ktx."""

import math
from itertools import product

import pytest

from tests.support.programs import errors_of, failure_of, output_of, warnings_of


def lines(source, stdin=""):
    return output_of(source, dialect="ktx", stdin=stdin).splitlines()


def assert_prints(table, before=""):
    printed = lines(before + "".join(f"\nprint({each})" for each in table))
    assert dict(zip(table, printed, strict=True)) == table


def test_precedence():
    table = {
        "true || false && false": "true",
        "1 < 2 == 2 < 3": "true",
        "none ?: 1 + 2": "3",
        "some ?: 1 < 5": "false",
        "none ?: none ?: 4": "4",
        "2 + 3 * 4 % 5 - 1": "3",
        "2 * 2.9 as int": "4",
        '-2 as String + "!"': "-2!",
        "!true as int": "0",
    }
    assert_prints(table, "int? none\nvar int? some = 7")


def test_division_truncates_as_in_c():
    pairs = list(product((7, -7, 6, -6, 0), (2, -2, 3)))
    source = """
        fun show(int a, int b) {
            print("" + a / b + " " + a % b + " " + (a + 0) / b + " " + (a + 0) % b + (a % b == 0))
            print(a as double % b as double + 0.0)
        }
    """ + "".join(f"show({a}, {b})\n" for a, b in pairs)
    expected = []
    for a, b in pairs:
        whole, rest = math.trunc(a / b), int(math.fmod(a, b))
        expected += [f"{whole} {rest} {whole} {rest}{str(rest == 0).lower()}", f"{rest}.0"]
    assert lines(source) == expected


def test_casts():
    assert_prints(
        {
            "3 as double": "3.0",
            "-2.9 as Int": "-2",
            '"007" as int': "7",
            '"-4" as int': "-4",
            '"2.50" as Double': "2.5",
            "true as int": "1",
            "-3 as bool": "true",
            "0 as Boolean": "false",
            '"tRuE" as bool': "true",
            '"yes" as bool': "false",
            "false as string": "false",
            "0.00001 as string": "1.0E-5",
            "1 as float as int as string": "1",
            "none as string?": "null",
            "some as double": "7.0",
        },
        "int? none\nvar int? some = 7",
    )


def test_built_in_functions():
    assert_prints(
        {
            'type(1) + type(1.0) + type("") + type(true) + type(null)': "intdoublestringboolnull",
            "type(none) + type(some)": "nullint",
            'isNumber("-12")': "true",
            'isNumber("1.5") || isNumber("") || isNumber(" 1") || isNumber("1_0")': "false",
            '"a" + 1 + 2.0 + true + null + none + "{\\t\\"\\\\}"': 'a12.0truenullnull{\t"\\}',
        },
        "int? none\nvar int? some = 7",
    )


def test_input_ends_in_null():
    source = """
        var string? line = readInput()
        while (line != null) {
            print(line + "!")
            line = readInput()
        }
        print(readInput() ?: "end")"""
    assert lines(source, "a\n\nb") == ["a!", "!", "b!", "end"]


def test_fallback_is_lazy_and_keeps_false_values():
    source = """
        fun loud() -> int { print("called"); return 1 }
        const int? zero = 0
        const string? empty = ""
        print(zero ?: loud())
        print((empty ?: "x") + (null ?: loud()))"""
    assert lines(source) == ["0", "called", "1"]


def test_functions_are_hoisted_scoped_and_take_values():
    source = """
        var int count = 0
        bump(2)
        fun bump(int by) {
            by = by * 2
            fun add() { count = count + by }
            add()
        }
        {
            fun bump(int by) { print("inner") }
            bump(1)
        }
        const int by = 1
        bump(by)
        fun main() { print("not special") }
        print("" + count + by)"""
    assert lines(source) == ["inner", "61"]


def test_own_function_hides_a_built_in_within_its_block():
    source = """
        {
            fun print(int n) { builtin.print(n + 1) }
            print(1)
        }
        var string type = type(1)
        print(type)"""
    assert lines(source) == ["2", "int"]


def test_layout():
    source = """
        int a = 1 +  // goes on
            2
        if (a > 5)
            print("big")
        else if (a > 2
                 && a < 4) print("three") else print("small")
        while (a > 0)
        {
            a = a - 1
        }
        if (a == 0) { int a = 9; print(a) } print(a)"""
    assert lines(source) == ["three", "9", "0"]


def test_a_path_without_return_is_a_warning_until_it_is_taken():
    source = "fun f(int n) -> int {\n  if (n > 0) return n\n}\nprint(f(1))\nprint(f(0))"
    assert [each.code for each in warnings_of(source, dialect="ktx")] == ["missing-return"]
    failure = failure_of(source, dialect="ktx")
    assert (failure.stdout, failure.line) == ("1\n", 3)


@pytest.mark.parametrize(
    ("expression", "error"),
    [
        ("1 / zero", ZeroDivisionError),
        ("-1 % zero", ZeroDivisionError),
        ("1.0 / zero as double", ZeroDivisionError),
        ("1.0 % zero as double", ZeroDivisionError),
        ('"1.5" as int', ValueError),
        ('"1_0" as double', ValueError),
        ("readInput() as int", ValueError),
    ],
)
def test_run_time_errors(expression, error):
    failure = failure_of(f"var int zero = 0\nprint({expression})", dialect="ktx")
    assert (type(failure.error), failure.line) == (error, 2)


@pytest.mark.parametrize(
    ("source", "code"),
    [
        ("print(1 + 2.0)", "operand-types"),
        ("print(1 == 1.0)", "operand-types"),
        ('print(1 + "a")', "operand-types"),
        ("print(true < false)", "operand-types"),
        ("print(!1)", "type-mismatch"),
        ("double? d = 1", "type-mismatch"),
        ("int? a\nprint(a ?: 2.0)", "type-mismatch"),
        ("int? a\nprint(-a)", "maybe-null"),
        ("print(isNumber(readInput()))", "maybe-null"),
        ("fun f() { }\nprint(f() ?: 1)", "no-value"),
        ("fun f() -> int { }", "missing-return"),
        ("fun f() { }\nfun f() { }", "already-declared"),
        ("fun print(string s) { }\nprint(1)", "type-mismatch"),
        ("f()\nint a = 1\nfun f() { print(a) }", "used-before-declaration"),
    ],
)
def test_refused(source, code):
    assert [each.code for each in errors_of(source, dialect="ktx")] == [code]


def test_large_expressions_and_chains():
    chain = " else ".join(f"if (k == {i}) print({i})" for i in range(300))
    source = (
        f"int k = 2\nprint({' + '.join(['k'] * 1000)})\nprint({'(' * 100}k{')' * 100})\n{chain}"
    )
    assert errors_of(source, dialect="ktx") == []
