"""Builds the tree of a flat run of operands and operators, from a table of precedence."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, NamedTuple

from transpiler.source import Source, Span
from transpiler.syntax import tree

Fixity = Literal["left", "right", "chain", "prefix", "postfix"]


class Operand(NamedTuple):
    """An expression and its extent, which unlike its span includes any parentheses around it."""

    value: tree.Expression
    start: int
    end: int


class Prefix(NamedTuple):
    spelling: str
    start: int


class Postfix(NamedTuple):
    """A call, an index, a cast or the like. `apply` is given the operand and the whole span."""

    apply: Callable[[tree.Expression, Span], tree.Expression]
    end: int
    spelling: str = ""
    """Its entry in the table. Without one it binds tighter than any operator."""


Item = Operand | Prefix | Postfix | str
"""A string is an infix operator."""

Combine = Callable[[Span, Any, tree.Expression, tree.Expression], tree.Expression]


class _Operator(NamedTuple):
    level: int
    fixity: Fixity
    name: Any


class Precedence:
    """`levels` go from loosest to tightest, each a fixity and spellings separated by spaces.

    `names` gives the tree's operator for each spelling that differs from it.
    """

    def __init__(self, *levels: tuple[Fixity, str], names: Mapping[str, str] | None = None) -> None:
        self._prefix: dict[str, _Operator] = {}
        self._other = {"": _Operator(len(levels), "postfix", "")}
        for level, (fixity, spellings) in enumerate(levels):
            table = self._prefix if fixity == "prefix" else self._other
            for spelling in spellings.split():
                table[spelling] = _Operator(level, fixity, (names or {}).get(spelling, spelling))

    def fold(
        self, source: Source, items: Iterable[Item], combine: Combine = tree.Binary
    ) -> tree.Expression:
        """`combine` makes the node of an infix operator that is not part of a chain."""
        stacks = _Stacks(source, combine)
        for item in items:
            if isinstance(item, Operand):
                stacks.operands.append(item)
            elif isinstance(item, str):
                operator = self._other[item]
                stacks.reduce(operator.level + (operator.fixity != "left"))
                stacks.operators.append((operator, 0))
            elif isinstance(item, Prefix):
                stacks.operators.append((self._prefix[item.spelling], item.start))
            else:
                stacks.reduce(self._other[item.spelling].level)
                value, start, _ = stacks.operands.pop()
                applied = item.apply(value, Span(source, start, item.end))
                stacks.operands.append(Operand(applied, start, item.end))
        stacks.reduce(0)
        return stacks.operands[0].value


class _Stacks:
    """The two stacks of the shunting-yard algorithm."""

    def __init__(self, source: Source, combine: Combine) -> None:
        self.operands: list[Operand] = []
        self.operators: list[tuple[_Operator, int]] = []
        self._source = source
        self._combine = combine

    def reduce(self, level: int) -> None:
        """Apply the waiting operators that bind at least as tightly as `level`."""
        while self.operators and self.operators[-1][0].level >= level:
            operator, start = self.operators.pop()
            if operator.fixity == "chain":
                self._reduce_chain(operator)
                continue
            right, _, end = self.operands.pop()
            value: tree.Expression
            if operator.fixity == "prefix":
                value = tree.Unary(Span(self._source, start, end), operator.name, right)
            else:
                left, start, _ = self.operands.pop()
                value = self._combine(Span(self._source, start, end), operator.name, left, right)
            self.operands.append(Operand(value, start, end))

    def _reduce_chain(self, last: _Operator) -> None:
        names = [last.name]
        while self.operators and self.operators[-1][0].level == last.level:
            names.append(self.operators.pop()[0].name)
        links = self.operands[-len(names) - 1 :]
        span = Span(self._source, links[0].start, links[-1].end)
        chain = tree.Comparison(span, names[::-1], [link.value for link in links])
        self.operands[-len(links) :] = [Operand(chain, span.start, span.end)]
