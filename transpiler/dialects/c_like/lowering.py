"""Statements and functions as C writes them."""

from transpiler.diagnostics import Diagnostic
from transpiler.dialects.lowering import DialectLowering, builtin_call
from transpiler.source import Span
from transpiler.syntax import tree
from transpiler.syntax.grammar import Match
from transpiler.syntax.lowering import Body


class CLikeLowering(DialectLowering):
    def combine(
        self, span: Span, operator: str, left: tree.Expression, right: tree.Expression
    ) -> tree.Expression:
        """Every operator but `&&` and `||` is an entry of the language's library."""
        if operator in ("and", "or"):
            return tree.Binary(span, operator, left, right)
        return builtin_call(span, operator, left, right)

    def on_single_statement(self, match: Match, statement: tree.Statement) -> Body:
        """A body without braces."""
        return [statement]

    def on_parameter(
        self, match: Match, type_: tree.TypeExpression, name: tree.Name
    ) -> tree.Parameter:
        return tree.Parameter(self.span(match), name, type_)

    def on_assignment(self, match: Match, name: tree.Name, value: tree.Expression) -> tree.Assign:
        return tree.Assign(self.span(match), name, value)

    def on_effect(self, match: Match, value: tree.Expression) -> tree.Statement:
        return tree.ExpressionStatement(self.span(match), value)

    def guarded(self, match: Match, name: tree.Name, body: Body) -> Body:
        """The body of a function that owes a value, made to fail if it runs off its end.

        These languages do not ask for proof that every path returns. A body with no `return` at
        all is left for the checker to refuse.
        """
        if not can_reach_end(body) or not _contains(body, tree.Return, through_loops=True):
            return body
        message = f"`{name.name}` may reach its end without a value, which would stop the program"
        remedy = "end every path with `return`"
        self.report(Diagnostic("missing-return", message, name.span, (), remedy, "warning"))
        brace = self.closing_brace(match)
        failure = builtin_call(brace, "<no result>", tree.Constant(brace, name.name))
        return [*body, tree.ExpressionStatement(brace, failure)]

    def closing_brace(self, match: Match) -> Span:
        return Span(self.source, match.end - 1, match.end)


def can_reach_end(body: Body) -> bool:
    return all(map(_can_be_passed, body))


def _can_be_passed(statement: tree.Statement) -> bool:
    match statement:
        case tree.Return() | tree.Break() | tree.Continue() | tree.Invalid():
            return False
        case tree.Block(body=body):
            return can_reach_end(body)
        case tree.If(branches=branches, otherwise=list(otherwise)):
            return can_reach_end(otherwise) or any(can_reach_end(each.body) for each in branches)
        case tree.While(condition=tree.Constant(value=value) | tree.Number(value=value)) if value:
            return _contains(statement.body, tree.Break, through_loops=False)
    return True


def _contains(body: Body, kind: type[tree.Statement], *, through_loops: bool) -> bool:
    pending: list[tree.Node] = list(body)
    while pending:
        node = pending.pop()
        if isinstance(node, kind):
            return True
        if isinstance(node, tree.If | tree.Branch | tree.Block) or (
            through_loops and isinstance(node, tree.While)
        ):
            pending += tree.children(node)
    return False
