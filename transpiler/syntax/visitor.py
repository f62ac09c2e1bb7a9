"""Turns a parse tree into values from the leaves up, skipping all that carries no meaning."""

from collections.abc import Callable, Mapping
from typing import Any

from parsimonious.expressions import Lookahead, OneOf, Quantifier, Sequence

from transpiler.syntax.grammar import Match, Rule, reachable

Step = Callable[[Any, Match], Any]


class Plan:
    """For each rule of a grammar, a function that gives the value of one of its matches.

    The value of a rule `x` is what the visitor's method `on_x(match, *parts)` returns. The parts
    are the values of the rule's members, without those that have no method anywhere inside them,
    such as punctuation. Where there is no method:

    - a sequence gives its only part, or a tuple of several;
    - a choice gives the value of the alternative that matched;
    - `x?` gives a value or None, and `x*` and `x+` give a list.
    """

    def __init__(self, rules: Mapping[str, Rule], visitor: type) -> None:
        everything = list(reachable(rules))
        self._methods = {
            id(rule): getattr(visitor, f"on_{rule.name}")
            for rule in everything
            if hasattr(visitor, f"on_{rule.name}")
        }
        self._meaningful = self._with_methods_inside(everything)
        self.steps: dict[int, Step] = {}
        for rule in everything:
            self.steps[id(rule)] = self._step(rule)

    def _with_methods_inside(self, rules: list[Rule]) -> set[int]:
        parents: dict[int, list[int]] = {}
        for rule in rules:
            if not isinstance(rule, Lookahead):
                for member in getattr(rule, "members", ()):
                    parents.setdefault(id(member), []).append(id(rule))
        found, pending = set(), list(self._methods)
        while pending:
            if (key := pending.pop()) not in found:
                found.add(key)
                pending += parents.get(key, ())
        return found

    def _step(self, rule: Rule) -> Step:
        method: Callable[..., Any] | None = self._methods.get(id(rule))
        members = () if isinstance(rule, Lookahead) else getattr(rule, "members", ())
        parts = [(i, id(part)) for i, part in enumerate(members) if id(part) in self._meaningful]
        if not parts:
            return method or (lambda visitor, match: None)
        if isinstance(rule, Sequence):
            return self._sequence(parts, method)
        inner = self._choice() if isinstance(rule, OneOf) else self._repetition(rule)
        if method is None:
            return inner
        return lambda visitor, match: method(visitor, match, inner(visitor, match))

    def _sequence(self, parts: list[tuple[int, int]], method: Callable[..., Any] | None) -> Step:
        steps = self.steps
        if method is None and len(parts) == 1:
            [(index, key)] = parts
            return lambda visitor, match: steps[key](visitor, match.children[index])

        def step(visitor: Any, match: Match) -> Any:
            children, values = match.children, []
            for index, key in parts:
                values.append(steps[key](visitor, children[index]))
            return tuple(values) if method is None else method(visitor, match, *values)

        return step

    def _choice(self) -> Step:
        steps = self.steps

        def step(visitor: Any, match: Match) -> Any:
            child = match.children[0]
            return steps[id(child.expr)](visitor, child)

        return step

    def _repetition(self, rule: Quantifier) -> Step:
        steps, key = self.steps, id(rule.members[0])

        def optional(visitor: Any, match: Match) -> Any:
            return steps[key](visitor, match.children[0]) if match.children else None

        def repeated(visitor: Any, match: Match) -> Any:
            return [steps[key](visitor, c) for c in match.children] if match.children else []

        return optional if rule.max == 1 else repeated
