import copy
import operator
import pickle

import numpy as np
import pint
import pytest
from numpy.testing import assert_allclose

from stdlib_shim.mixed import Mixed

Q_ = pint.get_application_registry().Quantity
STATE, DUAL = ["m", "m/s"], ["1/m", "s/m"]


@pytest.fixture
def x():
    return Mixed([1, 2], STATE)


@pytest.fixture
def step():
    return Mixed([[1, 0.5], [0, 1]], STATE, STATE)


def test_of_converts_each_entry(x, step):
    assert Mixed.of([Q_(100, "cm"), Q_(7.2, "km/h")], STATE) == x
    assert Mixed.of([[1, Q_(500, "ms")], [0, 1.0]], STATE, STATE) == step
    with pytest.raises(pint.DimensionalityError):
        Mixed.of([1.0, 0], STATE)


def test_conversion(x, step):
    assert_allclose(x.to(["mm", "km/h"]).magnitude, [1000, 7.2])
    assert_allclose(step.m_as(["m", "m/ms"], ["m", "m/ms"]), [[1, 500], [0, 1]])
    assert_allclose(Mixed([1, 2], ["m", "km"]).to("cm").m_as("m"), [1, 2000])
    with pytest.raises(pint.DimensionalityError):
        x.to("m")


def test_sums(x, step):
    assert_allclose((x - Mixed([10, 3.6], ["cm", "km/h"])).magnitude, [0.9, 1])
    assert np.zeros(2) - x == -x
    assert np.eye(2) - step == Mixed([[0, -0.5], [0, 0]], STATE, STATE)
    assert Q_(np.ones(2), "m") + Mixed([1, 2], ["m", "km"]) == Mixed([2, 2001], ["m", "m"])


@pytest.mark.parametrize(
    "call",
    [
        lambda x, step: x + np.ones(2),
        lambda x, step: x + Mixed([0, 0], ["kg", "kg"]),
        lambda x, step: x + Q_(np.ones(2), "m"),
        lambda x, step: step + step.T,
        lambda x, step: step.T @ x,
        lambda x, step: x @ x,
        lambda x, step: np.ones((2, 2)) @ x,
        lambda x, step: step @ np.ones(2),
        lambda x, step: operator.setitem(x, 0, Q_(1, "s")),
    ],
)
def test_wrong_dimensions(call, x, step):
    with pytest.raises(pint.DimensionalityError):
        call(x, step)


def test_wrong_shapes(x, step):
    for call in (operator.add, operator.matmul, Mixed.solve):
        with pytest.raises(ValueError, match="a 2x2 matrix and a vector of 3"):
            call(step, np.ones(3))
    with pytest.raises(ValueError, match="the units fit a vector of 2"):
        Mixed([1, 2, 3], STATE)


def test_scalars(x):
    assert Q_(2.0, "kg") * x == x * Q_(2.0, "kg") == Mixed([2, 4], ["kg*m", "N*s"])
    assert x / Q_(2.0, "s") == Mixed([0.5, 1], ["m/s", "m/s^2"])
    assert np.float64(2) * x == 2 * x == x / 0.5 == x + x


def test_products(x, step):
    assert step @ Mixed([100, 7.2], ["cm", "km/h"]) == Mixed([2, 2], STATE)
    assert Mixed([3, 4], ["N", "N*s"]) @ x == Q_(11, "J")
    assert x @ step.T == step @ x
    assert np.eye(2) @ x == x @ np.eye(2) == x
    assert np.eye(2) @ step == step @ np.eye(2) == step
    assert np.array([0.0, 3]) @ x == Q_(6, "m/s")
    assert Q_(np.array([[2.0, 0]]), "kg") @ x == Mixed([2], ["kg*m"])
    assert Q_(np.ones(2), "N") @ Mixed([1, 2], ["m", "km"]) == Q_(2001, "J")


def test_units_do_not_pile_up_in_a_loop(x):
    same = Mixed(1000 * np.eye(2), STATE, ["mm", "mm/s"])
    y = x
    for _ in range(200):
        y = same @ y
    assert_allclose(y.m_as(STATE), [1, 2])


def test_a_cantilevers_stiffness():
    stiffness = Mixed([[12, -6], [-6, 4]], ["m", "rad"], ["N", "N*m"])
    load = Mixed([0.003, 0], ["kN", "N*m"])
    assert_allclose(stiffness.solve(load).m_as(["m", "rad"]), [1, 1.5])
    assert_allclose((stiffness.inv() @ load).m_as(["m", "rad"]), [1, 1.5])
    assert stiffness.det().m_as("N^2") == pytest.approx(12)
    assert stiffness.diag() == Mixed([12, 4], ["N/m", "N*m"])
    with pytest.raises(ValueError, match="singular"):
        (0 * stiffness).inv()


def test_a_kalman_filter_matches_bare_arrays(x, step):
    def run(x, P, F, H, R, z, inv):
        for _ in range(5):
            x, P = F @ x, F @ P @ F.T
            K = P @ H.T @ inv(H @ P @ H.T + R)
            x, P = x + K @ (z - H @ x), (np.eye(2) - K @ H) @ P
        return x, P

    P = Mixed([4, 9], ["m^2", "m^2/s^2"]).diag().to(DUAL, STATE)
    H, R, z = np.array([[1.0, 0]]), np.array([[0.25]]), np.array([3.0])
    sensor = Mixed(H, STATE, ["m"])
    found = run(x, P, step, sensor, Q_(R * 1e4, "cm^2"), Q_(z * 100, "cm"), Mixed.inv)
    expected = run(x.magnitude, np.diag([4, 9]), step.magnitude, H, R, z, np.linalg.inv)
    assert_allclose(found[0].m_as(STATE), expected[0])
    assert_allclose(found[1].m_as(DUAL, STATE), expected[1])


def test_indexing(x, step):
    assert list(x) == [Q_(1, "m"), Q_(2, "m/s")]
    assert type(x[-1].magnitude) is float
    assert step[0, 1] == step.item(0, 1) == Q_(0.5, "s")
    assert step[0] == step[0, :] == Mixed([1, 0.5], ["", "s"])
    assert step[:, 1] == Mixed([0.5, 1], ["s", ""])
    assert step[:1] @ x == (step @ x)[:1]


def test_assignment(step):
    changed = step.copy()
    changed[0, 1] = Q_(1, "min")
    changed[1, :] = Mixed([2, 3], ["kHz", ""])
    assert changed.magnitude.tolist() == [[1, 60], [2000, 3]]
    changed[:, 0] = 0
    assert changed.magnitude.tolist() == [[0, 60], [0, 3]]
    assert step[0, 1] == Q_(0.5, "s")


def test_tables(x):
    path = Mixed.table([[1, 2], [3, 4], [5, 6]], STATE)
    assert path[0] == x
    assert path[1:].shape == (2, 2)
    assert_allclose(path[:, 1].m_as("m/s"), [2, 4, 6])
    assert_allclose((path @ Mixed([1, 1], ["", "s"])).m_as("m"), [3, 7, 11])
    assert (path.T @ path)[0, 1] == Q_(44, "m^2/s")
    path[:, 0] = Q_(np.ones(3), "km")
    path[-1] = x
    assert path.magnitude.tolist() == [[1000, 2], [1000, 4], [1, 2]]


def test_temperature_readings():
    state = Mixed.of([Q_(293.15, "K"), Q_(1, "m")], ["degC", "m"])
    assert state[0].m_as("degC") == pytest.approx(20)
    state[0] = Q_(212, "degF")
    assert_allclose(state.m_as(["K", "m"]), [373.15, 1])
    assert_allclose((state + Mixed([5, 1], ["K", "m"])).m_as(["degC", "m"]), [105, 2])
    assert (state - state)[0].units == Q_(0, "delta_degC").units
    table = Mixed.table([[0, 1], [100, 2]], ["degC", "m"])
    assert_allclose(table.m_as(["degF", "m"]), [[32, 1], [212, 2]])
    assert_allclose(table[:, 0].m_as("K"), [273.15, 373.15])
    for call in (lambda: state + state, lambda: 2 * state, lambda: np.eye(2) @ state):
        with pytest.raises(pint.OffsetUnitCalculusError):
            call()


def test_repr_pickle_and_copy(x, step):
    assert repr(x) == "Mixed([1., 2.], ['m', 'm/s'])"
    for value in (x, step, Mixed.table([[20, 1]], ["degC", ""])):
        assert pickle.loads(pickle.dumps(value)) == copy.deepcopy(value) == value
        assert eval(repr(value)) == value
