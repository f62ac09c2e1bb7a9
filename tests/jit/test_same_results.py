"""Compiled code runs, and prints what Python prints to the last digit."""

import pytest

from tests.jit.support import run_both_ways

pytest.importorskip("numba")

PROGRAMS = {
    "units, constants and control flow": """
        const g = 9.81 m/s^2
        fn drag(v: [km/h], k: [1/m] = 0.004 [1/m]) -> [m/s^2] = k * v^2
        let v = 0 m/s
        let height = 3 km
        let landed: [s]
        let steps = 0
        do {
            steps += 1
            if steps % 7 == 0 { continue }
            v += (g - drag(v=v)) * 10 ms
            height -= v * 10 ms
            landed = steps * 10 ms
            if v > 178 km/h { break }
        } while height > 100 ft
        print("{v:.17g} {height:.17g} {steps}")
    """,
    "recursion": """
        fn ways(n: int, k: int) -> int {
            if k == 0 or k == n { return 1 }
            return ways(n - 1, k - 1) + ways(n - 1, k)
        }
        const known = ways(20, 10)
        assert(known == 184756)
        print(known)
    """,
    "variables that change between calls": """
        let rate = 2
        fn total(n: int) -> int {
            let sum = 0
            for i in 0..n { sum += rate * i }
            return sum
        }
        print(total(5))
        rate = 3
        print(total(5))
    """,
    "functions that assign outer variables": """
        let seed = 7
        let at = [0, 0] m
        let visits = zeros(8)
        fn random() -> float {
            seed = (seed * 1103515245 + 12345) % 2^31
            return seed / 2^31
        }
        fn move() {
            let angle = 2 * pi * random()
            at += [cos(angle), sin(angle)] * 1 cm
            at -= ([random(), random()] * 2 - 1) * 1 mm
            visits[floor(8 * random())] += 1
        }
        for i in 0..200 { move() }
        print(seed, visits, "{at[0]:.17g} {at[1]:.17g}")
    """,
    "short vectors": """
        fn pull(r: vector[km]) -> vector[m/s^2] = -r * (3.986e14 m^3/s^2 / norm(r)^3)
        let r = [7000, 0, 100] km
        let v = [0, 7.5, 1] km/s
        let start = r
        let state = [1 m, 2 mm/s]
        for i in 0..500 {
            v = v + pull(r) * 2 s
            r += v * 2 s
            r[i % 3] += 1 m
            v[0:2] = v[0:2] * (1 - 1e-9)
            let spin = if i % 2 == 0 { cross(r, v) } else { cross(v, r) }
            state += [dot(spin, r) * 1 s/km^2, sum(abs(v))] * 1e-6
        }
        print("{r[0]:.17g} {v[-1]:.17g} {state[0]:.17g} {state[1]:.17g}", start)
    """,
    "vectors in conditions and branches": """
        fn folded(v: vector, n: int) -> vector = if n == 0 { v } else { folded(v * 0.9, n - 1) + v }
        let r = [3, 4]
        let n = 0
        while n < 100 and norm(r / (n + 1) - r * 1e-3) > 0.1 {
            if n == 0 {
                r *= 2
            } else if norm(r / (n * 1.0)) > 3 or sum(folded(r, 30) / (n - 1)) < 0 {
                r = r / 2
            }
            n += 1
        }
        print(n, "{r[0]:.17g}")
    """,
    "matrices and long vectors": """
        let grid = [1, 2, 3; 4, 5, 6] m
        let heat = linspace(0, 1, 300)
        let before = heat
        let total = 0.0
        for step in 0..20 {
            grid[0, :] += grid[1, :] / 7
            grid += grid * 0.01
            for row in grid { total += norm(row) / 1 m }
            heat[1:] = heat[:-1]
            heat[0] = sin(total)
            total += sum(heat) + max(heat) + mean(grid[:, 1]) / 1 m
        }
        print("{total:.17g} {heat[5]:.17g} {grid[0, 2]:.17g}", before[1])
    """,
    "arrays that are replaced while others keep their old value": """
        let a = linspace(0, 1, 6)
        let b = ones(6)
        let first = a
        let last = b
        for i in 0..5 {
            a = a + b / 3
            last = b
            b = b * 2 - a
        }
        print(first, a, last, b)
    """,
    "lists": """
        let primes: list<int> = [2]
        let gaps: list<[m]> = [1 m]
        for n in 3..200 {
            let is_prime = true
            for p in primes { if n % p == 0 { is_prime = false } }
            if is_prime {
                gaps.append((n - primes[-1]) * 1 cm)
                primes.append(n)
            }
        }
        print(primes, gaps)
    """,
    "a for loop that prints now and then": """
        let x = 1.0
        for i in 3..100 {
            let half = x / 2
            x += half
            if i % 30 == 0 { print(i, half); x = 1 }
            if i == 95 { print("nearly") }
            x -= half / 3
        }
        print("{x:.17g}")
    """,
    "a while loop that prints, breaks and returns": """
        fn search(limit: int) -> int {
            let n = 0
            while n < 1000 {
                n += 3
                if n % 100 == 0 { print(n); if n > limit { return -n } }
                if n > 2 * limit { break }
            }
            return n
        }
        print(search(100), search(250), search(5000))
    """,
    "a loop inside one that prints": """
        for size in 1..4 {
            let sum = 0.0
            for i in 1..size * 100 { sum += 1 / i^2 }
            print("{sum:.17g}")
        }
    """,
    "every function of numbers": """
        let seen: list<float> = []
        let whole = 0
        for i in 1..400 {
            let x = i / 401
            let y = 37 * x - 20
            seen.append(sin(y) + cos(y) + tan(y) + asin(x) + acos(x) + atan(y) + atan2(y, x))
            seen.append(exp(x) + ln(x) + log10(x) + log2(x) + sinh(x) + cosh(x) + tanh(y))
            seen.append(cbrt(y) + hypot(x, y) + x^y % 1 + y^2 + y^3 + y^-1 + 2^x + x^0.5)
            seen.append(y % 0.7 + y % -3 + min(x, y, 0.5) + max(x, -y) + sin(y * 1 deg))
            seen.append((i * 1 cm % 30 mm) / 1 m + (i * 1 cm div 30 mm))
            whole += round(y) + floor(y) * ceil(y) + sign(y) + (y as int) + y div 3 + -i div 7
            whole += floor(i * 1 cm / 1 mm) + -i % 7 + abs(5 - i)
        }
        for each in seen { print("{each:.17g}") }
        print(whole)
    """,
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_compiled_code_does_the_work(name):
    run = run_both_ways(PROGRAMS[name])
    assert run.outcome.error is None
    assert run.completed and not run.declined, run.notes


def test_a_dialect_keeps_its_own_division():
    source = """
        var int sum = 0
        var int n = -9
        while (n < 0) {
            sum = sum + 100 * (n / 2) + n % 4
            n = n + 1
        }
        print(sum)
    """
    run = run_both_ways(source, "prog.ktx")
    assert (run.outcome.stdout, run.completed) == ("-2013\n", 1)
