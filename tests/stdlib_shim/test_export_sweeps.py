"""Functions of scalars, called with whole arrays."""

import dask
import dask.array as da
import numpy as np
import pint
import pytest
from dask.distributed import Client, LocalCluster

import transpiler

Q = pint.get_application_registry().Quantity
LENGTHS = np.array([29, 150, 275, 400])

# Each with NumPy's answer for `x` in metres.
FORMULAS = {
    "sqrt(x * 1 m)": np.sqrt,
    "abs(1 m - x)": lambda x: abs(1 - x),
    "x^3 / 1 m^2": lambda x: x**3,
    "(x / 1 m)^1.5 * 1 m": lambda x: x**1.5,
    "2^(x / 1 m) * 1 m": lambda x: 2**x,
    "cbrt(x * 1 m^2)": np.cbrt,
    "hypot(x, 100 cm)": lambda x: np.hypot(x, 1),
    "atan2(x, 1 m) * 1 m": np.arctan,
    "sin(x / 1 m * 30 deg) * exp(-x / 1 m) * 1 m": lambda x: np.sin(x * np.pi / 6) * np.exp(-x),
    "min(x, 2 m, 300 cm) + max(1 m, x)": lambda x: np.minimum(x, 2) + np.maximum(x, 1),
    "floor(x / 1 cm) * 1 m": lambda x: LENGTHS,
    "ceil(x / 1 m) * 1 m + round(x / 1 m) * 1 m": lambda x: np.array([1, 4, 6, 8]),
    "round(x, 50 cm)": lambda x: np.array([0.5, 1.5, 3, 4]),
    "sign(x - 2 m) * 1 m": lambda x: np.sign(x - 2),
    "x % 1 m + (x div 1 m) * 1 m": lambda x: x,
    "(((x / 1 m) as int) as float) * 1 m": np.trunc,
    "(((x / 1 m) as int) + 0.5)^-1 * 1 m": lambda x: 1 / (np.trunc(x) + 0.5),
    "steps(x)": lambda x: 6 * x + 3,
    "plain(x / 1 m) * 1 m": lambda x: 2 * x + 1,
    "offsets[1] + x": lambda x: x + 2,
}
SOURCE = """
const offsets = [1, 2] m
fn steps(x: [m]) { let y = x; y += 1 m; for i in 0..1 { y *= 3 }; return y + 3 * x }
fn plain(x: float) { let y = x; y += 1; return x + y }
""" + "".join(f"fn f{n}(x: [m]) -> [m] {{ return {text} }}\n" for n, text in enumerate(FORMULAS))
WITH_VECTORS = "fn reach(x: [m]) = norm([x, 4 m])\nfn both(x: [m]) = sum([1, 2] * x)"


def never(*graph, **options):
    raise AssertionError("the Dask array was computed too early")


def test_numpy_arrays(module_of):
    model = module_of(SOURCE)
    for place, (text, expected) in enumerate(FORMULAS.items()):
        for given in Q(LENGTHS, "cm"), Q(LENGTHS / 100, "m"):
            result = getattr(model, f"f{place}")(given)
            assert type(result.magnitude) is np.ndarray, text
            assert np.allclose(result.m_as("m"), expected(LENGTHS / 100)), text
            assert np.allclose(given.m_as("cm"), LENGTHS), text


def test_dask_arrays_stay_lazy(module_of):
    model = module_of(SOURCE)
    for place, (text, expected) in enumerate(FORMULAS.items()):
        with dask.config.set(scheduler=never):
            result = getattr(model, f"f{place}")(Q(da.from_array(LENGTHS, chunks=2), "cm"))
        assert isinstance(result.magnitude, da.Array), text
        numbers = result.m_as("m").compute(scheduler="synchronous")
        assert np.allclose(numbers, expected(LENGTHS / 100)), text


def test_arrays_broadcast_into_a_grid(module_of):
    model = module_of("fn f(a: [m], b: [m]) { let sum = a; sum += b; return sum }")
    assert model.f(Q([[1], [2]], "m"), Q([1, 2], "km")).m.tolist() == [[1001, 2001], [1002, 2002]]


def test_a_comparison_gives_an_array_and_a_branch_an_error(module_of):
    model = module_of("""
        fn is_long(x: [m]) = x > 150 cm
        fn clipped(x: [m]) = if x > 1 m { 1 m } else { x }
    """)
    assert model.is_long(Q(LENGTHS, "cm")).tolist() == [False, False, True, True]
    with pytest.raises(ValueError):
        model.clipped(Q(LENGTHS, "cm"))


@pytest.mark.parametrize("module_of", ["pint"], indirect=True)
def test_the_pint_form_refuses_a_sweep_through_vectors(module_of):
    model = module_of(WITH_VECTORS)
    for function in model.reach, model.both:
        with pytest.raises(TypeError, match="one value at a time"):
            function(Q([0, 3], "m"))


@pytest.mark.parametrize("module_of", ["fast"], indirect=True)
def test_the_fast_form_sweeps_through_vectors_one_value_at_a_time(module_of):
    model = module_of(WITH_VECTORS)
    for function, expected in (model.reach, [4, 5]), (model.both, [0, 9]):
        assert function(Q([0, 3], "m")).m.tolist() == expected


def test_a_sweep_spreads_over_a_cluster(tmp_path):
    path = tmp_path / "pendulum.ul"
    path.write_text("""
        unit swing
        struct Result { period: [s], rate: [swing/s] }
        fn period(length: [m]) -> [s] { return 2 * pi * sqrt(length / 9.81 m/s^2) }
        fn study(length: [m]) = Result(period(length), 1 swing / period(length))
    """)
    lengths = np.linspace(10, 200, 20)
    expected = 2 * np.pi * np.sqrt(lengths / 981)
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
    )
    with cluster, Client(cluster) as client:
        for optimize in True, False:
            model = transpiler.load(path, optimize=optimize)
            periods = model.period(Q(da.from_array(lengths, chunks=5), "cm"))
            assert np.allclose(periods.compute().m_as("s"), expected)
            for worker in client.nthreads():
                call = client.submit(model.study, Q(10, "cm"), workers=[worker], pure=False)
                result = call.result()
                assert isinstance(result, model.Result)
                assert (result.rate * Q(expected[0], "s")).m_as(model.swing) == pytest.approx(1)
