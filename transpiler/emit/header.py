"""What a generated module starts with."""

import ast
import sys

from transpiler.emit.context import Emitter
from transpiler.emit.python import STORE, Section, assign


def header(emitter: Emitter) -> list[Section]:
    """The imports, grouped as isort would, and Pint's registry."""
    names = emitter.names
    registry: Section = []
    if names.reserved & {"ureg", "Q_"}:
        registry = [assign(ast.Name("ureg", STORE), names.code("pint.get_application_registry()"))]
        names.reserved.add("ureg")
    if "Q_" in names.reserved:
        registry.append(assign(ast.Name("Q_", STORE), names.code("ureg.Quantity")))
    groups: list[Section] = [[], [], [], []]
    if emitter.has_forward_reference:
        groups[0].append(ast.ImportFrom("__future__", [ast.alias("annotations")], 0))

    def group(module: str) -> Section:
        package = module.partition(".")[0]
        return groups[
            1 if package in sys.stdlib_module_names else 3 if package == "stdlib_shim" else 2
        ]

    for module, alias in sorted(names.imports):
        is_renamed = alias != module.partition(".")[0]
        group(module).append(ast.Import([ast.alias(module, alias if is_renamed else None)]))
    for module in sorted({module for module, _ in names.from_imports}):
        imported = sorted(name for source, name in names.from_imports if source == module)
        group(module).append(ast.ImportFrom(module, [ast.alias(name) for name in imported], 0))
    return [*groups, registry]
