"""How solids differs from the checker's default."""

from transpiler.checker import build
from transpiler.checker.rules import Rules
from transpiler.dialects.dynamic.operations import keep_as_it_is

# Importing these fills the library.
from transpiler.dialects.solids import functions, operators, shapes  # noqa: F401
from transpiler.dialects.solids.values import LIBRARY, widen

RULES = Rules(
    LIBRARY,
    {},
    coerce=keep_as_it_is,
    widen=widen,
    default_result=lambda node: build.constant(node.span, None),
    has_separate_function_names=True,
    allows_unused_values=True,
    has_unit_catalog=False,
)
