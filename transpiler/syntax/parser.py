"""The driver that every front end extends. It reads a program one statement at a time.

A grammar matches a block as `"{" block_body "}"` without looking inside, and the driver comes
back for the statements there. So memory is bounded by the longest single statement, nested blocks
are never matched twice, and an error costs only the statement that it is in.
"""

import re
from bisect import bisect_left
from contextlib import suppress
from functools import cache
from typing import Any, ClassVar, Self, cast

from transpiler.diagnostics import Diagnostic
from transpiler.source import Source, Span
from transpiler.syntax import limits, recovery, tree
from transpiler.syntax.comments import Comments
from transpiler.syntax.errors import Failure, Refusal, unexpected
from transpiler.syntax.grammar import Grammar, Match, TooLong
from transpiler.syntax.scanner import Lexicon, Scan, scan
from transpiler.syntax.visitor import Plan


class _TooManyErrors(Exception):
    pass


class Parser:
    """Subclasses set `grammar` and `lexicon`, and have a method `on_x` for a rule `x` (see `Plan`).

    The grammar's rule `statement` matches one statement and whatever must end it. Its value is a
    `tree.Statement`, a list of them, or None.
    """

    grammar: ClassVar[Grammar]
    lexicon: ClassVar[Lexicon] = Lexicon()
    separators: ClassVar[re.Pattern[str]] = re.compile(r"[\s;]*")
    """What is skipped between statements."""

    def __init__(self, source: Source, scanned: Scan) -> None:
        self.source = source
        self.text = scanned.text
        self.comments = Comments(scanned.comments)
        self._scan = scanned
        self._diagnostics = list(scanned.faults)
        self._fault_offsets = [fault.span.start for fault in scanned.faults]
        self._visited_blocks: set[int] = set()
        self._block_depth = 0
        self._steps = _plan(self.grammar, cast(type, type(self))).steps

    @classmethod
    def parse(cls, source: Source) -> tuple[tree.Module, list[Diagnostic]]:
        """The tree, with an `Invalid` for each faulty statement, and the errors in source order."""
        whole = Span(source, 0, len(source.text))
        try:
            parser = cls._for(source)
        except Refusal as refusal:
            return tree.Module(whole, [tree.Invalid(whole)]), [refusal.diagnostic]
        try:
            parser._check_error_count()
            body = parser.statements(0, whole.end)
        except _TooManyErrors:
            body = [tree.Invalid(whole)]
        return tree.Module(whole, body), parser._report_in_order()

    @classmethod
    def parse_rule(cls, source: Source, rule: str) -> tuple[Any, list[Diagnostic]]:
        """The value of a `rule` that matches all of the source, or None if there are errors."""
        try:
            parser = cls._for(source)
        except Refusal as refusal:
            return None, [refusal.diagnostic]
        value = None
        if not parser._diagnostics:
            start = min(recovery.skip_blank(parser.text, 0), len(source.text))
            with suppress(_TooManyErrors):
                value, _ = parser._read(rule, start, len(source.text))
        return None if parser._diagnostics else value, parser._report_in_order()

    @classmethod
    def _for(cls, source: Source) -> Self:
        return cls(source, scan(source, cls.lexicon))

    # What a language may refine

    def explain(self, failure: Failure) -> Diagnostic:
        """The error for a statement that the grammar does not match."""
        return unexpected(failure)

    def declared_names(self, statement: str) -> list[str]:
        """The names that the text of a faulty statement was probably meant to declare."""
        return []

    def has_statement_blocks(self, statement: str) -> bool:
        """Whether the braces in a faulty statement hold statements, to be searched for errors."""
        return True

    # What a lowering uses

    def span(self, match: Match) -> Span:
        return Span(self.source, match.start, match.end)

    def report(self, diagnostic: Diagnostic) -> None:
        """Record a finding and go on. To give up on the statement, raise `Refusal` instead."""
        self._diagnostics.append(diagnostic)
        self._check_error_count()

    def on_block_body(self, match: Match) -> list[tree.Statement]:
        return self._block(match.start, match.end)

    def statements(self, start: int, end: int) -> list[tree.Statement]:
        """The statements and comments between two offsets."""
        body: list[tree.Statement] = []
        offset, previous = start, None
        while True:
            gap = self.separators.match(self.text, offset, end)
            first = gap.end() if gap else offset
            body += self.comments.claim(offset, first, previous)
            if first >= end:
                return body
            value, offset = self._read("statement", first, end)
            # Spaces at the end of a statement may be a trailing comment.
            while offset > first + 1 and self.text[offset - 1] in " \n":
                offset -= 1
            previous = offset
            body += self.comments.claim(first, offset)
            if value is not None:
                body += value if isinstance(value, list) else [value]

    # Reading one statement

    def _block(self, start: int, end: int) -> list[tree.Statement]:
        self._visited_blocks.add(start)
        self._block_depth += 1
        try:
            return self.statements(start, end)
        finally:
            self._block_depth -= 1

    def _read(self, rule: str, start: int, limit: int) -> tuple[Any, int]:
        """The value of `rule` at `start` and its end; after an error, an `Invalid` and its end."""
        reached = start
        try:
            match = self.grammar.match(rule, self.text, start, self._scan.ends)
            if match is None:
                return self._recover_from_mismatch(rule, start, limit)
            reached = match.end - 1
            value = self._steps[id(match.expr)](self, match)
            if not self._block_depth and match.end - start > limits.MAX_TREE_DEPTH:
                _check_depth(value)
            return value, min(match.end, limit)
        except Refusal as refusal:
            error = refusal.diagnostic
        except TooLong:
            remedy = "split it up, or read the data from a file"
            error = limits.exceeded("this statement is too long", self._at(start), remedy)
        except RecursionError:
            error = _too_deep(self._at(start))
        self.report(error)
        end, blocks = recovery.skip_statement(self.source, self._scan, start, reached, limit)
        return self._invalid(start, end, blocks), end

    def _recover_from_mismatch(self, rule: str, start: int, limit: int) -> tuple[tree.Invalid, int]:
        offset, rules = self.grammar.diagnose(rule, self.text, start, self._scan.ends)
        offset = min(offset, len(self.source.text))
        end, blocks = recovery.skip_statement(self.source, self._scan, start, offset, limit)
        if end < offset:
            # The statement was cut short, and the next line is not to blame for that.
            offset = end
        if not self._has_fault(start, max(end, offset + 1), blocks):
            bracket = recovery.open_bracket(self._scan, start, offset)
            expected = self.grammar.expected(rules)
            failure = Failure(self.source, self.text, start, offset, rules, expected, bracket)
            self.report(self._error(failure))
        return self._invalid(start, end, blocks), end

    def _error(self, failure: Failure) -> Diagnostic:
        if failure.offset in self._scan.strays:
            message = f"this `{failure.found}` closes nothing"
            remedy = "remove it, or add the bracket that opens it"
            return Diagnostic("unmatched-bracket", message, failure.span, remedy=remedy)
        return self.explain(failure)

    def _has_fault(self, start: int, end: int, blocks: list[int]) -> bool:
        """Whether the scanner has already reported this statement, outside its blocks."""
        offsets, ends = self._fault_offsets, self._scan.ends
        return any(
            not any(block < offset < ends[block] for block in blocks)
            for offset in offsets[bisect_left(offsets, start) : bisect_left(offsets, end + 1)]
        )

    def _invalid(self, start: int, end: int, blocks: list[int]) -> tree.Invalid:
        statement = self.text[start:end].rstrip()
        if self.has_statement_blocks(statement):
            for brace in blocks:
                if brace + 1 not in self._visited_blocks:
                    self._block(brace + 1, self._scan.ends[brace] - 1)
        span = Span(self.source, start, start + len(statement))
        return tree.Invalid(span, self.declared_names(statement))

    def _at(self, offset: int) -> Span:
        return Span(self.source, offset, offset + 1)

    def _check_error_count(self) -> None:
        if len(self._diagnostics) > limits.MAX_ERRORS:
            raise _TooManyErrors

    def _report_in_order(self) -> list[Diagnostic]:
        found = sorted(self._diagnostics, key=lambda diagnostic: diagnostic.span.start)
        if len(found) > limits.MAX_ERRORS:
            message = f"stopped after {limits.MAX_ERRORS} syntax errors"
            found[limits.MAX_ERRORS :] = [limits.exceeded(message, found[limits.MAX_ERRORS].span)]
        return found


@cache
def _plan(grammar: Grammar, parser: type) -> Plan:
    return Plan(grammar.rules, parser)


def _check_depth(value: tree.Node | list[tree.Node] | None) -> None:
    level = value if isinstance(value, list) else [value] if value else []
    for _ in range(limits.MAX_TREE_DEPTH):
        level = [child for node in level for child in tree.children(node)]
        if not level:
            return
    raise Refusal(_too_deep(level[0].span))


def _too_deep(span: Span) -> Diagnostic:
    remedy = "move parts of it into variables"
    return limits.exceeded("this expression is nested too deeply", span, remedy)
