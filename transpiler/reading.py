"""From a file, however it was saved, to a `Source`."""

import os

from stdlib_shim.decoding import decode_text
from transpiler.diagnostics import Diagnostic
from transpiler.source import Source, Span

MAX_SOURCE_BYTES = 64 * 2**20


class UnreadableSource(Exception):
    """There is no program text to be had; the message is one line that names the file."""

    def __init__(self, name: str, problem: str) -> None:
        super().__init__(name, problem)

    def __str__(self) -> str:
        name, problem = self.args
        return f"{name if name and name.isprintable() else repr(name)} {problem}"


def read_source(
    path: str | os.PathLike[str], encoding: str | None = None
) -> tuple[Source, list[Diagnostic]]:
    """The program in a file, and any warning about its encoding."""
    name = os.fspath(path)
    try:
        with open(name, "rb") as file:
            data = file.read(MAX_SOURCE_BYTES + 1)
    except FileNotFoundError:
        raise UnreadableSource(name, "does not exist") from None
    except OSError as error:
        reason = "it is a folder" if os.path.isdir(name) else (error.strerror or str(error)).lower()
        raise UnreadableSource(name, f"cannot be read: {reason}") from None
    except ValueError:
        raise UnreadableSource(name, "is not a valid file name") from None
    return decode_source(data, name, encoding)


def decode_source(
    data: bytes, name: str, encoding: str | None = None
) -> tuple[Source, list[Diagnostic]]:
    """The program in `data`, and any warning about its encoding."""
    if len(data) > MAX_SOURCE_BYTES:
        raise UnreadableSource(name, f"is larger than the limit of {MAX_SOURCE_BYTES >> 20} MB")
    try:
        text, guessed = decode_text(data, encoding)
    except ValueError as error:
        raise UnreadableSource(name, str(error)) from None
    source = source_from_text(text, name)
    return source, [_guessed_encoding(source)] if guessed else []


def source_from_text(text: str, name: str) -> Source:
    """A `Source` with no byte-order mark and with `\\n` line ends."""
    return Source(text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), name)


def _guessed_encoding(source: Source) -> Diagnostic:
    first = next(offset for offset, character in enumerate(source.text) if not character.isascii())
    return Diagnostic(
        "guessed-encoding",
        "this file is not UTF-8, so it was read as Windows-1252",
        Span(source, first, first + 1),
        remedy="save it as UTF-8, or name its encoding, as in `--encoding windows-1252`",
        severity="warning",
    )
