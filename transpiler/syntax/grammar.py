"""The only module that runs Parsimonious: it matches one rule, and finds out why that failed.

Parsimonious reports each failed rule at or beyond `error.pos` by assigning to `error.expr` and
`error.pos`. The two watchers here stand in for that error object.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol

import parsimonious
from parsimonious.expressions import Literal, Quantifier, Regex
from parsimonious.nodes import Node

from transpiler.syntax import limits

Rule = Any
"""A Parsimonious expression."""

_SPACES = re.compile(" *")
_STRIDE = 2_000


class Match(Protocol):
    """A node of the parse tree."""

    expr: Rule
    start: int
    end: int
    children: list["Match"]

    @property
    def text(self) -> str: ...


class TooLong(Exception):
    """A statement took more than `limits.MAX_STATEMENT_STEPS`."""


class _Memo(defaultdict[int, dict[int, Any]]):
    """The packrat cache of one match. It also carries the pairs of braces to `block_body`."""

    ends: Mapping[int, int]


def _block_body(text: str, offset: int, memo: _Memo, watcher: object, grammar: Any) -> Any:
    """Everything between the `{` just matched and its `}`, left for the parser to come back to."""
    end = memo.ends.get(offset - 1)
    return None if end is None else Node(grammar["block_body"], text, offset, end - 1)


class _Budget:
    """Hears of a failure only every `_STRIDE` characters, and then weighs the cache."""

    def __init__(self, memo: _Memo, offset: int) -> None:
        self.__dict__.update(memo=memo, pos=offset + _STRIDE, expr=None)

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "pos":
            self.__dict__["pos"] = value + _STRIDE
            if sum(map(len, self.__dict__["memo"].values())) > limits.MAX_STATEMENT_STEPS:
                raise TooLong


class _Tracker:
    """Hears of every failure, and keeps the rules that failed furthest into the text."""

    def __init__(self, text: str, offset: int) -> None:
        self.text = text
        self.furthest = offset
        self.rules: list[Rule] = []
        self._rule: Rule = None

    @property
    def expr(self) -> Rule:
        return None

    @expr.setter
    def expr(self, rule: Rule) -> None:
        self._rule = rule

    @property
    def pos(self) -> int:
        return 0

    @pos.setter
    def pos(self, offset: int) -> None:
        if spaces := _SPACES.match(self.text, offset):
            offset = spaces.end()
        if offset > self.furthest:
            self.furthest, self.rules = offset, []
        if offset == self.furthest:
            self.rules.append(self._rule)


class _Token(Regex):  # type: ignore[misc]
    """A regular expression that skips the packrat cache, which costs more than matching again."""

    __slots__ = ()

    def match_core(self, text: str, offset: int, memo: _Memo, watcher: Any) -> Any:
        if found := self.re.match(text, offset):
            memo[0][offset] = None  # For the budget to count.
            return Node(self, text, offset, found.end())
        if offset >= watcher.pos:
            watcher.expr = self
            watcher.pos = offset
        return None


class Grammar:
    """A `.peg` file, compiled on first use. It may use the ready-made rule `block_body`.

    `words` says what to call a rule or a literal after "expected"; others go unmentioned. Keep
    negative lookaheads inside regular expressions, or they will move the place of an error.
    """

    def __init__(self, path: Path, words: Mapping[str, str]) -> None:
        self._path = path
        self._words = words

    @cached_property
    def rules(self) -> Mapping[str, Rule]:
        text = self._path.read_text(encoding="utf-8")
        rules: Mapping[str, Rule] = parsimonious.Grammar(text, block_body=_block_body)
        for rule in reachable(rules):
            # A run of plain tokens has no failure in it for the budget to hear of.
            if isinstance(rule, Quantifier) and rule.max > limits.MAX_STATEMENT_STEPS:
                rule.max = limits.MAX_STATEMENT_STEPS
            elif isinstance(rule, Regex):
                _prefer_standard_engine(rule)
                rule.__class__ = _Token
        return rules

    def match(self, rule: str, text: str, offset: int, ends: Mapping[int, int]) -> Match | None:
        memo = _Memo(dict)
        memo.ends = ends
        match: Match | None = self.rules[rule].match_core(text, offset, memo, _Budget(memo, offset))
        return match

    def diagnose(
        self, rule: str, text: str, offset: int, ends: Mapping[int, int]
    ) -> tuple[int, frozenset[str]]:
        """Repeat a failed match slowly, to learn how far it got and which rules failed there."""
        memo = _Memo(dict)
        memo.ends = ends
        tracker = _Tracker(text, offset)
        self.rules[rule].match_core(text, offset, memo, tracker)
        failed = {r.name or (r.literal if isinstance(r, Literal) else "") for r in tracker.rules}
        return tracker.furthest, frozenset(failed)

    def expected(self, failed: frozenset[str]) -> tuple[str, ...]:
        """The words for some rules. Where a whole operand or type would do, its parts go unsaid."""
        words = [words for name, words in self._words.items() if name in failed]
        if failed & {"operand", "primary", "type"}:
            words = [word for word in words if word != self._words.get("name")]
        return tuple(dict.fromkeys(words))


def _prefer_standard_engine(rule: Rule) -> None:
    """Match with `re` where that means the same.

    Given ` *->`, Parsimonious's `regex` first searches the whole rest of the text for `->`, which
    makes parsing quadratic. It is kept for its idea of a letter, which leaves out `²`.
    """
    if not re.search(r"\\[wWpP]", rule.re.pattern):
        rule.re = re.compile(rule.re.pattern, rule.re.flags & (re.I | re.M | re.S | re.X))


def reachable(rules: Mapping[str, Rule]) -> Iterator[Rule]:
    """Every rule and every unnamed part of one, once each."""
    seen, pending = set(), list(rules.values())
    while pending:
        rule = pending.pop()
        if id(rule) not in seen:
            seen.add(id(rule))
            pending += getattr(rule, "members", ())
            yield rule
