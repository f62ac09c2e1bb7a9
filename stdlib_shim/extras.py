"""Importing the heavy libraries that are installed only on request."""

import importlib
import sys
from types import ModuleType


def require(module: str, purpose: str) -> ModuleType:
    """Import `module`, or say which command installs it."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = module.partition(".")[0]
        if (error.name or "").partition(".")[0] != package:
            raise
        raise ModuleNotFoundError(
            f"{purpose} needs {package}; install it with: python -m pip install {package}",
            name=package,
        ) from None


def require_installed(package: str, purpose: str) -> None:
    """`require`, but without the time that importing takes."""
    from importlib.util import find_spec

    if not sys.modules.get(package) and not find_spec(package):
        require(package, purpose)
