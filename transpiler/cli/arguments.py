"""The options of each command, and the help text."""

import argparse
import os
from collections.abc import Callable
from typing import NoReturn

from transpiler.cli.request import WRONG_CALL, Request
from transpiler.version import __version__

_USAGE = """\
%(prog)s [options] FILE             translate FILE to Python
       %(prog)s run [options] FILE [ARGS]  run it
       %(prog)s check [options] FILE...    only check it
       %(prog)s repl                       calculate interactively
       %(prog)s lsp                        serve an editor"""

_EXAMPLES = """\
examples:
  ul2py beam.ul                          show the Python, which uses Pint
  ul2py -O beam.ul -o beam.py            save the fast form
  ul2py run beam.ul 4.5                  run it, with one argument
  ul2py run -c 'print(60 mph as [m/s])'  convert a unit
  ul2py check --strict *.ul              fail on warnings too

`ul2py run --help` and `ul2py check --help` list the options of those commands.
The exit status is 0 for success, 1 for a faulty program and 2 for a wrong call."""

_RUN_EXAMPLES = """\
Options go before FILE. Everything after it belongs to the program, which reads it with args().

examples:
  ul2py run orbit.ul 400
  ul2py run --pint orbit.ul
  ul2py run -c 'print(60 mph as [m/s])'"""

_CHECK_EXAMPLES = """\
examples:
  ul2py check beam.ul orbit.ul
  ul2py check --strict --format json *.ul"""

_FILE_HELP = "the program; - reads standard input"
_TAKE_A_VALUE = ("-c", "--dialect", "--encoding")
_ONLY_WITH = {
    "--pint": "ul2py run",
    "--format": "ul2py check",
    "-o": "ul2py FILE",
    "--standalone": "ul2py FILE",
    "--dump-ast": "ul2py FILE",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, command: str, usage: str, description: str, examples: str = "") -> None:
        super().__init__(
            f"ul2py {command}".strip(),
            usage,
            description,
            examples,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )

    def flag(self, *names: str, help: str, dest: str | None = None) -> None:
        self.add_argument(*names, action="store_true", dest=dest, help=help)

    def error(self, message: str) -> NoReturn:
        option = message.removeprefix("unrecognized arguments: ").partition(" ")[0]
        if option in _ONLY_WITH and message.startswith("unrecognized"):
            message = f"{option} is an option of `{_ONLY_WITH[option]}`"
        self.exit(WRONG_CALL, f"ul2py: error: {message}\nhelp: see `{self.prog} --help`\n")


def parse_arguments(words: list[str]) -> Request:
    """The request in `words`. Exits after `--help`, `--version` or a wrong call."""
    request = Request()
    if words[:1] == ["help"]:
        words = [*words[1:], "--help"]
    if words and words[0] in _COMMANDS:
        request.command = words[0]
        _COMMANDS[request.command](words[1:], request)
    else:
        _translate(words, request)
    return request


def _translate(words: list[str], request: Request) -> None:
    description = "Check the units of a UL program, and translate it to Python."
    parser = _Parser("", _USAGE, description, _EXAMPLES)
    parser.add_argument("files", nargs="*", metavar="FILE", help=_FILE_HELP)
    parser.flag("-O", dest="fast", help="write the fast form, with bare floats")
    parser.add_argument("-o", dest="output", metavar="OUT", help="save to OUT, on success only")
    parser.flag("--standalone", help="write one file that runs without ul2py")
    parser.flag("--dump-ast", help="write the syntax tree instead of Python")
    _add_jit_options(parser)
    _add_source_options(parser)
    parser.add_argument("--version", action="version", version=f"ul2py {__version__}")
    if not words:
        parser.exit(WRONG_CALL, parser.format_help())
    _fill(request, parser, words)
    if len(request.files) > 1:
        parser.error(_too_many_files(request.files))
    if request.dump_ast and (request.fast or request.jit or request.standalone):
        parser.error("--dump-ast writes no Python, so -O, --jit and --standalone do not apply")


def _run(words: list[str], request: Request) -> None:
    usage = "%(prog)s [options] FILE [ARGS]"
    parser = _Parser("run", usage, "Check a program and run its fast form.", _RUN_EXAMPLES)
    parser.add_argument("files", nargs="*", metavar="FILE", help=_FILE_HELP)
    parser.flag("--pint", help="run the Pint form, which checks units again as it runs")
    parser.flag("-O", dest="fast", help=argparse.SUPPRESS)
    _add_jit_options(parser)
    _add_source_options(parser)
    count = _count_own_words(words)
    request.program_arguments = words[count:]
    _fill(request, parser, words[:count])
    if request.pint and (request.jit or request.fast):
        parser.error(f"--pint cannot go with {'--jit' if request.jit else '-O'}, the fast form")


def _check(words: list[str], request: Request) -> None:
    description = "Report the errors and warnings of programs, and run nothing."
    parser = _Parser("check", "%(prog)s [options] FILE...", description, _CHECK_EXAMPLES)
    parser.add_argument("files", nargs="*", metavar="FILE", help=_FILE_HELP)
    parser.add_argument(
        "--format", choices=("text", "json"), help="json writes one list to standard output"
    )
    _add_source_options(parser)
    _fill(request, parser, words)


def _repl(words: list[str], request: Request) -> None:
    _Parser("repl", "%(prog)s", "Calculate with units, one statement at a time.").parse_args(words)


def _lsp(words: list[str], request: Request) -> None:
    parser = _Parser("lsp", "%(prog)s [--stdio]", "Start the language server for an editor.")
    parser.flag("--stdio", help="talk on standard input and output, which is the only way")
    parser.parse_args(words)


_COMMANDS: dict[str, Callable[[list[str], Request], None]] = {
    "run": _run,
    "check": _check,
    "repl": _repl,
    "lsp": _lsp,
}


def _add_jit_options(parser: _Parser) -> None:
    parser.flag("--jit", help="compile the fast form's numeric code with Numba")
    parser.flag("--verbose", help="say what --jit compiles, and why not the rest")


def _add_source_options(parser: _Parser) -> None:
    parser.add_argument("-c", dest="code", help="the program's text, in place of FILE")
    parser.add_argument(
        "--dialect",
        type=_dialect,
        metavar="NAME",
        help="the language, if the file does not show it",
    )
    parser.add_argument(
        "--encoding", type=_encoding, metavar="NAME", help="the file's encoding, such as cp1252"
    )
    parser.flag("--strict", help="treat warnings as errors")


def _fill(request: Request, parser: _Parser, words: list[str]) -> None:
    # Intermixed parsing lets options stand between files, but forgets what `--` means.
    parse = parser.parse_args if "--" in words else parser.parse_intermixed_args
    given = {name: value for name, value in vars(parse(words)).items() if value is not None}
    vars(request).update(given)
    if request.code is None and not request.files:
        parser.error("no program is given: name a FILE, or use - or -c CODE")
    if request.code is not None and request.files:
        parser.error("give either a FILE or -c CODE, not both")


def _count_own_words(words: list[str]) -> int:
    """How many words it takes to reach the program, which is a file or `-c CODE`."""
    is_value = False
    for count, word in enumerate(words, 1):
        if is_value:
            is_value = False
        elif word in ("-c", "--"):
            return count + 1
        elif word in _TAKE_A_VALUE:
            is_value = True
        elif word == "-" or word.startswith("-c") or not word.startswith("-"):
            return count
    return len(words)


def _too_many_files(files: list[str]) -> str:
    from difflib import get_close_matches

    first = files[0]
    if first in _COMMANDS:
        return f"`{first}` goes before the options"
    if "." not in first and not os.path.exists(first):
        close = get_close_matches(first, _COMMANDS, 1)
        hint = f"did you mean `{close[0]}`?" if close else f"choose from {', '.join(_COMMANDS)}"
        return f"there is no command {first!r}; {hint}"
    return "one file is translated at a time; to save the Python, use -o OUT"


def _dialect(name: str) -> str:
    from transpiler.dialects.choice import dialects

    if name not in dialects():
        raise argparse.ArgumentTypeError(f"{name!r} is none of {', '.join(dialects())}")
    return name


def _encoding(name: str) -> str:
    try:
        "text".encode(name)
    except (LookupError, ValueError):
        raise argparse.ArgumentTypeError(f"{name!r} is not a text encoding") from None
    return name
