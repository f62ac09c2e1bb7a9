"""Random well-typed expressions, each with a Python function that computes it in SI.

All values are positive, so that no subtraction can magnify rounding errors.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tests.support import si

# Stands before the closing bracket of each unit that a test may spoil.
UNIT_END = "\0"
DIMENSIONS = [si.NONE, si.LENGTH, si.MASS, si.TIME, (1, 0, -2), *si.NAMED_UNITS]
VECTOR_LENGTH = 3

GENERIC_FUNCTIONS = """
fn larger<U>(a: [U], b: [U]) = if a > b { a } else { b }
fn product(a, b) = a * b
fn quotient(a, b) = a / b
fn blend(a, b, w) = (a + w * b) / (1 + w)
fn rms<U>(v: vector[U]) -> [U] { return sqrt(sum(v * v) / len(v)) }
fn scaled<U, V>(v: vector[U], k: [V]) -> vector[U*V] { return v * k }
fn twice<U>(f: fn([U]) -> [U], x: [U]) -> [U] { return f(f(x)) }
"""


class TooClose(Exception):
    """A comparison that rounding could decide either way."""


class Term(NamedTuple):
    text: str
    value: Callable[[dict], object]


def term(template, compute, *parts):
    text = template.format(*(part.text for part in parts))
    return Term(text, lambda env: compute(*(part.value(env) for part in parts)))


def is_less(a, b):
    if math.isclose(a, b, rel_tol=1e-9):
        raise TooClose
    return a < b


class Expressions:
    def __init__(self, random):
        self.random = random
        # name: (kind, dimension), where the kind is "scalar", "vector" or "reading"
        self.variables = {}
        # name: (dimensions of the parameters, dimension of the result, Python function)
        self.functions = {}
        self.inferred = set()

    def dimension(self):
        return self.random.choice(DIMENSIONS)

    def number(self):
        return self.random.randint(5, 400) / 20

    def unit(self, dimension):
        return si.some_unit(self.random, dimension)

    def bracketed(self, dimension):
        return f"[{self.unit(dimension)[0]}]"

    def literal(self, dimension, numbers=None):
        numbers = self.number() if numbers is None else numbers
        unit, size = self.unit(dimension)
        value = np.array(numbers) * size if isinstance(numbers, list) else numbers * size
        return Term(f"{numbers} [{unit}{UNIT_END}]" if unit else str(numbers), lambda env: value)

    def variable(self, kind, dimension):
        names = [name for name, found in self.variables.items() if found == (kind, dimension)]
        name = self.random.choice(names) if names else None
        return name and Term(name, lambda env: env[name])

    def scalar(self, dimension, depth):
        if depth <= 0:
            known = self.random.random() < 0.7 and self.variable("scalar", dimension)
            return known or self.literal(dimension)
        other, depth = self.dimension(), depth - 1
        rest, more = si.times(dimension, other, -1), si.times(dimension, other)

        def of(*dimensions):
            return [self.scalar(each, depth) for each in dimensions]

        def vector(of_dimension=dimension):
            return self.vector(of_dimension, depth)

        def root(template, power):
            inner = of(si.to_power(dimension, 1 / Fraction(power)))
            return term(template, lambda a: a ** float(power), *inner)

        choices = [
            lambda: term("({} + {})", lambda a, b: a + b, *of(dimension, dimension)),
            lambda: term("({} - -{})", lambda a, b: a + b, *of(dimension, dimension)),
            lambda: term("({} * {})", lambda a, b: a * b, *of(rest, other)),
            lambda: term("({} / {})", lambda a, b: a / b, *of(more, other)),
            lambda: term(f"({{}} as {self.bracketed(dimension)})", float, *of(dimension)),
            lambda: root("sqrt({})", 0.5),
            lambda: root("cbrt({})", Fraction(1, 3)),
            lambda: root("(({})^2)", 2),
            lambda: root("(({})^1.5)", 1.5),
            lambda: term("max({}, {})", max, *of(dimension, dimension)),
            lambda: term("hypot({}, {})", math.hypot, *of(dimension, dimension)),
            lambda: term(
                "({} * (1 + tanh({})))",
                lambda a, b: a * (1 + math.tanh(b)),
                *of(dimension, si.NONE),
            ),
            lambda: term("({} * 40 percent * cos(60 deg))", lambda a: a * 0.2, *of(dimension)),
            lambda: term(
                "(if {} {{ {} }} else {{ {} }})",
                lambda c, a, b: a if c else b,
                self.condition(depth),
                *of(dimension, dimension),
            ),
            lambda: term("larger({}, {})", max, *of(dimension, dimension)),
            lambda: term("product({}, {})", lambda a, b: a * b, *of(rest, other)),
            lambda: term("quotient({}, {})", lambda a, b: a / b, *of(more, other)),
            lambda: term(
                "blend({}, {}, {})",
                lambda a, b, w: (a + w * b) / (1 + w),
                *of(dimension, dimension, si.NONE),
            ),
            lambda: term(
                "twice(fn(y) = y + {}, {})",
                lambda a, b: 2 * a + b,
                self.literal(dimension),
                *of(dimension),
            ),
            lambda: term("rms({})", lambda v: math.sqrt(np.mean(v * v)), vector()),
            lambda: term("mean({})", np.mean, vector()),
            lambda: term("norm({})", np.linalg.norm, vector()),
            lambda: term("({})[-1]", lambda v: v[-1], vector()),
            lambda: term("({} @ {})", np.dot, vector(rest), vector(other)),
            lambda: term(
                "({} * (({} as [K]) / 300 K))",
                lambda a, t: a * t / 300,
                *of(dimension),
                self.reading(depth),
            ),
            lambda: self.call(dimension, depth),
        ]
        return self.random.choice(choices)()

    def call(self, dimension, depth):
        names = [name for name, found in self.functions.items() if found[1] == dimension]
        if not names:
            return self.scalar(dimension, depth)
        return self.call_of(self.random.choice(names), depth)

    def call_of(self, name, depth):
        parameters, _, function = self.functions[name]
        holes = ", ".join(["{}"] * len(parameters))
        call = term(f"{name}({holes})", function, *(self.scalar(p, depth) for p in parameters))
        # A function that ignores an untyped parameter rightly takes any unit for it.
        return (
            call._replace(text=call.text.replace(UNIT_END, "")) if name in self.inferred else call
        )

    def vector(self, dimension, depth):
        if depth <= 0:
            known = self.random.random() < 0.7 and self.variable("vector", dimension)
            return known or self.literal(dimension, [self.number() for _ in range(VECTOR_LENGTH)])
        other, depth = self.dimension(), depth - 1
        rest = si.times(dimension, other, -1)

        def of(*dimensions):
            return [self.vector(each, depth) for each in dimensions]

        def matrix():
            unit, size = self.unit(other)
            text = "[2, 1, 0; 1, 3, 1; 0, 1, 4]" + (f" [{unit}{UNIT_END}]" if unit else "")
            return Term(text, lambda env: size * np.array([[2, 1, 0], [1, 3, 1], [0, 1, 4]]))

        choices = [
            lambda: term(
                "[{}, {}, {}]",
                lambda *xs: np.array(xs),
                *(self.scalar(dimension, depth) for _ in range(3)),
            ),
            lambda: term("({} + {})", np.add, *of(dimension, dimension)),
            lambda: term("({} + {})", np.add, self.scalar(dimension, depth), *of(dimension)),
            lambda: term("({} * {})", np.multiply, *of(rest, other)),
            lambda: term("({} @ {})", np.matmul, matrix(), *of(rest)),
            lambda: term("scaled({}, {})", np.multiply, *of(rest), self.scalar(other, depth)),
            lambda: term("cumsum({})", np.cumsum, *of(dimension)),
            lambda: term("map(fn(y) = y * {}, {})", np.multiply, self.scalar(other, 0), *of(rest)),
        ]
        return self.random.choice(choices)()

    def reading(self, depth):
        """A temperature, in kelvin, whose type is a scale that a difference can be added to."""
        unit = self.random.choice(["degC", "degF"])
        if depth <= 0:
            number, (scale, offset) = self.number() * 10, si.TEMPERATURES[unit]
            known = self.random.random() < 0.7 and self.variable("reading", None)
            return known or Term(
                f"{number} [{unit}{UNIT_END}]", lambda env: number * scale + offset
            )
        step, number = self.random.choice(list(si.DIFFERENCES)), self.number()
        difference = Term(f"{number} [{step}{UNIT_END}]", lambda env: number * si.DIFFERENCES[step])
        a, b = self.reading(depth - 1), self.reading(depth - 1)
        return self.random.choice(
            [
                term("({} + {})", lambda x, d: x + d, a, difference),
                term("({} + {})", lambda d, x: x + d, difference, a),
                term("({} - {})", lambda x, d: x - d, a, difference),
                term("({0} + ({1} - {0}) / 4)", lambda x, y: x + (y - x) / 4, a, b),
                term(f"(({{}} as [K]) as [{unit}])", float, a),
                term("larger({}, {})", max, a, b),
                term("mean([{}, {}])", lambda x, y: (x + y) / 2, a, b),
            ]
        )

    def condition(self, depth):
        dimension = self.dimension()
        if self.random.random() < 0.2:
            a, b = self.reading(0), self.reading(0)
        else:
            a, b = self.scalar(dimension, depth), self.scalar(dimension, depth)
        template = self.random.choice(["({0} < {1})", "({1} >= {0})", "(not {0} > {1})"])
        return term(template, is_less, a, b)
