"""Random programs about scopes, closures and aliasing, with a plain interpreter of their own.

Few names are used, so that they shadow each other all the time. The interpreter makes a new
environment for each block and copies every value that it reads, which is what UL promises.
"""

from copy import deepcopy

from tests.support.generated_expressions import Term

_NAMES = ["a", "b", "c", "value", "item"]
_TYPES = {"int": "int", "vec": "vector[m]", "box": "Box", "boxes": "list<Box>"}
_PREAMBLE = "struct Box { n: int, v: vector[m] }\nlet saved: list<fn() -> int> = []\n"


class Environment(dict):
    """Values by the identity of their declaration, which the generator has already resolved."""

    def __init__(self, parent=None):
        self.parent = parent

    def home(self, key):
        return self if key in self else self.parent.home(key)

    def value(self, key):
        return self.home(key)[key]


def generate_scoped_program(random):
    """The text of a program, and the lines that it must print."""
    block = _Generator(random).block(random.randint(6, 12), 3, is_top_level=True)
    root = Environment()
    root.update(printed=[], saved=[])
    block.value(root)
    root["printed"] += [str(closure()) for closure in root["saved"]]
    return f"{_PREAMBLE}{block.text}\nfor f in saved {{ print(f()) }}\n", root["printed"]


def _digest(value):
    if isinstance(value, dict):
        return value["n"] + _digest(value["v"])
    return value if isinstance(value, int) else sum(map(_digest, value))


class _Generator:
    def __init__(self, random):
        self.random = random
        # For each block, name: (kind, key). A function's kind is (parameter's kind, result's).
        self.scopes = []
        self.count = 0

    def visible(self, is_wanted):
        merged = {name: entry for scope in self.scopes for name, entry in scope.items()}
        return [(name, *entry) for name, entry in merged.items() if is_wanted(entry[0])]

    def declare(self, kind, name=None):
        self.count += 1
        # A function sees names declared further down, so those that it may use are not reused.
        free = [each for each in _NAMES if each not in self.scopes[-1]]
        is_safe = free and not any(isinstance(k, tuple) for k, _ in self.scopes[-1].values())
        name = name or (self.random.choice(free) if is_safe else f"x{self.count}")
        self.scopes[-1][name] = kind, self.count
        return name, self.count

    def place(self, kind):
        """(text, function that gives the container and the key), or None."""
        steps = {
            ("box", "int"): (".n", ["n"]),
            ("box", "vec"): (".v", ["v"]),
            ("boxes", "box"): ("[-1]", [-1]),
            ("boxes", "vec"): ("[0].v", [0, "v"]),
            (kind, kind): ("", []),
        }
        found = self.visible(lambda each: (each, kind) in steps)
        if not found:
            return None
        name, own, key = self.random.choice(found)
        suffix, path = steps[own, kind]

        def locate(env):
            container, last = env.home(key), key
            for step in path:
                container, last = container[last], step
            return container, last

        return name + suffix, locate

    def expression(self, kind, depth=2):
        roll, place = self.random.random(), self.place(kind)
        functions = self.visible(lambda each: isinstance(each, tuple) and each[1] == kind)
        if functions and depth and roll < 0.3:
            name, (taken, _), key = self.random.choice(functions)
            argument = self.expression(taken, depth - 1)
            return Term(f"{name}({argument.text})", lambda e: e.value(key)(argument.value(e)))
        if place and roll < 0.8:
            text, locate = place
            return Term(text, lambda e: deepcopy((pair := locate(e))[0][pair[1]]))
        number = self.random.randint(1, 99)
        if kind == "int":
            return Term(str(number), lambda e: number)
        if kind == "vec" and not depth:
            return Term(f"[{number}, 1] m", lambda e: [number, 1])
        kinds = {"vec": ("vec", "vec"), "box": ("int", "vec"), "boxes": ("box", "box")}[kind]
        a, b = (self.expression(each, max(depth - 1, 0)) for each in kinds)
        text, make = {
            "vec": ("({} + {})", lambda x, y: [x[0] + y[0], x[1] + y[1]]),
            "box": ("Box({}, {})", lambda x, y: {"n": x, "v": y}),
            "boxes": ("[{}, {}]", lambda x, y: [x, y]),
        }[kind]
        return Term(text.format(a.text, b.text), lambda e: make(a.value(e), b.value(e)))

    def digest(self, name, kind, key):
        text = {
            "int": name,
            "vec": f"round(sum({name}) / 1 m)",
            "box": f"{name}.n + round(sum({name}.v) / 1 m)",
            "boxes": f"sum(map(fn(a) = a.n + round(sum(a.v) / 1 m), {name}))",
        }[kind]
        return Term(text, lambda e: _digest(e.value(key)))

    def printing(self):
        parts = [self.digest(*each) for each in self.visible(_TYPES.__contains__)]
        text = f"print({', '.join(part.text for part in parts)})"
        return Term(
            text, lambda e: e.value("printed").append(" ".join(str(p.value(e)) for p in parts))
        )

    def block(self, length, depth, is_top_level=False, result=None):
        self.scopes.append({})
        steps = [self.statement(depth) for _ in range(length)]
        steps += [self.printing()] if is_top_level or self.random.random() < 0.5 else []
        last = self.expression(result) if result else Term("", lambda e: None)
        self.scopes.pop()

        def run(outer):
            env = Environment(outer)
            for step in steps:
                step.value(env)
            return last.value(env)

        ending = f"\nreturn {last.text}" if result else ""
        return Term("\n".join(step.text for step in steps) + ending, run)

    def statement(self, depth):
        simple = [self.declaration] * 3 + [self.assignment, self.change] * 2 + [self.closure]
        nested = [self.function, self.function, self.loop, self.loop, self.branch]
        make = self.random.choice(simple + nested if depth else simple)
        return (make(depth - 1) if make in nested else make()) or self.declaration()

    def declaration(self):
        kind = self.random.choice(list(_TYPES))
        value = self.expression(kind)
        name, key = self.declare(kind)
        return Term(f"let {name} = {value.text}", lambda e: e.update({key: value.value(e)}))

    def assignment(self):
        kind = self.random.choice(list(_TYPES))
        if not (place := self.place(kind)):
            return None
        value = self.expression(kind)

        def run(env):
            new = value.value(env)
            container, key = place[1](env)
            container[key] = new

        return Term(f"{place[0]} = {value.text}", run)

    def change(self):
        kind = self.random.choice(["vec", "vec", "int", "boxes"])
        if not (place := self.place(kind)):
            return None
        box = self.expression("box", 0)
        text, change = self.random.choice(
            {
                "vec": [
                    ("[0] += 3 m", lambda v, e: [v[0] + 3, v[1]]),
                    (" += 1 m", lambda v, e: [v[0] + 1, v[1] + 1]),
                ],
                "int": [(" += 7", lambda n, e: n + 7)],
                "boxes": [(f".append({box.text})", lambda xs, e: [*xs, box.value(e)])],
            }[kind]
        )

        def run(env):
            container, key = place[1](env)
            container[key] = change(container[key], env)

        return Term(place[0] + text, run)

    def closure(self):
        if not (found := self.visible(_TYPES.__contains__)):
            return None
        body = self.digest(*self.random.choice(found))
        return Term(
            f"saved.append(fn() = {body.text})",
            lambda e: e.value("saved").append(lambda: body.value(e)),
        )

    def with_variable(self, kind, make_body):
        self.scopes.append({})
        name, key = self.declare(kind)
        body = make_body()
        self.scopes.pop()

        def run(outer, value):
            env = Environment(outer)
            env[key] = value
            return body.value(env)

        return name, body.text, run

    def function(self, depth):
        taken, result = (self.random.choice(list(_TYPES)) for _ in range(2))
        parameter, body, run = self.with_variable(
            taken, lambda: self.block(2, depth, result=result)
        )
        name, key = self.declare((taken, result), f"f{self.count}")
        text = f"fn {name}({parameter}: {_TYPES[taken]}) -> {_TYPES[result]} {{\n{body}\n}}"
        return Term(text, lambda e: e.update({key: lambda argument: run(e, argument)}))

    def loop(self, depth):
        counts = self.random.random() < 0.5
        items = Term("0..2", lambda e: [0, 1]) if counts else self.expression("boxes", 1)
        items = (
            items
            if counts
            else Term(f"{items.text}[:2]", lambda e, whole=items: whole.value(e)[:2])
        )
        name, body, run = self.with_variable(
            "int" if counts else "box", lambda: self.block(3, depth)
        )
        text = f"for {name} in {items.text} {{\n{body}\n}}"
        return Term(text, lambda e: [run(e, item) for item in items.value(e)])

    def branch(self, depth):
        body = self.block(3, depth)
        return Term(f"if true {{\n{body.text}\n}}", body.value)
