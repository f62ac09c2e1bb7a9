"""Whatever is done to a program's text, the result is Python that compiles, or a diagnostic."""

import re

import pytest
from hypothesis import given, note
from hypothesis import strategies as st

from tests.support.programs import ROOT
from tests.support.properties import seeded
from transpiler import CompileError, pipeline, transpile
from transpiler.dialects.choice import dialects
from transpiler.emit.context import Options
from transpiler.reading import source_from_text

TOKEN = re.compile(r"\w+(?:\.\d+)?|[-<>=!+*/]=|->|\s+|.", re.DOTALL)
ODD_TOKENS = ["\0", "\\", '"', "'", "{", "}", "²", "\u202e", "\ud800", "1e308", "9" * 30, "0", "\r"]


def mutated(tokens, random):
    tokens = list(tokens)
    for _ in range(random.choice([1, 1, 2, 3])):
        place = random.randrange(len(tokens))
        # A token of the same sort keeps the syntax, and so gets further into the compiler.
        sort = tokens[place][:1].isalpha(), tokens[place][:1].isdigit(), tokens[place].isspace()
        alike = [t for t in tokens if (t[:1].isalpha(), t[:1].isdigit(), t.isspace()) == sort]
        lines = "".join(tokens).splitlines(keepends=True) or ["\n"]
        match random.randrange(9):
            case 0:
                tokens[place] = ""
            case 1:
                tokens.insert(place, random.choice(tokens + ODD_TOKENS * 5))
            case 2:
                lines.insert(random.randrange(len(lines)), random.choice(lines))
                tokens = TOKEN.findall("".join(lines))
            case 3:
                lines[random.randrange(len(lines))] = "\n"
                tokens = TOKEN.findall("".join(lines))
            case _:
                tokens[place] = random.choice(alike)
    return "".join(tokens)


@pytest.mark.parametrize("dialect", dialects())
@seeded(120)
@given(random=st.randoms(use_true_random=True))
def test_a_mutated_program_compiles_or_gets_a_diagnostic(dialect, random):
    paths = [*ROOT.glob(f"golden/*/*.{dialect}"), *ROOT.glob(f"examples/*.{dialect}")]
    path = random.choice(sorted(paths))
    text = mutated(TOKEN.findall(path.read_text("utf-8")), random)
    note(text)
    try:
        python = transpile(text, filename=path, dialect=dialect, optimize=random.random() < 0.5)
        compile(python.encode(), "<saved>", "exec")
        analysis = pipeline.analyse(source_from_text(text, str(path)), dialect)
        pipeline.to_code(analysis, Options(fast=True, as_text=False, importable=False))
    except CompileError as refusal:
        assert re.search(r"^\S+:\d+:\d+: error: ", str(refusal), re.MULTILINE)
