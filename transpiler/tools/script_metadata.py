"""The PEP 723 block that tells a script runner what a standalone file needs."""

import ast
import sys
from collections.abc import Iterator

# By top-level module. The bounds are those of pyproject.toml.
REQUIREMENTS = {
    "matplotlib": "matplotlib>=3.9",
    "mpl_toolkits": "matplotlib>=3.9",
    "numba": "numba>=0.61",
    "numpy": "numpy>=2.0",
    "pint": "pint>=0.25,<0.27",
    "scipy": "scipy>=1.13",
}


def script_metadata(tree: ast.Module) -> str:
    packages = {module.partition(".")[0] for module in _modules_used(tree)}
    packages -= sys.stdlib_module_names
    needed = {REQUIREMENTS[each] for each in packages & REQUIREMENTS.keys()}
    if others := packages - REQUIREMENTS.keys():
        from importlib.metadata import packages_distributions

        # An `extern` module that no package provides is the user's own file.
        providers = packages_distributions()
        needed |= {name for each in others for name in providers.get(each, ())}
    listed = ["dependencies = [", *(f'    "{each}",' for each in sorted(needed)), "]"]
    lines = ['requires-python = ">=3.11"', *(listed if needed else ["dependencies = []"])]
    return "".join(f"# {line}\n" for line in ("/// script", *lines, "///"))


def _modules_used(tree: ast.Module) -> Iterator[str]:
    for node in ast.walk(tree):
        match node:
            case ast.Import(names=names):
                yield from (each.name for each in names)
            case ast.ImportFrom(module=str(module)):
                yield module
            case ast.Call(func=ast.Name(id=name), args=[ast.Constant(value=str(module)), *_]):
                # `stdlib_shim.extras.require`, perhaps renamed.
                if name.rstrip("_") == "require" and module.partition(".")[0] in REQUIREMENTS:
                    yield module
