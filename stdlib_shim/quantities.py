"""What the Pint form needs beyond Pint's own methods."""

import re
import zlib
from functools import cache
from typing import Any

import pint


def convert(value: Any, unit: Any) -> Any:
    """`value.to(unit)` in floats, but a bare number raises `DimensionalityError`."""
    registry = pint.get_application_registry().get()
    if isinstance(unit, str) and unit == "delta_K":
        # Pint has no such unit, and would take 20 degC for a difference of 293.15 K.
        if is_reading(unit_of(value)):
            raise pint.DimensionalityError(unit_of(value), unit)
        unit = "K"
    target = _parsed_unit(registry, unit)
    if isinstance(value, list | tuple):
        numbers = [magnitude(convert(each, target), target) for each in value]
        return with_unit(registry.Quantity(numbers).magnitude, target)
    if not hasattr(value, "to"):
        if target == _parsed_unit(registry, ""):
            return value
        if not target.dimensionless or registry.get_root_units(target)[0] != 1:
            raise pint.DimensionalityError("dimensionless", target)
        value = registry.Quantity(value, target)
    if getattr(value, "_REGISTRY", registry) is not registry:
        value = registry.Quantity(value.magnitude, value._units)
    if type(value.magnitude) is float and value._units == target._units:
        return value
    return registry.Quantity(_converted_numbers(value, target), target)


def _converted_numbers(value: Any, target: Any) -> Any:
    if getattr(value.magnitude, "shape", ()) and value.magnitude.dtype != float:
        value = type(value)(value.magnitude.astype(float, casting="same_kind"), value.units)
    numbers = value.m_as(target)
    if hasattr(value, "units") and _loses_or_gains_a_turn(target._REGISTRY, value.units, target):
        advice = "; say what one cycle is, by multiplying or dividing by one turn"
        raise pint.DimensionalityError(value.units, target, extra_msg=advice)
    if getattr(numbers, "shape", ()) or hasattr(numbers, "dask"):
        return numbers
    if value.units == target:
        return float(numbers)
    # Pint's factors are off in the last digit, enough to tip a comparison at its limit.
    return round(float(numbers), 10) if is_reading(target) else float(f"{float(numbers):.15g}")


@cache
def _parsed_unit(registry: Any, unit: Any) -> Any:
    return registry.Unit(unit)


def is_reading(unit: Any) -> bool:
    """Whether this is a temperature scale with its own zero, such as degC."""
    return _has_own_zero(unit._REGISTRY, unit)


# Units of two registries cannot be compared, so each cache is keyed by the registry first.
@cache
def _has_own_zero(registry: Any, unit: Any) -> bool:
    return bool(registry.Quantity(0.0, unit).to_root_units().magnitude)


@cache
def _loses_or_gains_a_turn(registry: Any, source: Any, target: Any) -> bool:
    """Whether this is a conversion like rpm to Hz, which Pint gets wrong by 2π."""
    if list(target.dimensionality) != ["[time]"]:
        return False
    if {*source._units, *target._units} <= {"second", "radian"}:
        return False
    before, after = (registry.get_root_units(unit)[1]._units["radian"] for unit in (source, target))
    # Longer products are the program's own, which the compiler has checked.
    return bool(before != after and len(source._units) <= (2 if before else 1))


def convert_each(value: Any, unit: Any, depth: int) -> Any:
    """`convert` for the quantities or solids under `depth` levels of lists. None stays None."""
    if value is None:
        return None
    if depth:
        return [convert_each(each, unit, depth - 1) for each in value]
    if hasattr(value, "surface_area"):
        return type(value)(*(convert(getattr(value, each), unit) for each in value.__match_args__))
    return convert(value, unit)


def convert_scalar(value: Any, unit: Any) -> Any:
    """`convert`, for a function that would confuse an array with its own vectors."""
    value = convert(value, unit)
    if getattr(getattr(value, "magnitude", value), "shape", ()):
        raise TypeError("this function computes with vectors, so it takes one value at a time")
    return value


def magnitude(value: Any, unit: Any = "") -> Any:
    """`value.m_as(unit)`, for generic code, in which `value` may be a plain number already."""
    if hasattr(value, "m_as"):
        return value.m_as(unit)
    if not _parsed_unit(pint.get_application_registry().get(), unit).dimensionless:
        raise pint.DimensionalityError("dimensionless", unit)
    return value


def unit_of(value: Any) -> Any:
    """The unit of a quantity or a plain number, or of the first one in a list."""
    while isinstance(value, list | tuple) and value:
        value = value[0]
    return value.units if hasattr(value, "units") else pint.get_application_registry().Unit("")


def with_unit(number: Any, unit: Any) -> Any:
    """A quantity, unless generic code is running on plain numbers."""
    registry = pint.get_application_registry().get()
    return number if unit == _parsed_unit(registry, "") else registry.Quantity(number, unit)


def declare_unit(name: str, amount: Any = None) -> Any:
    """The unit `name`, worth `amount` or else a new dimension.

    It enters the registry under a name that includes a checksum of its meaning, so it changes
    nothing for other code, and is the same unit in every process.
    """
    registry = pint.get_application_registry()
    word = "".join(each if each.isascii() and each.isalnum() else "_" for each in name)
    if amount is None:
        meaning = f"[ul_{name.encode().hex()}]"
    else:
        powers = (f" * {part} ** {power!r}" for part, power in amount.unit_items())
        meaning = repr(amount.magnitude) + "".join(powers)
    unique = f"{word.lstrip('_') or 'unit'}_{zlib.crc32(f'{name}={meaning}'.encode()):08x}"
    if unique not in registry:
        registry.define(f"{unique} = {meaning}")
    return registry.Unit(unique)


def unit_label(unit: Any) -> str:
    """A unit as UL spells it, and a declared one without its checksum."""
    return re.sub(r"_[0-9a-f]{8}\b", "", f"{unit:~C}".replace("**", "^"))
