"""ktx, by Wojciech Kołodziejak: static types, nullables and casts."""

from transpiler.dialects.dialect import PLAIN_LET, STATEMENT_START, Dialect, count

_TYPE = r"(?:[Ii]nt|[Dd]ouble|[Ff]loat|[Ss]tring|[Bb]ool|Boolean)(?: *\? *| +)[^\W\d]\w*+"
_MARK = (
    rf"{STATEMENT_START}(?:(?:var|const) +{_TYPE}|{_TYPE} *(?:=|$))"
    r"|\bas +(?:Int|[Dd]ouble|Float|String|Bool|Boolean)\b"
    r"|\b(?:readInput *\( *\)|isNumber *\()"
)
_TYPED_FUNCTION = rf"\bfun +\w+ *\(\s*(?:{_TYPE}|\)\s*->)"
_BARE_FUNCTION = rf"{STATEMENT_START}fun +\w+ *\( *\)\s*\{{"
_LIKE_FML = r";|\bret\b|\bfun +\w+ *\( *\w+ *[,)]"


def _count_marks(code: str) -> int:
    marks = count(_MARK, code)
    if "fun" in code:
        # fml has `fun` too, so a definition that is plainly not fml's counts double.
        marks += 2 * count(_TYPED_FUNCTION, code)
        if marks or count(r"\breturn\b", code) or not count(_LIKE_FML, code):
            marks += 2 * count(_BARE_FUNCTION, code)
    return marks and max(0, marks - count(PLAIN_LET, code))


DIALECT = Dialect("ktx", _count_marks)
