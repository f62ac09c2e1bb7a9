"""UL is the checker's default, so its rules only name its library and its types."""

from transpiler.checker.rules import Rules
from transpiler.checker.types import BOOL, FLOAT, INT, STRING, VOID, Array
from transpiler.library.catalog import LIBRARY
from transpiler.library.solids import SOLID_TYPES
from transpiler.units.algebra import PLAIN

RULES = Rules(
    LIBRARY,
    {
        "int": INT,
        "float": FLOAT,
        "bool": BOOL,
        "string": STRING,
        "void": VOID,
        "vector": Array.of_rank(PLAIN, 1),
        "matrix": Array.of_rank(PLAIN, 2),
        **SOLID_TYPES,
    },
)
