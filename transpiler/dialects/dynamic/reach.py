"""Finds the calls that every run must make before it can end well."""

from collections.abc import Iterator

from transpiler.syntax import tree

EXIT = "<exit>"


def unavoidable_calls(body: list[tree.Statement]) -> dict[tree.Call, tree.Function | None]:
    """Each such call of a translated program, with the function that it is in."""
    functions = {each.name.name: each for each in body if isinstance(each, tree.Function)}
    found: dict[tree.Call, tree.Function | None] = {}
    pending: list[tree.Function | None] = [None]
    while pending:
        function = pending.pop()
        for call in _in_statements(function.body if function else body):
            found[call] = function
            if isinstance(call.function, tree.Name) and call.function.name in functions:
                pending.append(functions.pop(call.function.name))
    return found


def _in_statements(body: list[tree.Statement]) -> Iterator[tree.Call]:
    for statement in body:
        match statement:
            case tree.Function():
                continue
            case tree.Block(body=inner) | tree.DoWhile(body=inner):
                yield from _in_statements(inner)
            case tree.If(branches=[first, *_]):
                yield from _in_expression(first.condition)
            case tree.While(condition=head) | tree.For(iterable=head):
                yield from _in_expression(head)
            case _:
                yield from _in_expression(statement)
        if any(map(_leaves, tree.walk(statement))):
            return
        if isinstance(statement, tree.DoWhile):
            yield from _in_expression(statement.condition)


def _in_expression(root: tree.Node) -> Iterator[tree.Call]:
    pending = [root]
    while pending:
        node = pending.pop()
        if isinstance(node, tree.Call):
            yield node
            if isinstance(node.function, tree.BuiltinName) and node.function.name in ("and", "or"):
                pending.append(node.arguments[0])
                continue
        pending.extend(tree.children(node))


def _leaves(node: tree.Node) -> bool:
    return isinstance(node, tree.Return) or (
        isinstance(node, tree.BuiltinName) and node.name == EXIT
    )
