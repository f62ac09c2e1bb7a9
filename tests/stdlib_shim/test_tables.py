import csv
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stdlib_shim import tables
from stdlib_shim.tables import read_column, write_csv


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "run.csv").write_bytes(text.encode(encoding))
        return tmp_path / "run.csv"

    return save


@pytest.mark.parametrize(
    "text",
    [
        "t,d [m]\n0,-1.5\n1,2000",
        "t;d (m)\r\n0;-1,5\r\n1;2000\r\n",
        "t\td [m]\r0\t−1,5\r1\t2\u202f000\r",
        "sep=:\nt:d [m]\n0:-1.5\n1:2e3\n",
        't,"d [m]"\n0,"-1,5"\n1,"2.000,0"\n',
        't,d [m]\n0,-1.5\n1,"2,000.0"\n',
        "t;d [m]\n0;-1.5\n1;2'000\n",
        'Run "3, of; many\n\n# d\nD;see below\nby;me\nt;d [m]\n0;-1,5\n1;2000\n',
        "# t,d [m]\n0,-1.5\n# paused, then resumed\n1,2000\n",
        "t,d\ns,mm\n0,-1500\n1,2000000\n",
        "t,d\n,[km]\n0,-0.0015\n1,2\n",
        " t , D\u00a0[ m ] ,\n\n0, -1.5 ,\n,,\n1,\u00a02000,\n\n",
        "t,\td [m]\n0,\t-1.5\n1,\t2000\n",
        't,"d\n[m]",note\n0,-1.5,"two\nlines"\n1,2000\n',
        "t, in s;d [m]\n0,5;-1,5\n1,5;2000\n",
        "d [m]\n-1,5\n2000\n",
        "d\nm\n-1,5\n2000\n",
        "D\nt,d [m]\n0,-1.5\n1,2000\n",
        "D,\nt,d [m]\n0,-1.5\n1,2000\n",
        "D [s],d (mm*(m/mm))\n0,-1.5\n1,2000\n",
    ],
)
def test_layouts(saved, capsys, text):
    assert read_column(saved(text), "d", "m").tolist() == [-1.5, 2000]
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(saved, capsys, encoding):
    assert read_column(saved("T [°C]\n20\n", encoding), "T", "K").tolist() == [293.15]
    assert ("Windows-1252" in capsys.readouterr().err) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("t,d\n0,1.234\n", [1.234]),
        ("t;d\n0,5;1,234\n", [1.234]),
        ("t;d\n0;1,234\n1;0,125\n", [1.234, 0.125]),
        ("t;d\n0;1.234\n1;1.234.567\n", [1234, 1234567]),
    ],
)
def test_three_decimals_are_settled_by_other_cells(saved, text, expected):
    assert read_column(saved(text), "d").tolist() == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t;d\n0;7\n1;1,234\n", 'row 3, column "d": "1,234" could be 1234 or 1.234'),
        ("t;d\n0;1.234\n", "could be 1234 or 1.234"),
        ("t;d\n0,5;1.234\n", "could be 1234 or 1.234"),
        ('t,d\n0.5,"1,234"\n', "could be 1234 or 1.234"),
        ("t;d\n0;1,5\n1;1.5\n", 'row 3, column "d": "1.5" does not have the decimal mark ","'),
        ("title\nt,d\n\n0,1\n1,\n", 'row 5, column "d": the cell is empty'),
        ("t,d\n0,1\n1\n", "row 3"),
        ("t,d\nn/a,n/a\n1,2\n", 'row 2, column "d": "n/a" is not a number'),
        ("d,t\n1,1\n#N/A,2\n", '"#N/A" is not a number'),
        ("t,d\n0,1 2\n", '"1 2" is not a number'),
        ("t,d\n0,1e999\n", "too large"),
        ("t,d\n" + "0,1\n" * 1200 + "0,x\n", "row 1202"),
        ("t,d\n0,1\nt,d\n1,2\n", 'row 3, column "d": "d" is not a number'),
        ("t,d,\n0,1,5\n", "row 2: it has 3 cells, but the header has 2"),
        ('d,note\n1,"open\n2,x\n3,y\n', "row 2: a quotation mark is not closed"),
        ("t,d\n0,1\n1,2\nTotal,3\n", 'row 4: "Total" marks a summary'),
        ("d [m],d [ft]\n1,2\n", "more than one column"),
        ("t,d [m]\ns,ft\n1,2\n", 'the heading says "m", but the row below "ft"'),
        ("t,d [kg]\n1,2\n", 'column "d [kg]": cannot convert "kg" to "m"'),
        ("A run\nt,dd [m]\n1,2\n", 'its columns are "t", "dd [m]"; did you mean "dd"?'),
        ("", "no row of headings"),
        ("PK\x03\x04", "save the sheet as CSV"),
    ],
    ids=lambda text: text[:30],
)
def test_nothing_is_guessed_or_dropped(saved, text, message):
    with pytest.raises(ValueError, match=f"run.csv.*{re.escape(message)}"):
        read_column(saved(text), "d", "m")


def test_a_missing_file(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"cannot read .*no such file"):
        read_column(tmp_path / "none.csv", "d")


@pytest.mark.parametrize(
    ("heading", "name", "value", "warning"),
    [
        ("speed", "speed", 36, "has no unit"),
        ("speed (left)", "speed (left)", 36, "has no unit"),
        ("SPEED [KM/H]", "speed", 10, "taken to be km/h"),
    ],
)
def test_an_assumed_unit_is_a_warning(saved, capsys, heading, name, value, warning):
    assert read_column(saved(f"{heading}\n36\n"), name, "m/s").tolist() == [value]
    assert re.fullmatch(f"warning: .*{warning}.*\n", capsys.readouterr().err)


def test_asking_for_the_whole_heading_still_converts(saved):
    assert read_column(saved("v (km/h)\n36\n"), "v (km/h)", "m/s").tolist() == [10]


def test_a_file_is_parsed_once_until_it_is_rewritten(saved, monkeypatch):
    parses, parse = [], tables.read_csv_body
    monkeypatch.setattr(tables, "read_csv_body", lambda *a: parses.append(a) or parse(*a))
    path = saved("once,more\n1,2\n")
    read_column(path, "once")[0] = 99
    assert [read_column(path, name)[0] for name in ("once", "more")] == [1, 2]
    assert len(parses) == 1
    assert read_column(saved("once,more\n3,4\n"), "once")[0] == 3


@settings(derandomize=True, deadline=None, database=None, max_examples=50)
@given(
    st.lists(st.floats() | st.just(1.234)),
    st.lists(st.sampled_from(["v", "a;b", 'c,"d"', "Δp"]), min_size=1, unique=True),
)
def test_what_is_written_reads_back(tmp_path_factory, values, names):
    path = tmp_path_factory.getbasetemp() / "round_trip.csv"
    write_csv(path, {f"{name} [m/s]": np.array(values) for name in names})
    for name in names:
        np.testing.assert_array_equal(read_column(path, name, "m/s"), values)


def test_written_cells_are_plain(tmp_path):
    write_csv(tmp_path / "out.csv", {"n": [1, 20], "a,b": [0.1, -math.inf]})
    rows = list(csv.reader((tmp_path / "out.csv").read_text().splitlines()))
    assert rows == [["n", "a,b"], ["1", "0.1"], ["20", "-inf"]]


def test_unequal_columns_leave_the_target_alone(saved):
    path = saved("old")
    with pytest.raises(ValueError, match='"a" has 1, "b" has 2'):
        write_csv(path, {"a": [1], "b": [1, 2]})
    assert path.read_text() == "old"
