"""How a value of each type goes from Python to the fast form's bare numbers, and back."""

import functools
import inspect
import operator
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, make_dataclass
from fractions import Fraction
from typing import Any

from stdlib_shim.export_module import bare_numbers, is_array, noting, show_parameters
from stdlib_shim.export_sweeps import as_swept, run_sweep, unswept
from stdlib_shim.export_units import Crossing, UnitPattern, unit_product
from stdlib_shim.quantities import magnitude, unit_label, with_unit


class ExportedType:
    """By itself, a type without units: its values cross as they are."""

    def inward(self, value: Any, crossing: Crossing) -> Any:
        return value

    def outward(self, value: Any, crossing: Crossing) -> Any:
        return unswept(value)


class ExportedInt(ExportedType):
    def inward(self, value: Any, crossing: Crossing) -> Any:
        value = magnitude(value)
        if is_array(value):
            crossing.is_sweep = True
            return as_swept(value)
        return operator.index(value)


@dataclass
class ExportedNumbers(ExportedType):
    """A scalar, which has rank 0, or an array with one unit."""

    unit: UnitPattern
    rank: int
    is_kelvin_difference: bool = False

    @functools.cached_property
    def _fixed_unit(self) -> Any:
        """The unit, if it is the same in every call."""
        is_generic = any(isinstance(factor, str) for factor in self.unit)
        return None if is_generic else Crossing().unit(self.unit)

    def inward(self, value: Any, crossing: Crossing) -> Any:
        unit = "delta_K" if self.is_kelvin_difference else self._fixed_unit
        if unit is None:
            unit = crossing.unit_for(self.unit, value)
        numbers = bare_numbers(value, unit, self.rank)
        if self.rank:
            crossing.has_arrays = True
        elif is_array(numbers):
            crossing.is_sweep = True
            return as_swept(numbers)
        return numbers

    def outward(self, value: Any, crossing: Crossing) -> Any:
        numbers = value.copy() if self.rank else unswept(value)
        unit = self._fixed_unit
        return with_unit(numbers, crossing.unit(self.unit) if unit is None else unit)


@dataclass
class ExportedMixed(ExportedType):
    """`sides` are the units as `Mixed` takes them. That class is passed in only where needed."""

    mixed_class: Any
    sides: list[list[UnitPattern]]
    is_table: bool

    def inward(self, value: Any, crossing: Crossing) -> Any:
        crossing.has_arrays = True
        self._settle_units(value, crossing)
        return self.mixed_class.of(value, *self._units(crossing)).magnitude

    def outward(self, value: Any, crossing: Crossing) -> Any:
        make = self.mixed_class.table if self.is_table else self.mixed_class
        return make(value, *self._units(crossing))

    def _units(self, crossing: Crossing) -> list[list[Any]]:
        return [[crossing.unit(each) for each in side] for side in self.sides]

    def _settle_units(self, value: Any, crossing: Crossing) -> None:
        if not any(isinstance(f, str) for side in self.sides for unit in side for f in unit):
            return
        if len(self.sides) == 1:
            for unit, entry in zip(
                self.sides[0], value[0] if self.is_table else value, strict=True
            ):
                crossing.unit_for(unit, entry)
            return
        for result, row in zip(self.sides[1], value, strict=True):
            for unit, entry in zip(self.sides[0], row, strict=True):
                # A plain zero fits any unit, so it tells nothing.
                if hasattr(entry, "units") or entry:
                    crossing.unit_for(unit_product(result, unit, Fraction(-1)), entry)


@dataclass
class ExportedList(ExportedType):
    element: ExportedType

    def inward(self, value: Any, crossing: Crossing) -> Any:
        return [self.element.inward(each, crossing) for each in value]

    def outward(self, value: Any, crossing: Crossing) -> Any:
        return [self.element.outward(each, crossing) for each in value]


@dataclass
class ExportedOptional(ExportedType):
    inner: ExportedType

    def inward(self, value: Any, crossing: Crossing) -> Any:
        return None if value is None else self.inner.inward(value, crossing)

    def outward(self, value: Any, crossing: Crossing) -> Any:
        return None if value is None else self.inner.outward(value, crossing)


@dataclass
class ExportedSolid(ExportedType):
    """One class serves both sides, since a solid's lengths may be numbers or quantities."""

    length: ExportedType

    def inward(self, value: Any, crossing: Crossing) -> Any:
        return type(value)(*(self.length.inward(each, crossing) for each in _field_values(value)))

    def outward(self, value: Any, crossing: Crossing) -> Any:
        return type(value)(*(self.length.outward(each, crossing) for each in _field_values(value)))


@dataclass(eq=False)
class ExportedStruct(ExportedType):
    """The program's class holds bare numbers, and Python gets a twin that holds quantities."""

    name: str
    field_types: list[ExportedType] = field(default_factory=list)

    def inward(self, value: Any, crossing: Crossing) -> Any:
        if all(each.__name__ != self.name for each in type(value).__mro__):
            raise TypeError(f"expected a {self.name}, not {value!r}")
        pairs = zip(self.field_types, _field_values(value), strict=False)
        bare_class = getattr(value, "_bare_class", type(value))
        return bare_class(*(type_.inward(each, crossing) for type_, each in pairs))

    def outward(self, value: Any, crossing: Crossing) -> Any:
        pairs = zip(self.field_types, _field_values(value), strict=True)
        return self.twin(type(value))(*(type_.outward(each, crossing) for type_, each in pairs))

    def twin(self, bare_class: Any) -> Any:
        if "_twin_class" not in vars(bare_class):
            members: dict[str, Any] = {"_bare_class": bare_class}
            if "__str__" in vars(bare_class):
                members["__str__"] = lambda value: str(self.inward(value, Crossing()))
            names = [each.name for each in fields(bare_class)]
            bare_class._twin_class = make_dataclass(bare_class.__name__, names, namespace=members)
            bare_class._twin_class.__module__ = bare_class.__module__
        return bare_class._twin_class


def _field_values(value: Any) -> list[Any]:
    return [getattr(value, each.name) for each in fields(value)]


@dataclass
class ExportedFunction(ExportedType):
    parameters: list[ExportedType]
    result: ExportedType
    # Only a generic function has these.
    is_generic: bool = False
    takes_readings: frozenset[str] = frozenset()
    printed_units: list[UnitPattern] = field(default_factory=list)

    def inward(self, value: Any, crossing: Crossing) -> Any:
        if not callable(value):
            raise TypeError(f"expected a function, not {value!r}")

        def on_bare_numbers(*arguments: Any) -> Any:
            pairs = zip(self.parameters, arguments, strict=True)
            result = value(*(type_.outward(each, crossing) for type_, each in pairs))
            return self.result.inward(result, crossing)

        vars(on_bare_numbers)["python_function"] = value
        return on_bare_numbers

    def outward(self, value: Any, crossing: Crossing) -> Any:
        if hasattr(value, "python_function"):
            return value.python_function
        signature = inspect.signature(value)

        @functools.wraps(value)
        def on_quantities(*arguments: Any, **keywords: Any) -> Any:
            call = Crossing(self.takes_readings, {} if self.is_generic else dict(crossing.solved))
            given = signature.bind(*arguments, **keywords).arguments
            bare = self._bare_arguments(signature, given, call)
            if call.is_sweep:
                return self.result.outward(run_sweep(value, bare, call.has_arrays), call)
            return self.result.outward(value(**bare), call)

        # The last parameters may be the compiler's.
        show_parameters(on_quantities, [*signature.parameters.values()][: len(self.parameters)])
        return on_quantities

    def _bare_arguments(
        self, signature: inspect.Signature, given: dict[str, Any], call: Crossing
    ) -> dict[str, Any]:
        bare = dict(given)
        for parameter, type_ in zip(signature.parameters.values(), self.parameters, strict=False):
            value = given.get(parameter.name)
            if parameter.name in given and not (value is None and parameter.default is None):
                with noting(f"in the argument `{parameter.name}`"):
                    bare[parameter.name] = type_.inward(value, call)
        hidden = list(signature.parameters)[len(self.parameters) :]
        for name, unit in zip(hidden, self.printed_units, strict=False):
            bare[name] = _LatePrintedUnit(unit, call)
        return bare


@dataclass
class _LatePrintedUnit:
    """A spelling and a factor, worked out when printed: a function argument may settle the unit."""

    unit: UnitPattern
    crossing: Crossing

    def __iter__(self) -> Iterator[Any]:
        return iter((unit_label(self.crossing.unit(self.unit)), 1.0))
