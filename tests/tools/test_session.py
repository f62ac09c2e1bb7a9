"""Input builds on earlier input, and a failure changes nothing."""

import signal

import pytest

from transpiler import CompileError
from transpiler.tools.session import RunFailed, Session


@pytest.fixture(params=[True, False], ids=["fast", "pint"])
def session(request):
    return Session(fast=request.param)


@pytest.fixture
def run(session, capsys):
    def printed_by(*inputs):
        capsys.readouterr()
        for text in inputs:
            session.run(text)
        return capsys.readouterr().out.splitlines()

    return printed_by


def test_definitions_of_every_kind_carry_on(run):
    run("unit apple", "unit crate = 12 apple", "struct Stock { count: [apple] }")
    run("fn double(x) = 2 * x", "let stock = Stock(2 crate)")
    assert run("double(stock.count) as [crate]", "stock") == ["4 crate", "Stock(count=24 apple)"]


def test_a_function_keeps_the_variable_that_it_was_defined_with(run):
    run("let g = 10 m/s^2", "fn weight(m: [kg]) = m * g", "g = 2 m/s^2", 'let g = "gone"')
    assert run("weight(3 kg)", "g") == ["6 N", "gone"]


def test_values_never_alias_across_inputs(run):
    assert run("let a = [1, 2]", "let b = a", "a[0] = 9", "b") == ["[1, 2]"]


@pytest.mark.parametrize("name", ["np", "math", "show", "range", "float", "ureg", "Q_", "time"])
def test_a_variable_and_python_s_names_leave_each_other_alone(run, name):
    run(f"let {name} = 7", 'extern "time" fn monotonic() -> float')
    printed = run("for i in 0..1 { print([1, 4] * (sin(i * pi) + 1), 2 m, i as float) }", name)
    assert printed == ["[1, 4] 2 m 0", "7"]


def test_a_refused_input_defines_nothing(run):
    run("let a = 1 m")
    with pytest.raises(CompileError, match="unit-mismatch"):
        run("let a = 2 s\nlet b = a + 1 m")
    assert run("a") == ["1 m"]
    with pytest.raises(CompileError, match="`b` is not defined"):
        run("b")


STATE = """
struct Box { sizes: vector[m] }
let box = Box([1, 2] m)
let names = ["a"]
let total = 1 kg
fn counter() -> fn() -> int { let n = 0; return fn() -> int { n += 1; return n } }
let next = counter()
fn spoil() { box.sizes[0] = 9 m; names.append("b"); total += 1 kg }
"""
UNSPOILT = ['[1, 2] m ["a"] 1 kg 1']


@pytest.mark.parametrize("change", ["spoil()", "let f: fn() = spoil\nf()", "next()"])
def test_a_run_time_error_undoes_every_change(run, change):
    run(STATE)
    with pytest.raises(RunFailed):
        run(f"let fresh = 1\n{change}\nnames[7]")
    assert run("print(box.sizes, names, total, next())") == UNSPOILT
    with pytest.raises(CompileError, match="`fresh` is not defined"):
        run("fresh")


def test_so_does_an_interrupt(run):
    run(STATE, 'extern "signal" fn raise_signal(number: int)')
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        run(f"spoil(); raise_signal({signal.SIGINT.value})")
    signal.signal(signal.SIGINT, usual)
    assert run("print(box.sizes, names, total, next())") == UNSPOILT


def test_an_error_is_shown_in_the_input_that_defined_the_function(run):
    run("let unused = 1", "fn inverse(x: float) = 1 / x")
    with pytest.raises(RunFailed) as failure:
        run("inverse(0)")
    assert failure.value.describe().startswith("<input 2>:1:24: error: division by zero")


def test_recursion_and_whole_numbers_have_the_room_of_a_program(run):
    run("fn factorial(n: int) -> int = if n < 2 { 1 } else { n * factorial(n - 1) }")
    assert run("len(factorial(5000) as string)") == ["16326"]


def test_a_module_is_read_again_at_each_use(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for depth in "1 m", "2 m":
        (tmp_path / "beams.ul").write_text(f"const depth = {depth}")
        assert run("use beams", "depth") == [depth]


def test_questions_run_nothing_and_use_the_reader_s_names(session, run):
    run("let x = 1 m", "let x = 2 m", "fn grow() -> [m] { x += 1 m; return x }")
    assert str(session.type_of("grow() / 2 s")) == "[m/s]"
    assert session.python_of("grow() + x", fast=True).strip() == "result = grow() + x  # m"
    assert run("x") == ["2 m"]


@pytest.mark.parametrize(
    ("declaration", "use"),
    [
        ("struct P { x: int }\nlet new = P(1)", "new = old"),
        ("unit apple\nlet new = 1 apple", "new + old"),
    ],
)
def test_a_mismatch_of_namesakes_is_explained(run, declaration, use):
    run(declaration, "let old = new", declaration)
    with pytest.raises(CompileError, match="declared again is a new one"):
        run(use)
