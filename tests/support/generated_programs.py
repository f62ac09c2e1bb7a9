"""Random well-typed programs, each with the numbers that it must print."""

from typing import NamedTuple

import numpy as np

from tests.support import si
from tests.support.generated_expressions import (
    GENERIC_FUNCTIONS,
    UNIT_END,
    VECTOR_LENGTH,
    Expressions,
    Term,
)

_DEPTH = 2


class Program(NamedTuple):
    # With `UNIT_END` marks.
    marked: str
    # In SI. The program prints each of them on a line: in SI, and then in the unit it has.
    expected: list[float]

    @property
    def text(self):
        return self.marked.replace(UNIT_END, "")

    def spoiled(self, random):
        """The text with one unit multiplied by a dimension that occurs nowhere else."""
        parts = self.marked.split(UNIT_END)
        place = random.randrange(1, len(parts))
        return "".join(parts[:place]) + "*cd" + "".join(parts[place:])


def generate_program(random):
    """Raises `TooClose` if the expected numbers would hang on a rounding error."""
    block = Statements(random).block(random.randint(2, 6), 2)
    expected = []
    with np.errstate(over="raise", under="raise"):
        block.value({"printed": expected})
    return Program(f"{si.DECLARATIONS}\n{GENERIC_FUNCTIONS}\n{block.text}\n", expected)


def _sequence(steps):
    def run(env):
        for step in steps:
            step.value(env)

    return Term("\n".join(step.text for step in steps), run)


def _store(text, name, compute):
    return Term(text, lambda env: env.update({name: compute(env)}))


class Statements(Expressions):
    def __init__(self, random):
        super().__init__(random)
        self._count = 0

    def new_name(self, stem):
        self._count += 1
        return f"{stem}{self._count}"

    def block(self, length, depth):
        """Statements, followed by printing all that they declare, which pins every unit."""
        variables, functions = dict(self.variables), dict(self.functions)
        steps = [self.statement(depth) for _ in range(length)]
        steps += [self.printing(name) for name in self.variables if name not in variables]
        self.variables, self.functions = variables, functions
        return _sequence(steps)

    def statement(self, depth):
        simple = [self.declaration, self.declaration, self.assignment, self.assignment]
        nested = [self.branch, self.loop, self.function, self.record, self.state]
        make = self.random.choice(simple + nested if depth else simple)
        return make(depth - 1) if make in nested else make()

    def value_of(self, kind, dimension):
        depth = self.random.randint(0, _DEPTH)
        return self.reading(depth) if kind == "reading" else getattr(self, kind)(dimension, depth)

    def declaration(self):
        kind = self.random.choice(["scalar", "scalar", "vector", "reading"])
        dimension = None if kind == "reading" else self.dimension()
        name, value = self.new_name("x"), self.value_of(kind, dimension)
        type_ = ""
        if self.random.random() < 0.5:
            unit = "[degF]" if kind == "reading" else self.bracketed(dimension)
            type_ = f": vector{unit}" if kind == "vector" else f": {unit}"
        self.variables[name] = kind, dimension
        return _store(f"let {name}{type_} = {value.text}", name, value.value)

    def assignment(self):
        if not self.variables:
            return self.declaration()
        name = self.random.choice(list(self.variables))
        kind, dimension = self.variables[name]
        operator = (
            "=" if kind == "reading" else self.random.choice(["=", "+=", "*=", "/=", "[1] ="])
        )
        if operator == "[1] =" and kind == "vector":
            entry = self.value_of("scalar", dimension)
            mask = np.arange(VECTOR_LENGTH) == 1
            return _store(
                f"{name}[1] = {entry.text}",
                name,
                lambda env: np.where(mask, entry.value(env), env[name]),
            )
        operator = operator.removeprefix("[1] ")
        value = self.value_of(kind, si.NONE if operator in ("*=", "/=") else dimension)
        combine = {"=": lambda _, b: b, "+=": np.add, "*=": np.multiply, "/=": np.divide}[operator]
        return _store(
            f"{name} {operator} {value.text}",
            name,
            lambda env: combine(env[name], value.value(env)),
        )

    def printing(self, name):
        kind, dimension = self.variables[name]
        unit = "K" if kind == "reading" else si.si_unit(dimension)
        if kind != "vector":
            return self.print_term(Term(name, lambda env: env[name]), unit)
        entries = (
            Term(f"{name}[{i}]", lambda env, i=i: env[name][i]) for i in range(VECTOR_LENGTH)
        )
        return _sequence([self.print_term(entry, unit) for entry in entries])

    def print_term(self, value, unit):
        text = f'print("{{{value.text} as [{unit}]:.12e}} = {{{value.text}:.12e}}")'
        return Term(text, lambda env: env["printed"].append(float(value.value(env))))

    def branch(self, depth):
        condition, then, otherwise = self.condition(1), self.block(2, depth), self.block(1, depth)
        text = f"if {condition.text} {{\n{then.text}\n}} else {{\n{otherwise.text}\n}}"
        return Term(text, lambda env: (then if condition.value(env) else otherwise).value(env))

    def loop(self, depth):
        body, counter = self.block(2, depth), self.new_name("i")
        text = self.random.choice(
            [
                f"for {counter} in 0..2 {{\n{body.text}\n}}",
                f"let {counter} = 0 s\nwhile {counter} < 2 min {{\n"
                f"{counter} += 1 min\n{body.text}\n}}",
                f"let {counter} = 0\ndo {{\n{body.text}\n{counter} += 1\n}} while {counter} < 2",
            ]
        )
        return Term(text, _sequence([body, body]).value)

    def function(self, depth):
        """A function with declared or inferred types, and one call of it."""
        name, result, outer = self.new_name("f"), self.dimension(), self.variables
        parameters = {self.new_name("p"): self.dimension() for _ in range(2)}
        self.variables = {each: ("scalar", dimension) for each, dimension in parameters.items()}
        body = self.scalar(result, _DEPTH)
        self.variables = outer
        is_inferred = self.random.random() < 0.5
        listed = ", ".join(
            p if is_inferred else f"{p}: {self.bracketed(d)}" for p, d in parameters.items()
        )
        declared = "" if is_inferred else f" -> {self.bracketed(result)}"

        def compute(*arguments):
            return body.value(dict(zip(parameters, arguments, strict=True)))

        self.inferred |= {name} if is_inferred else set()
        self.functions[name] = list(parameters.values()), result, compute
        definition = Term(
            f"fn {name}({listed}){declared} {{ return {body.text} }}", lambda env: None
        )
        call, holder = self.call_of(name, 0), self.new_name("x")
        self.variables[holder] = "scalar", result
        return _sequence([definition, _store(f"let {holder} = {call.text}", holder, call.value)])

    def record(self, depth):
        """A vector in a struct in a list, where a change to one copy must not show in another."""
        dimension, struct, items, holder = self.dimension(), *map(self.new_name, "Slx")
        value, entry = self.vector(dimension, 0), self.scalar(dimension, 1)
        self.variables[holder] = "vector", dimension
        text = (
            f"struct {struct} {{ v: vector{self.bracketed(dimension)} }}\n"
            f"let {items} = [{struct}({value.text})]\n"
            f"{items}.append({items}[0])\n"
            f"{items}[1].v[0] = {entry.text}\n"
            f"let {holder} = {items}[0].v + {items}[1].v"
        )
        mask = np.arange(VECTOR_LENGTH) == 0
        return _store(
            text,
            holder,
            lambda env: value.value(env) + np.where(mask, entry.value(env), value.value(env)),
        )

    def state(self, depth):
        """A vector of mixed units, mapped by a matrix and by its inverse."""
        first, second = self.random.sample([si.LENGTH, si.MASS, si.TIME, (1, 0, -1)], 2)
        a, b, link = (self.scalar(d, 1) for d in (first, second, si.times(first, second, -1)))
        units = f"{self.unit(first)[0]}, {self.unit(second)[0]}"
        matrix, holder = self.new_name("M"), self.new_name("x")
        self.variables[holder] = "scalar", first
        text = (
            f"let {matrix}: matrix[{units} -> {units}] = [2, {link.text}; 0, 1]\n"
            f"let {holder} = (({matrix} + eye(2)) @ transpose(transpose(inv(inv({matrix})))) "
            f"@ [{a.text}, {b.text}])[0]"
        )
        return _store(
            text, holder, lambda env: 6 * a.value(env) + 4 * link.value(env) * b.value(env)
        )
