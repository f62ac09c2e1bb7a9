"""ktx is statically typed, and converts nothing unless asked."""

from transpiler.checker.rules import Rules
from transpiler.checker.types import BOOL, FLOAT, INT, STRING, VOID
from transpiler.dialects.c_like.library import rewording

# Importing these fills the library.
from transpiler.dialects.ktx import casts, functions, operators  # noqa: F401
from transpiler.dialects.ktx.values import LIBRARY, coerce

_TYPES = {"int": INT, "double": FLOAT, "float": FLOAT, "string": STRING, "bool": BOOL}

RULES = Rules(
    LIBRARY,
    _TYPES
    | {name.title(): type_ for name, type_ in _TYPES.items()}
    | {"Boolean": BOOL, "void": VOID},
    coerce=coerce,
    reword=rewording("var int {} = …"),
    has_separate_function_names=True,
    allows_unused_values=True,
    has_unit_catalog=False,
)
