"""CSV columns and charts as UL programs use them."""

from pathlib import Path

import pytest

import stdlib_shim
from tests.support.programs import FORMS, errors_of, failure_of, outcomes_of, output_of


@pytest.fixture(autouse=True)
def _folder_with_a_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = ["time [min],speed (km/h),oil [°F],lap,crop [crate]", "0,36,32,1,1", "1,72,212,2,3"]
    Path("run.csv").write_text("\n".join(rows), encoding="utf-8")


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ('let v: vector[m/s] = read_column("run.csv", "speed")', "[10, 20] m/s"),
        ('let v = read_column("run.csv", "time") as [s]', "[0, 60] s"),
        ('let v: vector[degC] = read_column("run.csv", "oil")', "[0, 100] degC"),
        ('let v: vector = read_column("run.csv", "lap")', "[1, 2]"),
        ('let v: vector[s]? = read_column("run.csv", "time")', "[0, 60] s"),
        ('let v = [0] s\nv = read_column("run.csv", "time")', "[0, 60] s"),
        ('fn f(t: vector[s]) = t[1]\nlet v = f(read_column("run.csv", "time"))', "60 s"),
        ('fn f() -> vector[s] = read_column("run.csv", "time")\nlet v = f()', "[0, 60] s"),
        ('unit crate = 20 kg\nlet v: vector[kg] = read_column("run.csv", "crop")', "[20, 60] kg"),
    ],
)
def test_a_column_is_converted_to_the_unit_that_is_expected(source, expected):
    assert output_of(f"{source}\nprint(v)") == f"{expected}\n"


def test_a_column_without_a_unit_is_taken_in_the_declared_one_with_a_warning():
    outcomes = outcomes_of('let v: vector[s] = read_column("run.csv", "lap")\nprint(v)')
    for outcome in outcomes.values():
        assert outcome.stdout == "[1, 2] s\n"
        assert "has no unit" in outcome.stderr


def test_a_column_of_another_dimension_stops_the_program():
    outcome = failure_of('\nlet v: vector[kg] = read_column("run.csv", "speed")')
    assert outcome.line == 2
    assert "km/h" in str(outcome.error)


def test_headings_carry_the_units():
    output_of(
        'write_csv("out.csv", path=[1, 2] km as [m], n=[3, 4], rise=[5, 6] K - 1 K, T=[7, 8] degC)'
    )
    rows = ["path [m],n,rise [delta_K],T [degC]", "1000,3,4,7", "2000,4,5,8"]
    assert Path("out.csv").read_text().splitlines() == rows


def test_a_generic_function_writes_its_callers_unit():
    source = """
        fn save<U>(v: vector[U]) { write_csv("out.csv", squared=v * v) }
        save([1, 2] cm)
        print(read_column("out.csv", "squared") as [mm^2])
        save([1, 3])
        print(read_column("out.csv", "squared") as [])
    """
    assert output_of(source) == "[100, 400] mm^2\n[1, 9]\n"


def drawn(kind, source, monkeypatch):
    """What the shim is asked to draw, which must be the same in every form."""
    calls = []

    def record(*arguments, **options):
        series = {name: pytest.approx(list(values)) for name, values in arguments[-1].items()}
        calls.append((*map(list, arguments[:-1]), series, options))

    monkeypatch.setattr(stdlib_shim, kind, record)
    output_of(source)
    assert len(calls) == len(FORMS)
    assert len(set(map(repr, calls))) == 1
    return calls[0]


def test_series_are_converted_to_the_unit_of_the_first(monkeypatch):
    source = "let t = [0, 1] s\nlet car = [36, 72] km/h\nlet bike = [5, 10] m/s\nplot(t, car, bike)"
    assert drawn("plot", source, monkeypatch) == (
        [0, 1],
        {"car": [36, 72], "bike": [18, 36]},
        {"x_label": "t [s]", "y_label": "speed [km/h]"},
    )


def test_a_label_of_ones_own_keeps_the_unit(monkeypatch):
    source = 'let d = [1, 2] m\nscatter([1, 2], d as [cm], x_label="lap", y_label="gap", title="A")'
    assert drawn("scatter", source, monkeypatch) == (
        [1, 2],
        {"d": [100, 200]},
        {"x_label": "lap", "y_label": "gap [cm]", "title": "A"},
    )


def test_series_of_one_name_are_all_drawn(monkeypatch):
    assert drawn("bar", 'bar(["a"], [1] kg, [2000] g)', monkeypatch) == (
        ["a"],
        {"mass #1": [1], "mass #2": [2]},
        {"y_label": "mass [kg]"},
    )


def test_a_generic_function_labels_with_its_callers_unit(monkeypatch):
    source = "fn draw<U>(v: vector[U]) { histogram(v * 2 s) }\ndraw([1, 2] A)"
    assert drawn("histogram", source, monkeypatch) == (
        {"v * 2 s": [2, 4]},
        {"x_label": "v * 2 s [C]"},
    )


def test_a_picture_is_saved():
    output_of('plot([0, 1] s, [20, 30] degC, [290, 300] K, file="oil.png")')
    assert Path("oil.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("source", "code"),
    [
        ('let v = read_column("run.csv", "speed")', "type-needed"),
        ('fn f<U>(x: [U]) { let v: vector[U] = read_column("run.csv", "time") }', "type-needed"),
        ('let v: [s] = read_column("run.csv", "time")', "type-mismatch"),
        ('write_csv("out.csv")', "arguments"),
        ('write_csv("out.csv", a=[1, 2], b=[1])', "shape-mismatch"),
        ('write_csv("out.csv", state=[1 m, 2 s])', "argument-type"),
        ("plot([1, 2], [1, 2] m, [1, 2] kg)", "unit-mismatch"),
        ("plot([1, 2], [1, 2] degC, [1, 2] delta_degC)", "temperature"),
        ("plot([1, 2], [1, 2] Hz, [1, 2] rpm)", "angle-conversion"),
        ("scatter([1, 2], [1, 2, 3])", "shape-mismatch"),
        ("histogram(eye(2))", "argument-type"),
        ("bar([1, 2], [1, 2])", "type-mismatch"),
    ],
)
def test_refused(source, code):
    assert [each.code for each in errors_of(source)] == [code]
