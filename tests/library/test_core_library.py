import pytest
from scipy import constants

from tests.support.programs import output_of
from tests.support.tables import assert_prints, assert_refused, table


@table("""
print(abs(-3 m), sign(-3 m), hypot(3 m, 400 cm), cbrt(27 m^3))       ==> 3 m -1 5 m 3 m
print(ln(e), log10(1000), log2([1, 8]), tan(45 deg), cosh(0))        ==> 1 3 [0, 3] 1 1
print(acos(0) as [deg], atan2(-1 m, 100 cm) as [deg], asin(0))       ==> 90 deg -45 deg 0 rad
print(round(2.5), round(-2.5), floor(-0.5), ceil(0.1), round([0.5])) ==> 3 -3 -1 1 [1]
print(round(1250, 100), floor(-1, 10), round(0.126, 0.01))           ==> 1300 -10 0.13
print(floor(0.3 m, 10 cm), round(21.3 degC, 0.5 delta_degC))         ==> 0.3 m 21.5 degC
print(max(1, 2), min(1 m, 2 cm, 0), max([1, 5; 2, 3] s))             ==> 2 0 m 5 s
let v = [3, 1, 8] m; print(sum(v), mean(v), median(v), sort(v))      ==> 12 m 4 m 3 m [1, 3, 8] m
print(std([2, 4, 4, 4, 5, 5, 7, 9]), cumsum([1, 2]), diff([1, 4] s)) ==> 2 [1, 3] [3] s
let n: list<int> = [3, 1]; print(sum(n), sort(n), mean(n), len(n))   ==> 4 [1, 3] 2 2
print(shape(zeros(2, 3)), ones(2), diag(eye(2)), linspace(0, 1 m, 3))  ==> [2, 3] [1, 1] [1, 1] [0, 0.5, 1] m
print(dot([1, 2] N, [3, 4] m), cross([1, 0, 0] m, [0, 1, 0] N))      ==> 11 N*m [0, 0, 1] m*N
let k = [2, 1; 1, 2] m; print(trace(k), det(k), eigenvalues(k))      ==> 4 m 3 m^2 [1, 3] m
print(abs(eigenvectors([2, 0; 0, 1] m)[:, 0]))                       ==> [0, 1]
print(lstsq([1; 2] s, [3, 6] m), matrix_power([2, 0; 0, 1] s, 3)[0, 0])  ==> [3] m/s 8 s^3
print(upper("a"), lower("B"), trim(" c "), replace("aa", "a", "b"))  ==> A b c bb
print(split("a,b", ","), join(["a", "b"], "-"), contains("ab", "b")) ==> ["a", "b"] a-b true
print(is_number("-1.5e3"), is_number("nan"), is_number("1,5"))       ==> true false false
print(map(sqrt, [4, 9] m^2), map(upper, ["a"]), map(fn(i) = i * i, 0..3))  ==> [2, 3] m ["A"] [0, 1, 4]
print(Pyramid(6 m, 6 m, 4 m).lateral_area(), Cylinder(1 m, 2 m).diameter())  ==> 60 m^2 2 m
""")
def test_results(program, expected):
    assert_prints(program, expected)


@table("""
print(round(1.5 m))                       ==> step-needed round(1.5 m, 1 m)
print(floor(30.5 deg))                    ==> step-needed
print(round(1.5 m, 1 s))                  ==> unit-mismatch
print(hypot(1 m, 1 s))                    ==> unit-mismatch
print(sqrt("a"))                          ==> argument-type
print(cross([1, 2], [3, 4]))              ==> shape-mismatch
fn f(m: matrix[s]) = det(m)               ==> type-needed
print(sin(1, 2))                          ==> arguments sin(x)
print(pi())                               ==> not-callable
print(filter(fn(x) = x, [1]))             ==> type-mismatch
""")
def test_mistakes(program, expected):
    assert_refused(program, expected)


@pytest.mark.parametrize(
    ("name", "value", "unit"),
    [
        ("speed_of_light", constants.c, "m/s"),
        ("gravitational_constant", constants.G, "m^3/(kg*s^2)"),
        ("boltzmann_constant", constants.k, "J/K"),
        ("molar_gas_constant", constants.R, "J/(mol*K)"),
        ("stefan_boltzmann_constant", constants.sigma, "W/(m^2*K^4)"),
        ("vacuum_permittivity", constants.epsilon_0, "F/m"),
        ("electron_mass", constants.m_e, "kg"),
    ],
)
def test_constants_agree_with_scipy(name, value, unit):
    number, printed_unit = output_of(f'print("{{{name}:.12e}}")').split()
    assert (float(number), printed_unit) == (pytest.approx(value, rel=1e-8, abs=0), unit)
