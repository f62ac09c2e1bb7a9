"""Dimensions in words, for messages and for the names of overloads."""

from functools import cache

from transpiler.units.algebra import Dimension, Unit, spell
from transpiler.units.catalog import known_unit

_WORDS = {
    "length": "m",
    "mass": "kg",
    "time": "s",
    "current": "A",
    "temperature": "K",
    "amount of substance": "mol",
    "luminous intensity": "cd",
    "information": "bit",
    "data rate": "bit s^-1",
    "area": "m^2",
    "volume": "m^3",
    "speed": "m s^-1",
    "acceleration": "m s^-2",
    "frequency": "s^-1",
    "force": "N",
    "pressure": "Pa",
    "energy": "J",
    "power": "W",
    "momentum": "kg m s^-1",
    "density": "kg m^-3",
    "stiffness": "N m^-1",
    "volume flow": "m^3 s^-1",
    "mass flow": "kg s^-1",
    "viscosity": "Pa s",
    "diffusivity": "m^2 s^-1",
    "moment of inertia": "kg m^2",
    "specific energy": "J kg^-1",
    "heat capacity": "J K^-1",
    "specific heat": "J kg^-1 K^-1",
    "thermal conductivity": "W m^-1 K^-1",
    "heat flux": "W m^-2",
    "concentration": "mol m^-3",
    "molar mass": "kg mol^-1",
    "charge": "C",
    "voltage": "V",
    "resistance": "ohm",
    "conductance": "S",
    "capacitance": "F",
    "inductance": "H",
    "magnetic flux": "Wb",
    "magnetic flux density": "T",
    "electric field": "V m^-1",
}


@cache
def _words() -> dict[Dimension, str]:
    return {known_unit(text).dimension: word for word, text in _WORDS.items()}


def dimension_name(unit: Unit) -> str:
    """`speed`, or for a dimension with no name of its own, something like `time/length`."""
    if not unit.dimension:
        return "angle" if unit.angle else "ratio" if unit.factors else "plain number"
    words = _words()
    if unit.dimension in words:
        word = words[unit.dimension]
        return "angular speed" if word == "frequency" and unit.angle else word
    factors = [(words.get(base.dimension, base.name), power) for base, power in unit.dimension]
    return spell(sorted(factors))
