from tests.support.programs import warnings_of
from tests.support.tables import assert_prints, assert_refused, table


@table("""
print(1 km + 500 m, 500 m + 1 km)                    ==> 1.5 km 1500 m
print(90 km/h * 20 min, 1 L / 1 m^2, sqrt(1 ha))     ==> 30 km 0.001 m 100 m
print(2 kg * 3 m/s^2, 2 kg * 3 m/s^2 * 4 m)          ==> 6 N 24 J
print(2 N * 3 m, 3 m * 2 N, 2 mA * 3 kohm, 1 / 2 s)  ==> 6 N*m 6 m*N 6 V 0.5 s^-1
print(15 mg/kg, 15 mg/kg * 2 kg, 2 * 15 mg/kg)       ==> 15 mg/kg 30 mg 30 mg/kg
print(200 * 5 percent, 1 + 5 percent, 4 kg * 5 ppm)  ==> 10 1.05 2e-05 kg
print(90 deg / 2 s, 3 rad/s * 2 s, 2 m * 0.5 rad)    ==> 45 deg/s 6 rad 1 m
print(sin(30°), 5 [%] * 2 kg, 30 °)                  ==> 0.5 0.1 kg 30 °
print(1 byte + 8 bit, 1 GiB / 1 MiB)                 ==> 2 byte 1024
print(1 m % 10 cm, 1 m div 10 cm, -1 m % 30 cm)      ==> 0 m 10 0.2 m
print(floor(0.29 m / 1 cm), 0.29 m / 1 cm as int)    ==> 29 29
print(floor(0.3 m / 0.1 m), 0.3 m % 0.1 m)           ==> 3 0 m
print(12 in - 1 ft, 32 degF as [degC])               ==> 0 in 0 degC
print(3 [1/s], 3 [m / s], 3: [m*s^-1], 3 feet)       ==> 3 s^-1 3 m/s 3 m*s^-1 3 feet
print(2 / 1 s as [rad/s], 2 / 1 s as [Hz])           ==> 2 rad/s 2 Hz
print(0.5 as [percent], 1 W / 4 W > 20 percent)      ==> 50 percent true
let d: [m] = 5; d += 0; d = 0; print(d, d > 0)       ==> 0 m false
let r = 15 mg/kg; r *= 2; print(r)                   ==> 30 mg/kg
let a: [deg] = -30; print(sin(a))                    ==> -0.5
const n = 3; print((2 m)^n, (8 m^3)^(1/n))           ==> 8 m^3 2 m
print((8 L)^(1/3) * (8 L)^(2/3) as [L])              ==> 8 L
unit ton = 2 kg; print(3 ktons as [kg])              ==> 6000 kg
unit N = 2 m; print(1 kg * 1 m/s^2, 1 N as [m])      ==> 1 kg*m/s^2 2 m
unit a; print(1 Pa as [N/m^2], 2 a)                  ==> 1 N/m^2 2 a
unit C: [degC]; print(20 C + 5 K as [degF])          ==> 77 degF
""")
def test_units_convert_and_print(program, expected):
    assert_prints(program, expected)


@table("""
print(70 cm <= 0.7 m, 0.7 m <= 70 cm, 70 cm < 0.7 m)            ==> true true false
let a = 91.44 cm; let b = 3 ft; print(a == b, b == a, a != b)   ==> true true false
let x: [m] = 70 cm; print(x <= 0.7 m)                           ==> true
fn f(x: [m]) = x <= 0.7 m; print(f(70 cm))                      ==> true
fn f(x: [cm]) = x > -1 m; print(f(-100 cm), f(-99 cm))          ==> false true
print([1, 2] m == [100, 200] cm, [1, 2] m != [1, 2] cm)         ==> true true
print(1 cm < 1 in < 1 ft, 1 < 3 < 2)                            ==> true false
fn f() -> [in] { print("once"); return 1 in }; print(1 cm < f() < 1 ft)  ==> once¶true
""")
def test_comparisons_ignore_order_and_rounding(program, expected):
    assert_prints(program, expected)


@table("""
print(30 degC - 50 degF, 300 K - 20 degC, 5 K + 20 degC)   ==> 20 delta_degC 6.85 K 25 degC
print(300 K - 297 K, 20 degC - (300 K - 297 K))            ==> 3 K 17 degC
print(2 kJ / (1 kg * 1 kJ/(kg*degC)), 18 degF/h as [K/h])  ==> 2 delta_degC 10 K/h
print(std([10, 20] degC), min(10 degC, 41 degF))           ==> 5 delta_degC 5 degC
let T = [0, 10] degC; T += 1 K; print(T as [K])            ==> [274.15, 284.15] K
""")
def test_temperatures(program, expected):
    assert_prints(program, expected)


@table("""
print(1 m + 1 s)                               ==> unit-mismatch [m] (length) and [s] (time)
let v: [m/s] = 1 s / 1 m                       ==> unit-mismatch reciprocal
let f: [N] = 2 kg                              ==> unit-mismatch acceleration
let x: [m] = sin(30 deg)                       ==> unit-mismatch
let x = 1 m; x = 5                             ==> unit-mismatch `5 m`
print(1 bit + 1)                               ==> unit-mismatch
print(1 m as float)                            ==> unit-mismatch / 1 m
print(30 deg as int)                           ==> unit-mismatch / 1 deg
print("{5 percent:.1%}")                       ==> format
print(exp(1 m))                                ==> unit-mismatch
let n = 2; print((1 m)^n)                      ==> exponent-not-constant const
print((1 km)^(9^9^9))                          ==> exponent-too-large
print(20 degC / 2)                             ==> temperature
let T = 20 degC; print(-T)                     ==> temperature
print(abs(-5 degC))                            ==> temperature
print(20 degC % 3 K)                           ==> temperature
print(sum([1, 2] degC))                        ==> temperature
print(20 degC > 0)                             ==> unit-mismatch
print(20 degC > 5 delta_degC)                  ==> temperature
print(5 delta_degC - 20 degC)                  ==> temperature
print(((300 K - 297 K) as [K]) as [degC])      ==> temperature
print(max(1 K, 300 K - 290 K) as [degC])       ==> temperature
print(50 Hz as [rad/s])                        ==> angle-conversion 1 turn
print(60 rpm as [1/min])                       ==> angle-conversion
print(1 / 60 rpm as [s])                       ==> angle-conversion
print(60 rpm > 1 Hz)                           ==> angle-conversion
print(max(60 rpm, 1 Hz))                       ==> angle-conversion
print(30 deg + 1)                              ==> bare-number
print(1 + 30 deg)                              ==> bare-number
print(45 < 30 deg)                             ==> bare-number
print(max(30, 45 deg))                         ==> bare-number
print([30, 45 deg])                            ==> bare-number
let p = 5 percent; p = 7                       ==> bare-number
let a: [deg] = pi / 2                          ==> bare-number single literal
print(3 dB)                                    ==> surprising-unit logarithmic
print(3 mPas)                                  ==> surprising-unit mPa*s
print(3 kAU)                                   ==> surprising-unit au
print(3 Cal)                                   ==> unknown-unit kcal
print(3 PS)                                    ==> surprising-unit horsepower
print(3 kNm)                                   ==> surprising-unit kN*m
print(3 metrs)                                 ==> unknown-unit metre
let t = 2 s; print(10 m/t)                     ==> unit-or-variable m / t
let x = 3; print(2 x)                          ==> missing-operator * x
print(10 km / h)                               ==> undefined-name km/h
print(1 t); unit t = 5 kg                      ==> used-before-declaration
unit x = 5 degC                                ==> unit-definition
unit x = 1 zz; print(2 x)                      ==> unknown-unit
""")
def test_wrong_units_are_refused(program, expected):
    assert_refused(program, expected)


@table("""
let m = 2 kg; print(40 N/m)                 ==> unit-or-variable
let g = 9.8 m/s^2; print(2 g * pi)          ==> unit-or-variable
print(asin(1) * 180 / pi)                   ==> angle-conversion
print(1/2 m)                                ==> fraction-with-unit
const n = 2; print(2 m^n)                   ==> power-of-literal
let i = 2; let v: [m/s] = 10 * i            ==> unit-assumed
print(round(3.14159, 2))                    ==> step-not-digits
let m = 2 kg; print(3 m * 4 m, 40 [N/m])    ==>
let v: vector[m] = zeros(3)                 ==>
""")
def test_doubtful_spellings_get_a_warning(program, expected):
    assert [warning.code for warning in warnings_of(program)] == expected.split()
