"""What solids programs print, and where their mistakes are reported."""

import math

import pytest

from tests.support.programs import errors_of, failure_of, output_of, python_of, warnings_of
from transpiler.dialects.choice import choose_dialect
from transpiler.source import Source

# Whatever goes through this has no type that is known before the run.
HIDE = "function hide(x) { return x }\nhide(0) hide('')\n"

VALUES = {
    "«8» - «3» - «1»": "4",
    "«8» / «4» / «2»": "1.0",
    "«1» + «2» * -«1.5»": "-2.0",
    "«'a'» + «\"b'\"»": "ab'",
    "'C:\\dir\\n'": "C:\\dir\n",
    "[«1» < «2.5», «'b'» <= «'a'», «2» >= «2», «'b'» > «'a'»]": "[True, False, True, True]",
    "[«1» == «1.0», «1» != «'1'», «Sphere(1)» == «Sphere(1)»]": "[True, True, True]",
    "«true» or «false» and «false»": "True",
    "not «true» == «false»": "True",
    "«false» and 1 / 0 > 0": "False",
    "«[1, 'a', 2.0]»": "[1, 'a', 2.0]",
    "«[4, 5, 6]»[«1» + 1]": "6",
    "[int(«'12'»), int(value=«-2.7»), float(«'1.5'»), float(«2»)]": "[12, -2, 1.5, 2.0]",
    "string(«2.0») + string(value=«true»)": "2.0True",
    "PI": str(math.pi),
    "[«Cuboid(height=4, width=2, length=3)»][0].getVolume()": "24",
    "[«Cone(«1», height=«2»)»][0].height": "2",
}
MISTAKES = [
    "«1» + «'a'»",
    "«true» + «1»",
    "«[1]» + «[2]»",
    "«'a'» * «2»",
    "-«true»",
    "«1» < «'a'»",
    "«1» and true",
    "true and «1»",
    "not «0»",
    "«5»[0]",
    "«[1]»[«0.0»]",
    "int(«[1]»)",
    "Sphere(«'a'»)",
    "Sphere(«true»)",
    "Sphere(«-1»)",
    "[«Sphere(1)»][0].getBaseArea()",
    "[«Cuboid(1, 2, 3)»][0].getDiameter()",
    "[«Tetrahedron(1)»][0].height",
    "[«1»][0].display()",
    "scene(«[1]»)",
]


def known(text):
    return text.replace("«", "(").replace("»", ")")


def hidden(text):
    return known(text.replace("«", "hide«"))


def run(source):
    return output_of(source, dialect="solids").splitlines()


@pytest.mark.parametrize("spell", [known, hidden])
def test_values(spell):
    source = HIDE + "".join(f"print({spell(each)})\n" for each in VALUES)
    assert run(source) == "\n".join(VALUES.values()).splitlines()


@pytest.mark.parametrize("mistake", MISTAKES)
def test_mistake_is_refused_if_certain_and_otherwise_stops_the_run(mistake):
    [error] = errors_of(f"print(1)\nprint({known(mistake)})", dialect="solids")
    assert error.line == 2
    assert failure_of(f"{HIDE}print({hidden(mistake)})", dialect="solids").line == 3
    guarded = f"let go = false\nif (go) {{ print({known(mistake)}) }}\nprint(1)"
    assert run(guarded) == ["1"]
    assert [each.line for each in warnings_of(guarded, dialect="solids")] == [2]
    assert failure_of(guarded.replace("go = false", "go = true"), dialect="solids").line == 2


@pytest.mark.parametrize("target", ["x.width", "x.height", "x[0]", "x[0].radius"])
@pytest.mark.parametrize("value", ["1", "Tetrahedron(1)"])
def test_assigning_a_part_that_is_not_there(target, value):
    source = f"{HIDE}let x = «{value}»\n{target} = 2"
    assert [each.line for each in errors_of(known(source), dialect="solids")] == [4]
    outcome = failure_of(hidden(source), dialect="solids")
    assert outcome.line == 4
    assert str(outcome.error).startswith(("expected a list", "an int has no", "a Tetrahedron has"))


@pytest.mark.parametrize(
    ("solid", "measures"),
    [
        ("Cuboid(2, 3, 4)", {"Volume": 24, "SurfaceArea": 52, "BaseArea": 6, "LateralArea": 40}),
        ("Pyramid(6, 6, 4)", {"Volume": 48, "SurfaceArea": 96, "BaseArea": 36, "Height": 4}),
        ("Cone(3, 4)", {"Volume": 12 * math.pi, "LateralArea": 15 * math.pi, "Diameter": 6}),
        ("Cylinder(1, 2)", {"Volume": 2 * math.pi, "SurfaceArea": 6 * math.pi, "Height": 2}),
        ("Sphere(3)", {"Volume": 36 * math.pi, "SurfaceArea": 36 * math.pi, "Diameter": 6}),
        ("Tetrahedron(1)", {"Volume": 2**0.5 / 12, "SurfaceArea": 3**0.5, "Height": 6**0.5 / 3}),
    ],
)
def test_measures(solid, measures):
    printed = run(f"let s = {solid}\n" + "".join(f"print(s.get{name}())" for name in measures))
    assert [float(each) for each in printed] == pytest.approx([*measures.values()])


@pytest.mark.parametrize(
    ("source", "printed"),
    [
        ("let a = 1 a = 'x' print(a) print(a)", "x|x"),
        ("Cone c = (height=2, radius=1.5) c.display()", "Cone: radius=1.5 height=2"),
        ("let string = 1 let list = [2] print(string(value=string + list[0]))", "3"),
        ("let a = 1 if (true) { let a = a + 1 print(a) } print(a)", "2|1"),
        ("if (false) { print(1) }\nelif (true) { print(2) }\nelse { print(3) }", "2"),
        ("foreach x in [1, 2, 3] { if (x == 1) { continue } print(x) break }", "2"),
        ("function f(a, b) { return a - b } print(f(b=1, a=f(5, b=2)))", "2"),
        ("function f() { return n } let n = 1 n = 2 print(f())", "2"),
        ("let n = 0 function f() { n = n + 1 } print(f()) print(n)", "None|1"),
        ("let go = true while (go) { function f() { return 1 } go = false print(f()) }", "1"),
        ("let a = Sphere(1) let b = a b.radius = 2 print(a.radius)", "1"),
        ("let a = Sphere(1) let xs = [a, a] xs[0].radius = 2 print(xs[1] == a)", "True"),
        ("let xs = [Sphere(1)] foreach (s in xs) { s.radius = 2 } print(xs[0].radius)", "1"),
        ("function f(xs) { xs[0] = 'x' return xs } let a = [1] print(f(a)) print(a)", "['x']|[1]"),
        ("let a = [1] a[0] = 'x' print(a[0] + 'y')", "xy"),
        ("let a = [1] a = [a] let b = a b[0][0] = 2 print(a) print(b)", "[[1]]|[[2]]"),
        ("let a = 1 a = [Sphere(1)] let b = a b[0].radius = 2 print(a[0].radius)", "1"),
        ("function lambda(is, None) { return is + None } print(lambda(None=1, is=2))", "3"),
    ],
)
def test_programs(source, printed):
    assert run(source) == printed.split("|")


def test_scene_is_drawn(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    python = python_of("scene(file='all.png', solids=[Cone(1, 2), Sphere(1)])", dialect="solids")
    exec(python, {"__name__": "__main__"})
    assert (tmp_path / "all.png").read_bytes().startswith(b"\x89PNG")


def test_independent_mistakes_are_all_reported_once():
    source = "let a = 2x\nprint(a)\nfunction f(x, ) { }\nf(1)\nprint(b)\na.width = 1\nprint(1 + '')"
    assert [each.line for each in errors_of(source, dialect="solids")] == [1, 3, 5, 7]


def test_what_all_possible_solids_have_needs_no_check():
    source = "foreach s in [Cone(1, 2), Cuboid(1, 2, 3)] { print(s.getBaseArea() * s.height) }"
    assert "print(s.base_area() * s.height)" in python_of(source, dialect="solids")


@pytest.mark.parametrize(
    ("source", "language"),
    [
        ("function f(a) { return a }", "solids"),
        ("let a = [1]\nforeach x in a { print(x) }", "solids"),
        ("let a = 1\nprint(out=a)", "solids"),
        ("let a = Sphere(1)\na.display()", "solids"),
        ("let function = 1\nlet foreach = function", "ul"),
        (
            "fn string(value: int) = 1\nprint(string(value=2), string(value=3), string(value=4))",
            "ul",
        ),
        ("print('hello')", "ul"),
        ("print('hello')\nprint('again')", "ul"),
    ],
)
def test_marks(source, language):
    assert choose_dialect(Source(source, "prog.ul")).name == language
