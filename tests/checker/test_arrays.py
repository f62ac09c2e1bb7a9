import pytest

from tests.support.tables import assert_prints, assert_refused, table

STEP = "let F: matrix[m, m/s -> m, m/s] = [1, 2 s; 0, 1]; let x = [1 m, 3 m/s]"


@table("""
print([1 m, 20 cm], [0, 2 m], [1, 2] [N / m])                     ==> [1, 0.2] m [0, 2] m [1, 2] N/m
print([1, 2] m * [3, 4] s, 1 m + [1, 2] cm, [2, 3]^2)             ==> [3, 8] m*s [1.01, 1.02] m [4, 9]
print([1, 20; 300, 4] m)                                          ==> [  1, 20;¶ 300,  4] m
let v = [1, 2, 3]; print(v[-1], v[1:], v[:1])                     ==> 3 [2, 3] [1]
let m = [1, 2; 3, 4] m; m[:, 0] = [5, 6] cm; m[0, :] = 0; print(m[1, :])   ==> [0.06, 4] m
let l: list<[cm]> = []; l.append(1 m); print(l as vector[m])      ==> [1] m
print([1, -1] / 0, sqrt([-1]))                                    ==> [inf, -inf] [nan]
print(linspace(0, 2000, 2001))                                    ==> [0, 1, 2, ..., 1998, 1999, 2000]
""")
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_uniform_arrays(program, expected):
    assert_prints(program, expected)


@table("""
print(F @ x, x @ transpose(F))                             ==> [7 m, 3 m/s] [7 m, 3 m/s]
print(F @ [100 cm, 3.6 km/h] as vector[m, m/s])            ==> [3 m, 1 m/s]
print(solve(F, x), inv(F) @ x)                             ==> [-5 m, 3 m/s] [-5 m, 3 m/s]
print(det(F), trace(F), diag(F), F[0, 1], F[0, :])         ==> 1 2 [1, 1] 2 s [1, 2 s]
print((eye(2) - F) @ x, matrix_power(F, 3)[0, 1])          ==> [-6 m, 0 m/s] 6 s
print(x * 2 s, -x / 2, x + x == 2 * x)                     ==> [2 m*s, 6 m] [-0.5 m, -1.5 m/s] true
x[0] = 50 cm; x[1] += 3.6 km/h; F[0, 0] = 2; print(F @ x)  ==> [9 m, 4 m/s]
let G: matrix[kg*m, kg*m/s -> kg*m, kg*m/s] = F; print(G @ x)       ==> [7 m, 3 m/s]
let H: matrix[m, m/s -> m] = [1, 0;]; print(H @ x)                  ==> [1] m
let P: matrix[1/m, s/m -> m, m/s] = diag([4 m^2, 1 m^2/s^2]); print(P[0, 1], P[1, 1])  ==> 0 m^2/s 1 m^2/s^2
let y: vector[m, m/s] = [1, 2]; y += x; print(y)                    ==> [2 m, 5 m/s]
let y: vector[m, m/s] = zeros(2); print(y - x)                      ==> [-1 m, -3 m/s]
let y = [20 degC, 1 bar]; print(y + [5 K, 100 kPa])                 ==> [25 degC, 2 bar]
let H: matrix[m, m/s -> m] = [1, 0]; const I = eye(2); print(H @ (I - F) @ x)  ==> [-6] m
let P = diag([1 m^2, 4 m^2/s^2]); print(sqrt(diag(F @ P @ transpose(F))) as vector[m, m/s])  ==> [4.12311 m, 2 m/s]
print(F @ [1 m, 0], solve(F, [0, 1 m/s]), x + [1 km, 0])   ==> [1 m, 0 m/s] [-2 m, 1 m/s] [1001 m, 3 m/s]
print(norm([0 m, 3 m/s, 14.4 km/h][1:]), abs(-x))          ==> 5 m/s [1 m, 3 m/s]
print(diag([2, 3]) @ x, (2 * eye(2) - F)[0, :])             ==> [2 m, 9 m/s] [1, -2 s]
let R: matrix[deg, m -> deg, m] = eye(2); print(R @ [3 deg, 1 m])   ==> [3 deg, 1 m]
let y = [20 degC, 1 bar]; print(y - [50 degF, 50 kPa])              ==> [10 delta_degC, 0.5 bar]
print([1 mm, 2 mrad], [1, 2 m; 0, 1] @ [1 mm, 2 mrad] as vector[mm, mrad])  ==> [1 mm, 2 mrad] [5 mm, 2 mrad]
""")
def test_mixed_arrays(program, expected):
    assert_prints(f"{STEP}; {program}", expected)


@table("""
print([1, 2] + [1, 2, 3])                  ==> shape-mismatch
print([1, 2] + [1, 2; 3, 4])               ==> shape-mismatch
print([1, 2; 3])                           ==> shape-mismatch
print(inv([1, 2, 3; 4, 5, 6]))             ==> shape-mismatch square
print([1, 2][2])                           ==> index-range
print([1, 2; 3, 4][0])                     ==> not-indexable
print(transpose(F) @ x)                    ==> unit-mismatch element 1
print(F + transpose(F))                    ==> unit-mismatch row 0, column 1
print(x + [1, 1] m)                        ==> unit-mismatch element 1
let y = [30 deg, 1 m]; y = [30, 1 m]       ==> bare-number
print(x + [1, 0] m)                        ==> unit-mismatch
print(x * x)                               ==> mixed-units
print(norm(x))                             ==> argument-type
let i = 0; i += 1; print(x[i])             ==> mixed-units constant
for each in x { }                          ==> not-iterable
print([1 m, 1 s; 1 kg, 1 A])               ==> mixed-units row 1, column 1
print([1 m, 0; 0, 1 s])                    ==> type-needed
print([1 m, 0, 1 s])                       ==> type-needed
""")
def test_mistakes(program, expected):
    assert_refused(f"{STEP}; {program}", expected)
