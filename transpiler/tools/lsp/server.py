"""The protocol's requests and notifications, and the files that are open."""

import asyncio
import logging
import os
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path
from pygls.workspace import TextDocument

from transpiler import pipeline
from transpiler.diagnostics import Diagnostic
from transpiler.dialects.choice import dialects
from transpiler.reading import read_source, source_from_text
from transpiler.source import Source, Span
from transpiler.syntax import tree
from transpiler.tools.lsp import tokens
from transpiler.tools.lsp.diagnostics import diagnostics
from transpiler.tools.lsp.documents import Document
from transpiler.tools.lsp.hints import inlay_hints
from transpiler.tools.lsp.hover import definition, hover
from transpiler.tools.lsp.suggestions import suggestions
from transpiler.version import __version__

# A burst of keystrokes is checked once, this long after the last.
_PAUSE_SECONDS = 0.1

_Answer = TypeVar("_Answer")
_log = logging.getLogger(__name__)


class Server(LanguageServer):
    def __init__(self) -> None:
        # Whole texts, because pygls applies edits by Python's idea of a line, not the protocol's.
        super().__init__("ul2py", __version__, types.TextDocumentSyncKind.Full)
        self.was_shut_down = False
        self._checked: dict[str, Document] = {}
        self._timers: dict[str, asyncio.TimerHandle] = {}

    def answer(self, uri: str, question: Callable[[Document], _Answer]) -> _Answer | None:
        """A fault in one answer goes to the log, and not to a dialog at every keystroke."""
        try:
            return question(self._document(uri)) if self._is_open(uri) else None
        except Exception:
            _log.exception("no answer for %s", uri)
            return None

    def note_change(self, uri: str | None) -> None:
        """Check the file again, and with it every file that may use it as a module."""
        users = [each for each, document in self._checked.items() if _uses_modules(document)]
        for stale in dict.fromkeys([uri, *users] if uri else users):
            self._checked.pop(stale, None)
            if timer := self._timers.get(stale):
                timer.cancel()
            loop = asyncio.get_running_loop()
            self._timers[stale] = loop.call_later(_PAUSE_SECONDS, self._publish, stale)

    def analyse(self, uri: str, source: Source) -> pipeline.Analysis:
        # A file that was never saved has no extension, and only the editor knows its language.
        language = self.workspace.get_text_document(uri).language_id
        is_told = language in dialects() and language != "ul"
        return pipeline.analyse(source, language if is_told else None, read=self._read_module)

    def _is_open(self, uri: str) -> bool:
        return self.workspace.get_text_document(uri).version is not None

    def _document(self, uri: str) -> Document:
        if uri not in self._checked:
            source = _source_of(self.workspace.get_text_document(uri))
            try:
                analysis = self.analyse(uri, source)
            except Exception as error:
                _log.exception("could not check %s", uri)
                analysis = _failed(source, error)
            width = self.workspace.position_codec.client_num_units
            self._checked[uri] = Document(uri, analysis, width)
        return self._checked[uri]

    def _read_module(self, path: str) -> tuple[Source, list[Diagnostic]]:
        for text in self.workspace.text_documents.values():
            if os.path.normcase(to_fs_path(text.uri) or "") == os.path.normcase(path):
                return _source_of(text), []
        return read_source(path)

    def _publish(self, uri: str) -> None:
        del self._timers[uri]
        found = self.answer(uri, diagnostics) or []
        version = self.workspace.get_text_document(uri).version
        self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, found, version))


def _source_of(text: TextDocument) -> Source:
    # The editor counts a byte-order mark that it sends, so it must keep its column.
    content = " " + text.source[1:] if text.source.startswith("\ufeff") else text.source
    return source_from_text(content, to_fs_path(text.uri) or os.path.basename(text.uri))


def _uses_modules(document: Document) -> bool:
    return any(isinstance(each, tree.Use) for each in document.analysis.syntax.body)


def _failed(source: Source, error: Exception) -> pipeline.Analysis:
    """An analysis that knows nothing but that the compiler failed."""
    analysis = pipeline.analyse(Source("", source.name))
    message = f"ul2py failed while checking this file: {type(error).__name__}: {error}"
    analysis.source = source
    analysis.diagnostics = [Diagnostic("internal", message, Span(source, 0, 0))]
    return analysis


def _edited(
    server: Server, params: types.DidOpenTextDocumentParams | types.DidChangeTextDocumentParams
) -> None:
    server.note_change(params.text_document.uri)


def _hover(server: Server, params: types.HoverParams) -> types.Hover | None:
    return server.answer(
        params.text_document.uri, lambda file: hover(file, file.offset(params.position))
    )


def _definition(server: Server, params: types.DefinitionParams) -> types.Location | None:
    return server.answer(
        params.text_document.uri, lambda file: definition(file, file.offset(params.position))
    )


def _completion(server: Server, params: types.CompletionParams) -> types.CompletionList | None:
    uri = params.text_document.uri
    analyse = partial(server.analyse, uri)
    return server.answer(uri, lambda file: suggestions(file, file.offset(params.position), analyse))


def _inlay_hints(server: Server, params: types.InlayHintParams) -> list[types.InlayHint] | None:
    start, end = params.range.start, params.range.end
    return server.answer(
        params.text_document.uri,
        lambda file: inlay_hints(file, file.offset(start), file.offset(end)),
    )


def _tokens(server: Server, params: types.SemanticTokensParams) -> types.SemanticTokens | None:
    return server.answer(params.text_document.uri, tokens.semantic_tokens)


def _files_changed(server: Server, params: object) -> None:
    server.note_change(None)


def _shut_down(server: Server, params: None) -> None:
    server.was_shut_down = True


_FEATURES: list[tuple[str, Callable[..., object], object]] = [
    (types.TEXT_DOCUMENT_DID_OPEN, _edited, None),
    (types.TEXT_DOCUMENT_DID_CHANGE, _edited, None),
    (types.TEXT_DOCUMENT_DID_CLOSE, _edited, None),
    (types.TEXT_DOCUMENT_DID_SAVE, _files_changed, None),
    (types.WORKSPACE_DID_CHANGE_WATCHED_FILES, _files_changed, None),
    (types.TEXT_DOCUMENT_HOVER, _hover, None),
    (types.TEXT_DOCUMENT_DEFINITION, _definition, None),
    (types.TEXT_DOCUMENT_COMPLETION, _completion, types.CompletionOptions(["."])),
    (types.TEXT_DOCUMENT_INLAY_HINT, _inlay_hints, None),
    (types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _tokens, tokens.LEGEND),
    (types.SHUTDOWN, _shut_down, None),
]


def serve() -> int:
    """The protocol asks for status 1 if the editor leaves without a `shutdown` request."""
    server = Server()
    for method, handler, options in _FEATURES:
        server.feature(method, options)(partial(handler, server))
    server.start_io()
    return 0 if server.was_shut_down else 1
