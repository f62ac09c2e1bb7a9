"""Random programs, compiled and also interpreted with lists and a real stack of scopes.

This checks all that the compiler decides ahead of the run: types, shapes, scopes and copies.
"""

import os
import random

from tests.support.programs import code_of, execute
from transpiler.diagnostics import CompileError

PROGRAMS = int(os.environ.get("UL2PY_FML_PROGRAMS", "120"))
NAMES = "abcxy"


class Mistake(Exception):
    pass


class Undefined(Mistake):
    pass


class Returned(Exception):
    pass


def need(condition):
    if not condition:
        raise Mistake


def is_matrix(value):
    return isinstance(value, list)


def flat(matrix):
    return [each for row in matrix for each in row]


def arithmetic(operator, a, b):
    need(not isinstance(a, str) and not isinstance(b, str))
    combine = {"+": lambda x, y: x + y, "-": lambda x, y: x - y, "*": lambda x, y: x * y}[operator]
    if not is_matrix(a) and not is_matrix(b):
        return combine(a, b)
    if not is_matrix(a):
        return [[combine(a, y) for y in row] for row in b]
    if not is_matrix(b):
        return [[combine(x, b) for x in row] for row in a]
    if operator != "*":
        need((len(a), len(a[0])) == (len(b), len(b[0])))
        return [list(map(combine, *rows)) for rows in zip(a, b, strict=True)]
    need(len(a[0]) == len(b))
    product = [[sum(map(combine, row, column)) for column in zip(*b, strict=True)] for row in a]
    return product[0][0] if len(flat(product)) == 1 else product


class Generator:
    """Each method gives a piece of source, and a function that runs it on a list of scopes."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.functions = {}
        self.callable = []
        self.printed = []

    def expression(self, depth):
        kinds = [self.number, self.number, self.variable, self.variable, self.variable, self.matrix]
        if depth:
            kinds += [self.operation, self.operation, self.equality, self.transposed, self.call]
            kinds += [self.assignment]
        return self.random.choice(kinds)(depth - 1)

    def number(self, depth):
        if self.random.random() < 0.05:
            return '"s"', lambda scopes: "s"
        number = self.random.randrange(3)
        return str(number), lambda scopes: float(number)

    def matrix(self, depth):
        height, width = self.random.choice([(2, 2)] * 6 + [(1, 2), (2, 1)])
        rows = [[float(self.random.randrange(3)) for _ in range(width)] for _ in range(height)]
        return "[" + "; ".join(", ".join(map(str, row)) for row in rows) + "]", lambda scopes: rows

    def variable(self, depth):
        name = self.random.choice(NAMES[:3] * 6 + NAMES[3:])
        return name, lambda scopes: self.owner(scopes, name)[name]

    def owner(self, scopes, name):
        for scope in reversed(scopes):
            if name in scope:
                return scope
        raise Undefined

    def operation(self, depth):
        operator = self.random.choice("+-*")
        (left, a), (right, b) = self.expression(depth), self.expression(depth)
        return f"({left} {operator} {right})", lambda s: arithmetic(operator, a(s), b(s))

    def equality(self, depth):
        (left, a), (right, b) = self.expression(depth), self.expression(depth)
        return f"(({left} == {right}) * 1)", lambda scopes: float(a(scopes) == b(scopes))

    def transposed(self, depth):
        def run(scopes):
            need(is_matrix(value := self.owner(scopes, "b")["b"]))
            return [list(column) for column in zip(*value, strict=True)]

        return "transp(b)", run

    def call(self, depth):
        if not self.callable:
            return self.number(depth)
        name, (text, argument) = self.random.choice(self.callable), self.expression(depth)

        def run(scopes):
            try:
                self.functions[name]([scopes[0], {"a": argument(scopes)}, {}])
            except Returned as returned:
                return returned.args[0]
            return 0.0

        return f"{name}({text})", run

    def assignment(self, depth):
        name, (text, value) = self.random.choice(NAMES), self.expression(max(depth, 0))

        def run(scopes):
            result = value(scopes)
            exists = any(name in scope for scope in scopes)
            (self.owner(scopes, name) if exists else scopes[-1])[name] = result
            return result

        return f"({name} = {text})", run

    def element_assignment(self):
        name, index = self.random.choice("abbb"), self.random.randrange(2)

        def run(scopes):
            need(is_matrix(old := self.owner(scopes, name)[name]))
            new = self.owner(scopes, name)[name] = [list(row) for row in old]
            new[index // len(old[0])][index % len(old[0])] = 7.0

        return f"{name}[{index}] = 7;", run

    def statement(self, depth, in_function):
        kind = self.random.choice("===ppcceir" + "ifb" * bool(depth))
        text, value = self.expression(2)
        if kind == "e":
            return self.element_assignment()
        if kind in "=c":
            text, value = self.assignment(2) if kind == "=" else self.call(1)
            return f"{text};", value
        if kind == "r" and in_function:

            def leave(scopes):
                raise Returned(value(scopes))

            return f"ret {text};", leave
        if kind in "pr" or not depth:
            return f"print({text});", lambda scopes: self.printed.append(value(scopes))
        inner, body = self.block(depth - 1, in_function)
        if kind == "i":
            return f"if ({text}) {inner}", lambda scopes: value(scopes) and body([*scopes, {}])
        if kind == "f":
            return f"for (x in [1, 2]) {inner}", lambda scopes: [
                body([*scopes, {"x": x}, {}]) for x in (1.0, 2.0)
            ]
        return inner, lambda scopes: body([*scopes, {}])

    def block(self, depth, in_function):
        parts = [self.statement(depth, in_function) for _ in range(self.random.randint(1, 3))]
        text = "{\n" + "\n".join(text for text, _ in parts) + "\n}"
        return text, lambda scopes: [run(scopes) for _, run in parts]

    def definition(self, name):
        # `g` may call `f` and never the reverse, so every program ends.
        self.callable = ["f"] if name == "g" else []
        text, body = self.block(1, True)
        self.callable = ["f", "g"]
        return f"fun {name}(a) {text}", lambda scopes: self.functions.update({name: body})

    def program(self):
        start = {"a": 1.0, "b": [[1.0, 2.0], [3.0, 4.0]], "c": 2.0}
        parts = [("a = 1; b = [1, 2; 3, 4]; c = 2;", lambda scopes: scopes[0].update(start))]
        parts += [self.definition("f"), self.definition("g")]
        for _ in range(6):
            redefines = self.random.random() < 0.1
            parts.append(self.definition("f") if redefines else self.statement(2, False))
        parts.append(("print(a); print(b);", lambda s: self.printed.extend(map(s[0].get, "ab"))))
        return "\n".join(text for text, _ in parts), [run for _, run in parts]


def test_compiled_programs_do_what_the_interpreter_does():
    finished = 0
    for seed in range(PROGRAMS):
        generator, scopes, is_faulty = Generator(seed), [{}], False
        source, steps = generator.program()
        try:
            for step in steps:
                step(scopes)
        except Mistake:
            is_faulty = True
        try:
            outcome = execute(code_of(source, "run", dialect="fml"))
        except CompileError:
            assert is_faulty, source
            continue
        assert (outcome.error is not None) == is_faulty, source
        if not is_faulty:
            printed = [each if each == "s" else eval(each) for each in outcome.stdout.splitlines()]
            assert printed == generator.printed, source
            finished += 1
    assert finished > PROGRAMS / 5
