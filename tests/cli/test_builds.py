import os

import pytest

from transpiler import cache, pipeline
from transpiler.units.table import pint_table


@pytest.fixture(autouse=True)
def compiled(tmp_path, monkeypatch):
    """The names of the programs that went through the compiler, with an empty cache to start."""
    pint_table()
    monkeypatch.setenv("UL2PY_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "compiler_stamp", lambda: (1,))
    names = []

    def analyse(source, *arguments, analyse=pipeline.analyse, **keywords):
        names.append(source.name)
        return analyse(source, *arguments, **keywords)

    monkeypatch.setattr(pipeline, "analyse", analyse)
    return names


@pytest.mark.parametrize("words", [(), ("-O",), ("run",), ("run", "--pint")])
def test_a_hit_says_all_that_the_first_call_did(ul2py, write, compiled, words):
    write("parts.ul", "\nfn share(n: int) = 6 m / n\n")
    write("a.ul", "use parts\nprint(1/2 m)\nprint(share(0))\n")
    first = ul2py(*words, "a.ul")
    assert "a.ul:2:7: warning: " in first.err
    assert ("parts.ul:2:20: error: division by zero" in first.err) == ("run" in words)
    assert ul2py(*words, "a.ul") == first
    assert compiled == ["a.ul"]


@pytest.mark.parametrize("name", ["a.ul", "parts.ul", "screws.ul"])
def test_an_edit_is_seen_even_with_the_same_size_and_date(ul2py, write, name):
    paths = {
        "a.ul": write("a.ul", "use parts\nprint(gap + 1 mm)"),
        "parts.ul": write("parts.ul", "use screws\nconst gap = pitch + 1 mm"),
        "screws.ul": write("screws.ul", "const pitch = 1 mm"),
    }
    assert ul2py("run", "a.ul").out == "3 mm\n"
    before = paths[name].stat()
    paths[name].write_text(paths[name].read_text().replace("1 mm", "5 mm"))
    os.utime(paths[name], ns=(before.st_atime_ns, before.st_mtime_ns))
    assert ul2py("run", "a.ul").out == "7 mm\n"


def test_modules_are_those_of_the_present_folder(ul2py, write, monkeypatch):
    for folder, gap in (("one", 1), ("two", 2)):
        write(f"{folder}/parts.ul", f"const gap = {gap} mm")
        write(f"{folder}/a.ul", "use parts\nprint(gap)")
    monkeypatch.chdir("one")
    assert ul2py("run", "a.ul").out == "1 mm\n"
    monkeypatch.chdir("../two")
    assert ul2py("run", "a.ul").out == "2 mm\n"
    os.remove("parts.ul")
    assert "parts.ul does not exist" in ul2py("run", "a.ul").err


def test_the_name_the_flags_and_the_compiler_are_in_the_key(ul2py, write, compiled, monkeypatch):
    for name in ("a.ul", "b.ul"):
        write(name, "print(1 m)")
    calls = ["a.ul", "b.ul", "-O a.ul", "run a.ul", "run --pint a.ul", "run --strict a.ul"]
    for call in calls * 2:
        assert ul2py(*call.split()).status == 0
    assert len(compiled) == len(calls)
    monkeypatch.setattr(cache, "compiler_stamp", lambda: (2,))
    ul2py("a.ul")
    assert len(compiled) == len(calls) + 1


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data.replace(b"AA", b"BB")]
)
def test_a_damaged_entry_changes_nothing(ul2py, tmp_path, compiled, damage):
    ul2py("run", "-c", 'print("AA")')
    (entry,) = (tmp_path / "cache").iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert ul2py("run", "-c", 'print("AA")') == (0, "AA\n", "")
    assert len(compiled) == 2


def test_a_cache_that_cannot_be_written_changes_nothing(ul2py, write):
    write("cache", "a file where the folder should be")
    assert [ul2py("run", "-c", "print(2 m)") for _ in range(2)] == [(0, "2 m\n", "")] * 2
