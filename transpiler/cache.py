"""A disposable cache in the user's cache folder. Whatever goes wrong with it is a miss.

A cached program starts through here, so this imports only what costs nothing to load.
"""

import marshal
import os
import sys
import zlib

from transpiler.version import __version__

MAX_CACHE_BYTES = 64 * 2**20
MAX_ENTRIES = 1000

_PREFIX = "ul2py-entry-"
_CHECKSUM_BYTES = 4
# Later versions of marshal encode sharing and interning, so equal keys could differ.
_CANONICAL_MARSHAL = 2


def load(key: tuple[object, ...]) -> object | None:
    """The value stored under `key`, or None."""
    identity = _identity(key)
    try:
        with open(_entry_path(identity), "rb") as file:
            checksum, body = file.read(_CHECKSUM_BYTES), file.read()
        if checksum != _checksum(body) or not body.startswith(identity):
            return None
        value: object = marshal.loads(body[len(identity) :])
    except (OSError, EOFError, ValueError, TypeError):
        return None
    _mark_as_used(_entry_path(identity))
    return value


def store(key: tuple[object, ...], value: object) -> None:
    """Keep `value` under `key` if possible. Both must be of the types that marshal takes."""
    identity = _identity(key)
    try:
        body = identity + marshal.dumps(value)  # type: ignore[arg-type]
        if len(body) <= MAX_CACHE_BYTES // 2:
            os.makedirs(folder(), mode=0o700, exist_ok=True)
            _write_entry(_entry_path(identity), _checksum(body) + body)
            _evict_oldest()
    except (OSError, ValueError):  # ValueError: nested more deeply than marshal allows
        pass


def folder() -> str:
    """Where the entries are kept."""
    if chosen := os.environ.get("UL2PY_CACHE_DIR"):
        return chosen
    base = os.environ.get("XDG_CACHE_HOME", "")
    if not os.path.isabs(base):
        if sys.platform == "win32":
            base = os.environ.get("LOCALAPPDATA") or os.path.expanduser(r"~\AppData\Local")
        else:
            base = os.path.expanduser(
                "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
            )
    return os.path.join(base, "ul2py")


def compiler_stamp() -> tuple[object, ...]:
    """A fingerprint of the compiler's own files, which changes when one of them is edited."""
    compiler = os.path.dirname(__file__)
    shim = os.path.join(os.path.dirname(compiler), "stdlib_shim")
    files = sorted(_file_stamps(compiler) + _file_stamps(shim))
    return len(files), zlib.crc32(marshal.dumps(files, _CANONICAL_MARSHAL))


def _file_stamps(directory: str) -> list[tuple[str, int, int]]:
    stamps = []
    try:
        with os.scandir(directory) as entries:
            for entry in entries:
                if entry.name.startswith((".", "__pycache__")):
                    continue
                if entry.name.endswith((".py", ".peg")):
                    status = entry.stat()
                    stamps.append((entry.path, status.st_mtime_ns, status.st_size))
                elif entry.is_dir():
                    stamps += _file_stamps(entry.path)
    except OSError:  # Imported from an archive: the version has to do.
        pass
    return stamps


def library_stamp(package: str, file: str) -> tuple[str, int, int] | None:
    """Tells one installation of a library from another by one file, without importing it."""
    for directory in sys.path:
        path = os.path.join(directory, package, file)
        try:
            status = os.stat(path)
        except OSError:
            continue
        # Installers may keep or zero a file's mtime, but cannot set its ctime.
        return path, status.st_ctime_ns, status.st_size
    return None


def _identity(key: tuple[object, ...]) -> bytes:
    full_key = (sys.version, __version__, library_stamp("pint", "default_en.txt"), key)
    return marshal.dumps(full_key, _CANONICAL_MARSHAL)  # type: ignore[arg-type]


def _entry_path(identity: bytes) -> str:
    return os.path.join(folder(), f"{_PREFIX}{zlib.crc32(identity):08x}")


def _checksum(body: bytes) -> bytes:
    return zlib.crc32(body).to_bytes(_CHECKSUM_BYTES)


def _write_entry(path: str, content: bytes) -> None:
    draft = f"{path}.{os.urandom(6).hex()}"
    try:
        with open(draft, "xb") as file:
            file.write(content)
        os.replace(draft, path)
    except BaseException:
        os.unlink(draft)
        raise


def _mark_as_used(path: str) -> None:
    """Eviction goes by age, and must not take the entries that every run needs."""
    try:  # noqa: SIM105 (contextlib is slow to import)
        os.utime(path)
    except OSError:
        pass


def _evict_oldest() -> None:
    # The prefix protects other files, should UL2PY_CACHE_DIR name a folder that has some.
    with os.scandir(folder()) as listing:
        entries = [entry for entry in listing if entry.name.startswith(_PREFIX)]
    entries.sort(key=lambda entry: entry.stat().st_mtime_ns, reverse=True)
    total = 0
    for count, entry in enumerate(entries, 1):
        total += entry.stat().st_size
        if total > MAX_CACHE_BYTES or count > MAX_ENTRIES:
            os.unlink(entry.path)
