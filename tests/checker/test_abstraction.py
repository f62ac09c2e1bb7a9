import pytest

from tests.support.programs import errors_of, output_of
from tests.support.tables import assert_prints, assert_refused, table


@table("""
fn f<U>(a: [U], b: [U]) = a + b; print(f(1 m, 50 cm), f(50 cm, 1 m))     ==> 1.5 m 150 cm
fn f<U>(a: [U], b: [U]) = a / b; print(f(1 m, 50 cm), f(0, 2 m))         ==> 2 0
fn f<U>(area: [U^2]) -> [U] { return sqrt(area) }; print(f(4 ha))        ==> 200 m
fn f(a, b) = a / b; print(f(1 m, 1 cm), f(1 m, 2 m), f(1 m, 2 s))        ==> 100 0.5 0.5 m/s
fn f(a, b) = a + b^2; print(f(1 m^2, 200 cm))                            ==> 5 m^2
fn f(x) = sin(x); print(f(30 deg))                                       ==> 0.5
fn f(w, t) = sin(w * t); print(f(60 rpm, 0.25 s), f(1000 ms, 90 deg/s))  ==> 1 1
fn f(a, b) = a + (b - a) / 2; print(f(273.15 K, 293.15 K) as [degC])     ==> 10 degC
fn f(x) { print(type(x)) }; f(3 km/h)                                    ==> [km/h]
fn f(a, b, limit) = a / b > limit; print(f(1 V, 1 mV, 100))              ==> true
fn f(a, b) = a == b; print(f(1000 cm^3, 1 L), f(1 L, 1000 cm^3))         ==> true true
fn f(z, w, t) = exp(-z * w * t); print(f(5 percent, 20 rad/s, 1000 ms))  ==> 0.367879
fn f(T) = T - 20 degC; print(f(86 degF))                                 ==> 10 delta_degC
let f = fn() = later; let later = 1; print(f())                          ==> 1
fn f(x) = x^(1/3); print(f(8 m^3), f(8))                                 ==> 2 m 2
fn f(n) { let t = 0; for i in 0..n { t += i }; return t }; print(f(5))   ==> 10
fn f(a, b) = if b == 0 { a } else { f(b, a % b) }; print(f(12 m, 18 m))  ==> 6 m
fn f(n: int) = if n == 0 { 1 } else { f(n - 1) / 2 }; print(f(2))        ==> 0.25
fn e(n: int) = n == 0 or o(n - 1); fn o(n: int) = n != 0 and e(n - 1); print(e(4))  ==> true
fn f(a, b) = if a > b { a } else { b }; print(f(20 degC, 77 degF))       ==> 25 degC
fn g(x) { print(x * 30 min) }; fn f(v) { g(2 * v) }; f(5 km/h); f(1)     ==> 5 km¶60 min
fn f<U>(xs: list<[U]>) { let t: [U] = 0; print(t) }; let e: list<[s]> = []; f(e)    ==> 0 s
fn f<U, V>(g: fn([U]) -> [V], x: [U]) = g(x); print(f(fn(t) = t * 2 m/s, 1 min))    ==> 120 m
let sq = fn(x) = x^2; print(sq(2 m), sq(3), map(sq, [1, 2] s))           ==> 4 m^2 9 [1, 4] s^2
fn f(x: [cm]) = x; let g: fn([m]) -> [mm] = f; print(g(2 m))             ==> 2000 mm
fn k(x: int) = "int"; fn k(x: float) = "float"; print(k(1), k(1.0))      ==> int float
fn k(x: [m]) = "length"; fn k(x) = "any"; print(k(1 ft), k(1 s))         ==> length any
fn k(x: [m]) = "length"; fn k(x: float) = "number"; print(k(0))          ==> number
""")
def test_generics_inference_and_overloads(program, expected):
    assert_prints(program, expected)


@table("""
let fs: list<fn() -> int> = []; for i in 0..2 { let j = i; fs.append(fn() = j) }; print(fs[0]())  ==> 0
let fs: list<fn() -> int> = []; for i in 0..2 { let j = i; fs.append(fn() = j); j += 5 }; print(fs[0](), fs[1]())  ==> 5 6
let k = 1; let f = fn() = k; k = 2; print(f())    ==> 2
""")
def test_closures(program, expected):
    assert_prints(program, expected)


@table("""
let x = [1, 2]; let y = x; y += 1; print(x)                                   ==> [1, 2]
let x = [1, 2]; let y = x; x[0] = 5; print(y)                                 ==> [1, 2]
let m = [1, 2; 3, 4]; let r = m[0, :]; m[0, 0] = 9; print(r)                  ==> [1, 2]
let m = [1, 2; 3, 4]; let t = transpose(m); t[0, 0] = 9; print(m[0, 0])       ==> 1
let m = [1, 2; 3, 4]; for r in m { r[0] = 9 }; print(m[0, 0])                 ==> 1
let v = [1, 2]; fn f() = v; let w = f(); v[0] = 9; print(w)                   ==> [1, 2]
let v = [1, 2]; fn f() = v; let w = f(); w[0] = 9; print(v)                   ==> [1, 2]
fn f(a: vector) = a; let v = [1, 2]; let w = f(v); w[0] = 9; print(v)         ==> [1, 2]
let v = [1, 2]; fn f(a: vector) { v[0] = 9; print(a) }; f(v)                  ==> [1, 2]
let k = [0, 0]; fn f(a: vector) { k = a }; let v = [1, 2]; f(v); v[0] = 9; print(k)      ==> [1, 2]
fn f(a: vector) = fn() = a[0]; let v = [1, 2]; let g = f(v); v[0] = 9; print(g())        ==> 1
let v = [1, 2]; fn f() -> int { v[0] = 9; return 0 }; print(v + f())          ==> [1, 2]
let v = [0, 0]; let h: list<vector> = []; for i in 0..2 { v[0] = i; h.append(v) }; print(h)  ==> [[0, 0], [1, 0]]
let v = [0, 0]; let p = v; for i in 0..2 { v += 1; print(p); p = v }          ==> [0, 0]¶[1, 1]
let xs = ["a"]; for x in xs { xs.append("b") }; print(xs)                     ==> ["a", "b"]
let xs = [[1, 2]]; let ys = xs + xs; ys[0][0] = 9; print(xs, ys)              ==> [[1, 2]] [[9, 2], [1, 2]]
let xs = [[1, 2]]; let ys = filter(fn(x) = true, xs); ys[0][0] = 9; print(xs) ==> [[1, 2]]
let xs = [[1, 2]]; let k = [0, 0]; for x in xs { k = x }; xs[0][0] = 9; print(k)         ==> [1, 2]
struct S { v: vector }; let a = S([1, 2]); let b = [a, a]; b[0].v[0] = 9; print(a, b[1]) ==> S(v=[1, 2]) S(v=[1, 2])
struct S { n: S?, k: int }; let a = S(S(null, 1), 2); let b = a; if b.n != null { b.n.k = 5 }; print(a == b)  ==> false
fn f() -> list<vector> { let a = [1, 2]; return [a, a] }; let b = f(); b[0][0] = 9; print(b[1])  ==> [1, 2]
""")
def test_values_never_alias(program, expected):
    assert_prints(program, expected)


@table("""
fn f<U>(x: [U]) = x + 1 m                                  ==> unit-mismatch
fn f<U>(x: [U]) { let y: [U] = 5 }                         ==> unit-mismatch
fn f<U, V>(x: [U], y: [V]) = x > y                         ==> unit-mismatch
fn f<U>(x: int) -> [U] { return 0 }                        ==> type-needed
fn f(x) = x * 1 m + x * 1 s                                ==> unit-mismatch the unit of `x` times [m]
fn f(a, b) = a + b; f(1 m, 1 s)                            ==> unit-mismatch
fn f(a, b) = a + b; f(60 rpm, 1 Hz)                        ==> angle-conversion
fn f(a, b) = a + b; f(1 degC, 2 degC)                      ==> temperature
fn g(x) = x * 2; fn f(x) = g(x); f(1 degC)                 ==> temperature
fn f(x) = x > 0; f(-5 degC)                                ==> temperature
fn f(a, b) = a - b; print(f(300 K, 280 K) as [degC])       ==> temperature
fn f(w, t) = t + 1 / w; f(60 rpm, 1 s)                     ==> angle-conversion
fn f(name) = "hi " + name; f("a")                          ==> operand-types `name: string`
fn f(k, dT) = 1 + k * dT; f(1 K^-1, 100 degC)              ==> temperature
fn f(dT) = 1 J + 5 J/K * dT; f(100 degC)                   ==> temperature
fn f<U>(a: [U], v: vector[U]) = sum(v); f(0 K, [1] degC)   ==> temperature
fn f(x: [m]) -> [m^2] { x * x }                            ==> unused-value `return x * x`
fn f(v) = v[0]                                             ==> not-indexable `v: vector[m]`
fn f(x: int) = f(x)                                        ==> type-needed
fn f<U>(x: [U]) -> void { print(x); f(x * 1 m) }           ==> type-needed endlessly
fn k(x: [m]) = 1; fn k(x: [km]) = 2                        ==> already-declared
fn k(x: [m]) = 1; fn k(x: [s]) = 2; k(0)                   ==> overload more than one
fn f(x: [s]) = x; let g: fn([m]) -> [m] = f                ==> unit-mismatch
struct S { mass: [kg] }; print(S(1 m))                     ==> unit-mismatch
struct S { mass: [kg] }; print(S(1 kg).mas)                ==> unknown-field `mass`
let xs = ["a"]; xs.append(1)                               ==> type-mismatch
let xs = []                                                ==> type-needed
print(Sphere(1 m).base_area())                             ==> unknown-field
print(Cone(1, 2 m))                                        ==> unit-mismatch
""")
def test_mistakes(program, expected):
    assert_refused(program, expected)


@pytest.fixture
def folder(tmp_path):
    modules = {
        "base": "const rate = 2 m/s\nlet hidden = 3\nfn reach(t: [s]) = rate * t * hidden\nprint(1)",
        "left": "use base\nfn left() = reach(1 s)",
        "right": "use base\nfn right() = reach(2 s)",
        "filled": "let table = zeros(3)\nlet names: list<string> = []\nlet demo = 1\n"
        'fn name() { names.append("a") }\nname()\nconst named = len(names)\n'
        "for i in 0..3 { table[i] = i * i }\nfn look(i: int) = table[i]\nprint(look(1), demo)",
        "twin": "const rate = 1",
        "hen": "use egg",
        "egg": "use hen",
        "faulty": "fn f() = 1 m + 1 s",
    }
    for name, text in modules.items():
        (tmp_path / f"{name}.ul").write_text(text)
    return tmp_path


def test_a_module_that_two_others_use_is_included_once(folder):
    program = "use left\nuse right\nlet hidden = 0\nprint(left(), right(), hidden)"
    assert output_of(program, filename=folder / "prog.ul") == "6 m 12 m 0\n"


def test_a_module_sets_up_its_variables_and_runs_nothing_else(folder):
    assert output_of("use filled\nprint(look(2), named)", filename=folder / "prog.ul") == "4 1\n"


@table("""
use absent; print(anything)        ==> prog.ul module
use hen                            ==> egg.ul module
use base; use twin                 ==> prog.ul name-clash
use base; fn reach() = 1           ==> prog.ul name-clash
use base; print(hidden)            ==> prog.ul undefined-name
use left; print(rate)              ==> prog.ul undefined-name
use faulty                         ==> faulty.ul unit-mismatch
""")
def test_module_mistakes(folder, program, expected):
    (error,) = errors_of(program, filename=folder / "prog.ul")
    assert f"{error.filename} {error.code}".endswith(expected)
