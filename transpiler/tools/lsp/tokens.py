"""Semantic tokens. They cover keywords and literals too, so an editor needs no grammar of UL."""

import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from lsprotocol import types
from pygments.token import Comment, Keyword, Name, Number, Operator, String

from transpiler.checker.builtins import Builtin
from transpiler.checker.symbols import Function, Struct, Symbol, Variable
from transpiler.pipeline import Analysis
from transpiler.source import Source
from transpiler.syntax import tree
from transpiler.tools.completion import keywords
from transpiler.tools.highlighting import DECLARED_NAME, UNIT, ULLexer, is_kind_of
from transpiler.tools.lsp.documents import Document
from transpiler.tools.lsp.occurrences import WORD, Occurrence
from transpiler.tools.meanings import Member
from transpiler.units.algebra import Atom

LEGEND = types.SemanticTokensLegend(
    token_types=[
        *("keyword", "comment", "string", "number", "namespace", "type", "typeParameter"),
        *("struct", "function", "method", "property", "parameter", "variable"),
    ],
    token_modifiers=["declaration", "readonly", "defaultLibrary", "unit"],
)


class _Style(NamedTuple):
    kind: str
    modifiers: tuple[str, ...] = ()


class _Token(NamedTuple):
    start: int
    end: int
    style: _Style


_UNIT = _Style("type", ("unit",))
# The first that fits is taken.
_LEXER_STYLES = {
    UNIT: _UNIT,
    Keyword.Type: _Style("type"),
    Keyword: _Style("keyword"),
    Operator.Word: _Style("keyword"),
    Comment: _Style("comment"),
    String: _Style("string"),
    Number: _Style("number"),
    Name.Builtin: _Style("function", ("defaultLibrary",)),
    Name.Function: _Style("function", ("declaration",)),
    Name.Class: _Style("struct", ("declaration",)),
    Name.Namespace: _Style("namespace"),
    Name.Attribute: _Style("property"),
    DECLARED_NAME: _Style("variable", ("declaration",)),
    Name: _Style("variable"),
}


def semantic_tokens(document: Document) -> types.SemanticTokens:
    analysis = document.analysis
    plain = _lexed(analysis.source) if analysis.dialect.name == "ul" else _parsed(analysis)
    names = [_Token(*each.span[1:], _style(each)) for each in document.occurrences]
    data: list[int] = []
    previous = types.Position(0, 0)
    for start, end, (kind, modifiers) in _single_lines(analysis.source, [*names, *plain]):
        position = document.position(start)
        lines = position.line - previous.line
        data += [
            lines,
            position.character - (0 if lines else previous.character),
            document.width(analysis.source.text[start:end]),
            LEGEND.token_types.index(kind),
            sum(1 << LEGEND.token_modifiers.index(each) for each in modifiers),
        ]
        previous = position
    return types.SemanticTokens(data)


def _single_lines(source: Source, tokens: list[_Token]) -> Iterator[_Token]:
    """In order, cut at line ends and never overlapping. Of two that start together, the first."""
    reached = 0
    for start, end, style in sorted(tokens, key=lambda each: each.start):
        if start >= reached:
            reached = end
            for line in re.compile(r".+").finditer(source.text, start, end):
                yield _Token(*line.span(), style)


def _lexed(source: Source) -> Iterator[_Token]:
    for start, token, text in ULLexer().get_tokens_unprocessed(source.text):
        kind = next(filter(partial(is_kind_of, token), _LEXER_STYLES), None)
        if kind:
            yield _Token(start, start + len(text), _LEXER_STYLES[kind])


def _parsed(analysis: Analysis) -> Iterator[_Token]:
    """The other languages have no lexer, so their literals are read off the syntax tree."""
    for node in tree.walk(analysis.syntax):
        _, start, end = node.span
        first = analysis.source.text[start : start + 1]
        if isinstance(node, tree.Comment):
            yield _Token(start, end, _Style("comment"))
        elif isinstance(node, tree.Number) and first.isdigit():
            yield _Token(start, end, _Style("number"))
        elif isinstance(node, tree.Constant) and isinstance(node.value, str) and first in "\"'":
            yield _Token(start, end, _Style("string"))
    for word in WORD.finditer(analysis.source.text):
        if word[0] in keywords(analysis.dialect.name):
            yield _Token(*word.span(), _Style("keyword"))


def _style(occurrence: Occurrence) -> _Style:
    meaning = occurrence.meaning
    is_declared_here = isinstance(meaning, Symbol) and meaning.span == occurrence.span
    declared = ("declaration",) if is_declared_here else ()
    match meaning:
        case Variable() if meaning.scope.is_struct:
            return _Style("property", declared)
        case Variable():
            kind = "parameter" if meaning.is_parameter else "variable"
            return _Style(kind, (*declared, "readonly") if meaning.is_constant else declared)
        case Function() | Struct():
            return _Style("struct" if isinstance(meaning, Struct) else "function", declared)
        case Builtin(is_constant=True):
            return _Style("variable", ("readonly", "defaultLibrary"))
        case Builtin():
            return _Style("function", ("defaultLibrary",))
        case Member():
            return _Style("property" if meaning.parameters is None else "method")
        case Atom():
            return _Style("typeParameter", ("unit",)) if meaning.is_variable else _UNIT
        case Source():
            return _Style("namespace")
    return _Style("type")
