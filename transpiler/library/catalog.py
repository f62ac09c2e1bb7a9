"""The complete library, in the order of the manual."""

from importlib import import_module

from transpiler.checker.builtins import Builtin
from transpiler.library.table import LIBRARY as LIBRARY

_MODULES = (
    "basics",
    "numbers",
    "reductions",
    "arrays",
    "linear_algebra",
    "constants",
    "functional",
    "strings",
    "solids",
    "numerics",
    "ode",
    "data",
    "plotting",
)
for _module in _MODULES:
    import_module(f"transpiler.library.{_module}")


def by_group() -> dict[str, list[Builtin]]:
    groups: dict[str, list[Builtin]] = {}
    for entry in LIBRARY.values():
        groups.setdefault(entry.group, []).append(entry)
    return groups
