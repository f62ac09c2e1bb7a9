import os
import subprocess
import sys
from pathlib import Path

import pytest

from transpiler import cache


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("UL2PY_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_a_value_comes_back_under_its_own_key_only():
    cache.store(("a", 1), {"x": [1.5]})
    assert cache.load(("a", 1)) == {"x": [1.5]}
    assert cache.load(("a", 1.0)) is None


def test_any_damage_is_a_miss(folder):
    cache.store(("a",), "value")
    (entry,) = folder.iterdir()
    good = entry.read_bytes()
    for i in range(len(good)):
        for damaged in (good[:i], good[:i] + bytes([good[i] ^ 1]) + good[i + 1 :]):
            entry.write_bytes(damaged)
            assert cache.load(("a",)) is None


def test_a_colliding_key_is_a_miss(folder, monkeypatch):
    monkeypatch.setattr(cache, "_entry_path", lambda identity: str(folder / "same"))
    cache.store(("a",), 1)
    assert (cache.load(("a",)), cache.load(("b",))) == (1, None)


def test_an_unwritable_cache_is_silent(folder):
    folder.write_text("a file is in the way")
    cache.store(("a",), 1)
    assert cache.load(("a",)) is None


def test_the_oldest_entries_go_and_other_files_stay(folder, monkeypatch):
    monkeypatch.setattr(cache, "MAX_CACHE_BYTES", 25_000)
    folder.mkdir()
    (folder / "notes.txt").write_bytes(bytes(30_000))
    for number in range(3):
        cache.store((number,), bytes(10_000))
        os.utime(cache._entry_path(cache._identity((number,))), (number, number))
    assert [cache.load((number,)) is not None for number in range(3)] == [False, True, True]
    assert (folder / "notes.txt").exists()


def test_another_pint_or_another_release_is_a_miss(tmp_path, monkeypatch):
    cache.store(("a",), 1)
    with monkeypatch.context() as patch:
        patch.setattr(cache, "__version__", "99")
        assert cache.load(("a",)) is None
    (tmp_path / "pint").mkdir()
    (tmp_path / "pint" / "default_en.txt").touch()
    monkeypatch.syspath_prepend(tmp_path)
    assert cache.load(("a",)) is None


def test_the_stamp_changes_with_a_nested_file(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "__file__", str(tmp_path / "cache.py"))
    (tmp_path / "dialect").mkdir()
    (tmp_path / "dialect" / "grammar.peg").write_text("a")
    before = cache.compiler_stamp()
    assert cache.compiler_stamp() == before
    (tmp_path / "dialect" / "grammar.peg").write_text("ab")
    assert cache.compiler_stamp() != before


def test_a_hit_in_another_process_imports_nothing_slow():
    cache.store(("a",), 7)
    program = (
        "import os, sys, transpiler; before = set(sys.modules); import transpiler.cache as c;"
        "print(c.load(('a',)), *set(sys.modules) - before)"
    )
    root = Path(cache.__file__).parents[1]
    value, *modules = subprocess.check_output([sys.executable, "-c", program], cwd=root).split()
    assert value == b"7"
    assert set(modules) <= {b"zlib", b"marshal", b"transpiler.cache", b"transpiler.version"}


def test_an_entry_in_use_outlives_newer_ones(monkeypatch):
    monkeypatch.setattr(cache, "MAX_ENTRIES", 2)
    for age, name in enumerate(("used", "idle")):
        cache.store((name,), name)
        newest = max(Path(cache.folder()).iterdir(), key=lambda path: path.stat().st_mtime)
        os.utime(newest, (age, age))
    assert cache.load(("used",)) == "used"
    cache.store(("new",), "new")
    assert (cache.load(("used",)), cache.load(("idle",))) == ("used", None)
