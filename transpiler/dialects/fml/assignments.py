"""Which variables a statement makes in the `{ }` that it stands in."""

from collections.abc import Iterator

from transpiler.syntax import tree


def possibly_assigned(node: tree.Node, local: frozenset[str] = frozenset()) -> Iterator[tree.Name]:
    match node:
        case tree.Block():
            return
        case tree.Binary(operator="=", left=tree.Name() as name) if name.name not in local:
            yield name
        case tree.For(variable=variable):
            local |= {variable.name}
    for child in tree.children(node):
        yield from possibly_assigned(child, local)


def surely_assigned(node: tree.Node) -> set[str]:
    """The names that every run of `node` assigns, with no use of the value that they had."""
    match node:
        case tree.Block():
            return set()
        case tree.Binary(operator="=", left=tree.Name(name=name), right=value):
            mentioned = {each.name for each in tree.walk(value) if isinstance(each, tree.Name)}
            return ({name} - mentioned) | surely_assigned(value)
        case (
            tree.Binary(operator="and" | "or", left=head)
            | tree.While(condition=head)
            | tree.For(iterable=head)
        ):
            return surely_assigned(head)
        case tree.If(branches=branches, otherwise=otherwise):
            bodies = [otherwise or [], *(each.body for each in branches)]
            in_each = (set().union(*map(surely_assigned, body)) for body in bodies)
            return surely_assigned(branches[0].condition) | set.intersection(*in_each)
    return set().union(*map(surely_assigned, tree.children(node)))
