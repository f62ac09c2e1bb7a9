"""Python calling generated code. Both forms must behave alike, so most tests run on both."""

import math
import pickle
import runpy
import subprocess
import sys
from importlib.util import module_from_spec, spec_from_file_location

import numpy as np
import pint
import pytest
from pint import DimensionalityError

import transpiler
from stdlib_shim import Cuboid, Mixed, Sphere

Q = pint.get_application_registry().Quantity

PENDULUM = """
const g = 9.81 m/s^2
fn period(length: [m], gravity: [m/s^2] = g, turns: float = 1) -> [s] {
    return turns * 2 * pi * sqrt(length / gravity)
}
print("started")
"""
PERIOD = 2 * math.pi * math.sqrt(1.2 / 9.81)
# A standalone file has wrappers of its own for functions of numbers, arrays and text.
also_standalone = pytest.mark.parametrize(
    "module_of", ["pint", "fast", "standalone"], indirect=True
)


def is_about(quantity, numbers, unit):
    assert quantity.units == Q(1, unit).units
    return np.shape(quantity.magnitude) == np.shape(numbers) and np.allclose(
        quantity.magnitude, numbers, rtol=1e-12, atol=0
    )


@also_standalone
def test_arguments_go_by_position_or_name_in_any_unit(module_of, capsys):
    model = module_of(PENDULUM)
    assert is_about(model.period(Q(120, "cm")), PERIOD, "s")
    assert is_about(model.period(turns=2, length=Q(1200, "mm")), 2 * PERIOD, "s")
    assert is_about(model.period(Q(1.2, "m"), Q(4 * 981, "cm/s^2")), PERIOD / 2, "s")
    assert is_about(model.g, 9.81, "m/s^2")
    assert model.period.__doc__ == "(length: [m], gravity: [m/s^2], turns: float) -> [s]"
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("source", "argument"),
    [
        ("fn f(x: [m]) = x", 1.2),
        ("fn f(x: [m]) = x", 0),
        ("fn f(x: [m]) = x", Q(1, "s")),
        ("fn f(x: [m]) = x", np.ones(2)),
        ("fn f(x: [deg]) = x", 30),
        ("fn f(x: [percent]) = x", 5),
        ("fn f(x: [Hz]) = x", Q(60, "rpm")),
        ("fn f(x: [rad/s]) = x", Q(1, "Hz")),
        ("fn f(x: [degC]) = x", Q(5, "delta_degC")),
        ("fn f(x: [delta_degC]) = x", Q(5, "degC")),
        ("fn f(x: vector[m]) = x", [1, 2]),
        ("fn f(x: vector[m]) = x", [Q(1, "m"), Q(1, "s")]),
        ("fn f(x: vector[m, s]) = x", [Q(1, "m"), Q(1, "m")]),
        ("fn f(x: [m]?) = x", 3),
        ("fn f(x: float) = x * 1 m", Q(2, "s")),
        ("fn f(x: list<list<[m]>>) = x", [[Q(1, "m")], [Q(1, "kg")]]),
    ],
)
@also_standalone
def test_a_wrong_dimension_or_a_bare_number_is_refused(module_of, source, argument):
    with pytest.raises(DimensionalityError):
        module_of(source).f(argument)


@also_standalone
def test_a_reading_is_no_difference_in_kelvin(module_of):
    model = module_of("fn f(rise: [delta_K]) = rise")
    assert is_about(model.f(Q(9, "delta_degF")), 5, "K")
    with pytest.raises(DimensionalityError):
        model.f(Q(20, "degC"))


@also_standalone
def test_a_complex_array_is_refused(module_of):
    with pytest.raises(TypeError):
        module_of(PENDULUM).period(Q([1j], "m"))


@also_standalone
def test_temperatures_and_angles(module_of):
    model = module_of("""
        fn warmer(t: [degC]) = t + 5 K
        fn rise(a: [degC], b: [degC]) = b - a
        fn side(angle: [deg]) = 2 m * sin(angle)
        fn arc(angle: [rad]) -> [m] { return 2 m * angle }
        fn rim(speed: [rad/s]) -> [m/s] { return speed * 1 m }
    """)
    assert model.warmer(Q(32, "degF")) == Q(5, "degC")
    assert is_about(model.rise(Q(273.15, "K"), Q(212, "degF")), 100, "delta_degC")
    assert is_about(model.side(Q(math.pi / 6, "rad")), 1, "m")
    assert is_about(model.arc(0.5), 1, "m")
    assert is_about(model.rim(Q(60, "rpm")), 2 * math.pi, "m/s")


@also_standalone
def test_numpy_scalars_divide_by_zero_like_floats(module_of):
    model = module_of("fn f(x: [m]) = 1 m / x")
    with pytest.raises(ZeroDivisionError):
        model.f(Q(np.float64(0), "m"))


@also_standalone
def test_a_quantity_of_another_registry_is_converted(module_of):
    other = pint.UnitRegistry(None)
    other.define("meter = [length]")
    assert is_about(module_of(PENDULUM).period(other.Quantity(1.2, "meter")), PERIOD, "s")


@also_standalone
def test_arrays_become_floats_and_the_callers_stay_as_they_were(module_of):
    model = module_of("fn f(v: vector[m]) { v[0] = 0.5 m; v *= 3; return v }")
    for given in Q(np.array([1, 2]), "m"), Q(np.array([1.0, 2.0]), "m"), [Q(1, "m"), Q(200, "cm")]:
        assert is_about(model.f(given), [1.5, 6], "m")
        assert given[0] == Q(1, "m")
    square = module_of("fn f(a: matrix[m]) = a @ a").f
    assert is_about(square(Q(np.array([[2**40]]), "m")), [[2.0**80]], "m^2")


@pytest.mark.parametrize("module_of", ["fast", "standalone"], indirect=True)
def test_a_result_shares_nothing_with_an_argument_or_a_constant(module_of):
    model = module_of("const v = [1, 2] m\nfn own() = v\nfn same(w: vector[m]) = w")
    given = Q(np.array([1.0, 2.0]), "m")
    model.same(given)[0] = Q(9, "m")
    model.own()[0] = Q(9, "m")
    assert given[0] == model.own()[0] == Q(1, "m")


def test_mixed_arrays(module_of):
    model = module_of("""
        const step = [1, 0.1 s; 0, 1]
        fn advance(x: vector[m, m/s]) = step @ x
        fn twice(a: matrix[m, m/s -> m, m/s]) = a @ a
    """)
    state = model.advance([Q(100, "cm"), Q(36, "km/h")])
    assert state == Mixed([2, 10], ["m", "m/s"])
    assert model.advance(state)[0] == Q(3, "m")
    assert is_about(model.twice(model.step)[0, 1].to("s"), 0.2, "s")


def test_lists_and_optionals(module_of):
    model = module_of("""
        fn longest(xs: list<[m]>) -> [m]? {
            if len(xs) == 0 { return null }
            return max(xs[0], xs[-1])
        }
        fn with(xs: list<[m]>, x: [m]? = null) { xs.append(x ?: 1 m); return xs }
    """)
    assert model.longest([]) is None
    given = [Q(50, "cm"), Q(1, "ft")]
    assert is_about(model.longest(given), 0.5, "m")
    assert [each.m_as("m") for each in model.with_(given)] == [0.5, 0.3048, 1]
    assert model.with_([], Q(2, "km")) == [Q(2000, "m")]
    assert len(given) == 2


def test_structs_at_any_depth(module_of):
    model = module_of("""
        struct Body { name: string, class: [kg], moons: list<Body> }
        const moon = Body("Moon", 2 kg, [])
        fn grown(b: Body) -> Body { b.moons[0].class *= 2; return b }
        fn text(b: Body) = "{b}"
    """)
    earth = model.Body("Earth", class_=Q(5000, "g"), moons=[model.moon])
    result = model.grown(earth)
    assert result == model.Body("Earth", Q(5, "kg"), [model.Body("Moon", Q(4, "kg"), [])])
    assert earth.moons[0].class_ == Q(2, "kg")
    assert str(model.moon) == model.text(model.moon) == 'Body(name="Moon", class=2 kg, moons=[])'
    assert pickle.loads(pickle.dumps(result)) == result
    with pytest.raises(DimensionalityError):
        model.text(model.Body("Earth", 5, []))


def test_solids(module_of):
    model = module_of("""
        fn room(parts: list<Solid>) = parts[0].volume() + parts[1].volume()
        fn ball(r: [cm]) = Sphere(r)
    """)
    box = Cuboid(Q(1, "m"), Q(200, "cm"), Q(3000, "mm"))
    assert is_about(model.room([box, model.ball(Q(1, "m"))]), 6 + 4 / 3 * math.pi, "m^3")
    assert model.ball(Q(1, "m")).radius == Q(1, "m")
    with pytest.raises(DimensionalityError):
        model.room([box, Sphere(1)])


def test_functions_as_arguments_and_results(module_of):
    model = module_of("""
        const g = 10 m/s^2
        fn at_two(f: fn([s]) -> [m]) = f(2 s) + 1 m
        fn faller(height: [m]) = fn(t: [s]) = height - g * t^2 / 2
        const from_tower = faller(100 m)
        const both = [from_tower, faller(50 m)]
        fn gap(t: [s]) = both[0](t) - both[1](t) + from_tower(t)
    """)
    assert model.at_two(lambda t: t * Q(36, "km/h")).m_as("m") == pytest.approx(21)
    assert is_about(model.at_two(model.faller(Q(3, "dam"))), 11, "m")
    assert is_about(model.from_tower(Q(2000, "ms")).to("m"), 80, "m")
    assert is_about(model.gap(Q(2, "s")), 130, "m")
    with pytest.raises(DimensionalityError):
        model.at_two(lambda t: t)


def test_generic_and_inferred_functions(module_of):
    model = module_of("""
        fn kinetic(m, v) = m * v^2 / 2
        fn second<U>(a: [U], b: [U]) = b
        fn side<U>(area: [U^2]) -> [U] { return sqrt(area) }
        fn tangled<U, V>(a: [U*V], b: [U/V]) -> [U^2] { return a * b }
        fn total<U>(xs: list<[U]>) = hypot(xs[0], xs[1])
        fn apply<U, V>(f: fn([U]) -> [V], x: [U]) = f(x)
        fn mean_square<U>(v: vector[U]) = mean(v * v)
        fn halved<U>(v: vector[U]) { v[0] = v[0] / 2; return v }
    """)
    assert model.kinetic(Q(2000, "g"), Q(36, "km/h")).m_as("J") == pytest.approx(100)
    assert model.kinetic(2, 3) == 9
    assert is_about(model.second(Q(1, "m"), Q(50, "cm")), 0.5, "m")
    assert is_about(model.second(Q(1, "degC"), Q(212, "degF")), 100, "degC")
    assert is_about(model.side(Q(4, "cm^2")), 2, "cm")
    assert model.tangled(Q(2, "m*s"), Q(3, "km/s")).m_as("m^2") == pytest.approx(6000)
    assert is_about(model.total([Q(3, "m"), Q(400, "cm")]), 5, "m")
    assert is_about(model.apply(lambda x: x * x, Q(3, "s")), 9, "s^2")
    assert is_about(model.mean_square(Q([3, 4], "V")), 12.5, "V^2")
    assert is_about(model.halved(Q(np.array([3]), "V")), [1.5], "V")
    for wrong in Q(1, "s"), 1:
        with pytest.raises(DimensionalityError):
            model.second(Q(1, "m"), wrong)
    with pytest.raises(pint.OffsetUnitCalculusError):
        model.kinetic(Q(20, "degC"), Q(1, "m/s"))


def test_a_generic_function_prints_the_callers_units(module_of, capsys):
    model = module_of("unit apple\nfn tell<U>(x: [U]) { print(x, x * x) }")
    model.tell(Q(3, "km"))
    model.tell(2 * model.apple)
    model.tell(2)
    assert capsys.readouterr().out == "3 km 9 km^2\n2 apple 4 apple^2\n2 4\n"


def test_two_modules_declare_one_unit_differently(module_of):
    source = "unit cup = {} mL\nfn poured(v: [cup]) = v as [mL]"
    small, large = module_of(source.format(200)), module_of(source.format(250))
    assert is_about(small.poured(2 * small.cup), 400, "mL")
    assert is_about(large.poured(2 * large.cup), 500, "mL")
    assert is_about(large.poured(2 * small.cup), 400, "mL")
    assert Q(1, "cup").m_as("mL") == pytest.approx(236.588, abs=1e-3)


def test_a_declared_unit_may_shadow_one_that_a_constant_has(module_of):
    model = module_of("unit s = 2 min\nfn way(t: [s]) -> [m] { return speed_of_light * t }")
    assert is_about(model.way(1 * model.s), 120 * 299_792_458, "m")
    assert is_about(model.speed_of_light, 299_792_458, "m/s")


def test_both_forms_declare_the_same_units():
    source = "unit apple\nunit crate = 12 apple\nunit rate = 3 crate/h"
    fast, slow = ({"__name__": "m"} for _ in range(2))
    exec(transpiler.transpile(source, optimize=True), fast)
    exec(transpiler.transpile(source), slow)
    assert all(fast[name] == slow[name] for name in ("apple", "crate", "rate"))
    assert (1 * fast["rate"]).m_as(slow["apple"] / Q(1, "h").units) == pytest.approx(36)


@also_standalone
def test_overloads_and_renamed_functions(module_of):
    model = module_of("""
        fn half(x: [m]) = x / 2
        fn half(x: [s]) = x / 2
        fn lambda(from: [nm]) = half(from)
        fn export(globals: [m]) = globals
    """)
    assert is_about(model.half_length(Q(1, "km")), 500, "m")
    assert is_about(model.half_time(Q(1, "min")), 30, "s")
    assert is_about(model.lambda_(from_=Q(2, "m")), 1, "m")


def test_variables_stay_live_in_both_directions(module_of):
    model = module_of("""
        let odometer = 0 km
        let trips = 0
        let log: list<[km]> = []
        fn drive(d: [km]) { odometer += d; trips += 1; log.append(d) }
        fn count() = trips
    """)
    model.drive(Q(500, "m"))
    assert (model.odometer, model.trips, model.log) == (Q(0.5, "km"), 1, [Q(0.5, "km")])
    model.odometer, model.trips = Q(10.0, "km"), 7
    model.drive(Q(1, "km"))
    assert (model.odometer, model.count(), len(model.log)) == (Q(11, "km"), 8, 2)


@also_standalone
def test_plain_variables_and_parameters(module_of):
    model = module_of("""
        let stock = [1, 2] kg
        let used = 0 g
        fn take(bin: int, amount: [kg] = used + 1 kg, note: string = "", loud: bool = false) {
            stock[bin] -= amount
            used += amount
            return note
        }
        fn roughness(n: [s/m^(1/3)], scale: vector) = n * scale
    """)
    assert model.take(1, Q(500, "g"), note="[m]") == "[m]"
    assert is_about(model.stock, [1, 1.5], "kg")
    model.used = Q(0.0, "g")
    model.take(0)
    assert is_about(model.stock, [0, 1.5], "kg")
    assert is_about(model.used, 1000, "g")
    scaled = model.roughness(Q(1, "s/mm^(1/3)"), np.array([1.0, 2]))
    assert scaled.m_as("s/m^(1/3)") == pytest.approx([10, 20])


@also_standalone
def test_main_can_be_called_after_import(module_of, capsys):
    module_of(PENDULUM + 'print("{period(120 cm):.3f}", g)').main()
    assert capsys.readouterr().out == "started\n2.198 s 9.81 m/s^2\n"


def test_importing_leaves_pythons_limits_alone(module_of):
    before = sys.getrecursionlimit(), sys.get_int_max_str_digits(), sys.excepthook
    module_of("fn f(n: int) -> int { return if n < 1 { 1 } else { n * f(n - 1) } }\nprint(f(3))")
    assert (sys.getrecursionlimit(), sys.get_int_max_str_digits(), sys.excepthook) == before


def test_the_wrappers_work_however_the_file_is_imported(tmp_path):
    path = tmp_path / "pendulum.py"
    path.write_text(transpiler.transpile(PENDULUM, optimize=True))
    spec = spec_from_file_location("pendulum", path)
    module, executed = module_from_spec(spec), {}
    spec.loader.exec_module(module)
    exec(path.read_text(), executed)
    for names in vars(module), executed, runpy.run_path(str(path)):
        assert is_about(names["period"](Q(120, "cm")), PERIOD, "s")


def test_running_the_fast_form_loads_no_wrapper(tmp_path):
    python = transpiler.transpile(PENDULUM, optimize=True)
    check = "import sys; print(sorted({'pint', 'numpy'} & sys.modules.keys()))"
    done = subprocess.run([sys.executable, "-c", python + check], capture_output=True, text=True)
    assert done.stdout == "started\n[]\n"


def test_the_programs_own_calls_skip_the_wrappers():
    source = "fn inner(x: [m]) = 2 * x\nfn outer(x: [m]) = inner(inner(x))"
    names = {"__name__": "m"}
    exec(transpiler.transpile(source, optimize=True), names)
    calls = []
    sys.setprofile(lambda frame, event, _: event == "call" and calls.append(frame.f_code.co_name))
    try:
        names["outer"](Q(1.0, "m"))
    finally:
        sys.setprofile(None)
    assert calls[calls.index("outer") :][:3] == ["outer", "inner", "inner"]


def test_a_module_without_units_has_no_wrappers():
    assert "export" not in transpiler.transpile("fn f(x: float) = 2 * x", optimize=True)
