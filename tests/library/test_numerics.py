"""The solvers as UL programs use them. Every expected value is a closed form."""

import math

import pytest

from tests.support.programs import errors_of, failure_of, output_of, python_of

FORCE = "fn force(x: [m]) -> [N] = 200 N/m * x\n"
SPRING = "fn spring(t: [s], y: vector[m, m/s]) = [y[1], -4 s^-2 * y[0]]\n"


def shown(expression, definitions=""):
    return output_of(f"{definitions}\nprint({expression})").strip()


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("integrate(fn(t) = 60 km/h, 0, 30 min)", "30 km"),
        ("integrate(fn(x) = 1 / x, 1 m, 200 cm)", f"{math.log(2):g}"),
        ("integrate(fn(x) = 1, 0, 3)", "3"),
        ("integrate(fn(x) = x, 2 m, 0)", "-2 m^2"),
        ("integrate(sin, 0, pi)", "2"),
        ("integrate(builtin.sin, 0 deg, 180 deg) as float", "2"),
        ("integrate(fn(T) = 4186 J/(kg*K), 20 degC, 212 degF)", f"{4186 * 80} J/kg"),
        ("integrate(fn(x: [mm]) = x / 1 mm, 0 cm, 1 cm)", "5 cm"),
        ("integrate(a=0 s, b=2 s, f=fn(t) = 3 A)", "6 C"),
        ("derivative(sin, 60 deg)", "0.5"),
        ("derivative(fn(x) = x * 1 mm / 1 m, 1 m)", "0.001"),
        ("derivative(fn(t) = 20 degC + t * 2 K/s, 1 s)", "2 delta_degC/s"),
        ("derivative(fn(T) = (T as [K]) * 9 V/K, 50 degF) as [V/K]", "9 V/K"),
        ("root(cos, 0 deg, 100 deg)", "90 deg"),
        ("root(fn(T) = T - 50 degC, 32 degF, 400 K)", "122 degF"),
        ("root(fn(i) = i^2 - 2 pA^2, 0, 1 A) as [pA]", f"{math.sqrt(2):g} pA"),
        ("root(fn(d) = d^2 - 2 ly^2, 0 m, 5 ly) as [ly]", f"{math.sqrt(2):g} ly"),
        ("minimize(fn(x) = (x - 30 cm)^2, 0, 1 m)", "0.3 m"),
        ("minimize(fn(t) = 20 degC + (t - 3 h)^2 * 1 K/h^2, 0, 1 day) as [h]", "3 h"),
        ("interp(77 degF, [20, 30] degC, [1, 2] V)", "1.5 V"),
        ("interp(32 degF, [0, 0.1] degC, [1, 2])", "1"),
        ("interp([1, 2] V, [0, 4000] mV, [0, 100] degC)", "[25, 50] degC"),
        ("interp(0, [-1, 1] s, [0, 2] m)", "1 m"),
        ("trapezoid([36, 72] km/h, [0, 1] min) as [m]", "900 m"),
        ("trapezoid([2, 2] J/K, [32, 50] degF) as [J]", "20 J"),
        ("polyfit([0, 1, 2, 3] s, [1, 3, 9, 19] m, 2)", "[1 m, 0 m/s, 2 m/s^2]"),
        ("polyfit([0, 1, 2] s, [1, 2, 6] m, 0)", "[3] m"),
        ("polyfit([0, 1] m, [1, 2] mm, 1)", "[1 mm, 0.001]"),
        ("polyfit([0, 10] min, [20, 30] degC, 1)", "[20 degC, 1 delta_degC/min]"),
        ("polyfit([10, 20] degC, [104, 108] ohm, 1)", "[100 ohm, 0.4 ohm/delta_degC]"),
        ("polyfit([0, 1, 2], [1, 3, 5] m, len(args()) + 1)", "[1, 2] m"),
    ],
)
def test_value_and_unit(expression, expected):
    assert shown(expression) == expected


@pytest.mark.parametrize(
    ("definitions", "expression", "expected"),
    [
        (FORCE, "integrate(force, 0, 10 cm)", "100 N*cm"),
        (FORCE, "derivative(force, 0)", "200 N/m"),
        (FORCE + "let f = force", "integrate(f, 0 cm, 10 cm) as [J]", "1 J"),
        ("fn f(x: [m]) = x - 25 cm", "root(f, 0 mm, 1 m)", "250 mm"),
        ("fn f(x: [m], k: [N/m] = 2 N/m) = k * x", "integrate(f, 0, 1 m)", "1 N*m"),
        ("fn square(x) = x^2", "derivative(square, 3 s)", "6 s"),
        ("fn f(x: [m]) = 1 N\nfn f(t: [s]) = 2 W", "integrate(f, 0, 3 s)", "6 J"),
        ("fn triangle(r) = integrate(fn(x) = x, 0, r)", "triangle(2 cm), triangle(2)", "2 cm^2 2"),
        ("fn side(a) = root(fn(x) = x^2 - a, 0 m, 9 m)", "side(40000 cm^2)", "2 m"),
        (
            FORCE + "fn area<X, Y>(f: fn([X]) -> [Y], b: [X]) -> [X*Y] = integrate(f, 0, b)",
            "area(force, 10 cm) as [J]",
            "1 J",
        ),
        ("let xs: list<[s]> = [0 s, 2 s]", "trapezoid([1, 3] A, xs)", "4 C"),
        ("", "integrate(fn(x) = integrate(fn(y) = x * y, 0, 2 m), 0, 300 cm) as [m^4]", "9 m^4"),
    ],
)
def test_any_kind_of_function(definitions, expression, expected):
    assert shown(expression, definitions) == expected


@pytest.mark.parametrize(
    ("definitions", "expression", "expected"),
    [
        ("", "ode(fn(t, y) = -y / 1 min, 1 km, [0, 60] s)[1]", f"{math.exp(-1):g} km"),
        ("fn f(t, y) = -y / 1 min", "ode(f, 1 km, [0, 60] s)[1]", f"{math.exp(-1):g} km"),
        ("fn f(t: [s], y: [m]) = 36 km/h", "ode(f, 0, [0, 1] min)", "[0, 600] m"),
        ("", "ode(fn(t, y) = -y / 1 h, [1, 2] g, [0, 60] min)[1, 1]", f"{2 / math.e:g} g"),
        (SPRING, "ode(spring, [10 cm, 0], [0, 500] ms)[1, 0]", f"{10 * math.cos(1):g} cm"),
        (SPRING, "ode(spring, [0, 0], [0, 1] s)[1, :]", "[0 m, 0 m/s]"),
        (
            "",
            "ode(fn(t, y) = [y[1], 2 m/s^2], [0 km, 0 km/h], [0, 1] min)[1, :]",
            "[3.6 km, 432 km/h]",
        ),
        ("", "ode(fn(t, y) = [1 K/s, 0], [20 degC, 1 m], [0, 1] min)[1, :]", "[80 degC, 1 m]"),
        (
            "fn cool(t, T) = (20 degC - T) / 10 min",
            "ode(cool, 194 degF, [0, 600] s)[1]",
            f"{68 + 126 / math.e:g} degF",
        ),
        (
            "",
            "ode(fn(t, y) = [y[1], -y[0] / 1 s^2], [10 deg, 0 deg/s], [0, 1000] ms)[1, :]",
            f"[{10 * math.cos(1):g} deg, {-10 * math.sin(1):g} deg/s]",
        ),
        ("", "ode(fn(x, y) = 0.01, 0 mm, [0, 1] m)", "[0, 10] mm"),
        ("", "ode(fn(t, y) = [y[1], 1 s^-1], [0 s, 1], [0, 1] s)[1, :]", "[1.5 s, 2]"),
        (
            "fn last<U>(y0: [U]) = ode(fn(t, y) = y / 1 s, y0, [0, 1] s)[-1]",
            "last(1 kg), last(1)",
            f"{math.e:g} kg {math.e:g}",
        ),
    ],
)
def test_ode(definitions, expression, expected):
    assert shown(expression, definitions) == expected


@pytest.mark.parametrize(
    ("source", "call"),
    [
        (FORCE + "print(integrate(force, 0, 10 cm))", "integrate(force, 0.0, 0.1)"),
        (
            SPRING + "let t = [0, 1] min\nlet y = [1 m, 0 m/s]\nlet p = ode(spring, y, t)",
            "(spring,",
        ),
        ("fn push(t: [s], p: [kg*m/s]) = 2 N\nlet p = ode(push, 0, [0, 1] s)", "ode(push,"),
    ],
)
def test_a_function_with_declared_units_is_called_as_it_is(source, call):
    assert call in python_of(source, fast=True)


@pytest.mark.parametrize(
    ("source", "code"),
    [
        ("integrate(3, 0, 1)", "argument-type"),
        ("integrate(fn(x) = [x, x], 0, 1)", "argument-type"),
        ("integrate(fn(x) = x, 0 m, 1 s)", "unit-mismatch"),
        ("integrate(fn(x: [m]) = x, 0 s, 1 s)", "unit-mismatch"),
        ("integrate(fn(x: [m]) = x, 0, 1)", "unit-mismatch"),
        ("integrate(fn(a: [deg]) = sin(a), 0, 90)", "bare-number"),
        ("integrate(fn(w: [rad/s]) = 1, 0 Hz, 50 Hz)", "angle-conversion"),
        ("integrate(fn(t) = 20 degC, 0 s, 1 s)", "temperature"),
        ("root(fn(T) = T - 50 degC, 0, 100 degC)", "unit-mismatch"),
        ("root(fn(T) = T, -5 degC, 5 degC)", "temperature"),
        ("fn f<U>(y: [U]) = integrate(fn(t) = y, 0, 1)\nf(20 degC)", "temperature"),
        ("fn f<U>(y: vector[U]) = trapezoid([1, 2], y)\nf([0, 1] degC)", "temperature"),
        ("trapezoid([20, 30] degC, [0, 1] s)", "temperature"),
        ("trapezoid([1, 2, 3], [0, 1])", "shape-mismatch"),
        ("interp(1 s, [0, 2] m, [0, 1])", "unit-mismatch"),
        ("interp(45, [0, 90] deg, [0, 1])", "bare-number"),
        ("interp(5 delta_degC, [0, 10] degC, [0, 1])", "temperature"),
        ("polyfit([0, 1] s, [0, 1] m, len(args()))", "exponent-not-constant"),
        ("polyfit([0, 1] s, [0, 1] m, -1)", "argument-type"),
        ("polyfit([0, 1] s, [0, 1] m, 10^9)", "exponent-too-large"),
        ("ode(fn(t, y) = -y, 1 km, [0, 1] s)", "unit-mismatch"),
        ("ode(fn(t, y) = [y[1], y[0]], [1 m, 0 m/s], [0, 1] s)", "unit-mismatch"),
        ("ode(fn(t, y) = 20 degC, 20 degC, [0, 1])", "temperature"),
        ("fn f(t: [s], a: [rad]) = 50 Hz\node(f, 0, [0, 1] s)", "angle-conversion"),
        ("fn f(t: [s], a: [deg]) = 1 deg/s\node(f, 30, [0, 1] s)", "bare-number"),
        ("ode(fn(t, y) = [1, 2, 3], [1, 2], [0, 1])", "shape-mismatch"),
        ("ode(fn(t, y) = y, eye(2), [0, 1])", "argument-type"),
        ("ode(fn(y) = y, 1, [0, 1])", "arguments"),
        ("ode(1, 1, [0, 1])", "argument-type"),
    ],
)
def test_refused(source, code):
    assert [each.code for each in errors_of(source)] == [code]


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("root(fn(x) = x^2 + 1 m^2, 0 m, 1 m)", "change of sign"),
        ("integrate(fn(x) = 1 / x, 0, 1 m)", "does not converge"),
        ("derivative(abs, 0 m)", "no derivative"),
        ("ode(fn(t, y) = y^2 / 1 m / 1 s, 1 m, [0, 2] s)", "diverges"),
        ("interp(3 s, [0, 2] s, [0, 1])", "cannot reach"),
        ("interp(1 s, [2, 0] s, [0, 1])", "sorted"),
    ],
)
def test_no_answer_is_an_error_at_its_line(expression, words):
    outcome = failure_of(f"print(1)\nprint({expression})")
    assert (outcome.stdout, outcome.line) == ("1\n", 2)
    assert words in str(outcome.error)


@pytest.mark.parametrize(
    ("keep", "kept"),
    [
        ("seen.append(y)", "seen[0]"),
        ("last = y", "last"),
        ("remember(y)", "seen[0]"),
        ("by_value(y)", "seen[0]"),
    ],
)
def test_a_state_that_the_function_of_ode_keeps_stays_as_it_was(keep, kept):
    source = f"""
        let seen: list<vector> = []
        let last = [0, 0]
        fn remember(y: vector) {{ seen.append(y) }}
        const by_value = remember
        fn decay(t: float, y: vector) -> vector {{
            if 0 < t < 1e-4 {{ {keep} }}
            return -y
        }}
        let path = ode(decay, [1, 2], [0, 1])
        print("{{{kept}:.2f}}")
    """
    assert output_of(source) == "[1.00, 2.00]\n"


def test_the_state_is_not_copied_for_a_function_that_only_computes():
    source = SPRING + "let path = ode(spring, [1 m, 0 m/s], [0, 1] s)\nprint(path)"
    assert "copy_y" not in python_of(source, fast=True)
