"""What holds for all generated Python, whatever the program."""

import ast
import json
import re
import subprocess
import sys
from contextlib import contextmanager, nullcontext

import black

from tests.support.programs import execute
from transpiler import pipeline
from transpiler.reading import source_from_text
from transpiler.syntax import tree

# These read units from text while the program runs, which is Pint's job.
_READS_UNITS = re.compile(r"\b(parse_quantity|read_column)\(")


def assert_well_made(python, source, filename):
    assert black.format_str(python, mode=black.Mode()) == python, "black would change it"
    assert _unannotated_functions(python) == []
    assert _lost_comments(python, source, filename) == []
    imported = execute(compile(python, "<imported>", "exec"), module_name="imported_program")
    assert (imported.error, imported.status, imported.stdout) == (None, 0, ""), "on import"


def _unannotated_functions(python):
    return [
        node.name
        for node in ast.walk(ast.parse(python))
        if isinstance(node, ast.FunctionDef) and not _is_annotated(node)
    ]


def _is_annotated(function):
    parameters = [each for each in ast.walk(function.args) if isinstance(each, ast.arg)]
    return function.returns and all(p.annotation or p.arg == "self" for p in parameters)


def _lost_comments(python, source, filename):
    pending, lines = [pipeline.parse(source_from_text(source, filename))[0]], []
    while pending:
        node = pending.pop()
        pending.extend(tree.children(node))
        if isinstance(node, tree.Comment):
            lines += node.text.splitlines()
    return [line for line in lines if line.strip() not in python]


def without_needless_pint(python):
    """A context in which the fast form `python` fails if it imports Pint for no reason."""
    return nullcontext() if _READS_UNITS.search(python) else _pint_missing()


@contextmanager
def _pint_missing():
    # The shim is imported afresh, or a module of it that has Pint already would go unnoticed.
    def take_modules():
        names = [n for n in sys.modules if n.partition(".")[0] in ("pint", "stdlib_shim")]
        return {name: sys.modules.pop(name) for name in names}

    hidden = take_modules()
    sys.modules["pint"] = None
    try:
        yield
    finally:
        take_modules()
        sys.modules.update(hidden)


def lint(paths):
    """Ruff's Pyflakes findings in these files, a line each."""
    options = ["--isolated", "--no-cache", "--select=F", "--target-version=py311", "--exit-zero"]
    command = [sys.executable, "-m", "ruff", "check", *options, "--output-format=json", *paths]
    report = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    return [
        f"{each['filename']}:{each['location']['row']}: {each['code']} {each['message']}"
        for each in json.loads(report)
    ]
