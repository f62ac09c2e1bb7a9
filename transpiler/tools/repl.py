"""`ul2py repl`: a calculator with units, for a terminal or for piped input."""

import io
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TextIO

from stdlib_shim.extras import require
from transpiler import pipeline, report
from transpiler.checker.builtins import Builtin
from transpiler.checker.symbols import Function, Struct
from transpiler.diagnostics import CompileError, Diagnostic
from transpiler.faults import describe_fault
from transpiler.library.catalog import LIBRARY
from transpiler.reading import source_from_text
from transpiler.syntax import tree
from transpiler.terminal import wants_colour
from transpiler.tools.meanings import Meaning, describe
from transpiler.tools.session import RunFailed, Session
from transpiler.units import catalog
from transpiler.version import __version__

COMMANDS = {
    ":type": ("EXPRESSION", "its type and unit, without running it"),
    ":python": ("EXPRESSION", "the Python that it becomes, with Pint"),
    ":fast": ("EXPRESSION", "the same in the fast form"),
    ":help": ("[NAME]", "this text, or what a built-in, a unit or a name of yours is"),
    ":quit": ("", "leave, as Ctrl-D does"),
}
_UNCLOSED = ("unclosed-bracket", "unclosed-comment")
_CLOSERS = {"(": ")", "[": "]", "{": "}", "/*": "*/"}
# What may have to follow an operator, a heading, a `do` block and an `if` expression.
_ENDINGS = ("x", "{}", "while x", "else { x }")
_INTRODUCTION = """\
Type an expression to see its value, such as `100 km/h * 30 min as [mi]`, or any statement.
Input goes on while a bracket is open or a line ends in an operator. Tab completes names and
units, Up and Ctrl-R search the history, and Ctrl-C drops the line or stops a calculation.
"""


class _WrongCommand(Exception):
    pass


def main() -> int:
    """The status is that of `exit(n)`, or else 1 if a piped input failed."""
    # Last, as `ul2py run` has it: `extern` finds the user's files, and these hide no library.
    sys.path.append(os.getcwd())
    session = Session(fast=True)
    try:
        if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty():
            return _converse(session)
        return _read_pipe(session)
    except SystemExit as request:
        status = request.code or 0
        return (status % 256 or int(bool(status))) if isinstance(status, int) else 1


def _converse(session: Session) -> int:
    try:
        for package in "prompt_toolkit", "pygments":
            require(package, "the REPL in a terminal")
    except ModuleNotFoundError as error:
        _tell(f"ul2py: error: {error}")
        return 2
    from transpiler.tools.prompt import new_prompt

    prompt = new_prompt(session, COMMANDS, is_unfinished)
    print(f"ul2py {__version__}. Type :help for help, and :quit or Ctrl-D to leave.")
    while True:
        try:
            text = prompt.prompt()
        except KeyboardInterrupt:
            continue
        except EOFError:
            return 0
        try:
            respond(session, text)
        except KeyboardInterrupt:
            _tell("\ninterrupted; every variable is as it was before")


def _read_pipe(session: Session) -> int:
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(encoding="utf-8-sig", errors="replace")
    usual = sys.stdin
    sys.stdin = lines = _Lines(usual or io.StringIO())
    try:
        failures = sum(not respond(session, text) for text in _inputs(lines))
    finally:
        sys.stdin = usual
    return 1 if failures else 0


class _Lines(io.StringIO):
    """Piped input. `read_line()` reads it too, so a line that was looked at can be put back."""

    def __init__(self, stream: TextIO) -> None:
        super().__init__()
        self._stream = stream
        self._next: str | None = None

    def peek(self) -> str:
        if self._next is None:
            self._next = self._stream.readline()
        return self._next

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        line, self._next = self.peek(), None
        return line


def _inputs(lines: _Lines) -> Iterator[str]:
    while text := lines.readline():
        while _goes_on(text, lines):
            text += lines.readline()
        yield text


def _goes_on(text: str, lines: _Lines) -> bool:
    # Looking ahead waits for the writer, so it is done only where the next line can matter.
    if is_unfinished(text):
        return bool(lines.peek()) and not lines.peek().startswith(":")
    return _may_take_else(text) and bool(re.match(r"\s*else\b", lines.peek()))


def _may_take_else(text: str) -> bool:
    if not re.search(r"\bif\b", text):
        return False
    body = pipeline.parse(source_from_text(text, "<input>"), "ul")[0].body
    statements = [each for each in body if not isinstance(each, tree.Comment)]
    return any(isinstance(each, tree.If) and each.otherwise is None for each in statements[-1:])


def is_unfinished(text: str) -> bool:
    """Whether a bracket waits to be closed, or another line could complete the statement."""
    code = _split_command(text)[1].rstrip()
    errors = _syntax_errors(code)
    if not errors:
        return False
    if still_open := _unclosed(errors):
        closers = "".join(_CLOSERS[each] for each in reversed(still_open))
        return len(_unclosed(_syntax_errors(f"{code}\n{closers}"))) < len(still_open)
    return any(not _syntax_errors(f"{code}\n{ending}") for ending in _ENDINGS)


def _syntax_errors(code: str) -> list[Diagnostic]:
    found = pipeline.parse(source_from_text(code, "<input>"), "ul")[1]
    return [each for each in found if each.severity == "error"]


def _unclosed(errors: list[Diagnostic]) -> list[str]:
    marks = (each.span.text for each in errors if each.code in _UNCLOSED)
    return [each for each in marks if each in _CLOSERS]


def _split_command(text: str) -> tuple[str, str]:
    """The command, if there is one, and the UL text."""
    command = re.match(r"\s*(:\S*)\s*", text)
    return (command[1], text[command.end() :]) if command else ("", text)


def respond(session: Session, text: str) -> bool:
    """Carry out one input, and say whether it succeeded."""
    command, rest = _split_command(text.rstrip())
    try:
        if command:
            print(_answer(session, command, rest))
        elif rest:
            session.run(rest)
    except CompileError as error:
        sys.stdout.flush()
        report.write(error.diagnostics, sys.stderr)
    except RunFailed as failure:
        _tell(failure.describe(colour=wants_colour(sys.stderr)))
    except _WrongCommand as error:
        _tell(f"error: {error}")
    except BrokenPipeError:
        raise
    except Exception as fault:
        _tell(describe_fault(fault))
    else:
        sys.stdout.flush()
        return True
    return False


def _tell(text: str) -> None:
    with suppress(OSError):
        sys.stdout.flush()
    print(text, file=sys.stderr)


def _answer(session: Session, typed: str, text: str) -> str:
    matches = [each for each in COMMANDS if each.startswith(typed)]
    if len(matches) != 1:
        known = ", ".join(COMMANDS)
        raise _WrongCommand(f"there is no command `{report.visible(typed)}`; there are {known}")
    command = matches[0]
    if command == ":quit":
        raise SystemExit(0)
    if not text and command != ":help":
        raise _WrongCommand(f"`{command}` needs an expression, as in `{command} 3 m / 2 s`")
    answers: dict[str, Callable[[], str]] = {
        ":type": lambda: _type(session, text),
        ":python": lambda: session.python_of(text).strip(),
        ":fast": lambda: session.python_of(text, fast=True).strip(),
        ":help": lambda: _help_on(session, text) if text else _help(),
    }
    return answers[command]()


def _type(session: Session, text: str) -> str:
    match meanings := _meanings(session, text):
        case [Function() | Struct() | Builtin(is_constant=False), *_]:
            # These may have no type as a value, but they have a signature.
            return "\n".join(describe(each).code for each in meanings)
    type_ = session.type_of(text)
    if type_ is None:
        raise _WrongCommand("`:type` takes one expression, and not a statement")
    return str(describe(type_))


def _meanings(session: Session, name: str) -> list[Meaning]:
    found = session.find(name) or LIBRARY.get(name)
    if isinstance(found, Function) and found.overloads:
        return list(found.overloads)
    return [found] if found else []


def _help_on(session: Session, name: str) -> str:
    meanings = _meanings(session, name)
    if unit := session.find_unit(name):
        meanings.append(unit)
    if not meanings:
        unknown = f"nothing is called `{report.visible(name)}`", "Tab lists the names"
        raise _WrongCommand("; ".join(catalog.trap(name) or unknown))
    return "\n".join("\n    ".join(filter(None, describe(each))) for each in meanings)


def _help() -> str:
    rows = (f"  {f'{name} {takes}':<20} {does}" for name, (takes, does) in COMMANDS.items())
    return "\n".join([_INTRODUCTION, *rows])
