"""What ktx programs need beyond Python's operators: Java's numbers, and their text."""

import math
import re
from typing import TypeVar

from stdlib_shim.notices import cited

_Present = TypeVar("_Present")
_IntOrDouble = TypeVar("_IntOrDouble", int, float)

_KTX_INTEGER = re.compile(r"[-+]?[0-9]+")
_KTX_DOUBLE = re.compile(r"[-+]?(NaN|Infinity|([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?)")
_KTX_TYPES = {int: "int", float: "double", str: "string", bool: "bool", type(None): "null"}


def show(value: float | str | bool | None) -> str:
    """`true`, `null`, and a double as Java prints it: `2.0`, `1.0E7`, `1.0E-4`."""
    if isinstance(value, float):
        return repr(value) if 1e-3 <= abs(value) < 1e7 or value == 0 else _scientific(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    return "null" if value is None else str(value)


def _scientific(value: float) -> str:
    sign = "-" if value < 0 else ""
    if not math.isfinite(value):
        return "NaN" if math.isnan(value) else f"{sign}Infinity"
    mantissa, _, power = repr(abs(value)).partition("e")
    whole, _, fraction = mantissa.partition(".")
    digits = (whole + fraction).lstrip("0")
    exponent = int(power or 0) + len(digits) - len(fraction) - 1
    return f"{sign}{digits[0]}.{digits[1:].rstrip('0') or 0}E{exponent}"


def type_name(value: float | str | bool | None) -> str:
    return _KTX_TYPES[type(value)]


def quotient(dividend: int, divisor: int) -> int:
    """Division that rounds towards zero."""
    return dividend // divisor if (dividend < 0) == (divisor < 0) else -(-dividend // divisor)


def remainder(dividend: _IntOrDouble, divisor: _IntOrDouble) -> _IntOrDouble:
    """What `quotient` leaves, which has the dividend's sign."""
    if dividend >= 0:
        return dividend % (divisor if divisor > 0 else -divisor)
    return -(-dividend % abs(divisor))


def is_integer(text: str) -> bool:
    return _KTX_INTEGER.fullmatch(text) is not None


def to_int(text: str) -> int:
    if not is_integer(text):
        raise ValueError(f"cannot cast {cited(text)} to `int`")
    return int(text)


def to_double(text: str) -> float:
    if not _KTX_DOUBLE.fullmatch(text.strip()):
        raise ValueError(f"cannot cast {cited(text)} to `double`")
    return float(text)


def not_null(value: _Present | None) -> _Present:
    if value is None:
        raise ValueError("cannot cast null to a type that is not nullable")
    return value
