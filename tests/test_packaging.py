"""A wheel built from the checkout holds everything, and works with no extras."""

import os
import shutil
import subprocess
import sys
import zipfile
from configparser import ConfigParser
from pkgutil import resolve_name

import pytest

from tests.support.programs import ROOT

PACKAGES = ("transpiler", "stdlib_shim")
EXTRAS = ("scipy", "matplotlib", "numba", "prompt_toolkit", "pygments", "pygls", "IPython", "dask")
PROGRAM = "fn speed(d: [km], t: [h]) = d / t\nprint(speed(500 m, 15 min))\n"


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    """The wheel's files. It is built from a copy, so that the checkout stays clean."""
    pytest.importorskip("setuptools", "70.1", "building without a network needs setuptools 70.1")
    source, target = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("wheel")
    for name in *PACKAGES, "tests":
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in "pyproject.toml", "README.md":
        shutil.copy(ROOT / name, source)
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    (wheel,) = source.glob("dist/*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(target)
    return target


def files_under(root):
    paths = (path for package in PACKAGES for path in (root / package).rglob("*"))
    return {p.relative_to(root) for p in paths if p.is_file() and "__pycache__" not in p.parts}


def test_the_wheel_holds_every_file_of_the_packages_and_nothing_else(unpacked):
    assert files_under(unpacked) == files_under(ROOT)
    assert any(path.name == "grammar.peg" for path in files_under(unpacked))
    assert {each.name for each in unpacked.iterdir() if each.suffix != ".dist-info"} == {*PACKAGES}


def test_every_entry_point_exists(unpacked):
    groups = ConfigParser()
    groups.read(unpacked.glob("*.dist-info/entry_points.txt"))
    assert "ul2py" in groups["console_scripts"]
    assert all(callable(resolve_name(each)) for g in groups.values() for each in g.values())


def test_the_wheel_does_the_main_job_without_any_extra(unpacked, tmp_path):
    def run(code, *arguments):
        start = f"""
import sys
sys.modules.update(dict.fromkeys({EXTRAS}))
import stdlib_shim, transpiler
assert all(each.__file__.startswith({str(unpacked)!r}) for each in (stdlib_shim, transpiler))
"""
        done = subprocess.run(
            [sys.executable, "-c", start + code, *arguments],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(unpacked)},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    (tmp_path / "trip.ul").write_text(PROGRAM)
    command = "from transpiler.cli import main; sys.exit(main())"
    assert run(command, "run", "trip.ul") == "2 km/h\n"
    run(command, "trip.ul", "-o", "trip.py")
    assert run("import trip; trip.main()") == "2 km/h\n"
