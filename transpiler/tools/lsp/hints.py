"""Inlay hints: each inferred type, shown where it would have been written."""

import re
from collections.abc import Iterator

from lsprotocol import types

from transpiler.checker.symbols import Function, Variable
from transpiler.checker.types import DYNAMIC, UNKNOWN, VOID, Type, units_in
from transpiler.pipeline import Analysis
from transpiler.syntax import tree
from transpiler.tools.lsp.documents import Document
from transpiler.tools.meanings import dimension_of

_END_OF_PARAMETERS = re.compile(r"(?:\s*<[^>]*>)?[\s(,]*\)")


def inlay_hints(document: Document, start: int, end: int) -> list[types.InlayHint]:
    return [
        types.InlayHint(
            document.position(offset),
            f"{mark} {type_}",
            types.InlayHintKind.Type,
            tooltip=dimension_of(type_) or None,
            padding_left=mark == "->",
        )
        for offset, mark, type_ in sorted(_inferred(document.analysis), key=lambda each: each[0])
        if start <= offset <= end and type_ not in (UNKNOWN, DYNAMIC, VOID)
    ]


def _inferred(analysis: Analysis) -> Iterator[tuple[int, str, Type]]:
    for node in tree.walk(analysis.syntax):
        match node:
            case tree.Let(value=tree.WithUnit(value=tree.Number()) | tree.Constant()):
                # The type is there to read.
                pass
            case (
                tree.Let(name=name, type=None)
                | tree.Parameter(name=name, type=None)
                | tree.For(variable=name)
            ):
                symbol = analysis.program.references.get(name.span)
                if isinstance(symbol, Variable) and name.span.text == name.name:
                    yield from [] if _is_any_unit(symbol) else [(name.span.end, ":", symbol.type)]
            case tree.Function(result=None):
                function = analysis.program.references.get(node.name.span)
                last = node.parameters[-1] if node.parameters else node.name
                closing = _END_OF_PARAMETERS.match(analysis.source.text, last.span.end)
                if isinstance(function, Function) and closing:
                    yield closing.end(), "->", function.result


def _is_any_unit(variable: Variable) -> bool:
    """`x: [unit(x)]` would say nothing."""
    return [str(unit) for unit in units_in(variable.type)] == [f"unit({variable.name})"]
