"""What compiled code calls where machine arithmetic could differ from Python's.

Each function gives Python's result to the last bit, or raises `Declined`. They are plain Python
that Numba can compile. In compiled code every `int` is below 2^62 in size, so a sum of two fits.
"""

import math
from fractions import Fraction
from typing import Any

from stdlib_shim.rounding import ROUNDING_TOLERANCE

NATIVE_INT_LIMIT = 2**62


class Declined(Exception):
    """Compiled code could not vouch for its result, so Python does the work."""


def allow_interrupt() -> None:
    """Let Ctrl-C through. Python does so by itself, so only the compiled version does anything."""


def fused(a: float, b: float, c: float) -> float:
    """`a * b + c`, rounded once."""
    return float(Fraction(a) * Fraction(b) + Fraction(c))


def library_pow(x: float, y: float) -> float:
    """The C library's `pow`, which the optimiser may not replace with products or roots."""
    return math.pow(x, y)


def library_cbrt(x: float) -> float:
    return math.cbrt(x)


def require_true(condition: bool) -> None:
    if not condition:
        raise Declined


def one_deeper(calls_left: int) -> int:
    require_true(calls_left > 0)
    return calls_left - 1


def finite(x: float) -> float:
    """Where Python's `math` raises an error, the machine gives `nan` or `inf`."""
    require_true(abs(x) < math.inf)
    return x


def fitting(n: int) -> int:
    require_true(-NATIVE_INT_LIMIT < n < NATIVE_INT_LIMIT)
    return n


def int_product(a: int, b: int) -> int:
    require_true(abs(float(a) * float(b)) < 0.999 * NATIVE_INT_LIMIT)
    return a * b


def int_power(base: int, exponent: int) -> int:
    require_true(0 <= exponent < 1000)
    result = 1
    for _ in range(exponent):
        result = int_product(result, base)
    return result


def truncated_quotient(a: int, b: int) -> int:
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def truncated_remainder(a: int, b: int) -> int:
    return a - b * truncated_quotient(a, b)


def exact_float(n: int) -> float:
    """Python divides and compares large `int`s without rounding them first."""
    require_true(abs(n) <= 2**53)
    return float(n)


def truncated(x: float) -> int:
    require_true(abs(x) < NATIVE_INT_LIMIT)
    return int(x)


def nearest_int(x: float) -> int:
    whole = truncated(x)
    return whole + sign_of(x) if abs(x - whole) >= 0.5 else whole


def sign_of(x: float) -> int:
    return int(x > 0) - int(x < 0)


def smaller(a: float, b: float) -> float:
    return b if b < a else a


def larger(a: float, b: float) -> float:
    return b if b > a else a


def real_power(x: float, y: float) -> float:
    return finite(library_pow(x, y))


def has_tight_pow() -> bool:
    """Whether `pow` errs by under 0.52 units in the last place, as glibc's does since 2.28."""
    import platform

    name, version = platform.libc_ver()
    return name == "glibc" and [int(part) for part in version.split(".")[:2]] >= [2, 28]


def _is_what_pow_gives(result: float, error: float) -> bool:
    """`pow` is slow, and rounds correctly unless the true value is almost midway between floats."""
    return has_tight_pow() and result + 1.05 * error == result and 1e-100 < abs(result) < 1e100


def squared(x: float) -> float:
    square = x * x
    return square if _is_what_pow_gives(square, fused(x, x, -square)) else real_power(x, 2.0)


def cubed(x: float) -> float:
    square = x * x
    high = square * x
    low = fused(square, x, -high) + fused(x, x, -square) * x
    cube = high + low
    return cube if _is_what_pow_gives(cube, high - cube + low) else real_power(x, 3.0)


def hypotenuse(x: float, y: float) -> float:
    """Python's `hypot` rounds correctly, which the C library's does not."""
    long, short = larger(abs(x), abs(y)), smaller(abs(finite(x)), abs(finite(y)))
    if short <= long * 1e-9:
        return long
    require_true(1e-100 < long < 1e100)
    a, b = long * long, short * short
    total = a + b
    root = math.sqrt(total)
    lost = (a - total + b) + fused(long, long, -a) + fused(short, short, -b)
    correction = (fused(-root, root, total) + lost) / (2 * root)
    result = root + correction * (1 - 1e-9)
    require_true(result == root + correction * (1 + 1e-9))
    return result


def _is_close(a: float, b: float) -> bool:
    return abs(finite(a) - finite(b)) <= ROUNDING_TOLERANCE * larger(abs(a), abs(b))


def rounded_difference(a: float, b: float) -> float:
    return 0.0 if _is_close(a, b) else a - b


def snapped(x: float) -> float:
    half = round(2 * x) / 2 if abs(x) < 1e10 else x
    return half if _is_close(x, half) else x


def snapped_remainder(a: float, b: float) -> float:
    return a % b + 0.0 if snapped(a / b) % 1 else 0.0


def position(index: int, length: int) -> int:
    require_true(-length <= index < length)
    return index + length if index < 0 else index


def empty_list(sample: Any) -> list[Any]:
    """Numba learns the type of a list's elements from its first one."""
    return [sample][:0]


def sized(vector: Any, length: int) -> Any:
    require_true(len(vector) == length)
    return vector


def alike(model: Any, array: Any) -> Any:
    require_true(array.shape == model.shape)
    return array


def dot_is_fused() -> bool:
    """Whether NumPy rounds each step of a short scalar product once, and not twice."""
    import numpy

    samples = [
        numpy.sin(numpy.arange(2.0 * length) + seed).reshape(2, length)
        for length in range(1, 16)
        for seed in range(0, 200, 40)
    ]
    for is_fused in True, False:
        if all(_dot_with(is_fused, a, b) == a @ b for a, b in samples):
            return is_fused
    raise Declined("this NumPy adds up scalar products in an unknown order")


def _dot_with(is_fused: bool, a: Any, b: Any) -> float:
    total = 0.0
    for i in range(len(a)):
        total = fused(a[i], b[i], total) if is_fused else total + a[i] * b[i]
    return total


def dot_product(a: Any, b: Any) -> float:
    # From 16 entries on, the order of the additions depends on the processor.
    require_true(len(a) == len(b) < 16)
    return _dot_with(dot_is_fused(), a, b)


def length_of(vector: Any) -> float:
    return math.sqrt(dot_product(vector, vector))


def cross_product(a: Any, b: Any) -> tuple[float, float, float]:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def short_sum(vector: Any) -> float:
    total = 0.0
    for entry in vector:
        total += entry
    return total


def pairwise_sum(vector: Any) -> float:
    """NumPy's order: halves, down to blocks that are added in eight lanes."""
    count = len(vector)
    if count < 8:
        return short_sum(vector)
    if count > 128:
        half = count // 16 * 8
        return pairwise_sum(vector[:half]) + pairwise_sum(vector[half:])
    end = count // 8 * 8
    a, b, c, d = vector[0], vector[1], vector[2], vector[3]
    e, f, g, h = vector[4], vector[5], vector[6], vector[7]
    for i in range(8, end, 8):
        a, b, c, d = a + vector[i], b + vector[i + 1], c + vector[i + 2], d + vector[i + 3]
        e, f, g, h = e + vector[i + 4], f + vector[i + 5], g + vector[i + 6], h + vector[i + 7]
    total: float = 0.0 + (((a + b) + (c + d)) + ((e + f) + (g + h)))
    for i in range(end, count):
        total += vector[i]
    return total


def largest_of(vector: Any) -> float:
    return _extreme_of(vector, 1.0)


def smallest_of(vector: Any) -> float:
    return _extreme_of(vector, -1.0)


def _extreme_of(vector: Any, direction: float) -> float:
    best: float = vector[0]
    for entry in vector:
        # Which of 0 and -0 NumPy picks depends on the processor.
        require_true(entry != best or math.copysign(1.0, entry) == math.copysign(1.0, best))
        best = entry if finite(entry) * direction > best * direction else best
    return best
