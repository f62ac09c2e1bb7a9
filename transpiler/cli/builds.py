"""A compiled program: from the cache if nothing that went into it has changed."""

import gc
import sys

from transpiler import cache
from transpiler.cli.request import Request
from transpiler.source_files import UnreadableSource, read_bytes, read_standard_input
from transpiler.terminal import wants_colour

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def read_program(request: Request, index: int = 0) -> tuple[str, bytes]:
    """The name and the content of one of the programs asked for."""
    if request.code is not None:
        return "<string>", request.code.encode("utf-8", "surrogateescape")
    file = request.files[index]
    return ("<stdin>", read_standard_input()) if file == "-" else (file, read_bytes(file))


def build(request: Request, name: str, data: bytes) -> "tuple[Any, list[str]] | None":
    """Print the program's messages. Unless it is refused, give the product and its modules' paths.

    The product is text to save or, for `run`, code with the fields of its `SourceMap`.
    """
    colour = wants_colour(sys.stderr)
    key = (name, data, colour, *_settings(request))
    entry: Any = cache.load(key)
    if entry is None or not _are_unchanged(entry["modules"]):
        outcome = _compile(request, name, data, colour)
        entry = outcome._asdict()
        if outcome.product is not None and None not in outcome.modules.values():
            cache.store(key, entry)
    sys.stderr.write(entry["messages"])
    return None if entry["product"] is None else (entry["product"], list(entry["modules"]))


def _compile(request: Request, name: str, data: bytes, colour: bool) -> "Any":
    # Nearly all that importing and compiling make is kept, so looking for garbage in it is wasted.
    gc.disable()
    try:
        from transpiler.cli.compiling import compile_program

        return compile_program(request, name, data, colour)
    finally:
        gc.freeze()
        gc.enable()


def _settings(request: Request) -> tuple[object, ...]:
    """Everything but the sources that a product or its messages depend on."""
    return (
        (request.command, request.dialect, request.encoding, request.strict, request.verbose),
        (request.fast, request.pint, request.jit, request.standalone, request.dump_ast),
        cache.compiler_stamp(),
        request.command == "translate" and cache.library_stamp("black", "__init__.py"),
    )


def _are_unchanged(modules: dict[str, bytes]) -> bool:
    try:
        return all(read_bytes(path) == data for path, data in modules.items())
    except UnreadableSource:
        return False
