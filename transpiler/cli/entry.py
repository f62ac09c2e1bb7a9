"""Where the command starts, and where every way of ending becomes an exit status."""

import io
import os
import sys

from transpiler.cli import commands
from transpiler.cli.request import (
    CLOSED_PIPE,
    FAULTY_PROGRAM,
    INTERRUPTED,
    OUR_FAULT,
    WRONG_CALL,
    WrongCall,
    parse_request,
)
from transpiler.source_files import UnreadableSource


def main(arguments: list[str] | None = None) -> int:
    """Carry out `ul2py ARGUMENTS`, and give the exit status."""
    try:
        _prepare_streams()
        return _status_of(sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return CLOSED_PIPE
    finally:
        _drop_unwritable_output()


def _status_of(words: list[str]) -> int:
    try:
        request = parse_request(words)
        return commands.COMMANDS[request.command](request)
    except (WrongCall, UnreadableSource) as error:
        commands.complain(error)
        return WRONG_CALL
    except MemoryError:
        commands.complain("there is not enough memory to compile this program")
        return FAULTY_PROGRAM
    except BrokenPipeError:
        raise
    except Exception as error:
        from transpiler.faults import describe_fault

        print(describe_fault(error), file=sys.stderr)
        return OUR_FAULT


def _prepare_streams() -> None:
    """Make the three streams UTF-8, whatever the locale. Other bytes pass through unchanged."""
    for name, mode, errors in (
        ("stdin", "r", "surrogateescape"),
        ("stdout", "w", "surrogateescape"),
        ("stderr", "w", "backslashreplace"),
    ):
        if getattr(sys, name) is None:  # The caller closed it.
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
        stream = getattr(sys, name)
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors=errors)


def _drop_unwritable_output() -> None:
    """Python would try again on its way out, and complain in its own words."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        except ValueError:  # Already closed, so nothing is waiting.
            pass
