"""The bytes of a program. Cached programs start through here, so it imports nothing slow."""

import os
import sys

MAX_SOURCE_BYTES = 64 * 2**20


class UnreadableSource(Exception):
    """There is no program text to be had; the message is one line that names the file."""

    def __init__(self, name: str, problem: str) -> None:
        super().__init__(name, problem)

    def __str__(self) -> str:
        name, problem = self.args
        return f"{name if name and name.isprintable() else repr(name)} {problem}"


def read_bytes(name: str) -> bytes:
    """A file's content, cut off just past the limit, since a device may never end."""
    try:
        with open(name, "rb") as file:
            return file.read(MAX_SOURCE_BYTES + 1)
    except FileNotFoundError:
        hint = "; add `.ul` to the name" if os.path.isfile(f"{name}.ul") else ""
        raise UnreadableSource(name, f"does not exist{hint}") from None
    except OSError as error:
        raise _unreadable(name, error) from None
    except ValueError:
        raise UnreadableSource(name, "is not a valid file name") from None


def read_standard_input() -> bytes:
    try:
        return sys.stdin.buffer.read(MAX_SOURCE_BYTES + 1)
    except OSError as error:
        raise _unreadable("<stdin>", error) from None


def _unreadable(name: str, error: OSError) -> UnreadableSource:
    reason = "it is a folder" if os.path.isdir(name) else (error.strerror or str(error)).lower()
    return UnreadableSource(name, f"cannot be read: {reason}")
