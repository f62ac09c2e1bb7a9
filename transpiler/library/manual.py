"""The text of docs/builtins.md, made from the library's own table."""

from transpiler.checker.builtins import Builtin
from transpiler.library.catalog import by_group

_INTRODUCTION = """\
# Built-in functions and constants

<!-- Generated from transpiler/library/. To refresh it:
     pytest tests/library/test_manual.py --refresh -->

In a signature, `x?` is optional, `xs...` is any number of arguments, and `xs=...` is any number
of named ones. A name of your own hides a built-in, which `builtin.name` still reaches.
Outside the group Numbers, a list of numbers serves where a vector is asked for.
[The language](language.md) has the rules for units, and [Numerics](numerics.md) has the details of
solvers, data and plots.
"""


def manual() -> str:
    groups = by_group()
    contents = " · ".join(f"[{name}](#{name.lower().replace(' ', '-')})" for name in groups)
    sections = (_section(name, entries) for name, entries in groups.items())
    return "\n".join([_INTRODUCTION, f"{contents}\n", *sections])


def _section(title: str, entries: list[Builtin]) -> str:
    rows = (f"| `{each.signature}` | {_cell(each.summary)} |\n" for each in entries)
    return f"## {title}\n\n| Name | Meaning |\n|---|---|\n{''.join(rows)}"


def _cell(text: str) -> str:
    return text.replace("|", "\\|")
