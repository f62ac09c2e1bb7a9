"""The `ul2py` command.

A program seen before starts through `entry`, `request`, `commands` and `builds`, so these import
the compiler, argparse and even `typing` only inside the functions that need them.
"""

from transpiler.cli.entry import main as main
