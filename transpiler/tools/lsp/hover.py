"""What is under the cursor: its type and unit, and where it is declared."""

import re

from lsprotocol import types

from transpiler.checker.builtins import Builtin
from transpiler.checker.symbols import Function, Struct, Symbol, Variable
from transpiler.checker.types import UNKNOWN, VOID, Type
from transpiler.source import Source, Span
from transpiler.syntax import tree
from transpiler.tools.lsp.documents import Document
from transpiler.tools.lsp.occurrences import Occurrence, declaration_of, occurrence_at
from transpiler.tools.meanings import Description, describe

_COMMENT_LINE = re.compile(r"\s*(?://+|#+) ?(.*)")


def hover(document: Document, offset: int) -> types.Hover | None:
    if found := occurrence_at(document.analysis, document.occurrences, offset):
        span, paragraphs = found.span, _about_name(document, found)
    elif expression := _expression_at(document, offset):
        span, paragraphs = expression[0], _markdown(describe(expression[1]))
    else:
        return None
    text = "\n\n".join(filter(None, paragraphs))
    return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, text), document.range(span))


def definition(document: Document, offset: int) -> types.Location | None:
    # The cursor is often just after the name.
    for place in offset, max(offset - 1, 0):
        if found := occurrence_at(document.analysis, document.occurrences, place):
            span = declaration_of(document.analysis, found.meaning)
            return document.location(span) if span else None
    return None


def _markdown(description: Description) -> list[str]:
    # Outside code, the `*` of `length*mass` would start italics.
    words = re.sub(r"`[^`]*`|(\*)", lambda m: r"\*" if m[1] else m[0], description.words)
    return [f"```ul\n{description.code}\n```", words]


def _about_name(document: Document, found: Occurrence) -> list[str]:
    meaning = found.meaning
    if isinstance(meaning, Source):
        return [f"module `{meaning.name}`"]
    paragraphs = _markdown(describe(meaning))
    if isinstance(meaning, Builtin | Function | Variable):
        paragraphs.append(_type_here(document, found))
    if isinstance(meaning, Symbol):
        paragraphs.append(_comment_above(meaning))
    return paragraphs


def _type_here(document: Document, found: Occurrence) -> str:
    """What a built-in or a generic function gives at this place, or a narrowed optional is."""
    assert document.analysis.program.checker
    calls = (each for each in tree.walk(document.analysis.syntax) if isinstance(each, tree.Call))
    span = next((each.span for each in calls if each.function.span == found.span), found.span)
    type_ = document.analysis.program.checker.types.get(span, UNKNOWN)
    match found.meaning:
        case Function(result=declared) if span == found.span or type_ == declared:
            return ""
        case Variable(type=declared) if type_ == declared:
            return ""
    if type_ in (UNKNOWN, VOID):
        return ""
    code, words = describe(type_)
    return f"Here: `{code}`" + (f" ({_markdown(Description(code, words))[1]})" if words else "")


def _comment_above(symbol: Symbol) -> str:
    if not isinstance(symbol, Function | Struct) and not symbol.scope.is_top_level:
        return ""
    lines: list[str] = []
    for number in range(symbol.span.line - 1, 0, -1):
        comment = _COMMENT_LINE.fullmatch(symbol.span.source.line(number))
        if not comment:
            break
        lines.insert(0, re.sub(r"[\\*_<\[]", r"\\\g<0>", comment[1]))
    return "\n".join(lines)


def _expression_at(document: Document, offset: int) -> tuple[Span, Type] | None:
    """The smallest expression that holds `offset`, unless an error has left it without a type."""
    analysis = document.analysis
    assert analysis.program.checker
    known = analysis.program.checker.types
    # The number in `2 s` is no `int` to the reader.
    numbers = {n.value.span for n in tree.walk(analysis.syntax) if isinstance(n, tree.WithUnit)}
    around = [
        span
        for span in known.keys() - numbers
        if span.source is analysis.source and span.start <= offset < span.end
    ]
    span = min(around, key=lambda each: each.end - each.start, default=None)
    return (span, known[span]) if span and known[span] not in (UNKNOWN, VOID) else None
