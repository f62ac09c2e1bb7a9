"""What the user asked for, and how a call can end."""

SUCCESS = 0
FAULTY_PROGRAM = 1
WRONG_CALL = 2
OUR_FAULT = 70
# As a shell reports the two signals.
INTERRUPTED = 130
CLOSED_PIPE = 141


class WrongCall(Exception):
    """The command cannot be carried out; the message is one line."""


class Request:
    """One call of the command, with each option's default."""

    command = "translate"
    code: str | None = None
    output: str | None = None
    dialect: str | None = None
    encoding: str | None = None
    format = "text"
    fast = False
    pint = False
    jit = False
    standalone = False
    dump_ast = False
    strict = False
    verbose = False

    def __init__(self) -> None:
        self.files: list[str] = []
        self.program_arguments: list[str] = []


def parse_request(words: list[str]) -> Request:
    """Read the command line. The commonest calls do without argparse, which is slow to load."""
    request = Request()
    match words:
        case ["run", "-c", code, *rest]:
            request.code = code
        case ["run", file, *rest] if not file.startswith("-"):
            request.files = [file]
        case ["run", "--pint" | "--jit" as flag, file, *rest] if not file.startswith("-"):
            request.files, request.pint, request.jit = [file], flag == "--pint", flag == "--jit"
        case [file] | ["-O", file] | [file, "-O"] if "." in file and not file.startswith("-"):
            request.files, request.fast = [file], "-O" in words
            return request
        case _:
            from transpiler.cli.arguments import parse_arguments

            return parse_arguments(words)
    request.command, request.program_arguments = "run", rest
    return request
