"""The functions that are defined so far, and what their names mean at this point of the run.

A body's names are looked up when it is called. The top level runs in order, so what exists at
each call is known. Where two calls would find different things, the function gets two versions.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from transpiler.syntax import tree


class _Mentions(NamedTuple):
    variables: frozenset[str]
    functions: frozenset[str]


class Functions:
    def __init__(self, top_level_variables: set[str]) -> None:
        self.current: dict[str, tree.Function] = {}
        self.versions: dict[tree.Function, list[tree.Function]] = defaultdict(list)
        self._variables = top_level_variables
        self._mentions: dict[tree.Function, _Mentions] = {}
        self._by_meaning: dict[Hashable, tree.Function] = {}
        self._counts: Counter[str] = Counter()

    def define(self, definition: tree.Function) -> None:
        self.current[definition.name.name] = definition

    def version(self, definition: tree.Function, is_apart: bool) -> tuple[tree.Function, bool]:
        """The version for a call made now, and whether it is new and still needs its body.

        Calls that are set apart never share one with the others, nor their parameters' types.
        """
        meaning = definition, is_apart, frozenset(self._meanings(definition))
        if known := self._by_meaning.get(meaning):
            return known, False
        name = definition.name.name
        self._counts[name] += 1
        # What follows a space keeps names apart, and is not shown.
        own = name if self._counts[name] == 1 else f"{name} {self._counts[name]}"
        parameters = [tree.Parameter(each.span, each.name) for each in definition.parameters]
        new = tree.Function(
            definition.span, tree.Name(definition.name.span, own), parameters, None, []
        )
        self._by_meaning[meaning] = new
        self.versions[definition].append(new)
        return new, True

    def _meanings(self, root: tree.Function) -> Iterator[tuple[tree.Function, frozenset[str]]]:
        """Each function that a call may lead to, with the top-level variables that it finds."""
        seen, pending = {root}, [root]
        while pending:
            function = pending.pop()
            if function not in self._mentions:
                self._mentions[function] = _mentions(function)
            variables, called = self._mentions[function]
            yield function, variables & self._variables
            callees = {self.current[name] for name in called if name in self.current} - seen
            seen |= callees
            pending += callees


def _mentions(function: tree.Function) -> _Mentions:
    called: set[str] = set()

    def variables(node: tree.Node) -> set[str]:
        match node:
            case tree.Name(name=name):
                return {name}
            case tree.Call(function=tree.Name(name=name), arguments=arguments):
                called.add(name)
                return set().union(*map(variables, arguments))
            case tree.Field(value=value):
                return variables(value)
            case tree.For(variable=variable, iterable=iterable, body=body):
                return variables(iterable) | (in_block(body) - {variable.name})
            case tree.Branch() | tree.While():
                return variables(node.condition) | in_block(node.body)
            case tree.If(branches=branches, otherwise=otherwise):
                return in_block(otherwise or []).union(*map(variables, branches))
        return set().union(*map(variables, tree.children(node)))

    def in_block(body: list[tree.Statement]) -> set[str]:
        found: set[str] = set()
        for statement in reversed(body):
            if isinstance(statement, tree.Let) and statement.value:
                found = (found - {statement.name.name}) | variables(statement.value)
            else:
                found |= variables(statement)
        return found

    free = in_block(function.body) - {each.name.name for each in function.parameters}
    return _Mentions(frozenset(free), frozenset(called))
