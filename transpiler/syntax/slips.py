"""Recognises the slips that people make in any language, and says what to write instead."""

import re
from collections.abc import Callable, Iterable

from transpiler.diagnostics import Diagnostic
from transpiler.syntax.errors import Failure, unexpected

Slip = Callable[[Failure], Diagnostic | None]

NAME = r"[^\W\d]\w*"

_SIGNS = {
    **dict.fromkeys("×·⋅∙∗", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("–—‐‑", "-"),
    **{"≤": "<=", "≥": ">=", "≠": "!=", "→": "->", "，": ",", "；": ";", "\u037e": ";"},
}
_OPERATOR = re.compile(r"\*\*|&&|\|\||\?:|[=!<>]=|[*/%^@<>.]|(?:and|or|as)\b")


def explain(failure: Failure, slips: Iterable[Slip]) -> Diagnostic:
    """The error from the first of `slips` that applies, or else the general one."""
    return next(filter(None, (slip(failure) for slip in slips)), None) or unexpected(failure)


def decimal_comma(failure: Failure) -> Diagnostic | None:
    whole = re.search(r"(?<![\w.])[0-9]+$", failure.before)
    rest = re.match(r"(?:,[0-9]+)+(?:\.[0-9]+)?", failure.after)
    if not (whole and rest):
        return None
    written = whole[0] + rest[0]
    options = []
    if re.fullmatch(r"[0-9]+,[0-9]+", written):
        options.append(f"`{written.replace(',', '.')}` for a fraction")
    if re.fullmatch(r"[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?", written):
        options.append(f"`{written.replace(',', '_')}` for thousands")
    if not options:
        return None
    span = failure.around(len(whole[0]), len(rest[0]))
    remedy = "write " + ", or ".join(options)
    return Diagnostic("decimal-comma", "a number cannot have a comma in it", span, remedy=remedy)


def typographic_sign(failure: Failure) -> Diagnostic | None:
    sign = _SIGNS.get(failure.found)
    if sign is None:
        return None
    message = f"`{failure.found}` is not an operator"
    return Diagnostic("typographic-operator", message, failure.span, remedy=f"write `{sign}`")


def increment(failure: Failure) -> Diagnostic | None:
    step = re.search(rf"({NAME}(?:\.\w+|\[[^][]*\])*) *(\+\+|--) *$", failure.before)
    if step is None:
        return None
    back = len(failure.before) - step.start(2)
    remedy = f"write `{step[1]} {step[2][0]}= 1`"
    message = f"there is no `{step[2]}` operator"
    return Diagnostic("increment", message, failure.around(back, 2 - back), remedy=remedy)


def single_equals(failure: Failure) -> Diagnostic | None:
    if reversed_sign := re.match(r"=[<>]", failure.after):
        return unexpected(failure, f"to compare, write `{reversed_sign[0][::-1]}`")
    if failure.found != "=" or "infix" not in failure.rules:
        return None
    if not re.match(r"(?:if|while|do|return|assert)\b", failure.head) and failure.bracket is None:
        return None
    if "`,`" in failure.expected and not re.match(r"(?:if|while|assert|print)\b", failure.head):
        return None
    message = "`=` assigns, and cannot be used here"
    return Diagnostic("single-equals", message, failure.span, remedy="to compare, write `==`")


def leading_operator(failure: Failure) -> Diagnostic | None:
    operator = _OPERATOR.match(failure.after)
    if failure.offset != failure.start or operator is None:
        return None
    message = f"a statement cannot start with `{operator[0]}`"
    remedy = "put the whole expression in parentheses"
    if operator[0] not in (".", "as"):
        remedy = f"move `{operator[0]}` to the end of the line before, or {remedy}"
    span = failure.around(0, operator.end())
    return Diagnostic("leading-operator", message, span, remedy=remedy)


def stray_else(failure: Failure) -> Diagnostic | None:
    if failure.offset != failure.start or failure.found != "else":
        return None
    return Diagnostic("syntax", "this `else` does not follow an `if`", failure.span)
