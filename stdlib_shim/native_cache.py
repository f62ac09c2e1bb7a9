"""Numba's cache of machine code, made safe: keyed by content, checked before use, and bounded.

Each kernel has a folder. One is filled under a private name and then renamed, so it is never seen
half written, and it never changes afterwards.
"""

import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

MAX_CACHED_KERNELS = 200
_ANCHOR = "kernel.py"
_SEAL = "checksum"


def compile_with_cache(key: str, build: Callable[[str | None], Any]) -> Any:
    """`build(file)` compiles, with Numba's cache beside that file, or with none for None."""
    # With this set, Numba would keep the code where nothing here can check it.
    if not os.environ.get("NUMBA_CACHE_DIR"):
        with suppress(OSError):
            folder = _kernels_folder() / f"{key}-{sys.implementation.cache_tag}"
            return _load(folder, build) if _is_intact(folder) else _fill(folder, build)
    return build(None)


def _kernels_folder() -> Path:
    if chosen := os.environ.get("UL2PY_CACHE_DIR"):
        return Path(chosen, "ul2py-kernels").absolute()
    base = os.environ.get("XDG_CACHE_HOME", "")
    if not os.path.isabs(base):
        usual = {"win32": "~/AppData/Local", "darwin": "~/Library/Caches"}
        base = os.path.expanduser(usual.get(sys.platform, "~/.cache"))
    return Path(base, "ul2py", "ul2py-kernels")


def _checksum_of(folder: Path) -> bytes:
    files = sorted(folder.glob("__pycache__/*"))
    return hashlib.sha256(b"".join(each.read_bytes() for each in files)).digest()


def _is_intact(folder: Path) -> bool:
    try:
        return (folder / _SEAL).read_bytes() == _checksum_of(folder) and (folder / _ANCHOR).exists()
    except OSError:
        return False


def _load(folder: Path, build: Callable[[str | None], Any]) -> Any:
    os.utime(folder)
    return build(str(folder / _ANCHOR))


def _fill(folder: Path, build: Callable[[str | None], Any]) -> Any:
    folder.parent.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    folder.parent.mkdir(mode=0o700, exist_ok=True)
    draft = Path(tempfile.mkdtemp(dir=folder.parent))
    try:
        (draft / _ANCHOR).touch()
        compiled = build(str(draft / _ANCHOR))
        with suppress(OSError):
            (draft / _SEAL).write_bytes(_checksum_of(draft))
            shutil.rmtree(folder, ignore_errors=True)
            draft.rename(folder)
            _evict_kernels(folder.parent)
        return compiled
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _evict_kernels(kernels: Path) -> None:
    by_last_use = sorted(kernels.iterdir(), key=lambda each: each.stat().st_mtime, reverse=True)
    for folder in by_last_use[MAX_CACHED_KERNELS:]:
        shutil.rmtree(folder, ignore_errors=True)
