"""Which language a file is taken to be in, and what a failure says about that."""

import pytest

from tests.support.programs import ROOT, errors_of
from transpiler.dialects.choice import bare_code, choose_dialect, dialects
from transpiler.source import Source


def chosen(text, name="prog.ul", dialect=None):
    return choose_dialect(Source(text, name), dialect).name


def hint(text, name="prog.ul", dialect=None):
    remedies = [each.remedy or "" for each in errors_of(text, filename=name, dialect=dialect)]
    assert remedies
    return [line for each in remedies for line in each.splitlines() if "--dialect" in line]


def test_option_beats_extension_beats_marks():
    text = "var int a = 1"
    assert chosen(text, "a.fml", "solids") == "solids"
    assert chosen(text, "a.FML") == "fml"
    assert chosen(text, "a.ul") == chosen(text, "a.txt") == chosen(text, "a") == "ktx"
    assert chosen(text, "a.ul", "ul") == "ul"


def test_unknown_dialect_lists_the_known_ones():
    with pytest.raises(ValueError, match="cunits, fml, ktx, solids, ul"):
        chosen("", dialect="c")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("cunits", "int main(){return 0;}"),
        ("cunits", "int\nmain ()\n{\n int a = 1;\n a = 2;\n a = 3;\n return a;\n}"),
        ("cunits", "unit speed as <meter / second>;"),
        ("cunits", 'void greet() { print("#1 it\'s me"); }'),
        ("ktx", "int a = 1\nprint(a)"),
        ("ktx", "var String? s"),
        ("ktx", 'print("http://x"); const double d = 1.0'),
        ("ktx", "print(2.5 as Int)"),
        ("ktx", "print(readInput())"),
        ("ktx", 'fun main() {\n    print("hi")\n}\nmain()'),
        ("ktx", "fun a() { print(1); }\nfun b() { return }"),
        ("ktx", "fun twice(int n) -> int { return 2 * n }"),
        ("solids", "let a = 1\nprint(out=a)"),
        ("solids", "let a = 1 # it's one\nif (a > 1) { print(1) } elif (a < 1) { print(2) }"),
        ("solids", "let s = Sphere(radius=1)\nprint(s.getVolume())"),
        ("solids", "let a = '//'\nprint(out=a + '#')"),
        ("solids", "function one() { return 1 }"),
        ("fml", "a = 1;\nprint(a);"),
        ("fml", "m = [1, 2;\n     3, 4];\nprint(m * m);"),
        ("fml", "total\n  = 1 +\n    2\n;"),
        ("fml", "fun\nid\n(x) ret(x)"),
        ("fml", "if (len([1, 2]) > 1) print(1); else print(0);"),
        ("fml", "do print(1); while (0);"),
        ("fml", "print(transp([1, 2]));"),
        ("fml", "fun one() { ret 1; }\nprint(one());"),
        ("fml", "fun hello() { print(1); }\nhello();"),
    ],
)
def test_marks(name, text):
    assert chosen(text) == name


@pytest.mark.parametrize(
    "text",
    [
        "",
        "builtin.print(1 + 2)",
        'let x = 1\nx = "one"',
        "let x = 1;\nx = 2;",
        "let fun = 1; let ret = 2; let var = 3\nfun = ret * var;\nret = fun;",
        "let function = 1\nlet foreach = 2\nlet int = 3\nlet out = int\nint = out",
        "fn fun(x: int) = x\nfn ret(x: int) = x\nfun(1)\nret (2)",
        "fn show(out: int) { print(out) }\nshow(out=1)",
        "unit apple;\nprint(2 apple);",
        "// int main() {\n# fun f(a) ret a;\n/* var int a = 1\nfunction f() { } */\nprint(1)",
        'print("int main() { var int a = 1; print(out=a) }")',
        'print("{upper("; var int a = 1; ")}")',
        "do { print(1); } while (false);\nprint(2);",
        "if (1 < 2) and (2 < 3) { print(1); }",
        'fn isNumber(s: string) = s == "1"\n' + 'print(isNumber("1"))\n' * 3,
        "use shapes\n" + "print(total.getVolume())\n" * 3,
        "let elif = fn(x: int) = x\nelif (1)",
        "a = 1; b = 2; c = 3; c += a;",
        # Slips from other languages, in programs that are plainly UL.
        "let a = 1\nint b = 2",
        "distance = 5 km;\nprint(distance);",
        "const g = 9.81\nfunction f(x) { return g * x }",
        "let t: [s] = 5\nprint(out=t)",
        "let n = 1\nif n > 0 { print(1) } elif (n < 0) { print(2) }",
        "let name = 'Ada'\nprint('Hello', \"{name}\")",
    ],
)
def test_stays_ul(text):
    assert chosen(text) == "ul"


PROGRAMS = [
    path
    for folder in ("golden", "examples")
    for path in sorted((ROOT / folder).rglob("*"))
    if path.suffix[1:] in dialects() and path.parent.name != "choice"
]


def test_no_program_of_the_project_is_taken_for_another_language():
    for path in PROGRAMS:
        own, found = path.suffix[1:], chosen(path.read_text(encoding="utf-8", errors="replace"))
        is_refused = path.with_suffix(".err").exists() and not path.with_suffix(".out").exists()
        # A few lines of a dialect may have no mark, and then they are UL.
        assert found in (own, "ul") or (is_refused and own != "ul"), path
        assert found == own or path.parent.name != "examples", path


def test_bare_code_keeps_lines_and_the_kind_of_quote():
    text = 'a(\'#\', "//") // b\nc /* d\ne */ "{f}" # \'g\nh'
    assert bare_code(text) == 'a(\'\', "")  \nc \n "{}"  \nh'


def test_failure_of_a_detected_file_names_its_language():
    assert hint("var int a = 1.5\nvar int b = 2.5") == [
        "this file was read as ktx; if it is UL, pass `--dialect ul`"
    ]


def test_failure_as_ul_suggests_a_language_that_would_do():
    assert hint("a = 2\nprint(a * a)") == [
        "this file was read as UL; if it is fml, pass `--dialect fml`"
    ]
    assert "--dialect solids" in hint("let a = 1 m\nprint(out=a)")[0]


@pytest.mark.parametrize(
    ("text", "name", "dialect"),
    [
        ('let x = 1\nx = "one"', "prog.ul", None),
        ('print("n = " + 3)', "prog.ul", None),
        ("print(1)\nprint(nothing)", "prog.ul", None),
        ("var int a = 1.5", "prog.ktx", None),
        ("var int a = 1", "prog.ul", "ul"),
    ],
)
def test_no_hint_where_the_language_is_not_in_doubt(text, name, dialect):
    assert hint(text, name, dialect) == []
