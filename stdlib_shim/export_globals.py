"""Giving functions another dictionary of globals."""

import copy
from types import CellType, FunctionType
from typing import Any


class Relocation:
    """Copies the functions of one namespace, wherever they are held, to work in another."""

    def __init__(self, old: dict[str, Any], new: dict[str, Any]) -> None:
        self._old, self._new = old, new
        self._copies: dict[int, Any] = {}

    def moved(self, value: Any) -> Any:
        """`value` itself, if it holds no function of the old namespace."""
        if id(value) in self._copies:
            return self._copies[id(value)]
        if isinstance(value, FunctionType):
            return self._moved_function(value)
        if isinstance(value, list):
            items = list(map(self.moved, value))
            return value if all(a is b for a, b in zip(items, value, strict=True)) else items
        if _may_hold_functions(value):
            parts = {name: self.moved(part) for name, part in vars(value).items()}
            if any(parts[name] is not part for name, part in vars(value).items()):
                self._copies[id(value)] = moved = copy.copy(value)
                vars(moved).update(parts)
                return moved
        return value

    def _moved_function(self, function: FunctionType) -> FunctionType:
        if function.__globals__ is not self._old:
            return function
        # Closures may refer to each other, so new cells are filled once the copy is known.
        old_cells = function.__closure__ or ()
        unfilled = [
            cell for cell in old_cells if id(cell) not in self._copies and _must_be_copied(cell)
        ]
        self._copies |= {id(cell): CellType() for cell in unfilled}
        cells = tuple(self._copies.get(id(cell), cell) for cell in old_cells)
        moved = FunctionType(function.__code__, self._new, function.__name__, None, cells)
        self._copies[id(function)] = moved
        for cell in unfilled:
            self._copies[id(cell)].cell_contents = self.moved(cell.cell_contents)
        moved.__defaults__ = tuple(map(self.moved, function.__defaults__ or ()))
        keywords = function.__kwdefaults__ or {}
        moved.__kwdefaults__ = {name: self.moved(value) for name, value in keywords.items()}
        moved.__qualname__, moved.__annotations__ = function.__qualname__, function.__annotations__
        moved.__module__ = function.__module__
        return moved


def _may_hold_functions(value: Any) -> bool:
    """Whether this is a struct, or a `Cell`."""
    return hasattr(type(value), "__dataclass_fields__") or type(value).__name__ == "Cell"


def _must_be_copied(cell: CellType) -> bool:
    try:
        value = cell.cell_contents
    except ValueError:
        return False
    return isinstance(value, FunctionType | list) or _may_hold_functions(value)
