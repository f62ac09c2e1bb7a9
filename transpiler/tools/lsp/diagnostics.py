"""The compiler's diagnostics, as the protocol carries them."""

import os

from lsprotocol import types

from transpiler.diagnostics import Diagnostic, Label
from transpiler.source import Source, Span
from transpiler.syntax import tree
from transpiler.tools.lsp.documents import Document
from transpiler.tools.lsp.occurrences import module_named

_SEVERITIES = {"error": types.DiagnosticSeverity.Error, "warning": types.DiagnosticSeverity.Warning}


def diagnostics(document: Document) -> list[types.Diagnostic]:
    return [_converted(document, each) for each in document.analysis.diagnostics]


def _converted(document: Document, diagnostic: Diagnostic) -> types.Diagnostic:
    span, message, labels = diagnostic.span, diagnostic.message, list(diagnostic.labels)
    if span.source is not document.analysis.source:
        labels.insert(0, Label(span, message))
        message = f"in {os.path.basename(span.source.name)}:{span.line}: {message}"
        span = _use_that_brings(document, span.source)
    if diagnostic.remedy:
        message += f"\nhelp: {diagnostic.remedy}"
    related = [
        types.DiagnosticRelatedInformation(location, label.text)
        for label in labels
        if (location := document.location(label.span))
    ]
    return types.Diagnostic(
        document.range(span),
        message,
        _SEVERITIES[diagnostic.severity],
        diagnostic.code,
        source="ul2py",
        related_information=related or None,
    )


def _use_that_brings(document: Document, module: Source) -> Span:
    """Modules load depth first, so it is the last `use` whose own module loaded no later."""
    analysis = document.analysis
    order = {source: place for place, source in enumerate(analysis.modules)}
    uses = [
        (order[source], node.span)
        for node in analysis.syntax.body
        if isinstance(node, tree.Use) and (source := module_named(analysis, node.name.name))
    ]
    earlier = [use for use in uses if use[0] <= order.get(module, len(order))]
    return max(earlier, key=lambda use: use[0])[1] if earlier else Span(analysis.source, 0, 0)
