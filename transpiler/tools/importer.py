"""UL files as Python modules."""

import os
import sys
import warnings
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import spec_from_file_location
from types import CodeType, ModuleType

from transpiler import pipeline
from transpiler.emit.context import Options
from transpiler.reading import read_source
from transpiler.source import Source


class ULWarning(UserWarning):
    """One of the compiler's warnings about a file that is being imported."""


class ULLoader(Loader):
    def __init__(self, path: str, *, optimize: bool = True, dialect: str | None = None) -> None:
        self.path, self.optimize, self.dialect = path, optimize, dialect

    def compile(self) -> tuple[CodeType, list[Source]]:
        """The module's code, and every source that went into it."""
        source, found = read_source(self.path)
        analysis = pipeline.analyse(source, self.dialect)
        code, emitted = pipeline.to_code(analysis, Options(fast=self.optimize, as_text=False))
        for each in found + analysis.diagnostics:
            message = f"{each.message}; {each.remedy}" if each.remedy else each.message
            warnings.warn_explicit(message, ULWarning, each.filename, each.line)
        if len(emitted.line_offsets) > 1:
            code = _in_own_files(code, emitted.line_offsets)
        return code, [source, *analysis.modules]

    def exec_module(self, module: ModuleType) -> None:
        exec(self.compile()[0], vars(module))

    def get_code(self, name: str) -> CodeType:
        """What `runpy` runs."""
        return self.compile()[0]

    def get_source(self, name: str) -> str:
        return read_source(self.path)[0].text


def _in_own_files(code: CodeType, line_offsets: dict[Source, int]) -> CodeType:
    """`code`, with each function of a used module given that module's file and lines."""
    constants = tuple(
        _in_own_files(each, line_offsets) if isinstance(each, CodeType) else each
        for each in code.co_consts
    )
    earlier = [each for each in line_offsets if line_offsets[each] < code.co_firstlineno]
    source = max(earlier, key=line_offsets.__getitem__)
    if code.co_name == "<module>" or not line_offsets[source]:
        return code.replace(co_consts=constants)
    # The other lines are stored as steps from the first.
    first_line = code.co_firstlineno - line_offsets[source]
    return code.replace(co_consts=constants, co_filename=source.name, co_firstlineno=first_line)


class ULFinder(MetaPathFinder):
    """Finds `name.ul`, and a package's `__init__.ul`, where Python finds no module of its own."""

    def __init__(self, *, optimize: bool) -> None:
        self.optimize = optimize

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        file = _find_file(name.rpartition(".")[2], sys.path if path is None else path)
        if file is None or self._is_pythons(name, path):
            return None
        is_package = os.path.basename(file) == "__init__.ul"
        return spec_from_file_location(
            name,
            file,
            loader=ULLoader(file, optimize=self.optimize),
            submodule_search_locations=[os.path.dirname(file)] if is_package else None,
        )

    def _is_pythons(self, name: str, path: Sequence[str] | None) -> bool:
        """Whether another finder has more than a bare folder of this name."""
        others = (each for each in sys.meta_path if not isinstance(each, ULFinder))
        specs = (each.find_spec(name, path) for each in others if hasattr(each, "find_spec"))
        return any(spec and spec.origin for spec in specs)


def _find_file(name: str, folders: Sequence[str]) -> str | None:
    for folder in folders:
        if isinstance(folder, str):
            stem = os.path.join(folder, name)
            for file in os.path.join(stem, "__init__.ul"), f"{stem}.ul":
                if os.path.isfile(file):
                    return os.path.abspath(file)
    return None


def install_importer(*, optimize: bool = True) -> None:
    """Make `import model` find model.ul on `sys.path`. A Python module of that name still wins.

    Without `optimize`, later imports give the Pint form.
    """
    for finder in sys.meta_path:
        if isinstance(finder, ULFinder):
            finder.optimize = optimize
            return
    # Ahead of `PathFinder`, which would take any folder of the name for a namespace package.
    place = sys.meta_path.index(PathFinder) if PathFinder in sys.meta_path else len(sys.meta_path)
    sys.meta_path.insert(place, ULFinder(optimize=optimize))


def load(
    path: str | os.PathLike[str], *, optimize: bool = True, dialect: str | None = None
) -> ModuleType:
    """A new module from the program in a file: the fast form, or else the Pint form.

    Raises `CompileError` if the program is refused, and `OSError` if there is no such file.
    """
    from transpiler.tools.loaded import load_file

    return load_file(os.path.abspath(path), optimize, dialect)
