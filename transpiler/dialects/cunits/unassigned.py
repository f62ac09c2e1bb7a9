"""Reads that are certain to find no value. Where it depends on the path, the run decides."""

from collections.abc import Iterator

from transpiler.diagnostics import Diagnostic, Label
from transpiler.syntax import tree


def refuse_reads_without_a_value(body: list[tree.Statement]) -> Iterator[Diagnostic]:
    """The errors. Their declarations become invalid, so that the checker does not warn too."""
    for place, statement in enumerate(body):
        if isinstance(statement, tree.Let) and statement.value is None:
            name = statement.name
            if read := _read_before_any_assignment(name.name, body[place + 1 :]):
                message = f"`{name.name}` has no value here"
                labels = (Label(name.span, "declared without a value"),)
                body[place] = tree.Invalid(statement.span, [name.name])
                yield Diagnostic("unassigned", message, read.span, labels, "assign it first")


def _read_before_any_assignment(name: str, body: list[tree.Statement]) -> tree.Name | None:
    for statement in body:
        nodes = list(tree.walk(statement))
        unread = {_not_read(each) for each in nodes if isinstance(each, tree.Call)}
        uses = [n for n in nodes if isinstance(n, tree.Name) and n.name == name]
        if any(_may_set(each, name) for each in nodes):
            return None
        if reads := [each for each in uses if each not in unread]:
            return min(reads, key=lambda each: each.span.start)
    return None


def _not_read(call: tree.Call) -> tree.Expression:
    """A function's name is no variable, and `type` needs no value."""
    is_type = isinstance(call.function, tree.BuiltinName) and call.function.name == "type"
    return call.arguments[0].value if is_type else call.function


def _may_set(node: tree.Node, name: str) -> bool:
    match node:
        case tree.Assign(target=tree.Name() as target) | tree.Let(name=target):
            return target.name == name
    return isinstance(node, tree.Invalid)
