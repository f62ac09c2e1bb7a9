"""The package under which `load` registers its modules, so that their functions pickle.

Pickle stores a function as the name of its module and its own. Each name under this package says
which file it stands for, so unpickling in another process, such as a Dask worker, loads that file.
"""

import itertools
import os
import sys
import zlib
from collections.abc import Sequence
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec, spec_from_file_location
from types import ModuleType
from urllib.parse import quote, unquote

from transpiler.tools.importer import ULLoader

# This makes the module a package, whose members only `_LoadedFinder` can find.
__path__: list[str] = []

_serial_numbers = itertools.count()


class _FileLoader(ULLoader):
    """With a `checksum`, it loads what another process did, and the text must be the same."""

    checksum: str | None = None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        parts, sources = self.compile()
        text = "\0".join(each.text for each in sources)
        checksum = f"{zlib.crc32(text.encode(errors='replace')):08x}"
        if self.checksum is None:
            module.__spec__.name = self._new_name(checksum)
        elif self.checksum != checksum:
            raise ImportError(f"{self.path} has changed since it was loaded", path=self.path)
        # Functions and classes take their `__module__` from here.
        name = module.__name__ = module.__spec__.name
        sys.modules[name] = module
        try:
            for part in parts:
                exec(part, vars(module))
        except BaseException:
            del sys.modules[name]
            raise
        module.__name__ = _stem(self.path)

    def _new_name(self, checksum: str) -> str:
        form = "fast" if self.optimize else "pint"
        path = quote(os.fsencode(self.path)).replace(".", "%2E")
        parts = form, self.dialect or "", checksum, str(next(_serial_numbers)), path
        return f"{__name__}.{':'.join(parts)}"


class _LoadedFinder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, own = name.rpartition(".")
        if package != __name__ or own.count(":") != 4:
            return None
        form, dialect, checksum, _, quoted = own.split(":")
        file = unquote(quoted, sys.getfilesystemencoding(), "surrogateescape")
        loader = _FileLoader(file, optimize=form == "fast", dialect=dialect or None)
        # A reload takes the file as it is now.
        loader.checksum = None if target else checksum
        return _spec(name, loader)


def _spec(name: str, loader: _FileLoader) -> ModuleSpec:
    spec = spec_from_file_location(
        name, loader.path, loader=loader, submodule_search_locations=None
    )
    assert spec
    return spec


def _stem(path: str) -> str:
    return os.path.splitext(os.path.basename(path))[0]


def load_file(path: str, optimize: bool, dialect: str | None) -> ModuleType:
    # For the `OSError` that a Python caller expects.
    open(path, "rb").close()
    loader = _FileLoader(path, optimize=optimize, dialect=dialect)
    module = module_from_spec(_spec(_stem(path), loader))
    loader.exec_module(module)
    return module


sys.meta_path.append(_LoadedFinder())
