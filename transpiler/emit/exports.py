"""The fast form's face to Python callers."""

import ast

from transpiler.emit.context import Emitter


def export_statements(emitter: Emitter) -> list[ast.stmt]:
    """What runs when the fast form is imported."""
    return []
