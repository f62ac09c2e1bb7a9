"""The source of `stdlib_shim`, cut into definitions, with what each of their names refers to."""

import ast
import builtins
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import stdlib_shim

_HOMES = {name: module for module, names in stdlib_shim.EXPORTS.items() for name in names.split()}
_FUNCTIONS = ast.FunctionDef | ast.Lambda
_COMPREHENSIONS = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


class Target(NamedTuple):
    """What a global name means: something of a module, or with no `name` what `import` binds."""

    module: str
    name: str = ""

    @property
    def is_helper(self) -> bool:
        return self.package == "stdlib_shim"

    @property
    def package(self) -> str:
        return self.module.partition(".")[0]

    @property
    def value(self) -> "Target":
        """The same for `import a.b` as for `import a`."""
        return self if self.name else Target(self.package)


class Reference(NamedTuple):
    """A global name in a definition. `start` counts the bytes of the module's source."""

    start: int
    spelling: str
    target: Target
    # The local names at that place.
    hidden: frozenset[str]


@dataclass
class Definition:
    """A top-level statement with the comments above it."""

    node: ast.stmt
    names: set[str]
    start: int
    end: int
    references: list[Reference] = field(default_factory=list)
    # Imports of other helpers from inside a function, each with what must stand in its place.
    inner_imports: list[tuple[int, int, str]] = field(default_factory=list)


def is_helper_import(node: ast.AST) -> bool:
    return isinstance(node, ast.ImportFrom) and Target(node.module or "").is_helper


def imported_names(node: ast.AST) -> dict[str, Target]:
    """The names that an import statement binds."""
    if isinstance(node, ast.Import):
        return dict(map(_imported_module, node.names))
    if isinstance(node, ast.ImportFrom):
        return {a.asname or a.name: _origin(node.module or "", a.name) for a in node.names}
    return {}


def _imported_module(alias: ast.alias) -> tuple[str, Target]:
    parent, _, last = alias.name.rpartition(".")
    if alias.asname and parent:
        return alias.asname, Target(parent, last)
    return alias.asname or alias.name.partition(".")[0], Target(alias.name)


def _origin(module: str, name: str) -> Target:
    if module == "stdlib_shim":
        module = f"stdlib_shim.{_HOMES[name]}"
    if not Target(module).is_helper:
        return Target(module, name)
    return shim_module(module).imports.get(name, Target(module, name))


def bound_names(nodes: Sequence[ast.AST]) -> set[str]:
    """The names that this code binds in its own scope."""
    names: set[str] = set()
    declared: set[str] = set()
    pending: list[ast.AST] = list(nodes)
    while pending:
        match node := pending.pop():
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                names.add(name)
                continue
            case ast.Lambda():
                continue
            case ast.comprehension():
                pending += [node.iter, *node.ifs]
                continue
            case ast.Name(id=name, ctx=ast.Store()):
                names.add(name)
            case ast.ExceptHandler(name=str(name)) | ast.MatchAs(name=str(name)):
                names.add(name)
            case ast.MatchStar(name=str(name)):
                names.add(name)
            case ast.Global():
                declared.update(node.names)
            case ast.Import() | ast.ImportFrom() if not is_helper_import(node):
                names.update(imported_names(node))
        pending += ast.iter_child_nodes(node)
    return names - declared


class ShimModule:
    def __init__(self, name: str) -> None:
        self.name = name
        path = files(stdlib_shim) / f"{name.partition('.')[2]}.py"
        self.source = path.read_text(encoding="utf-8").encode()
        self._line_starts = [0, 0, *(each.end() for each in re.finditer(b"\n", self.source))]
        tree = ast.parse(self.source)
        self._body = tree.body[ast.get_docstring(tree) is not None :]
        self.imports = {n: t for node in self._body for n, t in imported_names(node).items()}
        self._own_names = bound_names(self._body) - self.imports.keys()
        self._definitions: list[Definition] | None = None

    @property
    def definitions(self) -> list[Definition]:
        # Not made with the module, since imports inside functions may form a cycle.
        if self._definitions is None:
            nodes = (each for each in self._body if not imported_names(each))
            self._definitions = list(map(self._definition, nodes))
        return self._definitions

    def _definition(self, node: ast.stmt) -> Definition:
        line = min(each.lineno for each in (node, *getattr(node, "decorator_list", ())))
        while line > 1 and self.source.startswith(b"#", self._line_starts[line - 1]):
            line -= 1
        end = self._line_starts[(node.end_lineno or line) + 1]
        result = Definition(node, bound_names([node]), self._line_starts[line], end)
        inner: dict[str, Target] = {}
        for parent in ast.walk(node):
            for suite in (getattr(parent, each, None) for each in ("body", "orelse")):
                for each in filter(is_helper_import, suite if isinstance(suite, list) else ()):
                    inner |= imported_names(each)
                    result.inner_imports.append(self._removal(each, suite or []))
        for start, name, hidden in self._global_names(node, frozenset()):
            if target := inner.get(name) or self._meaning(name):
                result.references.append(Reference(start, name, target, hidden))
        return result

    def _removal(self, node: ast.stmt, suite: list[ast.stmt]) -> tuple[int, int, str]:
        if node is suite[-1]:
            return self._start(node), self._end(node), "pass"
        rest = re.compile(rb"\s*").match(self.source, self._end(node))
        return self._start(node), rest.end() if rest else self._end(node), ""

    def _meaning(self, name: str) -> Target | None:
        if name in self._own_names:
            return Target(self.name, name)
        is_builtin = hasattr(builtins, name) and not name.startswith("__")
        return self.imports.get(name, Target("builtins", name) if is_builtin else None)

    def _start(self, node: ast.stmt | ast.expr) -> int:
        return self._line_starts[node.lineno] + node.col_offset

    def _end(self, node: ast.stmt | ast.expr) -> int:
        return self._line_starts[node.end_lineno or 0] + (node.end_col_offset or 0)

    def _words(self, node: ast.stmt | ast.expr) -> Iterator[tuple[int, str]]:
        """Each word of the node's text that is not an attribute."""
        pattern = re.compile(rb"(?<![.\w])[A-Za-z_]\w*")
        for word in pattern.finditer(self.source, self._start(node), self._end(node)):
            yield word.start(), word[0].decode()

    def _global_names(
        self, node: ast.AST, hidden: frozenset[str], members: frozenset[str] = frozenset()
    ) -> Iterator[tuple[int, str, frozenset[str]]]:
        """`members` are the names of the class whose body holds `node`."""
        local = hidden | members
        for start, name in self._names_spelled_by(node):
            if name not in local:
                yield start, name, local
        if isinstance(node, _COMPREHENSIONS):
            hidden |= bound_names([each.target for each in node.generators])
        body: list[ast.AST] = []
        if isinstance(node, _FUNCTIONS | ast.ClassDef):
            body = [*node.body] if isinstance(node.body, list) else [node.body]
        for child in ast.iter_child_nodes(node):
            if child not in body:
                yield from self._global_names(child, hidden, members)
        if isinstance(node, _FUNCTIONS):
            arguments = {each.arg for each in ast.walk(node.args) if isinstance(each, ast.arg)}
            hidden |= arguments | bound_names(body)
        members = frozenset()
        for child in body:
            bound = frozenset(bound_names([child]) if isinstance(node, ast.ClassDef) else ())
            own = {start for start, _ in self._names_bound_by(child)} if bound else set()
            yield from (e for e in self._global_names(child, hidden, members) if e[0] not in own)
            # An annotation alone binds nothing.
            members |= bound if getattr(child, "value", True) else frozenset()

    def _names_bound_by(self, node: ast.AST) -> Iterator[tuple[int, str]]:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield next(each for each in self._words(node) if each[1] == node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                yield from self._words(target)

    def _names_spelled_by(self, node: ast.AST) -> Iterator[tuple[int, str]]:
        if isinstance(node, ast.Name):
            yield self._start(node), node.id
        elif isinstance(node, ast.Global):
            yield from self._words(node)
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield from self._names_bound_by(node)
        annotation = getattr(node, "annotation", None) or getattr(node, "returns", None)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("TypeVar", "cast"):
            annotation = node.args[0]
        if annotation and "Literal" not in ast.unparse(annotation):
            for each in ast.walk(annotation):
                if isinstance(each, ast.Constant) and isinstance(each.value, str):
                    yield from self._words(each)


@cache
def shim_module(name: str) -> ShimModule:
    return ShimModule(name)
