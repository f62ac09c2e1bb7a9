"""The types of values. `str(type)` is its UL spelling."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from transpiler.units.algebra import PLAIN, Unit

if TYPE_CHECKING:
    from transpiler.checker.symbols import Struct


class Type:
    @property
    def is_mutable(self) -> bool:
        """Whether Python could change a value of this type in place."""
        return False


@dataclass(frozen=True)
class Primitive(Type):
    """A type with no parts. `python` is its annotation, written like the code of an `Apply`."""

    name: str
    python: str
    mutable: bool = False

    def __str__(self) -> str:
        return self.name

    @property
    def is_mutable(self) -> bool:
        return self.mutable


INT = Primitive("int", "int")
BOOL = Primitive("bool", "bool")
STRING = Primitive("string", "str")
VOID = Primitive("void", "None")
NULL = Primitive("null", "None")
# Any value: what it is shows only at run time.
DYNAMIC = Primitive("dynamic", "typing.Any", mutable=True)
# Stands in where an error was reported or a result is not inferred yet, and fits everything.
UNKNOWN = Primitive("unknown", "typing.Any")


@dataclass(frozen=True)
class Scalar(Type):
    """A float in some unit."""

    unit: Unit

    def __str__(self) -> str:
        return f"[{self.unit}]" if self.unit.factors else "float"


FLOAT = Scalar(PLAIN)


class Length:
    """A length known only at run time. Arrays that share the object share the length."""


Extent = int | Length


@dataclass(frozen=True)
class Array(Type):
    """A vector or a matrix with one unit. The shape is what is known, not part of the type."""

    unit: Unit
    rank: int
    shape: tuple[Extent, ...] = field(compare=False)

    @classmethod
    def of_shape(cls, unit: Unit, *shape: Extent) -> Array:
        return cls(unit, len(shape), shape)

    @classmethod
    def of_rank(cls, unit: Unit, rank: int) -> Array:
        return cls(unit, rank, tuple(Length() for _ in range(rank)))

    def __str__(self) -> str:
        kind = "vector" if self.rank == 1 else "matrix"
        return f"{kind}[{self.unit}]" if self.unit.factors else kind

    @property
    def is_mutable(self) -> bool:
        return True


@dataclass(frozen=True)
class Mixed(Type):
    """An array whose entries differ in unit.

    A vector has only `rows`. Entry (i, j) of a matrix is in `rows[i] / columns[j]`. A table,
    as `ode` gives, has no `rows`: it has any number of them, and column j is in `columns[j]`.
    """

    rows: tuple[Unit, ...] | None
    columns: tuple[Unit, ...] | None = None
    # How many rows a table has.
    length: Extent = field(default_factory=Length, compare=False)

    def __str__(self) -> str:
        def listed(units: tuple[Unit, ...]) -> str:
            return ", ".join(str(unit) or "1" for unit in units)

        if self.rows is None:
            return f"matrix with columns in [{listed(self.columns or ())}]"
        if self.columns is None:
            return f"vector[{listed(self.rows)}]"
        return f"matrix[{listed(self.columns)} -> {listed(self.rows)}]"

    @property
    def is_mutable(self) -> bool:
        return True

    @property
    def rank(self) -> int:
        return 1 if self.columns is None else 2

    @property
    def shape(self) -> tuple[Extent, ...]:
        rows = self.length if self.rows is None else len(self.rows)
        return (rows,) if self.columns is None else (rows, len(self.columns))

    @property
    def entries(self) -> list[list[Unit]]:
        """Each entry's unit, by rows. A vector or a table gives one row."""
        if self.rows is None or self.columns is None:
            return [list(self.rows or self.columns or ())]
        return [[row / column for column in self.columns] for row in self.rows]


@dataclass(frozen=True)
class List(Type):
    element: Type

    def __str__(self) -> str:
        return f"list<{self.element}>"

    @property
    def is_mutable(self) -> bool:
        return True


@dataclass(frozen=True)
class Optional(Type):
    inner: Type

    def __str__(self) -> str:
        return f"{self.inner}?"

    @property
    def is_mutable(self) -> bool:
        return self.inner.is_mutable


@dataclass(frozen=True)
class Signature(Type):
    """The type of a function value. As an expectation, an UNKNOWN result is left to infer."""

    parameters: tuple[Type, ...]
    result: Type

    def __str__(self) -> str:
        return f"fn({', '.join(map(str, self.parameters))}) -> {self.result}"


@dataclass(frozen=True)
class Record(Type):
    struct: Struct

    def __str__(self) -> str:
        return self.struct.name

    @property
    def is_mutable(self) -> bool:
        return True


def unit_of(type_: Type) -> Unit:
    """The unit of a scalar or of a uniform array; PLAIN for anything else."""
    return type_.unit if isinstance(type_, Scalar | Array) else PLAIN


def with_unit(type_: Type, unit: Unit) -> Type:
    """A scalar or an array like `type_`, in `unit`."""
    if isinstance(type_, Array | Mixed):
        return Array.of_shape(unit, *type_.shape)
    return Scalar(unit)


def is_number(type_: Type) -> bool:
    return type_ is INT or isinstance(type_, Scalar)


def is_numeric(type_: Type) -> bool:
    return type_ is INT or isinstance(type_, Scalar | Array)


def has_units(type_: Type) -> bool:
    """Whether the Pint form holds a value of this type in a quantity or a `Mixed`."""
    return isinstance(type_, Mixed) or not unit_of(type_).is_plain


def innermost(type_: Type) -> tuple[Type, int]:
    """What lists and optionals hold in the end, and under how many levels of lists."""
    depth = 0
    while isinstance(type_, List | Optional):
        depth += isinstance(type_, List)
        type_ = type_.element if isinstance(type_, List) else type_.inner
    return type_, depth


def units_in(type_: Type) -> Iterator[Unit]:
    """Every unit that `type_` mentions, not counting the fields of structs."""
    match type_:
        case Scalar(unit) | Array(unit):
            yield unit
        case Mixed(rows, columns):
            yield from (*(rows or ()), *(columns or ()))
        case List(inner) | Optional(inner):
            yield from units_in(inner)
        case Signature(parameters, result):
            for part in (*parameters, result):
                yield from units_in(part)


def map_units(type_: Type, change: Callable[[Unit], Unit]) -> Type:
    match type_:
        case Scalar() | Array():
            return replace(type_, unit=change(type_.unit))
        case Mixed(rows, columns):
            rows, columns = (side and tuple(map(change, side)) for side in (rows, columns))
            return Mixed(rows, columns, type_.length)
        case List(element):
            return List(map_units(element, change))
        case Optional(inner):
            return Optional(map_units(inner, change))
        case Signature(parameters, result):
            changed = tuple(map_units(parameter, change) for parameter in parameters)
            return Signature(changed, map_units(result, change))
    return type_


def without_shape(type_: Type) -> Type:
    """`type_` with nothing known of its arrays' shapes."""
    match type_:
        case Array(unit, rank):
            return Array.of_rank(unit, rank)
        case Mixed(rows, columns):
            return Mixed(rows, columns)
        case List(element):
            return List(without_shape(element))
        case Optional(inner):
            return Optional(without_shape(inner))
    return type_
