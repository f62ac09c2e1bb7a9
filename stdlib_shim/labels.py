"""Headings and axis labels in generic functions, where only the caller knows the unit."""

from typing import Any

from stdlib_shim.printing import PrintedUnit, in_printed_unit


def labelled(name: str, values: Any, unit: PrintedUnit) -> str:
    """`speed [m/s]`, or just the name if the values are plain numbers."""
    spelling = in_printed_unit(values, unit)[1]
    return f"{name} [{spelling}]" if spelling else name
