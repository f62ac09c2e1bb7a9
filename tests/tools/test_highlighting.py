"""The lexer agrees with the parser about what is a unit."""

import pytest
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename
from pygments.token import Comment, Error, Keyword, Name, String

from tests.support.programs import ROOT
from transpiler import pipeline
from transpiler.source import Source
from transpiler.syntax import tree
from transpiler.tools.highlighting import UNIT, ULLexer


def marked(text, kind=UNIT):
    """`text` with each run of tokens of that kind between « and »."""
    tokens = ULLexer().get_tokens_unprocessed(text)
    return "".join(f"«{w}»" if each in kind else w for _, each, w in tokens).replace("»«", "")


@pytest.mark.parametrize(
    "expected",
    [
        "let m = 3 «m» * m",
        "10 «m/s» + 10 «m» / t + 10 «m»/2",
        "5«km» + 1e3«m» + 12 «in» + -40 «°C» + 9.81 «m/s²»",
        "4186 «J/(kg*K)» * m",
        "2 «m^2» * h^2",
        "10 «m»/sqrt(x) + 3 «kg»*b.mass + 2 «s»*v[0]",
        "9.81 [«m» «/» «s^2»] + 9.81: [«m*s^-2»]",
        "[a, m] «m» + [1, 2] [«N»] + v[m] + [m, s]",
        "x as [«km/h»]",
        "1 as float + 7 mod m + 2 and s",
        "for m in 0..n { s }",
        "fn f<«U»>(m: [«U»], v: vector[«m», «s»]) -> [«U^2»] = m",
        "let f: fn([«m»], [«s»]) -> matrix[«m» -> «N»] = g",
        "let xs: list<[«m»]> = [m]",
        "a ?: [m]",
        "unit «apple»; unit «N»: [«kg»]",
        'print("3 m {3 «m» + m:.2f} s") // 3 m',
        "let a: [«m»\nlet s = 1",
    ],
)
def test_units_are_told_from_variables(expected):
    assert marked(expected.replace("«", "").replace("»", "")) == expected


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        (Comment, 'a «# b»\n"#" «/* c\nd */» e'),
        (String, '«"a \\" {{ {»x«:.2f}"» + y'),
        (String, '«"never closed»\nx'),
        (Name.Builtin, "«sqrt»(mine(sqrt))"),
        (Keyword, "«use» beams; «let» unit = use"),
    ],
)
def test_other_tokens(kind, expected):
    assert marked(expected.replace("«", "").replace("»", ""), kind) == expected


def test_every_valid_program_of_the_project_has_the_units_that_the_parser_finds():
    paths = [*ROOT.glob("golden/**/*.ul"), *ROOT.glob("examples/**/*.ul")]
    assert paths
    for path in paths:
        text = path.read_text(encoding="utf-8", errors="replace")
        tokens = list(ULLexer().get_tokens_unprocessed(text))
        assert "".join(word for _, _, word in tokens) == text
        module, errors = pipeline.parse(Source(text), "ul")
        if errors:
            continue
        parsed = {n.span.start for n in tree.walk(module) if isinstance(n, tree.UnitFactor)}
        lexed = {at for at, kind, word in tokens if kind is UNIT and is_word(word)}
        assert lexed == parsed, path
        assert Error not in [kind for _, kind, _ in tokens], path


def is_word(text):
    return text[0].isalpha() or text[0] in "_°℃℉%‰"


def test_pygments_finds_it():
    assert get_lexer_by_name("ul").name == get_lexer_for_filename("beam.ul").name == "UL"
