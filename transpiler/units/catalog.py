"""What a unit's name means: Pint's units with their prefixes and plurals, less its traps."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from stdlib_shim.misleading_units import MISLEADING_UNITS
from transpiler.units.algebra import Atom, Exponent, Unit
from transpiler.units.table import Definition, pint_table

BASES = {
    "gram": Atom("kg"),
    "meter": Atom("m"),
    "second": Atom("s"),
    "ampere": Atom("A"),
    "kelvin": Atom("K"),
    "mole": Atom("mol"),
    "candela": Atom("cd"),
    "bit": Atom("bit"),
    "pixel": Atom("pixel"),
}
RADIAN = Atom("rad", frozenset(), angle=1)
METER, SECOND, KELVIN = (Unit.of(BASES[name]) for name in ("meter", "second", "kelvin"))
# Prints as K and goes wherever K does, but never becomes a reading.
DELTA_KELVIN = Unit.of(Atom("K", KELVIN.dimension, is_difference=True))

_OWN_ATOMS = {atom.name: atom for atom in (*BASES.values(), RADIAN)}
_ALIASES = {"°": "deg", "%": "percent"}
_OWN_ATOMS["delta_K"] = DELTA_KELVIN.factors[0][0]


def readings_of(name: str) -> Iterator[tuple[Fraction, str]]:
    """Each way to read `name` as (prefix's factor, stem), in Pint's order of preference."""
    yield Fraction(1), name
    for word in (name, name[:-1]) if name.endswith("s") else (name,):
        for prefix, factor in pint_table().prefixes.items():
            stem = word[len(prefix) :]
            # `ms` is not several metres.
            if word.startswith(prefix) and (word == name or len(stem) > 1):
                yield Fraction(*factor), stem


def _find(name: str) -> tuple[Fraction, str, Definition] | None:
    table = pint_table()
    for factor, stem in readings_of(name):
        if stem in table.names:
            definition = Definition(*table.definitions[table.names[stem]])
            if factor == 1 or not definition.offset[0]:
                return factor, table.names[stem], definition
    return None


@cache
def trap(name: str) -> tuple[str, str] | None:
    """Why `name` is refused although Pint knows it, and what to write instead."""
    stem = next((each for _, each in readings_of(name) if each in pint_table().names), name)
    for word in name, stem:
        if word in MISLEADING_UNITS:
            meaning, remedy = MISLEADING_UNITS[word]
            return f"`{name}` is refused, because Pint reads it as {meaning}", remedy
    found = None if name in _OWN_ATOMS else _find(name)
    is_symbol = stem[:1].isupper() and len(stem) == 2
    if found and is_symbol and name.endswith(f"{stem}s"):
        remedy = f"write `{name[:-1]}*s` for the product, or `{name[:-1]}`"
        return f"`{name}` is refused, because Pint reads it as a plural", remedy
    if found and found[2].kind == "logarithmic":
        return (
            f"`{name}` is refused, because logarithmic units do not add or multiply like others",
            "keep the level as a plain number, such as `10 * log10(power / 1 mW)`",
        )
    return None


@cache
def find_atom(name: str) -> Atom | None:
    if name in _OWN_ATOMS:
        return _OWN_ATOMS[name]
    found = _find(_ALIASES.get(name, name))
    if found is None:
        return None
    factor, _, definition = found
    roots = {root: _exponent(*power) for root, power in definition.roots.items()}
    bases = Unit((BASES[root], power) for root, power in roots.items() if root in BASES)
    # Pint's root of mass is the gram.
    grams = Unit([(Atom("g", scale=Fraction(1, 1000)), roots.get("gram", 0))])
    return Atom(
        name,
        bases.dimension,
        factor * Fraction(*definition.scale) * grams.scale,
        angle=roots.get("radian", 0),
        offset=Fraction(*definition.offset),
        is_difference=definition.kind == "difference",
        pint_name=_ALIASES.get(name),
    )


def _exponent(numerator: int, denominator: int) -> Exponent:
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def known_unit(text: str) -> Unit:
    """A product of Pint's units, for the compiler's own tables: `known_unit("kg m s^-2")`."""
    factors = []
    for word in text.split():
        name, _, power = word.partition("^")
        atom = find_atom(name)
        if atom is None:
            raise KeyError(name)
        factors.append((atom, int(power or 1)))
    return Unit(factors)


@cache
def difference_atom(reading: Atom, name: str) -> Atom:
    """The step of a temperature scale, spelled `name`."""
    pint_name = "delta_" + reading.pint_name.replace("°", "deg")
    found = _find(reading.pint_name)
    if found and pint_name not in pint_table().names:
        pint_name = "delta_" + found[1]
    return Atom(
        name or pint_name, reading.dimension, reading.scale, is_difference=True, pint_name=pint_name
    )


def difference_unit(unit: Unit) -> Unit:
    """The unit of `a - b`, where both are in `unit`."""
    atom = unit.atom
    if atom is None or atom.is_difference or unit.dimension != KELVIN.dimension:
        return unit
    if atom.offset:
        return Unit.of(difference_atom(atom, ""))
    return DELTA_KELVIN if atom is KELVIN.atom else Unit.of(_absolute_difference(atom))


@cache
def _absolute_difference(atom: Atom) -> Atom:
    return Atom(
        atom.name,
        atom.dimension,
        atom.scale,
        is_difference=True,
        is_declared=atom.is_declared,
        definition=(Fraction(1), Unit.of(atom)) if atom.is_declared else None,
    )


def unit_names() -> list[str]:
    """Every unprefixed name that a program may use."""
    return [name for name in ("delta_K", *pint_table().names) if not trap(name)]
