"""ktx is statically typed, and converts nothing unless asked."""

from transpiler.checker.rules import Rules
from transpiler.dialects.c_like.library import rewording

# Importing these fills the library.
from transpiler.dialects.ktx import casts, functions, operators  # noqa: F401
from transpiler.dialects.ktx.values import LIBRARY, TYPES, coerce

RULES = Rules(
    LIBRARY,
    TYPES,
    coerce=coerce,
    reword=rewording("var int {} = …"),
    has_separate_function_names=True,
    allows_unused_values=True,
    has_unit_catalog=False,
)
