"""From a file, however it was saved, to a `Source`."""

import os

from stdlib_shim.decoding import decode_text
from transpiler.diagnostics import Diagnostic
from transpiler.source import Source, Span
from transpiler.source_files import MAX_SOURCE_BYTES, read_bytes
from transpiler.source_files import UnreadableSource as UnreadableSource


def read_source(
    path: str | os.PathLike[str], encoding: str | None = None
) -> tuple[Source, list[Diagnostic]]:
    """The program in a file, and any warning about its encoding."""
    name = os.fspath(path)
    return decode_source(read_bytes(name), name, encoding)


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
