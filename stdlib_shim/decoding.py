"""Finding out how a text file was saved."""

import codecs

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_SIZE = 4096
_CONTROL_BYTES = frozenset(range(32)) - frozenset(b"\t\n\v\f\r\x1a\x1b")


def decode_text(data: bytes, encoding: str | None = None) -> tuple[str, bool]:
    """The text in `data` without a byte-order mark, and whether Windows-1252 had to be guessed.

    The message of a ValueError reads on from the file's name: "is not a text file".
    """
    encoding = encoding or _evident_encoding(data)
    if encoding:
        text, guessed = _decode_as(data, encoding), False
    else:
        text, guessed = _decode_unmarked(data)
    if "\0" in text:
        raise ValueError(f"is not {encoding} text" if encoding else "is not a text file")
    # DOS tools and some loggers end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a"), guessed


def _evident_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes in wide ASCII characters."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_SIZE]
    if b"\0" not in sample:
        return None
    readings = {
        encoding: sample.decode(encoding, "replace")
        for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
    }
    best = max(readings, key=lambda encoding: _ascii_share(readings[encoding]))
    return best if _ascii_share(readings[best]) > 0.25 else None


def _ascii_share(text: str) -> float:
    """How much of `text` is ASCII; nothing if it has control characters, as binary data does."""
    codes = [ord(character) for character in text]
    if not _CONTROL_BYTES.isdisjoint(codes):
        return 0
    return sum(code < 128 for code in codes) / len(codes)


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise ValueError(f"cannot be read as {encoding!r}, which is not a text encoding") from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        byte = error.object[error.start]
        raise ValueError(f"is not {encoding} text: line {line} has the byte 0x{byte:02X}") from None
    except UnicodeError:
        raise ValueError(f"is not {encoding} text") from None


def _decode_unmarked(data: bytes) -> tuple[str, bool]:
    try:
        return data.decode("utf-8"), False
    except UnicodeDecodeError:
        if not _CONTROL_BYTES.isdisjoint(data[:_SAMPLE_SIZE]):
            raise ValueError("is not a text file") from None
    try:
        return data.decode("cp1252"), True
    except UnicodeDecodeError:
        raise ValueError("is neither UTF-8 nor Windows-1252 text; save it as UTF-8") from None
