"""Facts read off the syntax before checking. They go by name, so they err on the safe side."""

from transpiler.checker.context import Checker
from transpiler.syntax import tree


def _changed_name(node: tree.Node) -> str | None:
    match node:
        case tree.Assign(target=target) | tree.AssignExpression(target=target):
            pass
        case tree.Field(value=target, name=tree.Name(name="append")):
            pass
        case _:
            return None
    while isinstance(target, tree.Index | tree.Field):
        target = target.value
    return target.name if isinstance(target, tree.Name) else None


def changed_names(root: tree.Node) -> set[str]:
    return set(filter(None, map(_changed_name, tree.walk(root))))


def survey(checker: Checker, module: tree.Module) -> None:
    # Each node goes with the own names of the function that it is in.
    pending: list[tuple[tree.Node, set[str] | None]] = [(module, None)]
    while pending:
        node, locals_ = pending.pop()
        if isinstance(node, tree.Function | tree.Lambda):
            locals_ = own_names(node)
        elif isinstance(node, tree.Let) and node.value is None:
            checker.late_names.add(node.name.name)
        elif name := _changed_name(node):
            checker.changed_names.add(name)
            if locals_ is not None and name not in locals_:
                checker.names_changed_by_functions.add(name)
            is_whole = isinstance(getattr(node, "target", None), tree.Name)
            if is_whole and not getattr(node, "operator", None):
                checker.rebound_names.add(name)
        pending.extend((child, locals_) for child in tree.children(node))


def own_names(function: tree.Function | tree.Lambda) -> set[str]:
    """The parameters, and the outermost locals declared before any change to their name."""
    body, declared = function.body, {each.name.name for each in function.parameters}
    changed: set[str] = set()
    lets = [place for place, statement in enumerate(body) if isinstance(statement, tree.Let)]
    for statement in body[: lets[-1] + 1] if lets else ():
        if not isinstance(statement, tree.Let):
            changed |= changed_names(statement)
        elif statement.name.name not in changed:
            declared.add(statement.name.name)
    return declared
