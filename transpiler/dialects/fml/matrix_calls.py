"""Tells a function's calls with matrices from its calls with scalars, before types are known.

A function that gets both needs a helper for each operator, which is slow in a loop. Compiled once
for each, it has plain operators. A wrong guess only costs speed: the checker finds the real types.
"""

from collections.abc import Callable, Iterable

from transpiler.syntax import tree

_ARITHMETIC = {"+", "-", "*", "/", "**"}
_KEEP_A_MATRIX = _ARITHMETIC | {"prefix -", "prefix +", "abs"}
_GIVE_A_MATRIX = {"[;]", "[i, :]", "[:, i]", "[:, :]", "[:]", "shape", "transp", "transpose"}


class MatrixCalls:
    def __init__(self, module: tree.Module, in_loops: set[tree.Node]) -> None:
        functions = [each for each in module.body if isinstance(each, tree.Function)]
        hot = _callees(in_loops.union(*map(tree.walk, functions)))
        self._worth_it = hot & _calculating(functions)
        self._variables: set[str] = set()
        self._gives_matrix: dict[str, bool] = {}

    def note_assignment(self, name: str, value: tree.Expression) -> None:
        (self._variables.add if self._is_matrix(value) else self._variables.discard)(name)

    def callee(
        self,
        definition: tree.Function,
        arguments: list[tree.Argument],
        version_of: Callable[[bool], tree.Function],
    ) -> tree.Function:
        """The version for a call. `version_of` is told whether to set the call apart."""
        names = [each.name.name for each in definition.parameters]
        given = {name for name, a in zip(names, arguments, strict=True) if self._is_matrix(a.value)}
        outer, self._variables = self._variables, self._variables.difference(names) | given
        version = version_of(bool(given) and definition.name.name in self._worth_it)
        if version.body and version.name.name not in self._gives_matrix:
            results = (n.value for n in tree.walk(version) if isinstance(n, tree.Return))
            self._gives_matrix[version.name.name] = any(map(self._is_matrix, results))
        self._variables = outer
        return version

    def _is_matrix(self, node: tree.Expression | None) -> bool:
        match node:
            case tree.Name(name=name):
                return name in self._variables
            case tree.Call(function=tree.BuiltinName(name=name)) if name not in _KEEP_A_MATRIX:
                return name in _GIVE_A_MATRIX
            case tree.Call(function=tree.Name(name=name)) if name in self._gives_matrix:
                return self._gives_matrix[name]
            case tree.Call(arguments=arguments):
                return any(self._is_matrix(each.value) for each in arguments)
        return False


def _callees(nodes: Iterable[tree.Node]) -> set[str]:
    functions = (each.function for each in nodes if isinstance(each, tree.Call))
    return {each.name for each in functions if isinstance(each, tree.Name)}


def _calculating(functions: list[tree.Function]) -> set[str]:
    """The functions that do arithmetic, or call an earlier one that does."""
    found: set[str] = set()
    for function in functions:
        nodes = list(tree.walk(function))
        operators = {each.operator for each in nodes if isinstance(each, tree.Binary)}
        if operators & _ARITHMETIC or found & _callees(nodes):
            found.add(function.name.name)
    return found
