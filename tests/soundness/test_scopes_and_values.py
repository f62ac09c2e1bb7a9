"""Names, closures and copies come out as an interpreter that copies everything would have them."""

from hypothesis import given, note
from hypothesis import strategies as st

from tests.support.generated_scopes import generate_scoped_program
from tests.support.programs import output_of
from tests.support.properties import seeded


@seeded(40)
@given(st.randoms(use_true_random=True))
def test_every_form_prints_what_the_interpreter_does(random):
    text, lines = generate_scoped_program(random)
    note(text)
    assert output_of(text).splitlines() == lines
