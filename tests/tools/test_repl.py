"""`ul2py repl`, through a pipe and through a terminal."""

import os
import re
import subprocess
import sys

import pexpect
import pytest

from tests.support.programs import ROOT
from transpiler.tools.repl import is_unfinished

START = "from transpiler.cli import main; raise SystemExit(main(['repl']))"
WITHOUT_EXTRAS = f"import sys; sys.modules.update(prompt_toolkit=None, pygments=None); {START}"


def piped(text):
    command = [sys.executable, "-c", WITHOUT_EXTRAS]
    return subprocess.run(command, input=text, capture_output=True, encoding="utf-8", cwd=ROOT)


def test_piped_input_has_no_prompts_and_needs_no_extra():
    ran = piped(
        "let d = 100 km +\n  20 km\n\n// speed\nfn pace(t: [h]) {\n\n  return d / t\n}\n"
        'if d < 1 m { print("near") }\nelse { print("far") }\npace(2 h)\n'
        "let name = read_line()\nsome text\nname\n:type pace(1 h)\n:quit\n1"
    )
    assert (ran.returncode, ran.stderr) == (0, "")
    assert ran.stdout == "far\n60 km/h\nsome text\n[km/h] (speed)\n"


def test_errors_are_reported_and_the_rest_goes_on():
    ran = piped("let a = [1]\n1 m + 1 s\na[3]\n:what\n:type\n:type let b = 1\na\nprint((")
    assert (ran.returncode, ran.stdout) == (1, "[1]\n")
    assert re.findall(r"error: (\S+ \S+)", ran.stderr)[:6] == [
        *("cannot add", "index 3", "there is", "`:type` needs", "`:type` takes", "this `(`"),
    ]
    assert "Traceback" not in ran.stderr


def test_exit_sets_the_status():
    assert piped("exit(3)\n1").returncode == 3


def test_commands():
    ran = piped("fn sq<U>(x: [U]) = x^2\n:t sq\n:python sq(3 cm)\n:help ft\n:help\n")
    assert ran.stdout.startswith("fn sq<U>(x: [U]) -> [U^2]\n")
    for part in 'result = sq(Q_(3.0, "cm"))', "unit ft = 0.3048 m", ":python EXPRESSION":
        assert part in ran.stdout


def test_the_manual_s_transcript():
    page = (ROOT / "docs" / "tools.md").read_text(encoding="utf-8")
    lines = re.search(r"```text\n(ul> .*?)```", page, re.S)[1].splitlines(keepends=True)
    typed = [each for each in lines if each.startswith(("ul> ", "... "))]
    ran = piped("".join(each[4:] for each in typed))
    assert (ran.stderr, ran.stdout) == ("", "".join(each for each in lines if each not in typed))


@pytest.mark.parametrize(
    "text",
    [
        *("1 +", "f(1,", "[1, 2;", "fn f() {", "fn f(x) =", "fn f(x: [m])", "/* a", "do { f() }"),
        *("let a = if b { 1 }", 'if a {\n print("oops)', "1 + // more", ":type f(", "struct A {"),
    ],
)
def test_unfinished(text):
    assert is_unfinished(text)


@pytest.mark.parametrize(
    "text", ["", "1", "1 + )", '"open', "1 2 3", "if a { f( }", "(1]", 'print("(")', ":help", "}"]
)
def test_finished_or_beyond_help(text):
    assert not is_unfinished(text)


class Terminal(pexpect.spawn):
    def __init__(self, folder, start=START):
        settings = {"XDG_STATE_HOME": str(folder), "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
        environment = {k: v for k, v in os.environ.items() if k != "NO_COLOR"} | settings
        super().__init__(
            sys.executable, ["-c", start], env=environment, cwd=ROOT, encoding="utf-8", timeout=60
        )

    def answers(self, keys, expected):
        # The editor turns bracketed paste on each time that it starts to read.
        self.expect_exact("\x1b[?2004h")
        self.send(keys)
        self.expect_exact(expected)

    def leave(self):
        self.answers("\x04", pexpect.EOF)
        self.close()
        return self.exitstatus


def test_in_a_terminal(tmp_path):
    terminal = Terminal(tmp_path)
    terminal.answers("let distance = 3 km", "\x1b[0;36mkm")
    terminal.send("\r")
    terminal.answers("fn half(x) {\rreturn x / 2\r}\r", "\x1b[?2004l")
    terminal.answers("half(dist\t", "ance")
    terminal.send(") + 500 kilomete\t")
    terminal.expect(r"r\b")
    terminal.send("\r")
    terminal.expect_exact("501.5 km")
    terminal.answers(
        "while true { if distance < 4 km { print(6 * 7) }; distance += 1 km }\r", "42\r"
    )
    terminal.sendintr()
    terminal.expect_exact("interrupted")
    terminal.answers("distance as [m]\r", "3000 m")
    terminal.answers("1 ft as [in]\r", "12 in")
    assert terminal.leave() == 0

    again = Terminal(tmp_path)
    again.answers("", "ul>")
    again.send("\x1b[A")
    again.expect_exact("ft")
    again.send("\r")
    again.expect_exact("12 in")
    assert again.leave() == 0


def test_a_terminal_without_the_extra_gives_the_install_command(tmp_path):
    terminal = Terminal(tmp_path, WITHOUT_EXTRAS)
    assert "python -m pip install prompt_toolkit" in terminal.read()
    terminal.close()
    assert terminal.exitstatus == 2
