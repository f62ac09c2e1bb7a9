import warnings

import pytest

from tests.support.programs import execute
from transpiler import pipeline
from transpiler.emit.context import Options
from transpiler.source import Source
from transpiler.tools.runtime_errors import SourceMap, describe, describe_warning

# Sizes and values that the checker cannot know.
PRELUDE = "let zero = len(args()); let n = zero + 3\n"


def compiled(text, name="prog.ul", fast=True):
    options = Options(fast=fast, as_text=False, importable=False)
    code, emitted = pipeline.to_code(pipeline.analyse(Source(text, name)), options)
    return code, SourceMap.of(emitted)


def report_of(text, name="prog.ul", fast=True):
    code, source_map = compiled(text, name, fast)
    return describe(execute(code).error, [source_map])


@pytest.mark.parametrize("fast", [True, False], ids=["fast", "pint"])
@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("1 m / zero", "division by zero"),
        ("n % zero", "division by zero"),
        ("2.5 div zero", "division by zero"),
        ("(1.0 * zero)^-1", "zero cannot have a negative power"),
        ("sqrt(-n * 1 m^2)", "`sqrt` needs a number that is not negative"),
        ("ln(zero)", "`ln` needs a number above 0"),
        ("acos(n)", "`acos` needs a number from -1 to 1"),
        ("(-n)^0.5", "this power has no real value"),
        ("sin(n + 1)^sqrt(n)", "this power has no real value"),
        ("exp(n * 1000)", "this number is too large for a float"),
        ("n^1000 * 1.5", "this number is too large for a float"),
        ("round(n * 1e308)", "inf cannot become an `int`"),
        ("zeros(2)[n]", "index 3 is out of range: the length is 2"),
        ("zeros(2, 5)[n, 0]", "index 3 is out of range: the number of rows is 2"),
        ("zeros(5, 2)[0, n]", "index 3 is out of range: the number of columns is 2"),
        ('"ab"[n]', "index 3 is out of range: the length is 2"),
        ('["a"][n + 1]', "the index is out of range for this list"),
        ('(if n > 0 { "a" } else { "bb" })[n]', "the index is out of range for this string"),
        ("zeros(n) + zeros(n + 1)", "the shapes differ: 3 and 4"),
        (
            "eye(n) @ ones(n + 1)",
            "these shapes cannot be multiplied: the inner lengths are 3 and 4",
        ),
        ("det(zeros(n, n + 1))", "the matrix is not square"),
        ("inv(zeros(n, n))", "the matrix is singular"),
        ("zeros(-n)", "a size cannot be negative"),
        ("max(zeros(zero))", "the array is empty"),
        ("zeros(n * 10^30)", "there is not enough memory for this array"),
        ('"a" * (n * 10^18)', "there is not enough memory"),
        ('"12x" as int', '"12x" is not a whole number'),
    ],
)
def test_wording_and_place(expression, message, fast):
    lines = report_of(f"{PRELUDE}print({expression})", fast=fast).split("\n")
    assert lines[0] == f"prog.ul:2:7: error: {message} [run-time]"
    assert lines[2] == "   |       " + "^" * len(expression)


def test_columns_count_characters():
    lines = report_of(f'{PRELUDE}let ω = 2; print("Δ = {{ω / zero}}")').split("\n")
    assert lines[0].startswith("prog.ul:2:24: ")
    assert lines[2] == "   | " + " " * 23 + "^" * 8


def test_the_stack_has_the_sources_files_and_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "parts.ul").write_text("\nfn share(n: int) = 6 m / n\n")
    program = (
        "use parts\n"
        "fn lambda(n: int) -> [m] = if n > 0 { lambda(n - 1) } else { share(n) }\n"
        "fn main(f: fn(int) -> [m]) { print(f(3)) }\n"
        "main(fn(k: int) = lambda(k))\n"
    )
    assert report_of(program).split("\n") == [
        "parts.ul:2:20: error: division by zero [run-time]",
        " 2 | fn share(n: int) = 6 m / n",
        "   |                    ^^^^^^^",
        "calls, innermost first:",
        "  parts.ul:2:20 in `share`",
        "  prog.ul:2:62 in `lambda`",
        "  prog.ul:2:39 in `lambda`, 3 times",
        "  prog.ul:4:19 in a lambda",
        "  prog.ul:3:36 in `main`",
        "  prog.ul:4:1 at the top level",
    ]


@pytest.mark.parametrize("fast", [True, False], ids=["fast", "pint"])
def test_endless_mutual_recursion_is_short_and_blames_a_call(fast):
    program = "fn f(x: [m]) -> [m] = g(x + 1 cm)\nfn g(x: [m]) -> [m] = f(x)\nprint(f(1 m))"
    lines = report_of(program, fast=fast).split("\n")
    assert lines[0].endswith(":23: error: the recursion is too deep [run-time]")
    assert lines[-1] == "  prog.ul:3:7 at the top level"
    assert len(lines) < 20


@pytest.mark.parametrize(
    ("module", "function", "headline"),
    [
        ("no_such.thing", "f", "1:1: error: Python has no module `no_such`"),
        ("math", "no_such", "2:7: error: the Python module `math` has no `no_such`"),
        ("math", "factorial", "2:7: error: the Python function `factorial` failed: TypeError: "),
    ],
)
def test_extern_failures(module, function, headline):
    program = f'extern "{module}" fn {function}(x: float) -> float\nprint({function}(1.5))'
    assert report_of(program).startswith(f"prog.ul:{headline}")


def test_an_unforeseen_error_is_called_ours():
    code, source_map = compiled("print(1)")
    with pytest.raises(TypeError) as caught:
        exec(code, {"__name__": "__main__", "print": None})
    report = describe(caught.value, [source_map])
    assert report.startswith("prog.ul:1:1: error: TypeError: ")
    assert "a fault in ul2py" in report


def test_a_message_cannot_command_the_terminal():
    code, source_map = compiled('assert(false, read_line() ?: "")')
    assert "\x1b" not in describe(execute(code, stdin="\x1b[2J").error, [source_map])


@pytest.mark.parametrize("fast", [True, False], ids=["fast", "pint"])
def test_numpys_warning_gets_the_sources_place(fast):
    code, source_map = compiled("let v = [1, 0] m\nprint(v / v)", fast=fast)
    said = []
    with warnings.catch_warnings(action="always"):
        warnings.showwarning = lambda text, *_: said.append(describe_warning(text, [source_map]))
        execute(code)
    assert said == ["prog.ul:2:7: warning: a result is undefined, and becomes nan"]
