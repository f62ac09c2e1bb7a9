"""cunits, by Joanna Sokołowska: C-like, with user-defined units and conversions."""

from transpiler.dialects.dialect import PLAIN_LET, STATEMENT_START, Dialect, count

_MARK = STATEMENT_START + (
    r"(?:int\s+main\s*\("
    r"|(?:int|float|bool|string|void|meter|kilogram|second)\s+\w+\s*\([^(){};]*\)\s*\{"
    r"|unit\s+\w+\s+as\s*<|let\s+\w+\s+as\s*\()"
)


def _count_marks(code: str) -> int:
    marks = count(_MARK, code)
    if not marks or count(PLAIN_LET, code) >= marks:
        return 0
    # Beside such a mark, a `;` speaks for this language and not for fml.
    return marks + code.count(";")


DIALECT = Dialect("cunits", _count_marks)
