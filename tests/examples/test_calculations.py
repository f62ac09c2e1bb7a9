"""Each UL example against an answer found another way, in SI floats and without the compiler."""

import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import constants
from scipy.integrate import quad, solve_bvp, solve_ivp
from scipy.linalg import solve_discrete_are
from scipy.optimize import brentq

from tests.support.invariants import assert_well_made, lint
from tests.support.programs import ROOT, output_of, python_of, warnings_of

EXAMPLES = ROOT / "examples"
G = constants.g


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def lines_of(name, *args):
    path = EXAMPLES / f"{name}.ul"
    return output_of(path.read_text(encoding="utf-8"), filename=path, args=args).splitlines()


def is_picture(name):
    return Path(name).read_bytes().startswith(b"\x89PNG")


def test_all_compile_cleanly(tmp_path):
    for path in EXAMPLES.glob("*.ul"):
        source = path.read_text(encoding="utf-8")
        assert warnings_of(source, filename=path) == []
        for fast in False, True:
            python = python_of(source, filename=path, fast=fast)
            assert_well_made(python, source, str(path))
            (tmp_path / f"{path.stem}_{fast}.py").write_text(python, encoding="utf-8")
    assert lint([tmp_path]) == []


def test_saved_python_runs_away_from_its_source_and_modules():
    command = [Path(sys.executable).with_name("ul2py"), EXAMPLES / "strut.ul"]
    Path("strut.py").write_bytes(subprocess.check_output(command))
    printed = subprocess.check_output([sys.executable, "strut.py"], encoding="utf-8")
    assert printed.splitlines() == lines_of("strut")


def test_beam_against_virtual_work():
    load, span, inertia = 3500 * 2.5 + 30.7 * G, 6, 3892e-8

    def moment(x):
        return load * x * (span - x) / 2

    stress = moment(3) * 0.12 / inertia
    deflection = 2 * quad(lambda x: moment(x) * x / 2, 0, 3)[0] / (210e9 * inertia)
    assert lines_of("beam") == [
        f"bending moment: {moment(3) / 1e3:.2f} kN*m",
        f"stress: {stress / 1e6:.1f} MPa",
        f"share of yield strength: {stress / 235e4:.1f} percent",
        f"deflection: {deflection * 1e3:.2f} mm of 24 mm allowed",
        "The beam passes both checks.",
    ]


def test_circuit_against_thevenins_theorem():
    gauge = 350 * (1 + 2.1 * 800e-6)
    open_b, behind_b = 5 * gauge / (350 + gauge), 350 * gauge / (350 + gauge)
    current = (open_b - 2.5) / (175 + behind_b + 10e3)
    assert lines_of("circuit") == [
        f"gauge: {gauge:.3f} ohm",
        f"reading: {current * 10e3 * 1e3:.4f} mV",
        f"meter current: {current * 1e9:.1f} nA",
        f"heat in the gauge: {(open_b - current * behind_b) ** 2 / gauge * 1e3:.2f} mW",
    ]


def test_heat_exchanger_against_its_temperature_profile():
    oil, water = 1.5 * 2100, 70e-3 / 60 * 998 * 4182
    profile = solve_bvp(
        lambda area, T: -320 * (T[0] - T[1]) / np.array([[oil], [water]]),
        lambda start, end: [start[0] - 120, end[1] - 15],
        np.linspace(0, 12, 50),
        np.zeros((2, 50)),
    )
    oil_outlet, water_outlet = profile.y[0, -1], profile.y[1, 0]
    assert lines_of("heat_exchanger") == [
        f"effectiveness: {(120 - oil_outlet) / (120 - 15):.3f}",
        f"duty: {oil * (120 - oil_outlet) / 1e3:.1f} kW",
        f"oil outlet: {oil_outlet:.1f} degC",
        f"water outlet: {water_outlet:.1f} degC",
    ]


def test_dose_against_a_sum_of_single_doses():
    rise = 280 / (0.3 * 154 * constants.pound)
    peaks = np.cumsum(rise * np.exp(-math.log(2) / 5 * 8 * np.arange(100)))
    assert lines_of("dose") == [
        "injection: 7 mL",
        "dose: 280 mg",
        f"steady peak: {peaks[-1]:.2f} mg/L",
        f"steady trough: {peaks[-1] - rise:.2f} mg/L",
        f"doses to come within 5 % of that: {np.argmax(peaks >= 0.95 * peaks[-1]) + 1}",
    ]


def test_skydiver_against_an_adaptive_solver():
    def rates(t, state):
        height, speed = state
        return [-speed, G - 1.225 * math.exp(-height / 10400) * 0.45 * speed**2 / 2 / 85]

    times = np.arange(0, 60, 0.05)
    start = [13000 * constants.foot, 0]
    heights, speeds = solve_ivp(rates, (0, 60), start, t_eval=times, rtol=1e-10, atol=1e-10).y
    opening = np.argmax(heights <= 1000)
    assert lines_of("skydiver") == [
        f"free fall: {times[opening]:.2f} s",
        f"top speed: {speeds.max() * 3.6:.1f} km/h",
        f"speed at opening: {speeds[opening] * 3.6:.1f} km/h",
    ]


def test_strut_against_radii_of_gyration():
    rod = 0.75 * constants.inch
    sections = {
        "flat bar": (300e-6, 0.01 / math.sqrt(12)),
        "rod": (math.pi * (rod / 2) ** 2, rod / 4),
        "tube": (math.pi * 0.0375 * 0.0025, math.hypot(0.04, 0.035) / 4),
    }
    assert lines_of("strut") == [
        f"{name}: {area * 69e6 * (math.pi * radius / 1.8) ** 2:.2f} kN for {area * 4860:.2f} kg"
        for name, (area, radius) in sections.items()
    ]


def test_tanks_against_the_known_optima():
    # The least area of each shape is the cube root of this number times the volume squared.
    shapes = {"sphere": 36 * math.pi, "cylinder": 54 * math.pi, "cube": 216, "cone": 72 * math.pi}
    areas = {name: math.cbrt(factor * 5**2) for name, factor in shapes.items()}
    assert lines_of("tanks") == [
        f"{name}: {area:.2f} m^2, {area * 0.003 * 7850:.0f} kg" for name, area in areas.items()
    ]
    assert is_picture("tanks.png")


def test_kalman_against_the_textbook_form_and_the_riccati_equation():
    t = np.arange(1, 121)
    speed = 50 / 3.6 * np.sin(np.pi * t / 120) ** 2
    position = 50 / 3.6 * (t / 2 - 30 / np.pi * np.sin(np.pi * t / 60))
    uniform = [2024 * pow(48271, n, 2**31 - 1) % (2**31 - 1) / (2**31 - 1) for n in range(1, 1441)]
    fixes = position + 2 * (np.reshape(uniform, (120, 12)).sum(axis=1) - 6)
    F, H = np.array([[1.0, 1], [0, 1]]), np.array([[1.0, 0]])
    Q, x, P, estimates = 0.25 * np.outer([0.5, 1], [0.5, 1]), np.zeros(2), np.diag([4.0, 1]), []
    for fix in fixes:
        x, P = F @ x, F @ P @ F.T + Q
        K = P @ H.T @ np.linalg.inv(H @ P @ H.T + 4)
        x, P = x + K @ (fix - H @ x), (np.eye(2) - K @ H) @ P
        estimates.append(x[1])
    steady = solve_discrete_are(F.T, H.T, Q, 4)[0, 0]

    def error(values):
        return math.dist(values, speed) / math.sqrt(120) * 3.6

    assert lines_of("kalman") == [
        f"distance: {x[0]:.1f} m",
        f"position uncertainty: {(1 / steady + 1 / 4) ** -0.5:.3f} m",
        f"speed error from differences: {error(np.diff(fixes, prepend=0)):.2f} km/h",
        f"speed error from the filter: {error(estimates):.2f} km/h",
    ]
    assert is_picture("kalman.png")


def test_beam_elements_against_virtual_work_on_the_stepped_beam():
    def tip(elements, power):
        h = 3 / elements
        return sum(
            quad(lambda x: 6000 * (3 - x) ** power, i * h, (i + 1) * h)[0]
            / (210e9 * 0.06 * (0.2 - 0.04 * (i + 0.5) * h) ** 3 / 12)
            for i in range(elements)
        )

    assert lines_of("beam_elements") == [
        f"{n} elements: [{tip(n, 3) * 1e3:.3f} mm, {tip(n, 2) * 1e3:.3f} mrad]" for n in (4, 16, 64)
    ]


def test_orbit_against_keplers_equation():
    mu, perigee, speed = 398600.4418, 6978, 9.96
    e = perigee * speed**2 / mu - 1
    a = perigee / (1 - e)
    anomaly = brentq(lambda E: E - e * math.sin(E) - math.pi / 2, 0, math.pi)
    assert lines_of("orbit") == [
        f"period: {math.tau * math.sqrt(a**3 / mu) / 3600:.3f} h",
        f"highest altitude: {a * (1 + e) - 6378:.0f} km",
        f"lowest speed: {speed * (1 - e) / (1 + e):.4f} km/s",
        f"altitude after a quarter of the period: {a * (1 - e * math.cos(anomaly)) - 6378:.0f} km",
    ]
    assert is_picture("orbit.png")


def pump_report(flow, pressure):
    """From the normal equations and the quadratic formula, for data in m^3/s and Pa."""
    powers = np.vander(flow * 1e3, 3)
    scaled = np.linalg.solve(powers.T @ powers, powers.T @ pressure)
    a, b, c = scaled * [1e6, 1e3, 1]
    friction, lift = 998 * 35 / 2 / (math.pi * 0.02**2) ** 2, 998 * G * 15
    duty = (b + math.sqrt(b**2 + 4 * (friction - a) * (c - lift))) / (2 * (friction - a))
    head = lift + friction * duty**2
    return [
        f"shut-off pressure: {c / 1e3:.1f} kPa",
        f"scatter about the fit: {np.std(pressure - powers @ scaled) / 1e3:.2f} kPa",
        f"operating point: {duty * 3600:.2f} m^3/h at {head / 1e3:.1f} kPa",
        f"hydraulic power: {duty * head:.0f} W",
    ]


def test_pump_fit_on_its_sample():
    flow = np.arange(0, 90, 10) * constants.gallon / 60
    pressure = np.array([58.3, 57.1, 55.9, 52.2, 48.6, 42.7, 36.5, 27.9, 19.6]) * constants.psi
    assert lines_of("pump_fit") == pump_report(flow, pressure)
    assert is_picture("pump_fit.png")


def test_pump_fit_on_a_file_of_ones_own():
    Path("mine.csv").write_text("Flow (L/s);Pressure (bar)\n0;3,1\n1;3,0\n2;2,5\n4;1,1\n")
    flow, pressure = np.array([0, 1, 2, 4]) * 1e-3, np.array([3.1, 3.0, 2.5, 1.1]) * 1e5
    assert lines_of("pump_fit", "mine.csv") == pump_report(flow, pressure)
    assert not Path("pump_sample.csv").exists()
