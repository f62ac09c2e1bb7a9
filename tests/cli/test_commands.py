import json
import os
import sys
from importlib.metadata import version

import pytest

import transpiler
from tests.support.programs import execute
from transpiler import pipeline

GOOD = "let v = 36 km/h\nprint(v as [m/s])\n"
BAD = "print(1)\nprint(1 m + 1 s)\n"
DOUBTFUL = "print(1/2 m)\n"
LOOP = """fn total(n: int) -> [m] {
    let sum = 0 m
    for i in 0..n { sum += i * 1 cm }
    return sum
}
print(total(5))
"""


@pytest.mark.parametrize("flags", [(), ("-O",)])
def test_translating_writes_what_the_api_gives(ul2py, write, flags):
    write("a.ul", GOOD)
    python = transpiler.transpile(GOOD, filename="a.ul", optimize=bool(flags))
    assert ul2py(*flags, "a.ul") == (0, python, "")
    assert ul2py("a.ul", *flags, "-o", "-") == (0, python, "")


def test_the_program_may_come_from_standard_input_or_the_call(ul2py):
    assert ul2py("run", "-", stdin=GOOD.encode("utf-16")) == (0, "10 m/s\n", "")
    assert ul2py("run", "-c", GOOD) == (0, "10 m/s\n", "")
    assert ul2py("-", stdin=BAD.encode()).err.startswith("<stdin>:2:7: error: ")
    assert ul2py("check", "-c", BAD).err.startswith("<string>:2:7: error: ")


@pytest.mark.parametrize("words", [(), ("-O",), ("run",), ("run", "--pint"), ("check",)])
def test_a_faulty_program_writes_only_its_diagnostic(ul2py, write, words):
    write("a.ul", BAD)
    status, out, err = ul2py(*words, "a.ul")
    assert (status, out) == (1, "")
    assert err.startswith("a.ul:2:7: error: ")
    assert "print(1 m + 1 s)" in err


def test_output_is_replaced_only_on_success(ul2py, write, tmp_path):
    output = write("a.py", "precious")
    assert ul2py("-c", BAD, "-o", "a.py").status == 1
    assert output.read_text() == "precious"
    assert ul2py("-c", GOOD, "-o", "a.py") == (0, "", "")
    assert output.read_text() == transpiler.transpile(GOOD)
    assert os.listdir(tmp_path) == ["a.py"]


@pytest.mark.parametrize("victim", ["a.ul", "parts.ul"])
@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_output_never_replaces_a_source(ul2py, write, victim, link):
    texts = {"a.ul": "use parts\nprint(gap)\n", "parts.ul": "const gap = 2 mm\n"}
    paths = {name: write(name, text) for name, text in texts.items()}
    if link:
        link(victim, "out.py")
    for _ in ("compiled", "cached"):
        status, _, err = ul2py("a.ul", "-o", "out.py" if link else f"./{victim}")
        assert status == 2
        assert "would overwrite" in err
    assert paths[victim].read_text() == texts[victim]


def test_output_to_a_missing_folder(ul2py):
    message = 'ul2py: error: cannot write "no/a.py": there is no such folder\n'
    assert ul2py("-c", GOOD, "-o", "no/a.py") == (2, "", message)


def test_standalone_output_does_without_the_shim(ul2py):
    program = "print([36, 72] km/h as [m/s])"
    assert "stdlib_shim" in ul2py("-O", "-c", program).out
    python = ul2py("-O", "--standalone", "-c", program).out
    assert "from stdlib_shim" not in python
    assert execute(compile(python, "a.py", "exec")).stdout == "[10, 20] m/s\n"


def test_jit_implies_the_fast_form_and_verbose_says_what_it_did(ul2py):
    assert ul2py("--jit", "-c", LOOP) == ul2py("--jit", "-O", "-c", LOOP) != ul2py("-O", "-c", LOOP)
    assert ul2py("--jit", "-c", LOOP).err == ""
    assert ul2py("--jit", "--verbose", "-c", LOOP).err.startswith("<string>:1: note: `total` ")


def test_dump_ast_needs_only_the_syntax(ul2py):
    status, out, _ = ul2py("--dump-ast", "-c", BAD)
    assert status == 0
    assert out.startswith("Module")
    assert "@2:7" in out
    assert ul2py("--dump-ast", "-c", "let = (")[:2] == (1, "")


@pytest.mark.parametrize(
    "own",
    [
        ["a.ul"],
        ["--pint", "a.ul"],
        ["--dialect", "ul", "a.ul"],
        ["--strict", "--", "a.ul"],
        ["-c", "print(args())"],
    ],
)
def test_everything_after_the_file_belongs_to_the_program(ul2py, write, own):
    write("a.ul", "print(args())")
    result = ul2py("run", *own, "--help", "--", "-c", "-5", "b.ul")
    assert result == (0, '["--help", "--", "-c", "-5", "b.ul"]\n', "")


@pytest.mark.parametrize(("asked", "given"), [(0, 0), (3, 3), (-1, 255), (256, 1)])
def test_the_programs_exit_status(ul2py, asked, given):
    assert ul2py("run", "-c", f"exit({asked})") == (given, "", "")


def test_check_goes_through_every_file(ul2py, write):
    write("good.ul", GOOD)
    write("bad.ul", BAD)
    assert ul2py("check", "good.ul") == (0, "", "")
    assert ul2py("check", "bad.ul", "--strict", "good.ul").status == 1
    status, _, err = ul2py("check", "gone.ul", "bad.ul")
    assert status == 2
    assert err.startswith("ul2py: error: gone.ul does not exist\nbad.ul:2:7: error: ")


def test_check_reports_a_shared_module_once(ul2py, write):
    write("parts.ul", "const gap = 2 mm + 1 s\n")
    write("a.ul", "use parts\n")
    assert ul2py("check", "./a.ul", "parts.ul").err.count("error:") == 1


def test_check_refuses_what_python_could_not_compile(ul2py):
    loops = "".join(f"for i{n} in 0..1 {{\n" for n in range(30)) + "print(1)\n" + "}\n" * 30
    status, _, err = ul2py("check", "-c", loops)
    assert status == 1
    assert "[limit]" in err


def test_json_is_one_list_on_standard_output(ul2py, write):
    write("bad.ul", BAD)
    write("doubtful.ul", DOUBTFUL)
    status, out, err = ul2py("check", "--format", "json", "bad.ul", "doubtful.ul")
    found = [(each["file"], each["line"], each["severity"]) for each in json.loads(out)]
    assert (status, err) == (1, "")
    assert found == [("bad.ul", 2, "error"), ("doubtful.ul", 1, "warning")]
    assert ul2py("check", "--format=json", "-c", GOOD) == (0, "[]\n", "")


@pytest.mark.parametrize("words", [(), ("run",), ("check",)])
def test_strict_turns_warnings_into_errors(ul2py, words):
    status, _, err = ul2py(*words, "-c", DOUBTFUL)
    assert (status, ": warning: " in err) == (0, True)
    status, out, err = ul2py(*words, "--strict", "-c", DOUBTFUL)
    assert (status, out, ": error: " in err) == (1, "", True)


def test_encoding_settles_the_guess_for_modules_too(ul2py, write):
    write("a.ul", 'use parts\nprint("é", word)'.encode("cp850"))
    write("parts.ul", 'const word = "ñ"'.encode("cp850"))
    assert ul2py("run", "a.ul").err.count("Windows-1252") == 2
    assert ul2py("run", "--encoding", "cp850", "a.ul") == (0, "é ñ\n", "")


@pytest.mark.parametrize("words", [(), ("run",), ("check",)])
@pytest.mark.parametrize(
    ("name", "problem"),
    [
        ("gone.ul", "does not exist"),
        ("folder", "cannot be read: it is a folder"),
        ("folder/picture.ul", "is not a text file"),
    ],
)
def test_an_unreadable_file_gets_one_line(ul2py, write, words, name, problem):
    write("folder/picture.ul", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)))
    assert ul2py(*words, name) == (2, "", f"ul2py: error: {name} {problem}\n")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("", "examples:"),
        ("run", "no program is given"),
        ("check", "no program is given"),
        ("a.ul a.py", "use -o OUT"),
        ("rnu a.ul", "did you mean `run`?"),
        ("-O run a.ul", "`run` goes before the options"),
        ("a.ul -c 1", "not both"),
        ("--bogus a.ul", "--bogus"),
        ("run --jit --pint a.ul", "--pint cannot go with --jit"),
        ("--dump-ast -O a.ul", "writes no Python"),
        ("--dialect cobol a.ul", "'cobol' is none of"),
        ("--encoding hex a.ul", "'hex' is not a text encoding"),
        ("check --format xml a.ul", "invalid choice"),
    ],
)
def test_a_wrong_call(ul2py, call, words):
    status, out, err = ul2py(*call.split())
    assert (status, out) == (2, "")
    assert words in err


@pytest.mark.parametrize("call", ["--help", "run --help", "check -h", "help run"])
def test_help_has_examples(ul2py, call):
    status, out, _ = ul2py(*call.split())
    assert status == 0
    assert "examples:\n  ul2py " in out


def test_version(ul2py):
    assert ul2py("--version") == (0, f"ul2py {version('ul2py')}\n", "")


def test_a_missing_extra_gives_its_install_command(ul2py, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygls", None)
    status, out, err = ul2py("lsp", "--stdio")
    assert (status, out) == (2, "")
    assert err.endswith("needs pygls; install it with: python -m pip install pygls\n")


def test_the_repl_reads_piped_input(start):
    assert start("repl").communicate(b"36 km/h as [m/s]\n") == (b"10 m/s\n", b"")


def test_a_fault_of_ours_says_so(ul2py, monkeypatch):
    monkeypatch.setattr(pipeline, "analyse", lambda *_, **__: {}["oops"])
    status, out, err = ul2py("check", "-c", GOOD)
    assert (status, out) == (70, "")
    assert "a fault in ul2py, not in your program" in err
    assert "report it" in err
    assert "Traceback" not in err
    monkeypatch.setenv("UL2PY_TRACEBACK", "1")
    assert "Traceback" in ul2py("check", "-c", GOOD).err


@pytest.mark.parametrize("program", [BAD, DOUBTFUL, "print(1 / len(args()))"])
def test_colour_is_for_terminals_that_want_it(ul2py, monkeypatch, program):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    assert "\x1b" not in ul2py("run", "-c", program).err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "\x1b[" in ul2py("run", "-c", program).err
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b" not in ul2py("run", "-c", program).err


def test_jit_without_numba_is_one_line_and_runs_nothing(ul2py, monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    message = "ul2py: error: --jit needs numba; install it with: python -m pip install numba\n"
    assert ul2py("run", "--jit", "-c", "print(1)") == (2, "", message)
    assert ul2py("--jit", "-c", "print(1)").status == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--pint", "a.ul"], "--pint is an option of `ul2py run`"),
        (["run", "-o", "a.py", "a.ul"], "-o is an option of `ul2py FILE`"),
        (["run", "a"], "a does not exist; add `.ul` to the name"),
    ],
)
def test_a_near_miss_is_told_the_right_call(ul2py, write, words, message):
    write("a.ul", GOOD)
    status, _, err = ul2py(*words)
    assert (status, err.splitlines()[0]) == (2, f"ul2py: error: {message}")
