"""What the Pint form needs beyond Pint's own methods."""

import zlib
from functools import cache
from typing import Any

import pint


def convert(value: Any, unit: Any, *result_units: Any) -> Any:
    """`value.to(unit)`, but a bare number raises `DimensionalityError`, and 70 cm is 0.7 m."""
    if isinstance(unit, list):
        from stdlib_shim.mixed import Mixed

        return Mixed.of(value, unit, *result_units)
    target = _parsed_unit(pint.get_application_registry().get(), unit)
    if not hasattr(value, "to"):
        if target == _parsed_unit(target._REGISTRY, ""):
            return value
        if not target.dimensionless or target._REGISTRY.get_root_units(target)[0] != 1:
            raise pint.DimensionalityError("dimensionless", target)
        return target._REGISTRY.Quantity(value, target)
    number = value.magnitude
    if isinstance(number, float) and value._units == target._units:
        return value
    converted = value.m_as(target)
    if isinstance(converted, int | float):
        # Pint's factors are off in the last digit, enough to tip a comparison at its limit.
        converted = float(f"{converted:.15g}")
    elif hasattr(converted, "dtype") and converted.dtype.kind != "f":
        converted = converted.astype(float)
    return target._REGISTRY.Quantity(converted, target)


@cache
def _parsed_unit(registry: Any, unit: Any) -> Any:
    return registry.Unit(unit)


def magnitude(value: Any, unit: Any = "") -> Any:
    """`value.m_as(unit)`, for generic code, in which `value` may be a plain number already."""
    return value.m_as(unit) if hasattr(value, "m_as") else value


def unit_of(value: Any) -> Any:
    return value.units if hasattr(value, "units") else pint.get_application_registry().Unit("")


def with_unit(number: Any, unit: Any) -> Any:
    """A quantity, unless generic code is running on plain numbers."""
    registry = pint.get_application_registry()
    return number if unit == registry.Unit("") else registry.Quantity(number, unit)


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
