import pytest

from tests.support.programs import ROOT
from transpiler import pipeline
from transpiler.emit.context import Options
from transpiler.emit.formatting import format_python
from transpiler.emit.text import unparse
from transpiler.reading import read_source


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.*")), ids=lambda path: path.name)
def test_formatting_in_pieces_changes_nothing(path):
    text = unparse(pipeline.to_tree(pipeline.analyse(read_source(path)[0]), Options()).tree)
    assert format_python(text, piece_length=1) == format_python(text, piece_length=len(text))
