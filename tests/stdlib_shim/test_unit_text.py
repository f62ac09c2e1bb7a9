import math

import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stdlib_shim.unit_text import convert_from_text, parse_quantity

DECLARED = {"bathtub": "150 L", "apple": "", "crate": "12 apple", "a": "2 m", "t": "1000 lb"}


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("72 km/h", "m/s", 20),
        ("1 ft", "in", 12),
        ("32 °F", "degC", 0),
        ("−40 deg C", "degF", -40),
        ("273.15 K", "degC", 0),
        ("9 delta_degF", "delta_K", 5),
        ("5 K", "delta_degC", 5),
        ("1 m/s²", "cm/s^2", 100),
        ("1 g cm-3", "kg/m^3", 1000),
        ("3600 m3/h", "m^3/s", 1),
        ("2 min⁻¹", "1/h", 120),
        ("1_000µm", "mm", 1),
        ("1 k\u2126", "ohm", 1000),
        ("1 kN·m", "J", 1000),
        ("4 kJ/(kg*degC)", "J/(kg*K)", 4000),
        ("1 [m^(1/2)]", "cm^0.5", 10),
        ("50 %", "", 0.5),
        ("180°", "", math.pi),
        ("60 rpm", "rad/s", math.tau),
        ("3 1/s", "rad/s", 3),
        ("3 /s", "Hz", 3),
        ("1 byte", "bit", 8),
        ("0", "m", 0),
    ],
)
def test_conversions(text, unit, expected):
    assert parse_quantity(text, unit) == pytest.approx(expected, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("written", "unit", "reason"),
    [
        ("kg", "m", "dimensions differ"),
        ("C", "degC", "write °C"),
        ("rpm", "Hz", "2π"),
        ("rad/s", "Hz", "2π"),
        ("rpm", "1/min", "2π"),
        ("1/rpm", "s", "2π"),
        ("delta_degC", "degC", "difference is not a reading"),
        ("delta_K", "degF", "difference is not a reading"),
        ("degC", "delta_degC", "reading is not a difference"),
        ("Nm", "N*m", "yarn count"),
        ("mil", "rad", "thou"),
        ("AU", "m", "write `au`"),
        ("mb", "Pa", "mbar"),
        ("PS", "W", "horsepower"),
        ("dBm", "W", "logarithmic"),
        ("wombat", "m", "not a known unit"),
        ("9**9**9", "m", "not written like a unit"),
        ("m**9**9", "m", "not written like a unit"),
        ("((km^99)^99)^99", "m", "power above"),
        ("Ym^99/ym^98", "m", "out of range"),
        ("(m", "m", "brackets"),
    ],
)
def test_refusals_name_both_units(written, unit, reason):
    with pytest.raises(ValueError, match=reason) as caught:
        convert_from_text(1.0, written, unit)
    assert f'"{written}" to "{unit}"' in str(caught.value)


@pytest.mark.parametrize(
    ("text", "unit"),
    [("5", "m"), ("0", "degC"), ("m", "m"), ("1,5 m", "m"), ("1e999 m", "m"), ("8 bit", "")],
)
def test_texts_that_are_not_such_a_quantity(text, unit):
    with pytest.raises(ValueError):
        parse_quantity(text, unit)


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("2 bathtubs", "L", 300),
        ("1 kilobathtub", "m^3", 150),
        ("2 crate/s", "apple/s", 24),
        ("1 ka", "m", 2000),
        ("1 kPa", "Pa", 1000),
        ("1 t", "lb", 1000),
    ],
)
def test_declared_units_win_and_leave_pint_alone(text, unit, expected):
    assert parse_quantity(text, unit, DECLARED) == expected
    assert "bathtub" not in pint.get_application_registry()


def test_a_declared_dimension_is_not_a_plain_number():
    with pytest.raises(ValueError, match="dimensions differ"):
        parse_quantity("3 apple", "", DECLARED)


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(st.text("mskgC°µ²⁻^*/()-.019e _%", max_size=12))
def test_any_text_gives_a_number_or_a_message(text):
    try:
        assert math.isfinite(convert_from_text(1.0, text, "m"))
    except ValueError as error:
        assert str(error).startswith("cannot convert")
