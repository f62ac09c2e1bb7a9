"""What each command does."""

import os
import sys

from transpiler.cli.builds import build, read_program
from transpiler.cli.request import FAULTY_PROGRAM, SUCCESS, WRONG_CALL, Request, WrongCall
from transpiler.source_files import UnreadableSource
from transpiler.tools.runner import run_program


def translate(request: Request) -> int:
    name, data = read_program(request)
    _protect(request.files, request.output, "the program itself")
    built = build(request, name, data)
    if built is None:
        return FAULTY_PROGRAM
    text, modules = built
    _protect(modules, request.output, "a module that the program uses")
    if request.output is None or request.output == "-":
        write_output(text)
    else:
        _save(text, request.output)
    return SUCCESS


def run(request: Request) -> int:
    name, data = read_program(request)
    if request.jit:
        _require_numba()
    built = build(request, name, data)
    if built is None:
        return FAULTY_PROGRAM
    (code, map_fields), _ = built
    status = run_program(code, map_fields, [name, *request.program_arguments])
    if status == SUCCESS:
        write_output("")
    return status


def check(request: Request) -> int:
    from transpiler import report
    from transpiler.cli.compiling import diagnose
    from transpiler.diagnostics import has_errors

    status, found = SUCCESS, {}
    for index in range(max(1, len(request.files))):
        try:
            diagnostics = diagnose(request, *read_program(request, index))
        except UnreadableSource as error:
            complain(error)
            status = WRONG_CALL
            continue
        # A module may be both named and used, or used twice.
        for each in diagnostics:
            found[os.path.normpath(each.filename), each.span.start, each.message] = each
    distinct = list(found.values())
    if request.format == "json":
        write_output(report.to_json(distinct) + "\n")
    else:
        report.write(distinct, sys.stderr)
    return status or (FAULTY_PROGRAM if has_errors(distinct) else SUCCESS)


def repl(request: Request) -> int:
    from transpiler.tools.repl import main

    return main()


def lsp(request: Request) -> int:
    from transpiler.tools.lsp import main

    return main()


COMMANDS = {"translate": translate, "run": run, "check": check, "repl": repl, "lsp": lsp}


def complain(problem: object) -> None:
    print(f"ul2py: error: {problem}", file=sys.stderr)


def write_output(text: str) -> None:
    """Write whatever is waiting, and then `text`, to standard output."""
    remaining = memoryview(_encoded(text))
    try:
        sys.stdout.flush()
        # An unbuffered stream may take only a part, and its text layer would drop the rest.
        while remaining:
            remaining = remaining[sys.stdout.buffer.write(remaining) :]
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise WrongCall(f"cannot write the output: {str(error.strerror).lower()}") from None


def _require_numba() -> None:
    """Refuse before the program has done anything, and without loading Numba."""
    from stdlib_shim.extras import require_installed

    try:
        require_installed("numba", "--jit")
    except ModuleNotFoundError as error:
        raise WrongCall(str(error)) from None


def _protect(sources: list[str], output: str | None, role: str) -> None:
    """Refuse an output that is one of `sources` under any name."""
    if output is None or output == "-" or not os.path.isfile(output):
        return
    for source in sources:
        if os.path.samestat(os.stat(output), os.stat(0 if source == "-" else source)):
            raise WrongCall(f"-o {output} would overwrite {role}; choose another name")


def _save(text: str, path: str) -> None:
    from stdlib_shim.files import replacing

    try:
        with replacing(path) as file:
            file.write(_encoded(text))
    except BrokenPipeError:
        raise
    except OSError as error:
        raise WrongCall(str(error)) from None


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")
