"""solids, by Mikolalaj: dynamically typed, with built-in solids."""

from transpiler.dialects.dialect import STATEMENT_START, Dialect, count

_MARK = STATEMENT_START + (
    r"(?:function +\w+ *\(\s*+(?:\w+(?:\s*,\s*\w+)*+\s*)?\)\s*\{"
    r"|foreach(?: *\( *| +)\w+ +in\b"
    r"|(?:Cuboid|Pyramid|Cone|Cylinder|Sphere|Tetrahedron) +\w+ *= *\()"
    r"|\}\s*elif *\("
)
# A UL program could give a function or a field of its own such a name.
_BUILTIN = (
    r"\b(?:print *\( *out|(?:int|float|string) *\( *value) *=(?!=)"
    r"|\.(?:display|get(?:Volume|(?:Surface|Base|Lateral)Area|Height|Diameter)) *\("
)


def _count_marks(code: str) -> int:
    has_own_names = count(r"\b(?:fn *\w* *[(<]|struct +\w)", code)
    # Strings in single quotes are no mark: they are also one of the commonest slips in UL.
    return count(_MARK, code) + (0 if has_own_names else count(_BUILTIN, code))


DIALECT = Dialect("solids", _count_marks)
