"""cunits is statically typed, but for `compound` variables, whose unit is found by widening."""

from transpiler.checker.rules import Rules
from transpiler.checker.types import BOOL, FLOAT, INT, STRING, VOID
from transpiler.dialects.c_like.library import rewording

# Importing these fills the library.
from transpiler.dialects.cunits import conversions, operators, printing  # noqa: F401
from transpiler.dialects.cunits.coercion import coerce
from transpiler.dialects.cunits.values import LIBRARY, widen

RULES = Rules(
    LIBRARY,
    {"int": INT, "float": FLOAT, "bool": BOOL, "string": STRING, "void": VOID},
    coerce=coerce,
    widen=widen,
    reword=rewording("int {} = …;"),
    has_separate_function_names=True,
    allows_unused_values=True,
    proves_assignment=False,
    has_unit_catalog=False,
)
