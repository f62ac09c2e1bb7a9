"""Geometric solids whose lengths are ints, floats or Pint quantities."""

import math
import numbers
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

# A number or a quantity; naming Pint's type would mean importing Pint.
Measure = Any


@dataclass
class Solid(ABC):
    """A solid whose fields are all lengths, checked whenever they are set."""

    def __setattr__(self, name: str, value: Measure) -> None:
        kind = type(value)
        if not ((kind is float or kind is int) and value >= 0 and name in self.__match_args__):
            self._check(name, value)
        self.__dict__[name] = value

    def _check(self, name: str, value: Measure) -> None:
        solid = type(self).__name__
        if name not in self.__dataclass_fields__:
            raise AttributeError(f"a {solid} has no field '{name}' to assign")
        number = getattr(value, "magnitude", value)
        if isinstance(number, bool) or not isinstance(number, numbers.Real):
            raise TypeError(f"the {name} of a {solid} must be a number, not {value!r}")
        if number is not value and not value.check("[length]"):
            raise TypeError(f"the {name} of a {solid} must be a length, not {value:~}")
        if number < 0:
            raise ValueError(f"the {name} of a {solid} cannot be negative")
        if number != number:
            raise ValueError(f"the {name} of a {solid} cannot be nan")

    @abstractmethod
    def volume(self) -> Measure:
        """The space enclosed."""

    @abstractmethod
    def surface_area(self) -> Measure:
        """The area of the whole boundary."""


@dataclass
class Cuboid(Solid):
    """A rectangular box."""

    width: Measure
    length: Measure
    height: Measure

    def volume(self) -> Measure:
        return self.base_area() * self.height

    def surface_area(self) -> Measure:
        return 2 * self.base_area() + self.lateral_area()

    def base_area(self) -> Measure:
        return self.width * self.length

    def lateral_area(self) -> Measure:
        return 2 * (self.width + self.length) * self.height


@dataclass
class Pyramid(Solid):
    """A pyramid with its apex above the centre of a rectangular base."""

    width: Measure
    length: Measure
    height: Measure

    def volume(self) -> Measure:
        return self.base_area() * self.height / 3

    def surface_area(self) -> Measure:
        return self.base_area() + self.lateral_area()

    def base_area(self) -> Measure:
        return self.width * self.length

    def lateral_area(self) -> Measure:
        ends = self.width * _slant_height(self.length / 2, self.height)
        sides = self.length * _slant_height(self.width / 2, self.height)
        return ends + sides


@dataclass
class Cone(Solid):
    """A right circular cone."""

    radius: Measure
    height: Measure

    def volume(self) -> Measure:
        return self.base_area() * self.height / 3

    def surface_area(self) -> Measure:
        return self.base_area() + self.lateral_area()

    def base_area(self) -> Measure:
        return math.pi * self.radius**2

    def lateral_area(self) -> Measure:
        return math.pi * self.radius * _slant_height(self.radius, self.height)

    def diameter(self) -> Measure:
        return 2 * self.radius


@dataclass
class Cylinder(Solid):
    """A right circular cylinder."""

    radius: Measure
    height: Measure

    def volume(self) -> Measure:
        return math.pi * self.radius**2 * self.height

    def surface_area(self) -> Measure:
        return 2 * math.pi * self.radius * (self.radius + self.height)

    def base_area(self) -> Measure:
        return math.pi * self.radius**2

    def lateral_area(self) -> Measure:
        return 2 * math.pi * self.radius * self.height

    def diameter(self) -> Measure:
        return 2 * self.radius


@dataclass
class Sphere(Solid):
    """A ball."""

    radius: Measure

    def volume(self) -> Measure:
        return 4 / 3 * math.pi * self.radius**3

    def surface_area(self) -> Measure:
        return 4 * math.pi * self.radius**2

    def diameter(self) -> Measure:
        return 2 * self.radius


@dataclass
class Tetrahedron(Solid):
    """A regular tetrahedron."""

    edge: Measure

    @property
    def height(self) -> Measure:
        return math.sqrt(2 / 3) * self.edge

    def volume(self) -> Measure:
        return self.edge**3 / (6 * math.sqrt(2))

    def surface_area(self) -> Measure:
        return 4 * self.base_area()

    def base_area(self) -> Measure:
        return math.sqrt(3) / 4 * self.edge**2

    def lateral_area(self) -> Measure:
        return 3 * self.base_area()


def _slant_height(run: Measure, rise: Measure) -> Measure:
    return (run**2 + rise**2) ** 0.5
