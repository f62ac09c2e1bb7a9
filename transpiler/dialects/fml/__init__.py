"""fml, by Roman Moskalenko: dynamically typed, with built-in matrices."""

from transpiler.dialects.dialect import PLAIN_LET, Dialect, count

# A body needs no braces, so a statement may follow `)` or a keyword.
_START = r"(?:^|[;{})]|\belse\b|\bdo\b) *+"
_OPERATOR = r"(?:and|or|as|mod|div)\b"
_MARK = _START + (
    r"(?:fun\s+\w+\s*\(\s*+(?:\w+(?:\s*,\s*\w+)*+\s*)?\)(?!\s*->)"
    rf'|ret +(?!{_OPERATOR})[\w"]'
    r"|for\s*\(\s*\w+\s+in\b)"
)
_BRACKETS = r"\[(?:[^\[\]]++|\[[^\[\]]*+\])*+\]"
_GROUP = r"\((?:[^()]|\([^()]*+\)){1,500}+\)"
# A line goes on after an operator, a comma or `(`.
_UP_TO_SEMICOLON = rf"(?:[-+*/,(=]\s*+|[^;\n\[\]]|{_BRACKETS}){{1,500}}+\s*+(?=;)"
# These are marks only in a file that declares nothing.
_UNDECLARED = (
    rf"{_START}(?:\w++\s*+(?==(?!=)){_UP_TO_SEMICOLON}|ret *[-;(\[])"
    rf"|\b(?:if\s*+{_GROUP}|do\b)\s*+(?!{_OPERATOR})(?=\w){_UP_TO_SEMICOLON}"
    r"|\btransp *\("
)
_DECLARATION = r"\b(?:let|const|var|fn|function|struct|unit|use|int|float|double|bool|string) +\w"


def _count_marks(code: str) -> int:
    marks = count(_MARK, code)
    if ";" in code and not count(_DECLARATION, code):
        marks += count(_UNDECLARED, code)
    return marks and max(0, marks - count(PLAIN_LET, code))


DIALECT = Dialect("fml", _count_marks)
