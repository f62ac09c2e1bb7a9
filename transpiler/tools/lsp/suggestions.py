"""Completions, as the protocol carries them."""

from lsprotocol import types
from lsprotocol.types import CompletionItemKind as Kind

from transpiler.checker.builtins import Builtin
from transpiler.checker.symbols import Function, Struct, Variable
from transpiler.source import Span
from transpiler.tools.completion import Analyser, Candidate, complete
from transpiler.tools.lsp.documents import Document
from transpiler.tools.meanings import Member, describe
from transpiler.units.algebra import Atom


def suggestions(document: Document, offset: int, analyse: Analyser) -> types.CompletionList:
    source = document.analysis.source
    start, candidates = complete(
        source, offset, lambda text: document.analysis if text is source else analyse(text)
    )
    word = document.range(Span(source, start, offset))
    items = [_item(each, word, rank) for rank, each in enumerate(candidates)]
    # Which units are offered depends on what is typed, so the editor must ask again.
    return types.CompletionList(
        is_incomplete=any(each.kind is Kind.Unit for each in items), items=items
    )


def _item(candidate: Candidate, word: types.Range, rank: int) -> types.CompletionItem:
    code, words = describe(candidate.meaning) if candidate.meaning else ("", "")
    return types.CompletionItem(
        candidate.text,
        kind=_kind(candidate),
        detail=code or None,
        documentation=words or None,
        sort_text=f"{rank:05}",
        text_edit=types.TextEdit(word, candidate.text),
    )


def _kind(candidate: Candidate) -> Kind:
    match candidate.meaning:
        case None:
            return Kind.Module if candidate.is_module else Kind.Keyword
        case Variable(is_constant=True) | Builtin(is_constant=True):
            return Kind.Constant
        case Variable(scope=scope):
            return Kind.Field if scope.is_struct else Kind.Variable
        case Function() | Builtin():
            return Kind.Function
        case Struct():
            return Kind.Struct
        case Member(parameters=parameters):
            return Kind.Property if parameters is None else Kind.Method
        case Atom():
            return Kind.Unit
    return Kind.Class
