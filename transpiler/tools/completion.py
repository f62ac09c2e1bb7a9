"""What could be typed at a place in a program. The editor and the REPL both ask here."""

import os
import re
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from pygments.token import Comment, Keyword, Name, String, _TokenType

from transpiler import pipeline
from transpiler.checker.annotations import FAULTY_ATOM
from transpiler.checker.symbols import Scope, Struct, Symbol, Variable
from transpiler.checker.types import UNKNOWN, Type
from transpiler.pipeline import Analysis
from transpiler.source import Source, Span
from transpiler.syntax import tree
from transpiler.syntax.brackets import CLOSER
from transpiler.tools.highlighting import DECLARED_NAME, OPERATOR_WORDS, UNIT, ULLexer, is_kind_of
from transpiler.tools.meanings import Meaning, Member, members_of, scope_at
from transpiler.units import catalog
from transpiler.units.table import pint_table

Analyser = Callable[[Source], Analysis]

# Stands in for a word that is not typed yet, so that the text around it parses.
_PLACEHOLDER = "x"
_WORD_BACKWARDS = re.compile(r"[\w°]*")
_NEW_NAMES = (DECLARED_NAME, Name.Function, Name.Class, UNIT.Declared)
_EVERYDAY_UNITS = (
    "m km cm mm µm nm in ft mi kg g mg lb s ms min h day K degC degF A mA V kV ohm N kN Pa kPa MPa "
    "bar psi J kJ kWh W kW MW Hz kHz rpm L mL mol deg rad percent"
)
_PREFIXES = "n µ u m c k M G T"
_TAKE_PREFIXES = "m g s A K mol N Pa J W Wh Hz V ohm Ω F H T C S L bar eV B bit"
_LONG_PREFIXES = "nano micro milli centi kilo mega giga tera"
_TAKE_LONG_PREFIXES = (
    "meter metre gram second ampere newton pascal joule watt hertz volt liter byte"
)


class Candidate(NamedTuple):
    """`meaning` is None for a keyword or a module."""

    text: str
    meaning: Meaning | None = None
    is_module: bool = False


class Completions(NamedTuple):
    """Candidates for the word that begins at `start`, the likeliest first."""

    start: int
    candidates: list[Candidate]


def complete(source: Source, offset: int, analyse: Analyser) -> Completions:
    """Units are those that begin as the word does; other candidates are left to filter."""
    start = _word_start(source.text, offset)
    typed = source.text[start:offset]
    if not typed and source.text[:offset][-1:].isdigit():
        return Completions(start, [])
    if not typed:
        source = _inserted(source, offset, _PLACEHOLDER)
    analysis = _with_closed_brackets(source, offset, analyse)
    place = _kind_of_place(analysis, start)
    unique: dict[str, Candidate] = {}
    for candidate in _candidates(analysis, place, start, typed):
        unique.setdefault(candidate.text, candidate)
    return Completions(start, list(unique.values()))


def _word_start(text: str, offset: int) -> int:
    line = text[text.rfind("\n", 0, offset) + 1 : offset]
    word = _WORD_BACKWARDS.match(line[::-1])
    assert word
    # In `5km` the word is `km`.
    return offset - len(word[0][::-1].lstrip("0123456789"))


def _inserted(source: Source, offset: int, text: str) -> Source:
    return Source(source.text[:offset] + text + source.text[offset:], source.name)


def _with_closed_brackets(source: Source, offset: int, analyse: Analyser) -> Analysis:
    """A function whose `}` is not typed yet would not parse, and its variables would be lost."""
    analysis = analyse(source)
    still_open = [
        each.span.text
        for each in analysis.diagnostics
        if each.code == "unclosed-bracket" and each.span.source is analysis.source
        if each.span.start < offset and each.span.text in CLOSER
    ]
    if not still_open:
        return analysis
    line_end = (source.text + "\n").index("\n", offset)
    closers = "".join(CLOSER[each] for each in reversed(still_open))
    return analyse(_inserted(source, line_end, closers))


def _kind_of_place(analysis: Analysis, start: int) -> _TokenType:
    """The token that the word at `start` would be."""
    before = analysis.source.text[:start]
    if analysis.dialect.name != "ul":
        return Name.Attribute if before.endswith(".") else Name
    last = deque(ULLexer().get_tokens_unprocessed(before + _PLACEHOLDER), maxlen=1)[0][1]
    is_annotation = re.search(r"(?:let|const|[(,{\n]) *\w+ *: *\Z", before[-200:])
    return Keyword.Type if last is Name and is_annotation else last


def _candidates(
    analysis: Analysis, place: _TokenType, start: int, typed: str
) -> Iterator[Candidate]:
    if any(is_kind_of(place, each) for each in (Comment, String, *_NEW_NAMES)):
        return
    scope, here = scope_at(analysis, start), Span(analysis.source, start, start)
    if place is UNIT:
        yield from _units(scope, typed)
        yield from (Candidate(word) for word in OPERATOR_WORDS if typed and word.startswith(typed))
    elif place is Name.Namespace:
        yield from _modules(analysis.source)
    elif place is Name.Attribute:
        yield from _members(analysis, scope, start - 1)
    elif place is Keyword.Type:
        yield from (each for each in _names(scope, here) if isinstance(each.meaning, Struct))
        yield from _types(analysis)
    else:
        yield from _names(scope, here)
        yield from _lambda_parameters(analysis, scope, start)
        yield from _builtins(analysis)
        yield from _types(analysis)
        yield from map(Candidate, keywords(analysis.dialect.name))
        if not analysis.dialect.rules.has_unit_catalog:
            yield from _declared_units(scope)


def _names(scope: Scope, place: Span) -> Iterator[Candidate]:
    for block in scope.chain():
        for symbol in block.names.values():
            # A function also sees the variables that are declared below it.
            is_hidden = block.function is scope.function and _comes_later(symbol, place)
            if symbol.name.isidentifier() and not is_hidden:
                yield Candidate(symbol.name, symbol)


def _comes_later(symbol: Symbol, place: Span) -> bool:
    if not isinstance(symbol, Variable) or symbol.span.source is not place.source:
        return False
    written = symbol.declaration
    whole = written.span if isinstance(written, tree.Let | tree.Invalid) else symbol.span
    return whole.end >= place.start


def _lambda_parameters(analysis: Analysis, scope: Scope, offset: int) -> Iterator[Candidate]:
    """In a call that still lacks arguments, as in `map(fn(x) = …`, the lambda is not checked."""
    for node in tree.walk(analysis.syntax):
        if isinstance(node, tree.Lambda) and node.span.start < offset <= node.span.end:
            for name in (each.name for each in node.parameters):
                yield Candidate(name.name, Variable(name.name, name.span, scope, is_parameter=True))


def _builtins(analysis: Analysis) -> Iterator[Candidate]:
    library = analysis.dialect.rules.library
    return (Candidate(name, entry) for name, entry in library.items() if name.isidentifier())


def _types(analysis: Analysis) -> Iterator[Candidate]:
    names = analysis.dialect.rules.type_names
    yield from (Candidate(name, type_) for name, type_ in names.items() if name.isidentifier())
    if analysis.dialect.name == "ul":
        yield Candidate("list")


@cache
def keywords(dialect: str) -> list[str]:
    """The words that a language's grammar matches as whole words."""
    grammar = (files("transpiler.dialects") / dialect / "grammar.peg").read_text(encoding="utf-8")
    rules = re.sub(r"(?m)^#.*", "", grammar)
    groups = re.findall(r"(?<![\\\w])([A-Za-z|]{2,})\)?(?:\\b| \+)", rules)
    return sorted({word for group in groups for word in group.split("|") if word})


def _modules(source: Source) -> Iterator[Candidate]:
    folder, own = os.path.split(source.name)
    try:
        entries = sorted(os.listdir(folder or "."))
    except (OSError, ValueError):
        return
    for entry in entries:
        stem, extension = os.path.splitext(entry)
        if extension == ".ul" and stem.isidentifier() and entry != own:
            yield Candidate(stem, is_module=True)


def _members(analysis: Analysis, scope: Scope, dot: int) -> Iterator[Candidate]:
    receiver = _receiver(analysis.source.text, dot)
    if receiver == "builtin" and not scope.find(receiver):
        yield from _builtins(analysis)
        return
    members = members_of(_type_of(receiver, analysis, scope))
    # A dynamic language has each member as an entry of its library, for values of any type.
    for name in analysis.dialect.rules.library:
        if name.startswith(".") and name[1:].isidentifier():
            members[name[1:]] = Member(name[1:], UNKNOWN)
    yield from (Candidate(name, meaning) for name, meaning in members.items())


def _receiver(text: str, dot: int) -> str:
    """The run of names, dots and brackets before the dot: `bodies[0].orbit`."""
    start, depth = dot, 0
    while start and (character := text[start - 1]) != "\n":
        depth += (character in ")]") - (character in "([")
        is_part = depth > 0 or character.isalnum() or character in "_.(["
        if depth < 0 or not is_part or text.endswith("..", 0, start):
            break
        start -= 1
    return text[start:dot]


def _type_of(receiver: str, analysis: Analysis, scope: Scope) -> Type:
    """The statement is seldom complete, so the receiver is checked on its own."""
    if isinstance(symbol := scope.find(receiver), Variable):
        return symbol.type
    alone = pipeline.analyse(
        Source(receiver, analysis.source.name),
        "ul",
        interactive=True,
        earlier=replace(analysis.program, scope=scope),
    )
    assert alone.program.checker
    match alone.syntax.body:
        case [tree.ExpressionStatement(value=value)]:
            return alone.program.checker.types.get(value.span, UNKNOWN)
    return UNKNOWN


def _declared_units(scope: Scope) -> Iterator[Candidate]:
    for block in scope.chain():
        yield from (Candidate(*each) for each in block.units.items() if each[1] is not FAULTY_ATOM)


def _units(scope: Scope, typed: str) -> Iterator[Candidate]:
    yield from (each for each in _declared_units(scope) if each.text.startswith(typed))
    for name in _unit_names() if typed else _EVERYDAY_UNITS.split():
        if name.lower().startswith(typed.lower()) and not catalog.trap(name):
            yield Candidate(name, catalog.find_atom(name))


@cache
def _unit_names() -> list[str]:
    """Pint's names, and the prefixed ones that people use, which are in no list of Pint's."""
    prefixed = [
        prefix + stem
        for prefixes, stems in ((_PREFIXES, _TAKE_PREFIXES), (_LONG_PREFIXES, _TAKE_LONG_PREFIXES))
        for prefix in prefixes.split()
        for stem in stems.split()
    ]
    others = sorted({"delta_K", *prefixed, *pint_table().names}, key=lambda name: (len(name), name))
    return _EVERYDAY_UNITS.split() + others
