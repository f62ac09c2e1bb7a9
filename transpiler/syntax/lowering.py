"""Lowering of the rules that most languages share. A grammar gets them by using their names."""

from collections.abc import Mapping
from typing import Any, ClassVar, TypeVar

from transpiler.source import Span
from transpiler.syntax import limits, literals, tree
from transpiler.syntax.errors import Refusal
from transpiler.syntax.grammar import Match
from transpiler.syntax.parser import Parser
from transpiler.syntax.precedence import Item, Operand, Postfix, Precedence, Prefix

_Value = TypeVar("_Value")

Body = list[tree.Statement]
Separated = tuple[_Value, list[_Value]] | None
"""The value of `(x (comma x)*)?`."""


def listed(values: Separated[_Value]) -> list[_Value]:
    return [values[0], *values[1]] if values else []


class Lowering(Parser):
    """Each method's docstring is the shape that it expects of its rule."""

    precedence: ClassVar[Precedence]
    escapes: ClassVar[Mapping[str, str]] = literals.ESCAPES

    def combine(
        self, span: Span, operator: str, left: tree.Expression, right: tree.Expression
    ) -> tree.Expression:
        """The node for an infix operator."""
        return tree.Binary(span, operator, left, right)

    def unescaped(self, match: Match, margin: int = 0) -> str:
        """The text of a string, without `margin` characters of quotes at either end."""
        span = Span(self.source, match.start + margin, match.end - margin)
        return literals.unescape(span, self.text[span.start : span.end], self.report, self.escapes)

    def check_branches(self, match: Match, count: int) -> None:
        if count > limits.MAX_BRANCHES:
            message = f"this `if` has more than {limits.MAX_BRANCHES:,} branches"
            raise Refusal(limits.exceeded(message, self.span(match)))

    # Tokens

    def on_name(self, match: Match) -> tree.Name:
        span = Span(self.source, match.start, match.end)
        return tree.Name(span, literals.identifier(span, match.text))

    def on_number(self, match: Match) -> tree.Number:
        return literals.number(self.span(match), match.text)

    def on_plain_string(self, match: Match) -> tree.Constant:
        return tree.Constant(self.span(match), self.unescaped(match, margin=1))

    def on_constant(self, match: Match) -> tree.Constant:
        values = {"true": True, "false": False, "null": None}
        return tree.Constant(self.span(match), values[match.text])

    def on_prefix(self, match: Match) -> Prefix:
        return Prefix(match.text.rstrip(), match.start)

    def on_infix(self, match: Match) -> str:
        return match.text.strip()

    # Expressions

    def on_expression(
        self, match: Match, items: list[Item], rest: list[Any] | None
    ) -> tree.Expression:
        """`operand (infix operand)*`, where a `Postfix` may stand in place of a pair."""
        if not rest and len(items) == 1 and isinstance(items[0], Operand):
            return items[0].value
        rest = rest or []
        for step in rest:
            if isinstance(step, Postfix):
                items.append(step)
            else:
                items.append(step[0])
                items += step[1]
        if len(items) - len(rest) > limits.MAX_TERMS:
            message = f"this expression has more than {limits.MAX_TERMS:,} terms"
            remedy = "move parts of it into variables"
            raise Refusal(limits.exceeded(message, self.span(match), remedy))
        return self.precedence.fold(self.source, items, self.combine)

    def on_operand(
        self,
        match: Match,
        prefixes: list[Item],
        value: tree.Expression,
        postfixes: list[Item] | None,
    ) -> list[Item]:
        """`prefix* primary postfix*`"""
        primary = match.children[1]
        return [*prefixes, Operand(value, primary.start, primary.end), *(postfixes or ())]

    def on_call(self, match: Match, values: Separated[tree.Argument]) -> Postfix:
        """`"(" (argument (comma argument)*)? ")"`"""
        arguments = listed(values)
        return Postfix(lambda function, span: self.call(span, function, arguments), match.end)

    def call(
        self, span: Span, function: tree.Expression, arguments: list[tree.Argument]
    ) -> tree.Expression:
        """The node for a call."""
        return tree.Call(span, function, arguments)

    def on_argument(self, match: Match, *parts: Any) -> tree.Argument:
        """`(name equals)? expression`, or without the first part."""
        name = parts[0] if len(parts) > 1 else None
        return tree.Argument(self.span(match), parts[-1], name.name if name else None)

    # Statements

    def on_bare_block(self, match: Match, body: Body) -> tree.Block:
        """`"{" block_body "}"`"""
        return tree.Block(self.span(match), body)

    def on_branch(self, match: Match, condition: tree.Expression, body: Body) -> tree.Branch:
        """`"if" expression block`"""
        return tree.Branch(self.span(match), condition, body)

    def on_if_statement(
        self, match: Match, first: tree.Branch, others: list[tree.Branch], otherwise: Body | None
    ) -> tree.If:
        """`branch ("else" branch)* ("else" block)?`"""
        self.check_branches(match, 1 + len(others))
        return tree.If(self.span(match), [first, *others], otherwise)

    def on_while_loop(self, match: Match, condition: tree.Expression, body: Body) -> tree.While:
        """`"while" expression block`"""
        return tree.While(self.span(match), condition, body)

    def on_do_loop(self, match: Match, body: Body, condition: tree.Expression) -> tree.DoWhile:
        """`"do" block "while" expression`"""
        return tree.DoWhile(self.span(match), body, condition)

    def on_for_loop(
        self, match: Match, variable: tree.Name, iterable: tree.Expression, body: Body
    ) -> tree.For:
        """`"for" name "in" expression block`"""
        return tree.For(self.span(match), variable, iterable, body)

    def on_return_statement(self, match: Match, value: tree.Expression | None) -> tree.Return:
        """`"return" expression?`"""
        return tree.Return(
            Span(self.source, match.start, match.start + len(match.text.rstrip())), value
        )

    def on_break_statement(self, match: Match) -> tree.Break:
        return tree.Break(self.span(match))

    def on_continue_statement(self, match: Match) -> tree.Continue:
        return tree.Continue(self.span(match))
