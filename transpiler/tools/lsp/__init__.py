"""The language server. Only `main` is here, so that importing this needs no extra."""

import sys

from stdlib_shim.extras import require


def main() -> int:
    """Serve an editor over standard input and output, until it says to stop."""
    try:
        for package in "pygls", "pygments":
            require(package, "the language server")
    except ModuleNotFoundError as error:
        print(f"ul2py: error: {error}", file=sys.stderr)
        return 2
    from transpiler.tools.lsp.server import serve

    return serve()
