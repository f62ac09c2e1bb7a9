"""fml, by Roman Moskalenko: dynamically typed, with built-in matrices."""

from transpiler.dialects.dialect import PLAIN_LET, Dialect, count

# A body needs no braces, so a statement may follow `)` or a keyword.
_START = r"(?:^|[;{})]|\belse\b|\bdo\b) *+"
_MARK = _START + (
    r"(?:fun +\w+ *\(\s*+(?:\w+(?:\s*,\s*\w+)*+\s*)?\)(?!\s*->)"
    r'|ret +(?!(?:and|or|as|mod|div)\b)[\w"]'
    r"|for *\( *\w+ +in\b)"
)
_BRACKETS = r"\[(?:[^\[\]]++|\[[^\[\]]*+\])*+\]"
_ASSIGNMENT = rf"{_START}\w++ *=(?!=)(?:[^;\n\[\]]|{_BRACKETS}){{1,500}}+(?=;)"
_DECLARATION = r"\b(?:let|const|var|fn|function|struct|unit|use|int|float|double|bool|string) +\w"


def _count_marks(code: str) -> int:
    marks = count(_MARK, code)
    if ";" in code and not count(_DECLARATION, code):
        marks += count(_ASSIGNMENT, code) + count(rf"{_START}ret *[-;(\[]", code)
    return marks and max(0, marks - count(PLAIN_LET, code))


DIALECT = Dialect("fml", _count_marks)
