"""The cunits and ktx examples against answers found another way."""

import pint
import pytest
from scipy.optimize import brentq

from tests.support.invariants import assert_well_made, lint
from tests.support.programs import ROOT, output_of, python_of, warnings_of


def source_of(name):
    return (ROOT / "examples" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["road_trip.cunits", "loan.ktx"])
def test_compiles_cleanly(name, tmp_path):
    source = source_of(name)
    assert warnings_of(source, filename=name) == []
    for fast in False, True:
        python = python_of(source, filename=name, fast=fast)
        assert_well_made(python, source, name)
        (tmp_path / f"form_{fast}.py").write_text(python, encoding="utf-8")
    assert lint([tmp_path]) == []


def test_road_trip():
    q = pint.get_application_registry().Quantity
    expected = []
    for kmh in 90, 110, 130:
        drag = q(1.2, "kg/m^3") * q(0.65, "m^2") * q(kmh, "km/h") ** 2 / 2
        force = 0.011 * q(1400, "kg") * q(9.81, "m/s^2") + drag
        litres = (force * q(450, "km") / q(34.2, "MJ/L") * 4).m_as("L")
        used, cost = round(litres, 2), round(litres * 1.75, 2)
        expected.append(f"{kmh} [unit kmh], {used:g} [unit litre], {cost:g} [unit euro]")
    assert output_of(source_of("road_trip.cunits"), dialect="cunits").splitlines() == expected


@pytest.mark.parametrize(
    ("typed", "amount", "percent", "years"),
    [("", 20000, 6.5, 4), ("150000\n\n25\n", 150000, 6.5, 25), ("1200\n0\n2\n", 1200, 0, 2)],
)
def test_loan(typed, amount, percent, years):
    def present_value(payment, months):
        return sum(payment / (1 + percent / 1200) ** month for month in range(1, months + 1))

    payment = brentq(lambda each: present_value(each, 12 * years) - amount, 0, amount)
    expected = [f"monthly payment: {payment:.2f}"] + [
        f"after year {year}: {present_value(payment, 12 * (years - year)):.2f}"
        for year in range(1, years + 1)
    ]
    assert output_of(source_of("loan.ktx"), dialect="ktx", stdin=typed).splitlines() == expected
