"""Units as products of named atoms with exact rational exponents."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

# Whole exponents are kept as `int`, which is many times faster than `Fraction`.
Exponent = int | Fraction
Dimension = frozenset[tuple["Atom", Exponent]]

MAX_EXPONENT = 1000
MAX_EXPONENT_DENOMINATOR = 10**9


class Atom:
    """One word of a unit, such as `km`, `degC`, a declared `apple` or a generic `U`.

    Dimensions are spelled in base atoms. An atom without a `dimension` is itself a base.
    """

    def __init__(
        self,
        name: str,
        dimension: Dimension | None = None,
        scale: Fraction = Fraction(1),
        *,
        angle: Exponent = 0,
        offset: Fraction = Fraction(0),
        is_difference: bool = False,
        is_variable: bool = False,
        parameter: str | None = None,
        is_declared: bool = False,
        is_abbreviation: bool = False,
        definition: tuple[Fraction, Unit] | None = None,
        pint_name: str | None = None,
    ) -> None:
        self.name = name
        self.dimension: Dimension = frozenset({(self, 1)}) if dimension is None else dimension
        self.scale = scale
        # Radians are plain numbers, but counting them is what tells `rpm` from `Hz`.
        self.angle = angle
        self.offset = offset
        self.is_difference = is_difference
        self.is_variable = is_variable
        # The untyped parameter whose unit this variable stands for.
        self.parameter = parameter
        self.is_declared = is_declared
        # Only another spelling of its definition, and no unit of its own in Pint's registry.
        self.is_abbreviation = is_abbreviation
        self.definition = definition
        self.pint_name = pint_name or name

    def __repr__(self) -> str:
        return self.name


def _collect(factors: Iterable[tuple[Atom, Exponent]]) -> tuple[tuple[Atom, Exponent], ...]:
    totals: dict[Atom, Exponent] = {}
    for atom, exponent in factors:
        totals[atom] = totals.get(atom, 0) + exponent
    return tuple(
        (atom, total.numerator if total.denominator == 1 else total)
        for atom, total in totals.items()
        if total
    )


class Unit:
    """A product of atoms, in the order written.

    `written` is the program's own spelling, and None for a computed unit. `cancelled` marks
    an empty product of quantities, such as `m/m`, which Pint still holds as a quantity.
    """

    def __init__(
        self,
        factors: Iterable[tuple[Atom, Exponent]] = (),
        written: str | None = None,
        *,
        cancelled: bool = False,
    ) -> None:
        self.factors = _collect(factors)
        self.written = written
        self.is_plain = not self.factors and not cancelled

    @classmethod
    def of(cls, atom: Atom) -> Unit:
        return cls([(atom, 1)], atom.name)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Unit)
            and self.factors == other.factors
            and self.is_plain == other.is_plain
        )

    def __hash__(self) -> int:
        return hash(self.factors)

    def __mul__(self, other: Unit) -> Unit:
        if self.is_plain or other.is_plain:
            return other if self.is_plain else self
        return Unit(self.factors + other.factors, cancelled=True)

    def __truediv__(self, other: Unit) -> Unit:
        return self * other**-1

    def __pow__(self, power: Exponent) -> Unit:
        if self.is_plain or power == 1:
            return self
        return Unit([(atom, exponent * power) for atom, exponent in self.factors], cancelled=True)

    def __str__(self) -> str:
        # `2 1/s` would not be a literal.
        if self.written and not self.written.lstrip("(").startswith("1"):
            return self.written
        return spell([(atom.name, exponent) for atom, exponent in self.factors])

    def __repr__(self) -> str:
        return f"[{self}]"

    @cached_property
    def dimension(self) -> Dimension:
        return frozenset(
            _collect(
                (base, power * exponent)
                for atom, exponent in self.factors
                for base, power in atom.dimension
            )
        )

    @cached_property
    def scale(self) -> Fraction:
        """The size in base units. Exact unless a root is involved."""
        scale = Fraction(1)
        for atom, exponent in self.factors:
            if atom.scale != 1:
                whole, part = divmod(exponent, 1)
                scale *= atom.scale**whole
                if part:
                    scale *= Fraction(float(atom.scale) ** float(part))
        return scale

    @property
    def angle(self) -> Exponent:
        return sum(atom.angle * exponent for atom, exponent in self.factors)

    @property
    def atom(self) -> Atom | None:
        """The only atom, if the unit is one word."""
        if len(self.factors) == 1 and self.factors[0][1] == 1:
            return self.factors[0][0]
        return None

    @property
    def offset(self) -> Fraction:
        return self.atom.offset if self.atom else Fraction(0)

    @property
    def is_reading(self) -> bool:
        """Whether this is a temperature scale with its own zero, such as `degC`."""
        return len(self.factors) == 1 and bool(self.factors[0][0].offset)

    @property
    def is_difference(self) -> bool:
        return self.atom is not None and self.atom.is_difference

    @property
    def variables(self) -> list[Atom]:
        return [atom for atom, _ in self.factors if atom.is_variable]

    @property
    def has_fractional_power(self) -> bool:
        return any(exponent.denominator != 1 for _, exponent in self.factors)

    @property
    def is_within_limits(self) -> bool:
        return all(
            -MAX_EXPONENT <= exponent <= MAX_EXPONENT
            and exponent.denominator <= MAX_EXPONENT_DENOMINATOR
            for _, exponent in self.factors
        )

    def substitute(self, values: Mapping[Atom, Unit]) -> Unit:
        """This unit with each variable in `values` replaced."""
        if not any(atom in values for atom, _ in self.factors):
            return self
        if self.atom:
            return values[self.atom]
        result = PLAIN
        for atom, exponent in self.factors:
            result *= values.get(atom, Unit([(atom, 1)])) ** exponent
        return Unit(result.factors)


PLAIN = Unit()


class Conversion(NamedTuple):
    """`new = old * factor + offset`."""

    factor: Fraction
    offset: Fraction = Fraction(0)

    @property
    def is_identity(self) -> bool:
        return self.factor == 1 and not self.offset

    def apply(self, value: Fraction) -> Fraction:
        return value * self.factor + self.offset


def conversion(source: Unit, target: Unit) -> Conversion:
    """How a magnitude changes between two units of one dimension."""
    if source.factors == target.factors:
        return Conversion(Fraction(1))
    ratio = source / target
    factor = ratio.scale
    if ratio.has_fractional_power and 1e-300 < factor < 1e300:
        # Roots are taken in floats; this restores cases like sqrt(km*mm) = 1 m.
        short = Fraction(f"{float(factor):.12g}")
        if abs(short / factor - 1) < 1e-15:
            factor = short
    if source.offset == target.offset:
        return Conversion(factor)
    return Conversion(factor, (source.offset - target.offset) / target.scale)


def spell(factors: list[tuple[str, Exponent]]) -> str:
    """Unit text that both UL and Pint read, such as `J/(kg*K)` or `s^-1`."""

    def power(name: str, exponent: Exponent) -> str:
        if exponent == 1:
            return name
        return f"{name}^{exponent}" if exponent.denominator == 1 else f"{name}^({exponent})"

    above = [power(name, exponent) for name, exponent in factors if exponent > 0]
    below = [power(name, -exponent) for name, exponent in factors if exponent < 0]
    if not above or not below:
        return "*".join(power(name, exponent) for name, exponent in factors)
    divisor = below[0] if len(below) == 1 else f"({'*'.join(below)})"
    return f"{'*'.join(above)}/{divisor}"
