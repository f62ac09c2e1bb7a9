"""The syntax of a unit in a program's input. Nothing is evaluated, so any text is safe."""

import re
import unicodedata
from fractions import Fraction

_LONGEST_SPELLING = 200
_LARGEST_POWER = 100
_SPELLED_NAME = r"[%‰]|(?:°|[^\W\d])[\w°]*(?:-[1-9](?![0-9]))?"
_SPELLED_POWER = r"\^ ?(?:[+-]?[0-9]+(?:\.[0-9]+)?|\([+-]?[0-9]+(?:\.[0-9]+|/[1-9][0-9]*)?\))"
_SPELLING_TOKEN = re.compile(rf"{_SPELLED_NAME}|{_SPELLED_POWER}|[0-9]+|\S")
_TYPOGRAPHIC_SIGNS = str.maketrans("·⋅×∙−–∕⁄º˚", "****--//°°")


def plain_spelling(text: str) -> str:
    """`text` with one way to write each sign; "" for the ways to say that there is no unit."""
    text = re.sub("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text.translate(_TYPOGRAPHIC_SIGNS))
    text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHIC_SIGNS).replace("**", "^")
    text = re.sub(r"(°|\bdeg) ([CF])\b", r"\1\2", " ".join(text.split()))
    text = re.sub(r"(?<=[^\W\d])\.(?=[^\W\d])", "*", text)
    return "" if text in ("-", "1", "/", "dimensionless") else text


def spelled_powers(text: str) -> dict[str, Fraction]:
    """The power of each name in a unit. A name keeps any digits that end it: `m2`, `s-1`."""
    if len(text) > _LONGEST_SPELLING:
        raise ValueError("it is too long to be a unit")
    pending = _SPELLING_TOKEN.findall(plain_spelling(text))[::-1]
    if not pending:
        return {}
    if pending[-1] == "/":
        pending.append("1")
    powers = _spelled_product(pending)
    if pending:
        raise ValueError("its brackets do not match")
    if any(abs(power) > _LARGEST_POWER for power in powers.values()):
        raise ValueError(f"it has a power above {_LARGEST_POWER}")
    return powers


def _spelled_product(pending: list[str]) -> dict[str, Fraction]:
    powers = _spelled_factor(pending)
    while pending and pending[-1] != ")":
        # With no operator, as in `N m`, the factors multiply.
        operator = pending.pop() if pending[-1] in ("*", "/") else "*"
        for name, power in _spelled_factor(pending).items():
            powers[name] = powers.get(name, 0) + (power if operator == "*" else -power)
    return powers


def _spelled_factor(pending: list[str]) -> dict[str, Fraction]:
    token = pending.pop() if pending else ""
    if token == "(":
        powers = _spelled_product(pending)
        if not pending:
            raise ValueError("its brackets do not match")
        pending.pop()
    elif token == "1" and pending[-1:] == ["/"]:
        powers = {}
    elif re.fullmatch(_SPELLED_NAME, token):
        powers = {token: Fraction(1)}
    else:
        raise ValueError("it is not written like a unit, such as kg*m/s^2")
    if pending and re.fullmatch(_SPELLED_POWER, pending[-1]):
        exponent = Fraction(pending.pop().strip("^ ()"))
        return {name: power * exponent for name, power in powers.items()}
    return powers
