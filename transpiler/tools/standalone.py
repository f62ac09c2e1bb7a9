"""One file that holds a generated program and the helpers that it uses."""

import ast
import builtins
import re
import sys
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Sequence
from graphlib import TopologicalSorter

from transpiler.emit.formatting import format_python
from transpiler.stack import with_deep_stack
from transpiler.tools.script_metadata import script_metadata
from transpiler.tools.shim_sources import (
    Definition,
    Reference,
    Target,
    bound_names,
    imported_names,
    is_helper_import,
    shim_module,
)

_BUILTINS = Target("builtins")
# Python finds the arguments of `super()` only when it is spelled just so.
_QUALIFIED_SUPER = re.compile(r"(?s)(def \w+\(\s*(\w+)(?:(?!def ).)*?)\.super\(\)")
# The descriptions that `stdlib_shim.export_plain` reads.
_PLAIN_TYPE = r"(?:void|bool|int|string|float|vector|matrix|(?:vector|matrix)?\[[^],>]+])"
_PLAIN_DESCRIPTION = re.compile(rf"(?:changing |\((?:{_PLAIN_TYPE}(?:, )?)*\) -> )?{_PLAIN_TYPE}")
# Each helper module's definitions that are needed, in the order of its source.
Helpers = dict[str, list[Definition]]


def make_standalone(python: str) -> str:
    """Generated Python that needs neither `stdlib_shim` nor `transpiler`.

    What the program imports in a branch, as the fast form does its wrappers, is defined there, so
    running it loads no more than before.
    """
    return with_deep_stack(lambda: _standalone(python))


def _standalone(python: str) -> str:
    tree = ast.parse(python)
    _choose_wrappers(tree)
    header = [each for each in tree.body if imported_names(each)]
    late = [each for each in ast.walk(tree) if is_helper_import(each) and each not in header]
    imports = [pair for node in header for pair in _imports_of(node)]
    late_imports = [pair for node in late for pair in _imports_of(node)]
    early_helpers = _helpers_for(imports, {})
    late_helpers = _helpers_for(late_imports, early_helpers)
    names = _Names(tree, imports + late_imports, [early_helpers, late_helpers])
    # Only "\n" ends a line of Python.
    lines = [f"{line}\n" for line in python.split("\n")]
    early_imports = {*imports, *names.imports_for(early_helpers)}
    if early_helpers:
        helpers = _helper_text(early_helpers, names)
        sections = f"\n{_banner('Helpers')}\n{helpers}\n{_banner('The program')}\n"
        _replace(lines, header, _import_lines(early_imports) + sections)
    if late:
        _replace(lines, late, "pass\n")
    # A script runner only runs the file, so it need not install what the wrappers import.
    metadata = script_metadata(ast.parse("".join(lines)))
    if late:
        own = _import_lines(names.imports_for(late_helpers) - early_imports)
        title = "# What follows lets Python code that imports this file pass and get quantities.\n"
        _replace(lines, late, title + own + _helper_text(late_helpers, names))
    return metadata + format_python("".join(lines))


def _choose_wrappers(tree: ast.Module) -> None:
    """Take `export` from the small module, if that can read all of its descriptions."""
    match tree.body[-1]:
        case ast.If(body=body, orelse=orelse):
            match (orelse or body)[-2:]:
                case [
                    ast.ImportFrom("stdlib_shim.exports") as source,
                    ast.Expr(ast.Call() as call),
                ]:
                    texts = (ast.literal_eval(each.value) for each in call.keywords)
                    if all(map(_PLAIN_DESCRIPTION.fullmatch, texts)):
                        source.module = "stdlib_shim.export_plain"


def _imports_of(node: ast.AST) -> list[tuple[str, Target]]:
    return list(imported_names(node).items())


def _banner(title: str) -> str:
    return f"# --- {title} ".ljust(79, "-") + "\n"


def _replace(lines: list[str], statements: Sequence[ast.AST], text: str) -> None:
    """Put `text` where the last of these statements is, and take the others out."""
    for node in statements:
        assert isinstance(node, ast.stmt) and node.end_lineno
        lines[node.lineno - 1 : node.end_lineno] = [""] * (node.end_lineno - node.lineno + 1)
        place, indent = node.lineno - 1, " " * node.col_offset
    lines[place] = textwrap.indent(text, indent)


def _helpers_for(imports: list[tuple[str, Target]], present: Helpers) -> Helpers:
    seen = {id(each) for definitions in present.values() for each in definitions}
    found: Helpers = defaultdict(list)
    pending = [target for _, target in imports]
    while pending:
        target = pending.pop()
        for each in shim_module(target.module).definitions if target.is_helper else ():
            if id(each) not in seen and _belongs_to(each, target):
                seen.add(id(each))
                found[target.module].append(each)
                pending += [reference.target for reference in each.references]
    order: TopologicalSorter[str] = TopologicalSorter()
    for module in sorted(found):
        order.add(module, *sorted({each.module for each in shim_module(module).imports.values()}))
    return {
        module: sorted(found[module], key=lambda each: each.start)
        for module in order.static_order()
        if module in found
    }


def _belongs_to(definition: Definition, target: Target) -> bool:
    """A statement that binds no name, such as `TABLE[key] = value`, goes with the first it has."""
    if definition.names:
        return target.name in definition.names
    return min(definition.references).target == target if definition.references else False


def _references(helpers: Helpers) -> list[Reference]:
    return [
        ref for each in helpers.values() for definition in each for ref in definition.references
    ]


class _Names:
    """The spelling of each target. The program keeps its names, and helpers give way."""

    def __init__(
        self, tree: ast.Module, imports: list[tuple[str, Target]], parts: list[Helpers]
    ) -> None:
        self._spellings = {target.value: name for name, target in imports}
        declared = (each.names for each in ast.walk(tree) if isinstance(each, ast.Global))
        self._taken = bound_names(tree.body).union(self._spellings.values(), *declared)
        references: dict[Target, list[Reference]] = defaultdict(list)
        for each in (each for helpers in parts for each in _references(helpers)):
            references[each.target.value].append(each)
        shadowed = []
        for target in (each for each in references if each.module == "builtins"):
            if target.name in self._taken:
                shadowed.append(target)
            self._spellings[target] = target.name
        self._taken |= vars(builtins).keys()
        for target, places in references.items():
            if target not in self._spellings:
                hidden = {name for each in places for name in each.hidden}
                self._choose(target, places[0].spelling, hidden)
        if shadowed:
            module = self._spellings.get(_BUILTINS) or self._choose(_BUILTINS, "builtins", set())
            self._spellings |= {each: f"{module}.{each.name}" for each in shadowed}

    def _choose(self, target: Target, name: str, hidden: set[str]) -> str:
        while name in self._taken or name in hidden:
            name += "_"
        self._taken.add(name)
        self._spellings[target] = name
        return name

    def __getitem__(self, target: Target) -> str:
        return self._spellings[target.value]

    def imports_for(self, helpers: Helpers) -> set[tuple[str, Target]]:
        targets = {each.target for each in _references(helpers)}
        needed = {each for each in targets if each.module != "builtins" or not each.name}
        if any("." in self[each] for each in targets):
            needed.add(_BUILTINS)
        return {(self[each], each) for each in needed}


def _helper_text(helpers: Helpers, names: _Names) -> str:
    return "\n".join(
        "".join(_definition_text(module, each, names) for each in definitions)
        for module, definitions in helpers.items()
    )


def _definition_text(module: str, definition: Definition, names: _Names) -> str:
    source = shim_module(module).source
    edits = {(e.start, e.start + len(e.spelling), names[e.target]) for e in definition.references}
    text, done = "", definition.start
    for start, end, replacement in sorted([*edits, *definition.inner_imports]):
        text += source[done:start].decode() + replacement
        done = end
    text += source[done : definition.end].decode()
    if isinstance(node := definition.node, ast.ClassDef):
        text = _QUALIFIED_SUPER.sub(r"\1.super(__class__, \2)", text)
        if (renamed := names[Target(module, node.name)]) != node.name:
            text += f'{renamed}.__name__ = "{node.name}"\n'
    is_set_apart = source.endswith(b"\n\n", 0, definition.start)
    return "\n" * is_set_apart + text


def _import_lines(imports: Iterable[tuple[str, Target]]) -> str:
    """Import statements, grouped as isort would."""
    groups: list[list[str]] = [[], [], [], []]
    members: dict[str, list[str]] = defaultdict(list)

    def group(module: str) -> list[str]:
        is_standard = module.partition(".")[0] in sys.stdlib_module_names
        return groups[0 if module == "__future__" else 1 if is_standard else 2]

    for name, target in sorted(imports, key=lambda pair: pair[1]):
        is_plain = name == (target.name or target.package)
        alias = "" if is_plain else f" as {name}"
        if alias and target != target.value:
            # `import a.b` would take the name `a`, which is the program's.
            group(target.module).append(f"import {target.package}{alias}\n")
            groups[3].append(f'__import__("{target.module}")\n')
        elif not target.name:
            group(target.module).append(f"import {target.module}{alias}\n")
        elif not target.is_helper:
            members[target.module].append(target.name + alias)
    for module, listed in members.items():
        group(module).append(f"from {module} import {', '.join(listed)}\n")
    return "".join("".join(dict.fromkeys(each)) + "\n" for each in groups if each)
