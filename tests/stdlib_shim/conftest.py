import itertools

import pytest

import transpiler


@pytest.fixture(params=["pint", "fast"])
def module_of(request, tmp_path):
    """Imports a program, once in each form."""
    paths = (tmp_path / f"model_{number}.ul" for number in itertools.count())

    def load(source):
        path = next(paths)
        path.write_text(source, encoding="utf-8")
        return transpiler.load(path, optimize=request.param == "fast")

    return load
