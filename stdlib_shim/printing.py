"""Values as UL prints them."""

from collections.abc import Callable, Iterable
from typing import Any

# What a generic function is told of a unit: its spelling, and with it a factor (in the fast form)
# or a Pint unit if the spelling is not enough. None means a quantity's own unit.
PrintedUnit = str | tuple[str, Any] | None

# As in NumPy: arrays with more entries show only this many at each end of an axis.
_LONGEST_ARRAY = 1000
_EDGE_ENTRIES = 3


def show(value: Any, spec: str = "g") -> str:
    """A bool, null, number, string, array, struct or list of those. `spec` formats each float."""
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    if isinstance(value, float):
        return format(value, spec)
    if isinstance(value, list):
        return show_list(map(show_literal, value))
    if hasattr(value, "ndim"):
        return _show_array(value, lambda number, row, column: format(number + 0.0, spec))
    return str(value)


def show_literal(value: Any) -> str:
    """Like `show`, but a string is quoted."""
    if not isinstance(value, str):
        return show(value)
    escapes = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t", "{": "{{", "}": "}}"}
    return '"' + "".join(escapes.get(each, each) for each in value) + '"'


def show_list(texts: Iterable[str]) -> str:
    return f"[{', '.join(texts)}]"


def show_mixed(numbers: Any, units: list[Any], spec: str = "g") -> str:
    """An array with a unit for each column, or, if `units` has rows, for each entry."""

    def entry(number: float, row: int, column: int) -> str:
        unit = units[column] if isinstance(units[0], str) else units[row][column]
        return f"{number + 0.0:{spec}} {unit}".rstrip()

    return _show_array(numbers, entry)


def show_solid(solid: Any) -> str:
    sizes = {name: getattr(solid, name) for name in solid.__match_args__}
    metres = {
        name: size.m_as("m") if hasattr(size, "m_as") else size for name, size in sizes.items()
    }
    listed = ", ".join(f"{name}={size:g} m" for name, size in metres.items())
    return f"{type(solid).__name__}({listed})"


def in_printed_unit(value: Any, unit: PrintedUnit) -> tuple[Any, str]:
    """The bare numbers of `value` and the spelling of their unit."""
    is_quantity = hasattr(value, "m_as")
    if unit is None and is_quantity:
        from stdlib_shim.quantities import unit_label

        return value.magnitude, unit_label(value.units)
    if unit is None:
        return value, ""
    spelling, meaning = (unit, unit) if isinstance(unit, str) else unit
    if is_quantity:
        return value.m_as(meaning), spelling
    return (value * meaning if isinstance(meaning, float) else value), spelling


def show_in(value: Any, unit: PrintedUnit, spec: str = "g") -> str:
    """A number or an array whose unit only the caller of a generic function knows."""
    numbers, spelling = in_printed_unit(value, unit)
    return f"{show(numbers, spec)} {spelling}" if spelling else show(numbers, spec)


def _show_array(array: Any, entry: Callable[[float, int, int], str]) -> str:
    def places(length: int) -> list[int | None]:
        if array.size <= _LONGEST_ARRAY or length <= 2 * _EDGE_ENTRIES:
            return list(range(length))
        return [*range(_EDGE_ENTRIES), None, *range(length - _EDGE_ENTRIES, length)]

    if array.ndim == 1:
        return show_list(
            "..." if j is None else entry(array.item(j), 0, j) for j in places(len(array))
        )
    rows = [
        [
            "..." if i is None or j is None else entry(array.item(i, j), i, j)
            for j in places(array.shape[1])
        ]
        for i in places(len(array))
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [", ".join(map(str.rjust, row, widths)) for row in rows]
    # Without its `;`, a single row would read as a vector.
    return "[" + ";\n ".join(lines) + (";]" if len(lines) == 1 else "]")
