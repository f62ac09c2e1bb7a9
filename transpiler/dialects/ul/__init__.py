"""UL itself."""

from transpiler.dialects.dialect import Dialect

DIALECT = Dialect("ul", lambda code: 0)
