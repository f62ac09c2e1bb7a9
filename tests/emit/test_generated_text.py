"""What the Python looks like, beyond what the golden cases show."""

import ast

import pytest

from tests.support.programs import errors_of, output_of, python_of
from tests.support.tables import assert_prints, table
from transpiler import CompileError


@table("""
let v = [1, 2]; let w = v; print(v, w)                                    ==> 0
let v = [1, 2]; v[0] = 5; let w = v; print(w)                             ==> 0
let v = [1, 2]; let w = v * 2; w[0] = 5; print(w)                         ==> 0
fn f(a: vector) = sum(a); let v = [1, 2]; print(f(v)); v[0] = 5           ==> 0
fn f() { let v = zeros(2); v[0] = 1; return v }; let w = f(); w[1] = 2    ==> 0
let v = [1, 2]; let vs: list<vector> = []; vs.append(v); print(vs)        ==> 0
let v = [1, 2]; let w = v; w[0] = 5; print(v)                             ==> 1
fn f(a: vector) { a[0] = 1; print(a) }; f([1, 2]); f([3, 4])              ==> 1
""")
def test_a_copy_is_made_only_where_a_change_could_be_seen(program, expected):
    assert python_of(program, fast=True).count("copy(") == int(expected)


@table("""
let math = 4; let np = 2; print(sqrt(math), [1] * np)                      ==> 2 [2]
let main = 1; let Q_ = 2 m; let ureg = 3; let pint = 4; print(Q_)          ==> 2 m
let range = 2; let float = 1; for i in 0..range { print(i as float) }      ==> 0¶1
let class = 1; let class_ = 2; let __name__ = 3; print(class, class_)      ==> 1 2
struct None { def: int, __x: int }; print(None(def=1, __x=2))              ==> None(def=1, __x=2)
let x = 1; fn f() { print(x); { let x = 2; print(x) } }; f()               ==> 1¶2
fn f(lambda: int) = lambda; print(f(lambda=3))                             ==> 3
let a = 1; a = 2; let y = a; fn f() = y; if true { let y = 5 }; print(f())  ==> 2
let x = 1; fn f() = x; { let x = 2; print(f(), x) }                        ==> 1 2
""")
def test_names_give_way_to_pythons(program, expected):
    assert_prints(program, expected)


def test_a_loop_converts_its_step_once():
    program = (
        "let x = 0 m; const v = 2 m/s; const dt = 1 ms; for i in 0..5 { x += v * dt }; print(x)"
    )
    python = python_of(program, fast=True)
    assert "dt_in_s = dt / 1000.0" in python
    assert "x += v * dt_in_s\n" in python
    assert output_of(program) == "0.01 m\n"


def test_a_constant_is_not_computed_ahead_of_what_it_reads():
    program = "let n = 1; n += 1; const twice = 2 * n; fn f() = twice; print(f())"
    assert output_of(program) == "4\n"


@pytest.mark.parametrize("fast", [False, True])
def test_a_file_name_stays_text(fast):
    python = python_of("print(1)", filename='a"""\nimport os\n"""\\.ul', fast=fast)
    assert not any(isinstance(node, ast.Import) for node in ast.walk(ast.parse(python)))


def test_a_comment_cannot_end_its_line():
    assert output_of("print(1) // a\x0cprint(2)\u2028print(3)\x00\n/* b\rprint(4) */") == "1\n"


def test_programs_at_the_stated_limits_run():
    branches = " else ".join(f"if x == {n} {{ print({n}) }}" for n in range(300))
    program = (
        f"let x = 299\n{branches}\nprint({' + '.join(['1 m'] * 1000)}, {'abs(' * 100}1{')' * 100})"
    )
    assert output_of(program) == "299\n1000 m 1\n"


def test_nesting_that_python_cannot_compile_is_refused():
    assert [error.code for error in errors_of("while true {" * 21 + "break" + "}" * 21)] == [
        "limit"
    ]
    with pytest.raises(CompileError, match="nested more deeply"):
        python_of("if true {" * 120 + "print(1)" + "}" * 120)
