"""ul2py: from UL, a language with physical units in its types, to Python."""

from transpiler.version import __version__ as __version__

TYPE_CHECKING = False
if TYPE_CHECKING:
    from transpiler.api import check as check
    from transpiler.api import transpile as transpile
    from transpiler.diagnostics import CompileError as CompileError
    from transpiler.diagnostics import Diagnostic as Diagnostic
    from transpiler.tools.importer import install_importer as install_importer
    from transpiler.tools.importer import load as load
    from transpiler.tools.notebook import load_ipython_extension as load_ipython_extension

# Imported on first use, because every start of the command line comes through here.
_HOMES = {
    "check": "api",
    "transpile": "api",
    "CompileError": "diagnostics",
    "Diagnostic": "diagnostics",
    "load": "tools.importer",
    "install_importer": "tools.importer",
    "load_ipython_extension": "tools.notebook",
}
__all__ = ["CompileError", "Diagnostic", "check", "install_importer", "load", "transpile"]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(__import__(f"transpiler.{_HOMES[name]}", fromlist=[name]), name)
