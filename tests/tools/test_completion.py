"""What is offered at `|`, in text that is usually unfinished."""

import pytest

from transpiler import pipeline
from transpiler.dialects.choice import dialects
from transpiler.source import Source
from transpiler.tools.completion import complete, keywords

BODY = "struct Body { mass: [kg], shape: Cone }\nlet moon = Body(1 kg, Cone(1 m, 1 m))\n"


def offered(text, name="prog.ul"):
    source, offset = Source(text.replace("|", ""), name), text.index("|")
    start, candidates = complete(source, offset, pipeline.analyse)
    return [each.text for each in candidates if each.text.startswith(source.text[start:offset])]


@pytest.mark.parametrize(
    ("text", "present", "absent"),
    [
        ("let speed = 1\nprint(sp|", "speed speed_of_light", ""),
        ("let a = 1\n|\nlet b = 2\nfn f() = 1", "a f sqrt while unit", "b km"),
        ("let width = wi|", "", "width"),
        ("fn f(span: [m]) {\n  let half = span / 2\n  |\n}\nlet g = 1", "span half g", "x"),
        ("fn f(span: [m]) {\n  let half = 1\n  if half > |", "span half", ""),
        ("fn f(span: [m]) { let half = 1 }\n|", "f", "span half"),
        ("for index in 0..3 { print(ind|) }", "index", ""),
        ("let ys = map(fn(each) = ea|", "each", ""),
        ("let kilos = 1\nlet a = 3 k|", "kg km kPa kilometer knot", "kilos"),
        ("let a = 5k|", "km", ""),
        ("let hours = 1\nlet a = 3 km/h|", "h hour", "hours"),
        ("let hours = 1\nlet a = 3 km / h|", "hours", "hour"),
        ("let c = 4 J/(kg*|", "K", "sqrt"),
        ("let a: [|", "m kg", "sqrt"),
        ("let a = b as [m / mi|]", "min mile", "mil"),
        ("let a = 20 °|", "°C °F", ""),
        ("unit apple\nlet a = 3 ap|", "apple", ""),
        ("fn f<U>(x: [U]) -> [|] = x", "U", ""),
        ("let a = 3 m a|", "as and", ""),
        ("let mine = 1\nlet v = [m|", "mine", "meter"),
        (BODY + "let b: |", "Body int vector Cone", "moon sqrt"),
        ("let sqrt = 1\nbuiltin.sq|", "sqrt", ""),
    ],
)
def test_candidates(text, present, absent):
    found = set(offered(text))
    assert found >= set(present.split())
    assert not found & set(absent.split())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (BODY + "moon.|", ["mass", "shape"]),
        (BODY + "print(2 * moon.shape.ra|", ["radius"]),
        (BODY + "let all = [moon]\nif all[0].m|", ["mass"]),
        (BODY + "fn f(b: Body) {\n  return b.shape.vo|\n}", ["volume"]),
        (BODY + 'print("{moon.m|}")', ["mass"]),
        ('let names = ["a"]\nnames.|', ["append"]),
        ("nothing.|", []),
        ("// sq|", []),
        ('print("sq|")', []),
        ("let sq|", []),
        ("let a = 1|", []),
    ],
)
def test_exactly(text, expected):
    assert offered(text) == expected


def test_modules_beside_the_file(tmp_path):
    for name in "beams.ul", "prog.ul", "notes.txt":
        (tmp_path / name).write_text("const depth = 1 m\nlet private = 2\n")
    path = str(tmp_path / "prog.ul")
    assert offered("use |", path) == ["beams"]
    assert offered("use beams\nprint(dep|", path) == ["depth"]


@pytest.mark.parametrize("dialect", dialects())
def test_each_language_has_its_keywords(dialect):
    assert {"if", "else", "while"} <= set(keywords(dialect))
    assert ("fn" in keywords(dialect)) == (dialect == "ul")
