import itertools
import sys
from types import ModuleType

import pytest

import transpiler
from transpiler.tools.standalone import make_standalone


@pytest.fixture(params=["pint", "fast"])
def module_of(request, tmp_path, monkeypatch):
    """Imports a program, once in each form. A test may also ask for "standalone"."""
    paths = (tmp_path / f"model_{number}.ul" for number in itertools.count())

    def load(source):
        path = next(paths)
        if request.param == "standalone":
            module = ModuleType(path.stem)
            monkeypatch.setitem(sys.modules, path.stem, module)
            exec(make_standalone(transpiler.transpile(source, optimize=True)), vars(module))
            return module
        path.write_text(source, encoding="utf-8")
        return transpiler.load(path, optimize=request.param == "fast")

    return load
