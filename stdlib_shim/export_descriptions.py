"""Reading the descriptions that the compiler writes for `export`.

They are UL's types, such as `list<[m]>` and `([m], int) -> vector[s]`, and also:

    <U, any V>([U]) -> [V] printing [U]   a generic function; `V` may be a temperature reading
    {string, [kg]}                        a struct, by the types of its fields
    unit bathtub = 150.0 [L]              a declared unit
    unit ohm is [V/A]                     one that only abbreviates
    changing list<[m]>                    a variable whose parts functions assign
"""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar

import pint

from stdlib_shim.export_types import (
    ExportedFunction,
    ExportedInt,
    ExportedList,
    ExportedMixed,
    ExportedNumbers,
    ExportedOptional,
    ExportedSolid,
    ExportedStruct,
    ExportedType,
)
from stdlib_shim.export_units import Crossing, UnitPattern, unit_product
from stdlib_shim.quantities import declare_unit

_Item = TypeVar("_Item")
_DESCRIPTION_TOKEN = re.compile(r"->|[][(){}<>,?*/^=]|[^][(){}<>,?*/^=\s]+")
_RANKS = {"float": 0, "vector": 1, "matrix": 2}


class DescriptionReader:
    """Reads one module's descriptions, which may mention its structs and earlier units."""

    def __init__(self, descriptions: dict[str, str], mixed_class: Any) -> None:
        self.units: dict[str, Any] = {}
        self.structs = {
            name: ExportedStruct(name) for name, text in descriptions.items() if text[0] == "{"
        }
        self.types: dict[str, ExportedType] = {}
        self.changing: set[str] = set()
        self._mixed_class = mixed_class
        for name, text in descriptions.items():
            self._tokens = ["", *reversed(_DESCRIPTION_TOKEN.findall(text))]
            self._variables: list[str] = []
            if self._skip("{"):
                self.structs[name].field_types = self._listed(self._type, "}")
            elif text.startswith("unit "):
                self.units[name] = self._declared_unit()
            else:
                if text.startswith("changing ") and self._skip("changing"):
                    self.changing.add(name)
                self.types[name] = self._type()

    def _skip(self, token: str) -> bool:
        if is_next := self._tokens[-1] == token:
            self._tokens.pop()
        return is_next

    def _expect(self, token: str) -> None:
        if not self._skip(token):
            raise ValueError(f"a description of a type has {self._tokens[-1]!r} for {token!r}")

    def _listed(self, read: Callable[[], _Item], closing: str) -> list[_Item]:
        items: list[_Item] = []
        while not self._skip(closing):
            if items:
                self._expect(",")
            items.append(read())
        return items

    def _declared_unit(self) -> Any:
        self._expect("unit")
        name = self._tokens.pop()
        if self._skip("is"):
            return Crossing().unit(self._bracketed_unit())
        if not self._skip("="):
            return declare_unit(name)
        factor = float(self._tokens.pop())
        unit = Crossing().unit(self._bracketed_unit())
        return declare_unit(name, pint.get_application_registry().Quantity(factor, unit))

    def _type(self) -> ExportedType:
        if self._skip("<"):
            return self._generic_function()
        if self._tokens[-1] != "(":
            type_ = self._simple_type()
            return ExportedOptional(type_) if self._skip("?") else type_
        self._expect("(")
        parameters = self._listed(self._type, ")")
        if self._skip("?"):
            return ExportedOptional(parameters[0])
        self._expect("->")
        return ExportedFunction(parameters, self._type())

    def _generic_function(self) -> ExportedType:
        marked = self._listed(lambda: (self._skip("any"), self._tokens.pop()), ">")
        self._variables = [name for _, name in marked]
        function = self._type()
        assert isinstance(function, ExportedFunction)
        function.is_generic = True
        function.takes_readings = frozenset(name for is_any, name in marked if is_any)
        if self._skip("printing"):
            function.printed_units = self._listed(self._bracketed_unit, "")
            self._tokens.append("")
        return function

    def _simple_type(self) -> ExportedType:
        if self._tokens[-1] == "[":
            is_difference = self._tokens[-2] == "delta_K"
            return ExportedNumbers(self._bracketed_unit(), 0, is_difference)
        word = self._tokens.pop()
        if self._skip("["):
            return self._array(word)
        if self._skip("<"):
            return ExportedList(*self._listed(self._type, ">"))
        if word in self.structs:
            return self.structs[word]
        if word in _RANKS:
            return ExportedNumbers({}, _RANKS[word])
        if word == "Solid":
            metre = pint.get_application_registry().Unit("m")
            return ExportedSolid(ExportedNumbers({metre: Fraction(1)}, 0))
        return ExportedInt() if word == "int" else ExportedType()

    def _array(self, kind: str) -> ExportedType:
        is_difference = self._tokens[-1] == "delta_K"
        sides = [[self._unit()]]
        while not self._skip("]"):
            if self._skip("->"):
                sides.append([])
            else:
                self._expect(",")
            sides[-1].append(self._unit())
        if kind in _RANKS and len(sides) == len(sides[0]) == 1:
            return ExportedNumbers(sides[0][0], _RANKS[kind], is_difference)
        return ExportedMixed(self._mixed_class, sides, is_table=kind == "table")

    def _bracketed_unit(self) -> UnitPattern:
        self._expect("[")
        unit = self._unit()
        self._expect("]")
        return unit

    def _unit(self) -> UnitPattern:
        unit = unit_product({}, *self._power())
        while self._tokens[-1] in ("*", "/"):
            sign = 1 if self._tokens.pop() == "*" else -1
            base, power = self._power()
            unit = unit_product(unit, base, sign * power)
        return unit

    def _power(self) -> tuple[UnitPattern, Fraction]:
        if self._skip("("):
            (base,) = self._listed(self._unit, ")")
        else:
            base = {} if self._skip("1") else {self._factor(self._tokens.pop()): Fraction(1)}
        if not self._skip("^"):
            return base, Fraction(1)
        parts = 3 if self._skip("(") else 1
        power = Fraction("".join(self._tokens.pop() for _ in range(parts)))
        if parts > 1:
            self._expect(")")
        return base, power

    def _factor(self, name: str) -> Any:
        if name in self._variables:
            return name
        if name in self.units:
            return self.units[name]
        name = "K" if name == "delta_K" else name.removeprefix("pint.")
        return pint.get_application_registry().Unit(name)
