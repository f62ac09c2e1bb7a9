"""The syntax tree as indented text."""

from transpiler.syntax import tree


def dump(root: tree.Node) -> str:
    """One line for each node: its role, its kind, its plain fields and its line and column."""
    lines = []
    pending: list[tuple[int, str, object]] = [(0, "", root)]
    while pending:
        depth, role, value = pending.pop()
        title, below = _describe(value)
        lines.append("  " * depth + f"{role} {title}".strip())
        pending += [(depth + 1, *entry) for entry in reversed(below)]
    return "\n".join(lines) + "\n"


def _describe(value: object) -> tuple[str, list[tuple[str, object]]]:
    """The text of a value's own line, and the roles and values to show below it."""
    if isinstance(value, list):
        return "", [("row:" if isinstance(item, list) else "", item) for item in value]
    if not isinstance(value, tree.Node):
        return repr(value), []
    words = [type(value).__name__]
    below: list[tuple[str, object]] = []
    names: tuple[str, ...] = value.__match_args__
    for name in names[1:]:
        field = getattr(value, name)
        if _has_nodes(field):
            below.append((f"{name}:", field))
        elif isinstance(value, tree.Constant) or not _is_unset(field):
            words.append(f"{name}={field!r}" if isinstance(field, str) else f"{name}={field}")
    return f"{' '.join(words)} @{value.span.line}:{value.span.column}", below


def _has_nodes(field: object) -> bool:
    return any(map(_has_nodes, field)) if isinstance(field, list) else isinstance(field, tree.Node)


def _is_unset(field: object) -> bool:
    return field is None or field is False or field in ([], "")
