"""A program is either refused with a reason, or gives the physically right number."""

import pint
import pytest
from hypothesis import assume, given, note, reject
from hypothesis import strategies as st

from tests.support.generated_expressions import UNIT_END, TooClose
from tests.support.generated_programs import generate_program
from tests.support.programs import errors_of, outcomes_of
from tests.support.properties import seeded

# A spoiled element makes its vector a mixed one, which much refuses.
UNIT_ERRORS = {"not-iterable", "unit-mismatch", "mixed-units", "temperature", "argument-type"}


@st.composite
def programs(draw):
    try:
        program = generate_program(draw(st.randoms(use_true_random=True)))
    except (TooClose, ArithmeticError):
        reject()
    assume(all(1e-100 < each < 1e100 for each in program.expected))
    note(program.text)
    return program


@pytest.fixture(scope="module")
def registry():
    registry = pint.UnitRegistry()
    registry.define("rod_ = 5 m")
    return registry


@seeded(60)
@given(program=programs())
def test_every_form_prints_what_an_evaluation_in_si_gives(registry, program):
    def in_si(text):
        number, _, unit = text.partition(" ")
        return registry.Quantity(float(number), unit).to_base_units().magnitude

    assert errors_of(program.text) == []
    units = []
    for form, outcome in outcomes_of(program.text).items():
        assert outcome.error is None, form
        lines = [line.split(" = ") for line in outcome.stdout.splitlines()]
        expected = pytest.approx(program.expected, rel=1e-9, abs=0)
        assert [float(converted.split()[0]) for converted, _ in lines] == expected, form
        assert [in_si(as_it_is) for _, as_it_is in lines] == expected, form
        units.append([as_it_is.partition(" ")[2] for _, as_it_is in lines])
    assert all(each == units[0] for each in units)


@seeded(100)
@given(programs(), st.randoms(use_true_random=True))
def test_a_program_with_one_spoiled_unit_is_refused(program, random):
    assume(UNIT_END in program.marked)
    spoiled = program.spoiled(random)
    note(spoiled)
    assert {error.code for error in errors_of(spoiled)} & UNIT_ERRORS
