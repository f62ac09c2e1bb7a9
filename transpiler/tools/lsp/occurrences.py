"""Every name and unit in a file, with what it means. Errors leave gaps, and nothing worse."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from transpiler.checker import typed
from transpiler.checker.effects import all_nodes
from transpiler.checker.symbols import Function, Struct, Symbol
from transpiler.checker.types import UNKNOWN, Type
from transpiler.pipeline import Analysis
from transpiler.source import Source, Span
from transpiler.syntax import tree
from transpiler.tools.meanings import Meaning, Member, members_of, scope_at
from transpiler.units.algebra import Atom
from transpiler.units.catalog import find_atom

WORD = re.compile(r"(?:°|[^\W\d])\w*|[℃℉%‰]")


class Occurrence(NamedTuple):
    """`meaning` is a `Source` for the name of a module."""

    span: Span
    meaning: Meaning | Source


def find_occurrences(analysis: Analysis) -> list[Occurrence]:
    """In the order of the text."""
    found: dict[Span, Meaning | Source | None] = {}
    # A node comes before its children, and knows better what their names mean.
    for node in tree.walk(analysis.syntax):
        for span, meaning in _meanings(analysis, node):
            found.setdefault(span, meaning)
    found |= analysis.program.references
    # A lowering also makes up names, which have the span of whatever they stand for.
    occurrences = [
        Occurrence(span, meaning)
        for span, meaning in found.items()
        if meaning is not None and span.source is analysis.source and WORD.fullmatch(span.text)
    ]
    return sorted(occurrences, key=lambda each: each.span.start)


def _meanings(
    analysis: Analysis, node: tree.Node
) -> Iterator[tuple[Span, Meaning | Source | None]]:
    checker, rules = analysis.program.checker, analysis.dialect.rules
    assert checker
    match node:
        case tree.Name():
            yield node.span, rules.library.get(node.name)
        case tree.BuiltinName() if node.name.startswith("."):
            yield from _dynamic_member(node, checker.types.get(node.span, UNKNOWN))
        case tree.BuiltinName():
            skipped = len(node.span.text) - len(node.span.text.removeprefix("builtin."))
            yield node.span._replace(start=node.span.start + skipped), rules.library.get(node.name)
        case tree.Field(value=value, name=name):
            yield name.span, members_of(checker.types.get(value.span, UNKNOWN)).get(name.name)
        case tree.NamedType():
            yield node.span, rules.type_names.get(node.name)
        case tree.UnitFactor():
            yield node.span, checker.atoms.get(node.span)
        case tree.UnitDeclaration(name=name) if node in checker.scopes:
            yield name.span, checker.scopes[node].units.get(name.name) or find_atom(name.name)
        case tree.Function(name=name):
            function = analysis.program.references.get(name.span)
            scope = function.inner_scope if isinstance(function, Function) else None
            for each in node.unit_variables:
                yield each.span, scope.units.get(each.name) if scope else None
        case tree.Use(name=name):
            yield name.span, module_named(analysis, name.name)
        case tree.Call():
            yield from _named_arguments(analysis, node)


def _dynamic_member(node: tree.BuiltinName, type_: Type) -> Iterator[tuple[Span, Member]]:
    """A dynamic language lowers `a.size` to its built-in `.size`, with the span of the whole."""
    if written := re.search(r"\.\s*(\w+)(\s*\(\s*\))?\Z", node.span.text):
        start, end = (node.span.start + each for each in written.span(1))
        yield Span(node.span.source, start, end), Member(written[1], type_, written[2] and "")


def _named_arguments(analysis: Analysis, call: tree.Call) -> Iterator[tuple[Span, Symbol]]:
    callee = analysis.program.references.get(call.function.span)
    parameters = callee.fields if isinstance(callee, Struct) else {}
    if isinstance(callee, Function):
        parameters = {each.name: each for each in callee.parameters}
    for argument in call.arguments:
        if argument.name in parameters:
            end = argument.span.start + len(argument.name)
            yield argument.span._replace(end=end), parameters[argument.name]


def module_named(analysis: Analysis, name: str) -> Source | None:
    ending = re.compile(rf"(?:^|[\\/]){re.escape(name)}\.ul$")
    return next((each for each in analysis.modules if ending.search(each.name)), None)


def occurrence_at(analysis: Analysis, known: list[Occurrence], offset: int) -> Occurrence | None:
    """The one under the cursor. In a statement that did not parse, it is looked up by name."""
    for occurrence in known:
        if occurrence.span.start <= offset < occurrence.span.end:
            return occurrence
    source = analysis.source
    words = WORD.finditer(source.text, source.text.rfind("\n", 0, offset) + 1)
    word = next((each for each in words if each.end() > offset), None)
    if word is None or word.start() > offset or not _is_in_faulty_statement(analysis, offset):
        return None
    meaning: Meaning | None = scope_at(analysis, offset).find(word[0])
    meaning = meaning or analysis.dialect.rules.library.get(word[0])
    if re.search(r"(?<![^\W\d])\d+ *\Z", source.text[max(0, word.start() - 40) : word.start()]):
        meaning = find_atom(word[0])
    return Occurrence(Span(source, *word.span()), meaning) if meaning else None


def _is_in_faulty_statement(analysis: Analysis, offset: int) -> bool:
    return any(
        isinstance(node, tree.Invalid) and node.span.start <= offset < node.span.end
        for node in tree.walk(analysis.syntax)
    )


def declaration_of(analysis: Analysis, meaning: Meaning | Source) -> Span | None:
    match meaning:
        case Source():
            return Span(meaning, 0, 0)
        case Symbol():
            return meaning.span
        case Atom():
            return _declaration_of_unit(analysis, meaning)
    return None


def _declaration_of_unit(analysis: Analysis, atom: Atom) -> Span | None:
    program = analysis.program
    for function in program.functions:
        if atom in function.unit_variables and isinstance(function.declaration, tree.Function):
            written = function.declaration.unit_variables
            return next((each.span for each in written if each.name == atom.name), None)
    nodes = all_nodes(program)
    declared = {node.atom: node.span for node in nodes if isinstance(node, typed.DefineUnit)}
    # A prefixed or plural form is defined as a multiple of the unit that was declared.
    stem = atom.definition[1].atom if atom.definition else None
    return declared.get(atom) or (declared.get(stem) if stem else None)
