import importlib
import pickle
import subprocess
import sys
import traceback

import pint
import pytest

import transpiler
from transpiler.tools.importer import ULFinder, ULWarning

Q = pint.get_application_registry().Quantity
DOUBLE = "fn scaled(x: [m]) = 2 * x\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """On `sys.path`, with the importer installed for this test alone."""
    monkeypatch.setattr(sys, "meta_path", list(sys.meta_path))
    monkeypatch.syspath_prepend(tmp_path)
    transpiler.install_importer()
    yield tmp_path
    for name, module in list(sys.modules.items()):
        if str(getattr(module, "__dict__", {}).get("__file__")).startswith(str(tmp_path)):
            del sys.modules[name]


@pytest.fixture(autouse=True, scope="module")
def _finder_of_loaded_files():
    # Imported now, so that its finder outlives each test's copy of `sys.meta_path`.
    importlib.import_module("transpiler.tools.loaded")


def test_import_finds_a_ul_file_and_runs_no_statement(folder, capsys):
    (folder / "model.ul").write_text(DOUBLE + 'print("running")')
    model = importlib.import_module("model")
    assert model.scaled(Q(50, "cm")) == Q(1, "m")
    assert model.__file__ == model.__spec__.origin == str(folder / "model.ul")
    assert pickle.loads(pickle.dumps(model.scaled)) is model.scaled
    assert capsys.readouterr().out == ""


def test_installing_twice_adds_one_finder(folder):
    transpiler.install_importer()
    assert sum(isinstance(each, ULFinder) for each in sys.meta_path) == 1


@pytest.mark.parametrize("optimize", [True, False])
def test_reload_takes_the_new_text(folder, optimize):
    transpiler.install_importer(optimize=optimize)
    path = folder / "model.ul"
    text = "const k = {} m\nstruct P {{ x: [m] }}\nfn scaled(x: [m]) = P(x + k)"
    path.write_text(text.format(1))
    modules = importlib.import_module("model"), transpiler.load(path, optimize=optimize)
    path.write_text(text.format(5))
    for model in modules:
        assert model.scaled(Q(1, "m")).x == Q(2, "m")
        assert importlib.reload(model) is model
        assert model.scaled(Q(1, "m")) == model.P(Q(6, "m"))
        assert pickle.loads(pickle.dumps(model.scaled)) is model.scaled


def test_packages_hold_ul_modules_and_may_be_one(folder):
    for package, name in ("beams", "__init__.py"), ("loads", "__init__.ul"), ("bare", "notes.txt"):
        (folder / package).mkdir()
        (folder / package / name).write_text(DOUBLE if name.endswith(".ul") else "")
        (folder / package / "steel.ul").write_text(DOUBLE)
        assert importlib.import_module(f"{package}.steel").scaled(Q(1, "m")) == Q(2, "m")
    assert sys.modules["loads"].scaled(Q(1, "m")) == Q(2, "m")
    del sys.modules["bare"]


def test_python_wins_but_a_mere_folder_does_not(folder):
    (folder / "both.py").write_text("origin = 'python'")
    (folder / "results").mkdir()
    for name in "both", "results", "colorsys":
        (folder / f"{name}.ul").write_text(DOUBLE)
    assert importlib.import_module("both").origin == "python"
    assert importlib.util.find_spec("colorsys").origin.endswith(".py")
    assert importlib.import_module("results").scaled(Q(1, "m")) == Q(2, "m")


def test_a_faulty_file_raises_and_leaves_no_module(folder):
    (folder / "faulty.ul").write_text("\nlet x = 1 m + 1 s")
    for attempt in lambda: __import__("faulty"), lambda: transpiler.load(folder / "faulty.ul"):
        with pytest.raises(transpiler.CompileError) as refused:
            attempt()
        assert [(e.code, e.line) for e in refused.value.diagnostics] == [("unit-mismatch", 2)]
    assert not [name for name in sys.modules if "faulty" in name]


def test_a_missing_file(folder):
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("nothing_here")
    with pytest.raises(FileNotFoundError):
        transpiler.load(folder / "nothing_here.ul")


def test_warnings_are_pythons(folder):
    (folder / "doubtful.ul").write_text("\nconst x = 1/2 m")
    with pytest.warns(ULWarning) as caught:
        importlib.import_module("doubtful")
    assert [(each.filename, each.lineno) for each in caught] == [(str(folder / "doubtful.ul"), 2)]


@pytest.mark.parametrize("optimize", [True, False])
@pytest.mark.parametrize("last_line", ["", "const bad = speed(0 s)"])
def test_tracebacks_show_ul_lines_of_every_file(folder, optimize, last_line):
    (folder / "motion.ul").write_text("\n\nfn speed(t: [s]) {\n    return 1 m / t\n}\n")
    (folder / "trip.ul").write_text(f"use motion\nfn pace(t: [s]) = speed(t)\n{last_line}")
    with pytest.raises(ZeroDivisionError) as failure:
        transpiler.load(folder / "trip.ul", optimize=optimize).pace(Q(0, "s"))
    frames = [each for each in traceback.extract_tb(failure.tb) if each.filename.endswith(".ul")]
    assert [(each.filename, each.lineno, each.line) for each in frames] == [
        (str(folder / "trip.ul"), 3 if last_line else 2, last_line or "fn pace(t: [s]) = speed(t)"),
        (str(folder / "motion.ul"), 4, "return 1 m / t"),
    ]


def test_a_failing_constant_of_a_used_module_shows_its_own_line(folder):
    (folder / "limits.ul").write_text("const zero = 0 s\nconst top = 1 m / zero\n")
    (folder / "trip.ul").write_text("use limits\nfn f() = top\n")
    with pytest.raises(ZeroDivisionError) as failure:
        transpiler.load(folder / "trip.ul")
    last = traceback.extract_tb(failure.tb)[-1]
    assert (last.filename, last.line) == (str(folder / "limits.ul"), "const top = 1 m / zero")


def test_each_load_is_a_module_of_its_own(tmp_path):
    path = tmp_path / "json.ul"
    path.write_text("let n = 0\nfn next() { n += 1; return n }")
    first, second = transpiler.load(path), transpiler.load(str(path))
    assert (first.next(), first.next(), second.next()) == (1, 2, 1)
    assert (first.__name__, first.__file__) == ("json", str(path))
    assert hasattr(importlib.import_module("json"), "dumps")
    assert pickle.loads(pickle.dumps(first.next)) is first.next


def test_another_process_unpickles_a_loaded_function_unless_the_file_changed(tmp_path):
    path = tmp_path / "my model: 100%.v2.ul"
    path.write_text(DOUBLE)
    call = pickle.dumps((transpiler.load(path).scaled, Q(3, "m")))
    script = "import pickle, sys; f, x = pickle.load(sys.stdin.buffer); print(f(x))"

    def run():
        return subprocess.run([sys.executable, "-c", script], input=call, capture_output=True)

    assert run().stdout.strip() == b"6.0 meter"
    path.write_text(DOUBLE.replace("2", "3"))
    assert b"has changed since it was loaded" in run().stderr


def test_a_binary_file_is_an_import_error(folder):
    (folder / "picture.ul").write_bytes(bytes(range(256)))
    with pytest.raises(ImportError, match=r"picture\.ul is not a text file"):
        importlib.import_module("picture")
