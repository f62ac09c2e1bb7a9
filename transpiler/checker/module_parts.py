"""Which statements of a module come along with `use`."""

from transpiler.checker.survey import changed_names, own_names
from transpiler.syntax import tree

_DEFINITIONS = (
    tree.Function | tree.Extern | tree.Struct | tree.UnitDeclaration | tree.Use | tree.Invalid
)


def exported_part(body: list[tree.Statement]) -> list[tree.Statement]:
    """The definitions and constants, the variables that they use, and what sets those up."""
    kept: set[tree.Statement] = {
        node
        for node in body
        if isinstance(node, _DEFINITIONS) or (isinstance(node, tree.Let) and node.constant)
    }
    functions = [node for node in body if isinstance(node, tree.Function)]
    variables = {node.name.name for node in body if isinstance(node, tree.Let)}
    others = {node: _may_change(node, functions) & variables for node in body if node not in kept}
    used: set[str] = set()
    added = list(kept)
    while added:
        used.update(*map(_mentioned, added))
        added = [node for node, changes in others.items() if node not in kept and changes & used]
        kept.update(added)
    return _with_comments(body, kept)


def _mentioned(root: tree.Node) -> set[str]:
    return {each.name for each in tree.walk(root) if isinstance(each, tree.Name)}


def _may_change(statement: tree.Statement, functions: list[tree.Function]) -> set[str]:
    """The names that a statement declares or changes, itself or through functions."""
    changed = changed_names(statement)
    if isinstance(statement, tree.Let):
        changed.add(statement.name.name)
    named, waiting = _mentioned(statement), list(functions)
    while reached := [each for each in waiting if each.name.name in named]:
        for function in reached:
            waiting.remove(function)
            named |= _mentioned(function)
            changed |= changed_names(function) - own_names(function)
    return changed


def _with_comments(body: list[tree.Statement], kept: set[tree.Statement]) -> list[tree.Statement]:
    result: list[tree.Statement] = []
    comments: list[tree.Statement] = []
    last_was_kept = False
    for node in body:
        if not isinstance(node, tree.Comment):
            last_was_kept = node in kept
            result += [*comments, node] if last_was_kept else []
            comments = []
        elif not node.trailing:
            comments.append(node)
        elif last_was_kept:
            result.append(node)
    return result
