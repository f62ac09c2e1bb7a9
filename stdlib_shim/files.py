"""Writing a file so that a failure leaves the old one as it was."""

import errno
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import BinaryIO

from stdlib_shim.notices import file_error


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` if the block ends without an error.

    Devices and pipes cannot be replaced, so they are written directly.
    """
    name = os.fspath(path)
    try:
        with _open_target(name) as file:
            yield file
    except BrokenPipeError:
        raise
    except OSError as error:
        if error.errno is None:  # Already in words, and not the system's.
            raise
        raise file_error("write", name, error) from None


def _open_target(name: str) -> AbstractContextManager[BinaryIO]:
    descriptor = _descriptor_named(name)
    if descriptor is not None:
        # Opening it afresh would truncate a file that the shell has redirected it to.
        sys.stdout.flush()
        return open(descriptor, "wb", closefd=False)
    try:
        mode = os.stat(name).st_mode
    except FileNotFoundError:
        if not os.path.basename(name):
            raise
        return _draft_of(os.path.realpath(name), None)
    if not stat.S_ISREG(mode):
        return open(name, "wb")
    if not os.access(name, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")
    return _draft_of(os.path.realpath(name), stat.S_IMODE(mode))


def _descriptor_named(name: str) -> int | None:
    numbered = re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,6})", name)
    return int(numbered[1]) if numbered else {"/dev/stdout": 1, "/dev/stderr": 2}.get(name)


@contextmanager
def _draft_of(target: str, permissions: int | None) -> Iterator[BinaryIO]:
    draft = os.path.join(os.path.dirname(target), f".ul2py-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if permissions is not None:
                with suppress(PermissionError):  # Some file systems have no permissions.
                    os.chmod(draft, permissions)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(draft)
        raise
