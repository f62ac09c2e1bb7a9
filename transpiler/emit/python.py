"""Building Python's syntax tree: code with holes, imports, and names that are chosen last."""

import ast
from collections.abc import Callable, Sequence
from functools import cache

from transpiler.checker.symbols import Function, Symbol

# What a prefix in an `Apply`'s code stands for.
_MODULES = {"np": "numpy", "math": "math", "sys": "sys", "pint": "pint", "operator": "operator"}
_PACKAGES = {
    "shim": "stdlib_shim",
    "typing": "typing",
    "abc": "collections.abc",
    "dataclasses": "dataclasses",
}
Section = list[ast.stmt]
LOAD, STORE = ast.Load(), ast.Store()


class Namespace:
    """Every name that the module mentions."""

    def __init__(self) -> None:
        # (module, alias) for `import`, and (module, name) for `from … import`.
        self.imports: set[tuple[str, str]] = set()
        self.from_imports: set[tuple[str, str]] = set()
        # Imported names, Python's built-ins, `ureg` and `Q_`: what no symbol may be called.
        self.reserved: set[str] = set()
        self.mentions: list[tuple[ast.AST, str, Symbol]] = []
        # The function being emitted, and each symbol with a function whose code names it.
        self.function: Function | None = None
        self.uses: set[tuple[Symbol, Function | None]] = set()

    def external(self, name: str) -> ast.expr:
        self.reserved.add(name)
        if name in _MODULES:
            self.imports.add((_MODULES[name], name))
        return ast.Name(name, LOAD)

    def mention(self, node: ast.AST, attribute: str, symbol: Symbol) -> None:
        """Have `attribute` of `node` set to the symbol's name once that is chosen."""
        self.mentions.append((node, attribute, symbol))

    def name(self, symbol: Symbol, context: ast.expr_context = LOAD) -> ast.Name:
        node = ast.Name("", context)
        self.mention(node, "id", symbol)
        self.uses.add((symbol, self.function))
        return node

    def code(
        self, code: str, *arguments: ast.expr, keywords: Sequence[ast.keyword] = ()
    ) -> ast.expr:
        """Fill the holes of `code`, as described at `typed.Apply`."""
        template, named = _parse(code)
        rest = [argument for place, argument in enumerate(arguments) if place not in named]

        def fill(node: ast.AST) -> object:
            match node:
                case ast.Name(id=name) if name.startswith("_hole"):
                    return arguments[int(name.removeprefix("_hole"))]
                case ast.Name(id=name):
                    return self.external(name)
                case ast.Attribute(value=ast.Name(id=prefix), attr=name) if _package(prefix):
                    self.from_imports.add((_package(prefix), name))
                    return self.external(name)
            return type(node)(*(_filled(getattr(node, each), fill, rest) for each in node._fields))

        result = fill(template)
        assert isinstance(result, ast.expr)
        if keywords and isinstance(result, ast.Call):
            result.keywords += keywords
        return result


def _package(prefix: str) -> str:
    """The module from which `prefix.name` imports the name; `shim_x` is `stdlib_shim.x`."""
    if prefix.startswith("shim_"):
        return "stdlib_shim." + prefix.removeprefix("shim_")
    return _PACKAGES.get(prefix, "")


def _filled(value: object, fill: Callable[[ast.AST], object], rest: list[ast.expr]) -> object:
    if isinstance(value, list):
        parts = (rest if getattr(each, "id", "") == "_rest" else [fill(each)] for each in value)
        return [each for part in parts for each in part]
    return fill(value) if isinstance(value, ast.AST) else value


@cache
def _parse(code: str) -> tuple[ast.expr, frozenset[int]]:
    holes = [f"_hole{place}" for place in range(10)]
    named = frozenset(place for place in range(10) if f"{{{place}}}" in code)
    return ast.parse(code.format(*holes, rest="_rest"), mode="eval").body, named


def call(function: ast.expr, *arguments: ast.expr) -> ast.Call:
    return ast.Call(function, list(arguments), [])


def method(receiver: ast.expr, name: str, *arguments: ast.expr) -> ast.Call:
    return call(ast.Attribute(receiver, name, LOAD), *arguments)


def parameters(
    positional: list[ast.arg],
    defaults: Sequence[ast.expr] = (),
    keyword_only: Sequence[tuple[ast.arg, ast.expr | None]] = (),
) -> ast.arguments:
    return ast.arguments(
        posonlyargs=[],
        args=positional,
        kwonlyargs=[each for each, _ in keyword_only],
        kw_defaults=[default for _, default in keyword_only],
        defaults=list(defaults),
    )


def definition(node_class: type[ast.stmt], **fields: object) -> ast.stmt:
    """A `def` or a `class`, whose nodes gained a field in Python 3.12."""
    if "type_params" in node_class._fields:
        fields["type_params"] = []
    return node_class(**fields, lineno=1)  # type: ignore[arg-type]


def assign(target: ast.expr, value: ast.expr) -> ast.stmt:
    return ast.Assign([target], value, lineno=1)


BINARY: dict[str, ast.operator] = {
    "+": ast.Add(),
    "-": ast.Sub(),
    "*": ast.Mult(),
    "/": ast.Div(),
    "//": ast.FloorDiv(),
    "%": ast.Mod(),
    "**": ast.Pow(),
    "@": ast.MatMult(),
}
COMPARISONS: dict[str, ast.cmpop] = {
    "==": ast.Eq(),
    "!=": ast.NotEq(),
    "<": ast.Lt(),
    "<=": ast.LtE(),
    ">": ast.Gt(),
    ">=": ast.GtE(),
    "is": ast.Is(),
    "is not": ast.IsNot(),
}
