"""Units that are known only at run time, held to the rules that the compiler applies."""

import math
import re
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeVar

from stdlib_shim.notices import cited
from stdlib_shim.unit_meaning import UnitMeaning, unit_meaning
from stdlib_shim.unit_spelling import plain_spelling, spelled_powers

_Convertible = TypeVar("_Convertible", bound=Any)

_LEADING_NUMBER = re.compile(
    r"[+-]?(?:[0-9]+(?:_[0-9]+)*(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
)
_SECONDS_AND_RADIANS = {"s", "sec", "second", "seconds", "rad", "radian", "radians"}


def convert_from_text(
    values: _Convertible, written_unit: str, unit: str, declared: Mapping[str, str] | None = None
) -> _Convertible:
    """A float or an array in `written_unit`, converted to `unit`.

    `declared` maps the program's own units to their definitions, or to "" for a new dimension.
    """
    if plain_spelling(written_unit) == plain_spelling(unit):
        return values
    try:
        shift, times, over = _text_conversion(written_unit, unit, tuple((declared or {}).items()))
    except (ValueError, ArithmeticError) as error:
        reason = error if isinstance(error, ValueError) else "the factor is out of range"
        source, target = (
            cited(text) if plain_spelling(text) else "a plain number"
            for text in (written_unit, unit)
        )
        raise ValueError(f"cannot convert {source} to {target}: {reason}") from None
    converted: _Convertible = (values + shift) * times / over
    return converted


def parse_quantity(text: str, unit: str, declared: Mapping[str, str] | None = None) -> float:
    """The magnitude in `unit` of a text such as "72 km/h"."""
    cleaned = text.strip().replace("−", "-")
    number = _LEADING_NUMBER.match(cleaned)
    written = cleaned[number.end() :].strip() if number else ""
    if number is None or written.startswith((",", ".")):
        raise ValueError(f'{cited(text)} is not a number and a unit, such as "1.5 {unit}"')
    value = float(number[0])
    if written.startswith("[") and written.endswith("]"):
        written = written[1:-1]
    if plain_spelling(written) or not plain_spelling(unit):
        value = convert_from_text(value, written, unit, declared)
    elif value != 0 or unit_meaning(unit, declared or {}).offset:
        raise ValueError(f"{cited(text)} has no unit; write it as {cited(f'{number[0]} {unit}')}")
    if not math.isfinite(value):
        raise ValueError(f"{cited(text)} is too large a number")
    return value


@lru_cache(maxsize=256)
def _text_conversion(
    written_unit: str, unit: str, declared: tuple[tuple[str, str], ...]
) -> tuple[float, float, float]:
    """What to add, multiply by and divide by."""
    source, target = (unit_meaning(text, dict(declared)) for text in (written_unit, unit))
    if source.dimension != target.dimension:
        meant_a_reading = written_unit in ("C", "F") and "kelvin" in target.dimension
        hint = f"; for a temperature write °{written_unit}" if meant_a_reading else ""
        raise ValueError(f"their dimensions differ{hint}")
    _check_temperature_roles(source, target)
    _check_angle_kept(source, target, written_unit, unit)
    shift = float((source.offset - target.offset) / source.scale)
    ratio: Fraction = source.scale / target.scale
    if float(ratio) == 0:
        raise OverflowError
    # Two exact steps give 20 m/s for 72 km/h, where one rounded factor may not.
    if max(ratio.numerator, ratio.denominator) <= 10**12:
        return shift, ratio.numerator, ratio.denominator
    return shift, float(ratio), 1


def _check_temperature_roles(source: UnitMeaning, target: UnitMeaning) -> None:
    if source.is_difference and target.offset:
        raise ValueError("a temperature difference is not a reading")
    if source.offset and target.is_difference:
        raise ValueError("a temperature reading is not a difference")


def _check_angle_kept(source: UnitMeaning, target: UnitMeaning, written: str, unit: str) -> None:
    if source.angle == target.angle:
        return
    names = {name.rstrip("-123456789") for text in (written, unit) for name in spelled_powers(text)}
    if source.dimension.keys() == {"second"} and not names <= _SECONDS_AND_RADIANS:
        raise ValueError(
            "only one of them has an angle, so the result could be wrong by 2π; "
            "take it in its own unit, then multiply or divide by 1 turn"
        )
    if not plain_spelling(written) and target.scale != 1:
        raise ValueError("it does not say which unit of angle it is in")
