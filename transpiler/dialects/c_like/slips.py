"""Recognises what people write by habit from C, Java or Kotlin, which these languages lack."""

import re
from collections.abc import Iterable

from transpiler.diagnostics import Diagnostic
from transpiler.dialects.lowering import updating_operator
from transpiler.source import Span
from transpiler.syntax import slips
from transpiler.syntax.errors import Failure, unexpected
from transpiler.syntax.slips import Slip

# The remedy for a statement that matches the first pattern up to the failure, and the second after.
Remedy = tuple[str, str, str]

_REMEDIES: list[Remedy] = [
    (r"^(?:if|while) *$", r"[^(]", "put the condition in parentheses"),
    (r"^print +$", r'["\w]', "put the argument in parentheses: `print(…)`"),
    (r"", r"(?:&|and\b)", "write `&&`"),
    (r"", r"(?:\||or\b)", "write `||`"),
    (r"\bnot +$", r"\w", "write `!`"),
    (r"[=!]=$", r"=", "write `==` or `!=`"),
    (r"<$", r">", "write `!=`"),
    (r"[0-9]$", r"\.(?![0-9])", "put a digit after the point, as in `1.0`"),
    (r"[^\w)]$", r"\.[0-9]", "put a digit before the point, as in `0.5`"),
    (r"", r"#", "a comment starts with `//`"),
    (r"(?<![\w.])[0-9.]+ *$", r"[^\W\d]\w* *[-+*/;)]", "to multiply, write `*`"),
]


def slips_of(keywords: Iterable[str], remedies: list[Remedy]) -> tuple[Slip, ...]:
    """The slips of a language with these keywords and these remedies of its own."""
    reserved = frozenset(keywords)
    return (
        _other_loop,
        updating_operator,
        slips.stray_else,
        slips.decimal_comma,
        slips.typographic_sign,
        lambda failure: _keyword_as_name(failure, reserved),
        lambda failure: _with_remedy(failure, remedies + _REMEDIES),
        slips.single_equals,
    )


def _other_loop(failure: Failure) -> Diagnostic | None:
    word = re.match(r"for(?= *\()|do(?=\s*\{)", failure.head)
    if word is None:
        return None
    span = Span(failure.source, failure.start, failure.start + word.end())
    message = f"this language has no `{word[0]}` loop"
    return Diagnostic("foreign-keyword", message, span, remedy="use `while (condition) { … }`")


def _keyword_as_name(failure: Failure, keywords: frozenset[str]) -> Diagnostic | None:
    word = failure.found
    if word not in keywords or "name" not in failure.rules or failure.rules & {"operand", "type"}:
        return None
    message = f"`{word}` is a keyword, and cannot be a name"
    remedy = f"choose another name, such as `{word}_`"
    return Diagnostic("keyword-as-name", message, failure.span, remedy=remedy)


def _with_remedy(failure: Failure, remedies: list[Remedy]) -> Diagnostic | None:
    for before, after, remedy in remedies:
        if re.match(after, failure.after) and re.search(before, failure.before):
            return unexpected(failure, remedy)
    return None
