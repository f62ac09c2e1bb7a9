from tests.support.programs import errors_of, failure_of
from tests.support.tables import assert_prints, assert_refused, table


@table(r"""
print(7 / 2, -7 div 2, -7 % 2, 7 mod -2, 7.5 div 2)                ==> 3.5 -4 1 -1 3
print(-2^2, 2^3^2, 2^-1, 10^20, 1e20)                              ==> -4 512 0.5 100000000000000000000 1e+20
let n = 3; print(type(2^n), type(2^3), type(1 / 1))                ==> float int float
print("a" + "b" * 2, "héllo"[1], "{3:03d}|{1.5:6}|{{}}")           ==> abb é 003|   1.5|{}
print("{123456789.0:,}")                                           ==> 123,456,789.0
let x = 1; { let x = x + 1; print(x) }; print(x)                   ==> 2¶1
let i = 7; for i in 0..2 { let i = i * 5; print(i) }; print(i)     ==> 0¶5¶7
let x: [m]; if true { x = 1 m } else { x = 1 km }; print(x)        ==> 1 m
let x: [m]; fn set() { x = 3 cm }; set(); print(x)                 ==> 0.03 m
let x: int; while true { x = 1; break }; print(x)                  ==> 1
let i = 0; do { i += 1; if i < 9 { continue } } while i < 3; print(i)  ==> 3
fn f(a: int, b: int = a + 1) = a * b; print(f(2), f(b=1, a=5))     ==> 6 5
fn f() -> int { return g(); fn g() = 4 }; print(f())               ==> 4
fn f() -> int { let n = 0; fn up() { n += 2 }; up(); return n }; print(f())  ==> 2
fn f(x: int) -> int { if x > 0 { return 1 }; exit(3) }; print(f(1))          ==> 1
let sum = 3; print(sum, builtin.sum([1, 2]))                       ==> 3 3
let v = [8, 8]; fn at() -> int { print("once"); return 1 }; v[at()] /= 2; print(v)  ==> once¶[8, 4]
print(-2.7 as int, "1e3" as float, true as int, 0 as bool, 1 m as string)    ==> -2 1000 1 false 1 m
let o: int? = 0; print(o ?: 5); o = null; print(o ?: 5, o)         ==> 0¶5 null
fn f(o: int?) -> int { if o == null { return 0 }; return o }; print(f(2))    ==> 2
let o: [m]? = 2 m; print(o != null and o > 1 m)                    ==> true
""")
def test_meaning(program, expected):
    assert_prints(program, expected)


@table("""
let x = 1; let x = 2                                       ==> already-declared
let x: [m]; let x: [s] = 1; print(x)                       ==> already-declared as [m]
let x = 1; x = "one"                                       ==> type-mismatch
let total = 0; total += 0.5                                ==> type-mismatch `0.0`
const v = [1, 2]; v[0] = 3                                 ==> constant-assigned
const x: int                                               ==> type-needed
y = 1                                                      ==> undefined-name let y
let length = 1; print(lenght)                              ==> undefined-name `length`
{ let x = 1 }; print(x)                                    ==> undefined-name ends with its block
let x: int; if false { x = 1 }; print(x)                   ==> unassigned
let x: int; for i in 0..3 { x = i }; print(x)              ==> unassigned
let x: int; fn f() -> int { return x }; print(f())         ==> unassigned
print(f()); let x = 1; fn f() -> int { return x }          ==> used-before-declaration
fn f() = g(); print(f()); let x = 1; fn g() = x            ==> used-before-declaration
fn f(a: int = a + 1) = a                                   ==> used-before-declaration
if 1 { }                                                   ==> type-mismatch
1 + 2                                                      ==> unused-value
break                                                      ==> misplaced-jump
while true { fn f() { break } }                            ==> misplaced-jump
fn f(x: int) -> int { while x > 0 { return 1 } }           ==> missing-return
fn f() -> void { return 1 }                                ==> no-value
fn f() { }; let x = f()                                    ==> no-value
fn f(a: int) = a; f()                                      ==> arguments lacks `a`
fn f(a: int) = a; f(1, a=2)                                ==> arguments twice
print("a" < "b")                                           ==> operand-types
print("{1.5:d}")                                           ==> format
let s = "ab"; s[0] = "c"                                   ==> not-assignable
let o: int? = 1; print(o + 1)                              ==> maybe-null
let o: int? = 1; if o != null { o = null; print(o + 1) }   ==> maybe-null
let o: int? = 1; fn f() { o = null }; if o != null { f(); print(o + 1) }       ==> maybe-null
let o: int? = 1; if o != null { while true { print(o + 1); o = null } }        ==> maybe-null
let o: int? = 1; fn f() -> bool { o = null; return true }; if o != null and f() { print(o + 1) }  ==> maybe-null
extern "os; import sys" fn f()                             ==> extern
""")
def test_mistakes(program, expected):
    assert_refused(program, expected)


@table("""
let zero = 0; print(1 / zero)                                      ==> ZeroDivisionError
let v = [0.0]; print(1 / v[0])                                     ==> ZeroDivisionError
let v = [0.0]; for x in v { print(1 / x) }                         ==> ZeroDivisionError
let v = [0, 0] m; print(1 / sum(v))                                ==> ZeroDivisionError
let v = [0, 0] m; print(1 / (v @ v))                               ==> ZeroDivisionError
let v = [1, 1]; v[0] /= 0                                          ==> ZeroDivisionError
let x = -1 m^2; print(sqrt(x))                                     ==> ValueError
let x = -8; print(x^0.5)                                           ==> ValueError
print(ln(0))                                                       ==> ValueError
print(mean(filter(fn(x) = x > 5, [1, 2])))                         ==> ValueError
fn add(a: vector, b: vector) = a + b; print(add([1, 2], [1]))      ==> ValueError
fn f(a: vector) { let v = [1, 2]; v[:] = a }; f([1])               ==> ValueError
print("1.5" as int)                                                ==> ValueError
assert_eq(1 m, 102 cm, 1 cm)                                       ==> AssertionError
assert(1 > 2, "never")                                             ==> AssertionError
""")
def test_failures_at_run_time(program, expected):
    assert type(failure_of(program).error).__name__ == expected


def test_independent_errors_are_all_reported_and_cause_no_others():
    program = """
        let a = 1 m + 1 s
        let b = a * 2
        print(b + 1 kg, missing)
        let c = (3
        print(c)
        fn f(x: [zork]) -> [m] { return x }
        print(f(2), 1 m > 1 kg)
    """
    assert [error.line for error in errors_of(program)] == [2, 4, 5, 7, 8]
