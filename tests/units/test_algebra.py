from fractions import Fraction

import pint
import pytest

from transpiler.source import Source, Span
from transpiler.units.algebra import Atom, Unit, conversion
from transpiler.units.catalog import find_atom, known_unit, trap
from transpiler.units.solver import Solver
from transpiler.units.table import pint_table
from transpiler.units.words import dimension_name

HERE = Span(Source(""), 0, 0)


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("ft", "inch", 12),
        ("mi", "m", Fraction("1609.344")),
        ("L", "cm^3", 1000),
        ("km h^-1", "m s^-1", Fraction(5, 18)),
        ("kWh", "MJ", Fraction("3.6")),
        ("KiB", "bit", 8192),
    ],
)
def test_factors_are_exact(source, target, factor):
    assert conversion(known_unit(source), known_unit(target)).factor == factor


def test_scales_of_temperature_meet_at_minus_forty():
    assert conversion(known_unit("degC"), known_unit("degF")).apply(Fraction(-40)) == -40


def test_every_name_means_what_it_means_to_pint():
    registry = pint.UnitRegistry()
    stems = [name for name in pint_table().names if name.isidentifier() and not trap(name)]
    names = [*stems, *(f"k{stem}" for stem in stems), *(f"{stem}s" for stem in stems)]
    known = {name: atom for name in names if (atom := find_atom(name)) and not trap(name)}
    assert len(known) > 2000
    for name, atom in known.items():
        if not atom.offset:
            factor, root = registry.get_root_units(pint.util.UnitsContainer({name: 1}))
            kilograms = 1000.0 ** -dict(registry.Quantity(1, root).unit_items()).get("gram", 0)
            assert float(atom.scale) == pytest.approx(factor * kilograms, rel=1e-9), name


@pytest.mark.parametrize(
    ("unit", "words"),
    [("mph", "speed"), ("psi", "pressure"), ("s m^-1", "time/length"), ("rpm", "angular speed")],
)
def test_dimensions_have_names(unit, words):
    assert dimension_name(known_unit(unit)) == words


def test_elimination_finds_rational_solutions():
    u, v = (Unit.of(Atom(name, is_variable=True)) for name in "UV")
    solver = Solver([u.atom, v.atom])
    solver.equate(u**2 * v, known_unit("m^3"), HERE)
    solver.equate(v, known_unit("s"), HERE)
    assert str(solver.resolve(u)) == "m^(3/2)/s^(1/2)"
