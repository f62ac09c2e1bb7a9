"""Which language a program is in."""

import os
import re
from dataclasses import replace
from functools import cache
from importlib import import_module

from transpiler.diagnostics import Diagnostic, has_errors
from transpiler.dialects.dialect import PLAIN_LET, Dialect, count
from transpiler.source import Source

# No language's comment mark or quote can stand in another's code, so one pattern serves them all.
# Between braces, a UL string may hold strings.
_NOT_CODE = re.compile(
    r"""(?://|\#)[^\n]*+ | /\*.*?(?:\*/|\Z)
      | "(?:[^"\\{\n]++|\\[^\n]|\{[^{}\n]*+\}|\{)*+"?
      | '(?:[^'\\\n]++|\\[^\n])*+'?""",
    re.VERBOSE | re.DOTALL,
)
_FIELD = re.compile(r"\{\w[^{}]*\}")
# A slip in UL may look like another language, but a program in one has no reason to look like UL.
_UL_WEIGHT = 2


@cache
def dialects() -> dict[str, Dialect]:
    """Every language, by name. Each folder of this package is one."""
    with os.scandir(os.path.dirname(__file__)) as entries:
        names = sorted(e.name for e in entries if os.path.isfile(os.path.join(e, "grammar.peg")))
    modules = (import_module(f"transpiler.dialects.{name}") for name in names)
    return {each.DIALECT.name: each.DIALECT for each in modules if hasattr(each, "DIALECT")}


def choose_dialect(source: Source, name: str | None = None) -> Dialect:
    """The language that is asked for, else the extension's, else the one that the text shows."""
    known = dialects()
    if name is None:
        return _by_extension(source) or _by_marks(source, bare_code(source.text))
    if name not in known:
        raise ValueError(f"unknown dialect {name!r}; choose from {', '.join(known)}")
    return known[name]


def bare_code(text: str) -> str:
    """`text` without comments. A string becomes `""` or `''`, or `"{}"` if it has a field."""

    def blank(found: re.Match[str]) -> str:
        first = found[0][0]
        if first == '"' and _FIELD.search(found[0]):
            return '"{}"'
        return first * 2 if first in "\"'" else "\n" if "\n" in found[0] else " "

    return _NOT_CODE.sub(blank, text).replace("\t", " ").replace("\xa0", " ")


def with_dialect_hint(source: Source, found: list[Diagnostic]) -> list[Diagnostic]:
    """`found`, whose first error says so if the language may have been chosen wrongly."""
    hint = None if _by_extension(source) else _hint(source)
    first = next((each for each in found if each.severity == "error"), None)
    if hint is None or first is None:
        return found
    hinted = replace(first, remedy=f"{first.remedy}\n{hint}" if first.remedy else hint)
    return [hinted if each is first else each for each in found]


def _others() -> list[Dialect]:
    return [each for each in dialects().values() if each.name != "ul"]


def _by_extension(source: Source) -> Dialect | None:
    extension = os.path.splitext(source.name)[1][1:].lower()
    return None if extension == "ul" else dialects().get(extension)


def _likeliest_other(code: str) -> tuple[int, Dialect]:
    return max(((each.count_marks(code), each) for each in _others()), key=lambda pair: pair[0])


def _by_marks(source: Source, code: str) -> Dialect:
    ul = dialects()["ul"]
    marks, other = _likeliest_other(code)
    if not marks or marks <= _UL_WEIGHT * ul.count_marks(code):
        return ul
    # UL may use another language's words, such as `isNumber`, as names. Of UL's marks, only a
    # field in a string could be in that language too.
    is_ul = ul.count_marks(code.replace('"{}"', '""')) and not has_errors(ul.parse(source)[1])
    return ul if is_ul else other


def _hint(source: Source) -> str | None:
    code, ul = bare_code(source.text), dialects()["ul"]
    chosen = _by_marks(source, code)
    if chosen is not ul:
        return f"this file was read as {chosen.name}; if it is UL, pass `--dialect ul`"
    marks, other = _likeliest_other(code)
    ul_marks = ul.count_marks(code)
    if marks and marks >= ul_marks:
        return _suggestion(other)
    # A single line is too little to go by.
    if ul_marks or "\n" not in code.strip():
        return None
    # With `let`, what reads as UL and only breaks its types is far likelier to be a UL mistake.
    if count(PLAIN_LET, code) and not has_errors(ul.parse(source)[1]):
        return None
    return next((_suggestion(each) for each in _others() if _accepts(each, source)), None)


def _suggestion(dialect: Dialect) -> str:
    return f"this file was read as UL; if it is {dialect.name}, pass `--dialect {dialect.name}`"


def _accepts(dialect: Dialect, source: Source) -> bool:
    from transpiler.checker.program import check_program

    module, found = dialect.parse(source)
    return not has_errors(found) and not has_errors(check_program(module, dialect.rules)[1])
