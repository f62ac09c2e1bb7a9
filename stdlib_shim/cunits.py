"""What cunits programs need: their numbers' text, and values whose unit shows only at run time."""

from typing import Any

_CUNITS_BASES = ("meter", "kilogram", "second")


def show(value: float | bool) -> str:
    """`true` or `false`, a whole number without a fraction, any other in its shortest form."""
    if isinstance(value, bool):
        return "true" if value else "false"
    return str(int(value)) if value % 1 == 0 else repr(value)


def type_of_number(value: float) -> str:
    return "Integer" if value % 1 == 0 else "Float"


class Compound:
    """A number with a simple unit (`meter`), a compound one (`meter^1*second^-2`) or none."""

    __slots__ = ("is_simple", "magnitude", "powers")

    def __init__(self, magnitude: float, unit: str | dict[str, int], is_simple: bool = False):
        if isinstance(unit, str):
            is_simple = bool(unit) and "^" not in unit
            factors = (factor.partition("^") for factor in unit.split("*") if factor)
            unit = {name: int(power or 1) for name, _, power in factors}
        self.magnitude, self.powers, self.is_simple = magnitude, unit, is_simple

    def __repr__(self) -> str:
        return self.text()

    def text(self, *declared: str) -> str:
        """The printed form. `declared` has the program's simple units, in their order."""
        unit = f" [{self.type_text(*declared)}]" if self.powers else ""
        return show(self.magnitude) + unit

    def type_text(self, *declared: str) -> str:
        if not self.powers:
            return type_of_number(self.magnitude)
        if self.is_simple:
            return f"unit {next(iter(self.powers))}"
        names = dict.fromkeys((*_CUNITS_BASES, *declared, *self.powers))
        factors = (f"{name}^{self.powers[name]}" for name in names if name in self.powers)
        return f"compound <{'*'.join(factors)}>"

    def magnitude_in(self, unit: str) -> float:
        """The bare number, if the value has this unit."""
        wanted = Compound(0.0, unit)
        if self.powers != wanted.powers:
            raise ValueError(f"expected {wanted._kind()}, found {self._kind()}")
        return self.magnitude

    def assigned_as(self, unit: str) -> float:
        """Like `magnitude_in`, but a plain number takes any unit."""
        return self.magnitude_in(unit) if self.powers else self.magnitude

    def _kind(self) -> str:
        return f"`{self.type_text()}`" if self.powers else "a plain number"

    def _like(self, magnitude: float) -> "Compound":
        return Compound(magnitude, self.powers, self.is_simple)

    def _term(self, other: Any, action: str) -> float:
        term = _as_compound(other)
        if term.powers != self.powers:
            raise ValueError("cannot " + action.format(self._kind(), term._kind()))
        return term.magnitude

    def _product(self, magnitude: float, other: "Compound", sign: int) -> "Compound":
        if not other.powers:
            return self._like(magnitude)
        powers = dict(self.powers)
        for name, power in other.powers.items():
            powers[name] = powers.get(name, 0) + sign * power
        is_simple = other.is_simple and not self.powers and sign > 0
        return Compound(magnitude, {name: n for name, n in powers.items() if n}, is_simple)

    def __neg__(self) -> "Compound":
        return self._like(-self.magnitude)

    def __add__(self, other: "Compound | float") -> "Compound":
        return self._like(self.magnitude + self._term(other, "add {} and {}"))

    def __sub__(self, other: "Compound | float") -> "Compound":
        return self._like(self.magnitude - self._term(other, "subtract {1} from {0}"))

    def __mul__(self, other: "Compound | float") -> "Compound":
        factor = _as_compound(other)
        return self._product(self.magnitude * factor.magnitude, factor, 1)

    def __truediv__(self, other: "Compound | float") -> "Compound":
        divisor = _as_compound(other)
        return self._product(self.magnitude / divisor.magnitude, divisor, -1)

    def __pow__(self, other: "Compound | float") -> "Compound":
        exponent = _as_compound(other).magnitude_in("")
        if exponent % 1 and (self.powers or self.magnitude < 0):
            raise ValueError(f"cannot raise {self} to the power of {exponent}: it is not whole")
        powers = {name: n * int(exponent) for name, n in self.powers.items() if exponent}
        return Compound(self.magnitude**exponent, powers)

    def __radd__(self, other: float) -> "Compound":
        return _as_compound(other) + self

    def __rsub__(self, other: float) -> "Compound":
        return _as_compound(other) - self

    def __rmul__(self, other: float) -> "Compound":
        return _as_compound(other) * self

    def __rtruediv__(self, other: float) -> "Compound":
        return _as_compound(other) / self

    def __rpow__(self, other: float) -> "Compound":
        return _as_compound(other) ** self


def _as_compound(value: "Compound | float") -> Compound:
    return value if isinstance(value, Compound) else Compound(value, {})


def with_a_unit(value: Compound) -> Compound:
    """`value`, if a `compound` variable can hold it."""
    if not value.powers:
        raise ValueError(f"a `compound` holds a value with a unit, and this is the number {value}")
    return value
