"""UL files as Python modules."""

import __future__

import ast
import os
import sys
import warnings
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import spec_from_file_location
from itertools import groupby
from types import CodeType, ModuleType

from transpiler import pipeline
from transpiler.emit.context import Options
from transpiler.emit.module import Emitted
from transpiler.reading import UnreadableSource, read_source
from transpiler.source import Source
from transpiler.stack import with_deep_stack


class ULWarning(UserWarning):
    """One of the compiler's warnings about a file that is being imported."""


class ULLoader(Loader):
    def __init__(self, path: str, *, optimize: bool = True, dialect: str | None = None) -> None:
        self.path, self.optimize, self.dialect = path, optimize, dialect

    def compile(self) -> tuple[list[CodeType], list[Source]]:
        """The module's code, in parts to run in order, and every source that went into it."""
        try:
            source, found = read_source(self.path)
        except UnreadableSource as error:
            raise ImportError(str(error), path=self.path) from None
        analysis = pipeline.analyse(source, self.dialect)
        code, emitted = pipeline.to_code(analysis, Options(fast=self.optimize, as_text=False))
        for each in found + analysis.diagnostics:
            message = f"{each.message}; {each.remedy}" if each.remedy else each.message
            warnings.warn_explicit(message, ULWarning, each.filename, each.line)
        if len(emitted.line_offsets) == 1:
            return [code], [source, *analysis.modules]
        flags = code.co_flags & __future__.annotations.compiler_flag
        return with_deep_stack(lambda: _parts_by_file(emitted, flags)), [source, *analysis.modules]

    def exec_module(self, module: ModuleType) -> None:
        for part in self.compile()[0]:
            exec(part, vars(module))

    def get_source(self, name: str) -> str:
        return read_source(self.path)[0].text


def _parts_by_file(emitted: Emitted, flags: int) -> list[CodeType]:
    """A code object has one file name, so what comes from a used module is compiled apart."""
    offsets = emitted.line_offsets

    def source_of(statement: ast.stmt) -> Source:
        earlier = (each for each in offsets if offsets[each] < statement.lineno)
        return max(earlier, key=offsets.__getitem__)

    parts = []
    for source, statements in groupby(emitted.tree.body, source_of):
        part = ast.Module(list(statements), [])
        for node in set(ast.walk(part)):
            for name in {"lineno", "end_lineno"} & vars(node).keys():
                setattr(node, name, max(1, getattr(node, name) - offsets[source]))
        parts.append(compile(part, source.name, "exec", flags, dont_inherit=True, optimize=0))
    return parts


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

    Raises `CompileError` if the program is refused, `OSError` if the file cannot be opened, and
    `ImportError` if it holds no text.
    """
    from transpiler.tools.loaded import load_file

    return load_file(os.path.abspath(path), optimize, dialect)
