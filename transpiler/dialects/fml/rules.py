"""How fml differs from the checker's default."""

from transpiler.checker import build
from transpiler.checker.rules import Rules
from transpiler.dialects.dynamic.operations import keep_as_it_is

# Importing these fills the library.
from transpiler.dialects.fml import functions, matrices, operators  # noqa: F401
from transpiler.dialects.fml.values import LIBRARY, widen

RULES = Rules(
    LIBRARY,
    {},
    coerce=keep_as_it_is,
    widen=widen,
    default_result=lambda node: build.constant(node.span, 0.0),
    has_separate_function_names=True,
    allows_unused_values=True,
    has_unit_catalog=False,
)
