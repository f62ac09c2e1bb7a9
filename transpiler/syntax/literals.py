"""The values of numbers, names and the text of strings."""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping

from transpiler.diagnostics import Diagnostic
from transpiler.source import Span
from transpiler.syntax import limits, tree
from transpiler.syntax.errors import Refusal

ESCAPES = {"n": "\n", "t": "\t", '"': '"', "\\": "\\"}

_ESCAPE = re.compile(r"\\(.)")


def number(span: Span, text: str) -> tree.Number:
    """A decimal literal without a sign, respelled where Python would refuse it or frown on it."""
    if len(text) > limits.MAX_DIGITS:
        message = f"this number has more than {limits.MAX_DIGITS:,} digits"
        raise Refusal(limits.exceeded(message, span))
    if text.replace("_", "").isdigit():
        text = text.lstrip("0_") or "0"
        return tree.Number(span, int(text), text)
    value = float(text)
    digits, mark, exponent = text.lower().partition("e")
    if math.isinf(value) or (value == 0 and digits.strip("0._")):
        message = f"this number is too {'large' if value else 'small'} for a float"
        remedy = "a float's size is between about 5e-324 and 1.8e308"
        raise Refusal(Diagnostic("number-range", message, span, remedy=remedy))
    whole, point, fraction = digits.partition(".")
    digits = (whole.lstrip("0_") or "0") + (f".{fraction or 0}" if point else "")
    return tree.Number(span, value, digits + mark + exponent)


def identifier(span: Span, text: str) -> str:
    """A name as Python would read it, so that look-alikes such as the two mus are one name."""
    if text.isascii():
        return text
    name = unicodedata.normalize("NFKC", text)
    if not name.isidentifier():
        odd = next((c for c in name if not f"_{c}".isidentifier()), name[0])
        raise Refusal(Diagnostic("syntax", f"a name cannot have U+{ord(odd):04X} there", span))
    return name


def unescape(
    span: Span, text: str, report: Callable[[Diagnostic], None], escapes: Mapping[str, str]
) -> str:
    """`text`, which stands at `span`, with its escapes replaced. An unknown one is reported."""

    def replace(escape: re.Match[str]) -> str:
        if escape[1] in escapes:
            return escapes[escape[1]]
        place = Span(span.source, span.start + escape.start(), span.start + escape.end())
        known = ", ".join(f"`\\{letter}`" for letter in escapes)
        remedy = f"write `\\\\` for a backslash; the escapes are {known}"
        if escape[1] in "{}":
            remedy = f"write `{escape[1] * 2}` for a brace"
        report(Diagnostic("bad-escape", f"unknown escape `{escape[0]}`", place, remedy=remedy))
        return escape[0]

    return _ESCAPE.sub(replace, text) if "\\" in text else text
