"""Facts read off the syntax before checking. They go by name, so they err on the safe side."""

from transpiler.checker.context import Checker
from transpiler.syntax import tree


def _changed_name(node: tree.Node) -> str | None:
    if not isinstance(node, tree.Assign | tree.AssignExpression):
        return None
    target = node.target
    while isinstance(target, tree.Index | tree.Field):
        target = target.value
    return target.name if isinstance(target, tree.Name) else None


def changed_names(root: tree.Node) -> set[str]:
    return set(filter(None, map(_changed_name, tree.walk(root))))


def survey(checker: Checker, module: tree.Module) -> None:
    # Each node goes with the parameters and outermost locals that its function declares.
    pending: list[tuple[tree.Node, set[str] | None]] = [(module, None)]
    while pending:
        node, own_names = pending.pop()
        if isinstance(node, tree.Function | tree.Lambda):
            own_names = {each.name.name for each in node.parameters}
            own_names |= _declared_before_any_change(node.body)
        elif isinstance(node, tree.Let) and node.value is None:
            checker.late_names.add(node.name.name)
        elif name := _changed_name(node):
            checker.changed_names.add(name)
            if own_names is not None and name not in own_names:
                checker.names_changed_by_functions.add(name)
            assert isinstance(node, tree.Assign | tree.AssignExpression)
            if isinstance(node.target, tree.Name) and not getattr(node, "operator", None):
                checker.rebound_names.add(name)
        pending.extend((child, own_names) for child in tree.children(node))


def _declared_before_any_change(body: list[tree.Statement]) -> set[str]:
    declared: set[str] = set()
    changed: set[str] = set()
    lets = [place for place, statement in enumerate(body) if isinstance(statement, tree.Let)]
    for statement in body[: lets[-1] + 1] if lets else ():
        if not isinstance(statement, tree.Let):
            changed |= changed_names(statement)
        elif statement.name.name not in changed:
            declared.add(statement.name.name)
    return declared
