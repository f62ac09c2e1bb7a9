"""`python -m transpiler`, which is the `ul2py` command."""

import sys

from transpiler.cli import main

if __name__ == "__main__":
    sys.exit(main())
