"""The pipeline, driven by the command line's options."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from transpiler import pipeline, report
from transpiler.cli.request import Request
from transpiler.diagnostics import CompileError, Diagnostic, has_errors
from transpiler.emit.context import Options
from transpiler.reading import decode_source, read_source
from transpiler.source import Source
from transpiler.source_files import UnreadableSource, read_bytes


class Outcome(NamedTuple):
    """All that compiling gives, as data that the cache can hold."""

    messages: str
    # None for a refused program.
    product: object
    # The content of each module by its path; None if it changed while it was compiled.
    modules: dict[str, bytes | None]


def compile_program(request: Request, name: str, data: bytes, colour: bool) -> Outcome:
    if request.dump_ast:
        return _dump(request, name, data, colour)
    analysis = _analyse(request, name, data)
    make = _runnable if request.command == "run" else _saved
    try:
        product = make(request, analysis)
    except CompileError as error:
        return Outcome(report.render_all(error.diagnostics, colour=colour), None, {})
    messages = report.render_all(analysis.diagnostics, colour=colour)
    if request.verbose:
        messages += report.render_notes(analysis.notes)
    modules = {each.name: _content(each, request.encoding) for each in analysis.modules}
    return Outcome(messages, product, modules)


def diagnose(request: Request, name: str, data: bytes) -> list[Diagnostic]:
    """Every finding, including nesting that only Python's own compiler refuses."""
    analysis = _analyse(request, name, data)
    if not has_errors(analysis.diagnostics):
        try:
            pipeline.to_code(analysis, Options(fast=True, as_text=False, importable=False))
        except CompileError as error:
            return analysis.diagnostics + error.diagnostics
    return analysis.diagnostics


def _analyse(request: Request, name: str, data: bytes) -> pipeline.Analysis:
    source, warnings = _decode(request, name, data)
    read = partial(read_source, encoding=request.encoding)
    analysis = pipeline.analyse(source, request.dialect, read=read)
    analysis.diagnostics = _graded(warnings + analysis.diagnostics, request)
    return analysis


def _decode(request: Request, name: str, data: bytes) -> tuple[Source, list[Diagnostic]]:
    return decode_source(data, name, request.encoding if request.code is None else None)


def _graded(found: list[Diagnostic], request: Request) -> list[Diagnostic]:
    return [replace(each, severity="error") for each in found] if request.strict else found


def _runnable(request: Request, analysis: pipeline.Analysis) -> object:
    from transpiler.tools.source_map import SourceMap

    options = Options(fast=not request.pint, as_text=False, importable=False, jit=request.jit)
    code, emitted = pipeline.to_code(analysis, options)
    return code, tuple(SourceMap.of(emitted))


def _saved(request: Request, analysis: pipeline.Analysis) -> str:
    options = Options(fast=request.fast or request.jit, jit=request.jit)
    text = pipeline.to_text(analysis, options)
    if request.standalone:
        from transpiler.tools.standalone import make_standalone

        text = make_standalone(text)
    return text


def _dump(request: Request, name: str, data: bytes, colour: bool) -> Outcome:
    from transpiler.syntax.dump import dump

    source, warnings = _decode(request, name, data)
    syntax, found = pipeline.parse(source, request.dialect)
    found = _graded(warnings + found, request)
    text = None if has_errors(found) else dump(syntax)
    return Outcome(report.render_all(found, colour=colour), text, {})


def _content(module: Source, encoding: str | None) -> bytes | None:
    try:
        data = read_bytes(module.name)
        return data if decode_source(data, module.name, encoding)[0].text == module.text else None
    except UnreadableSource:
        return None
