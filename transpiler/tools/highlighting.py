"""A Pygments lexer for UL. Like the grammar, it tells a unit from a variable by where it stands."""

import re
from collections.abc import Callable, Iterator
from typing import Any, ClassVar

from pygments import lexer
from pygments.lexer import RegexLexer, default, include, words
from pygments.token import (
    Comment,
    Keyword,
    Name,
    Number,
    Operator,
    Punctuation,
    String,
    Text,
    Whitespace,
    _TokenType,
)

# Its published type has no annotations.
bygroups: Callable[..., object] = lexer.bygroups

# Every style gives decorators a colour that differs from that of plain names.
UNIT = Name.Decorator.Unit
DECLARED_NAME = Name.Variable.Declared

OPERATOR_WORDS = ("and", "or", "not", "as", "mod", "div")
_STATEMENT_WORDS = ("if", "else", "while", "do", "for", "break", "continue", "return")
_DECLARATION_WORDS = ("let", "const", "fn")
_CONSTANTS = ("true", "false", "null")
_RESERVED = "|".join((*OPERATOR_WORDS, *_STATEMENT_WORDS, *_DECLARATION_WORDS, *_CONSTANTS))

_NAME = r"[^\W\d][\w₀-₉]*"
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_NUMBER = rf"(?:{_DIGITS}(?:\.(?!\.)(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][-+]?[0-9]+)?"
_UNIT_WORD = r"(?:(?:Δ?°|[^\W\d])\w*+|[℃℉])"
# Without brackets, a unit stops short of a keyword, a call, an index and a field.
_BARE_WORD = rf"(?!(?:{_RESERVED})\b){_UNIT_WORD}(?![(\[]|\.[^\W\d])"
_DECIMAL = r"[-+]?[0-9]+(?:\.[0-9]+)?"
_EXPONENT = rf"(?:\^|\*\*)(?:{_DECIMAL}|\( *{_DECIMAL}(?: */ *[0-9]+)? *\))|[⁻⁺][⁰¹²³⁴⁵⁶⁷⁸⁹]+"
# What may follow the opening bracket of a group; the end of the text is there for completion.
_BARE_GROUP = rf"\(++(?={_BARE_WORD}[^\s,)]*+(?:\)|$))"


def is_kind_of(token: _TokenType, kind: _TokenType) -> bool:
    return token[: len(kind)] == kind


def _called_name(_: RegexLexer, match: re.Match[str]) -> Iterator[tuple[int, _TokenType, str]]:
    # Pygments loads every installed lexer to guess a language, so this import waits.
    from transpiler.library.catalog import LIBRARY

    yield match.start(), Name.Builtin if match[0] in LIBRARY else Name, match[0]


class ULLexer(RegexLexer):
    """UL, a language with physical units in its types."""

    name = "UL"
    aliases = ["ul"]  # noqa: RUF012
    filenames = ["*.ul"]  # noqa: RUF012
    mimetypes = ["text/x-ul"]  # noqa: RUF012

    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [
            (r"\s+", Whitespace),
            include("comments"),
            include("declarations"),
            (words(_STATEMENT_WORDS, suffix=r"\b"), Keyword),
            (words(_CONSTANTS, suffix=r"\b"), Keyword.Constant),
            (r"as\b", Operator.Word, "type"),
            (words(OPERATOR_WORDS, suffix=r"\b"), Operator.Word),
            include("compound types"),
            (r"(?:int|float|bool|string|void|vector|matrix)\b", Keyword.Type),
            (rf"{_NAME}(?= *\()", _called_name),
            (_NAME, Name),
            (r"\.\.|\?:", Operator),
            (_NUMBER, Number, "after literal"),
            (rf"(\.)({_NAME})", bygroups(Punctuation, Name.Attribute)),
            (r'"', String, "string"),
            (r"->", Punctuation, "type"),
            (r":(?= *(?:\[|fn\b))", Punctuation, "type"),
            (r"[-+*/@%^<>=!&|?−]", Operator),
            (r"\]", Punctuation, "after literal"),
            (r"[(){}\[,;:.]", Punctuation),
            (r".", Text),
        ],
        "comments": [
            (r"(?://|#).*", Comment.Single),
            (r"/\*[\s\S]*?(?:\*/|\Z)", Comment.Multiline),
        ],
        "declarations": [
            (
                rf"(let|const)( +)({_NAME})",
                bygroups(Keyword.Declaration, Whitespace, DECLARED_NAME),
            ),
            (
                rf"(fn)( +)({_NAME})",
                bygroups(Keyword.Declaration, Whitespace, Name.Function),
                "after function name",
            ),
            (words(_DECLARATION_WORDS, suffix=r"\b"), Keyword.Declaration),
            (
                rf"(for)( +)({_NAME})(?:( +)(in\b))?",
                bygroups(Keyword, Whitespace, DECLARED_NAME, Whitespace, Keyword),
            ),
            # These four are ordinary names unless a word or a string follows.
            (
                rf"(unit)( +)(?!(?:{_RESERVED})\b)({_UNIT_WORD})",
                bygroups(Keyword.Declaration, Whitespace, UNIT.Declared),
            ),
            (rf"(struct)( +)({_NAME})", bygroups(Keyword.Declaration, Whitespace, Name.Class)),
            (
                rf"(use)( +)(?!(?:{_RESERVED})\b)({_NAME})",
                bygroups(Keyword.Namespace, Whitespace, Name.Namespace),
            ),
            (r'extern(?= +")', Keyword.Declaration),
        ],
        "after function name": [
            (r"( *)(<)", bygroups(Whitespace, Punctuation), ("#pop", "unit variables")),
            default("#pop"),
        ],
        "unit variables": [
            (_NAME, UNIT.Declared),
            (r" +", Whitespace),
            (r",", Punctuation),
            (r">", Punctuation, "#pop"),
            default("#pop"),
        ],
        # Units
        "after literal": [
            (
                r"( *)(:)( *)(\[)",
                bygroups(Whitespace, Punctuation, Whitespace, Punctuation),
                ("#pop", "bracketed unit"),
            ),
            (r"( +)(\[)", bygroups(Whitespace, Punctuation), ("#pop", "bracketed unit")),
            (rf"( *)({_BARE_WORD})", bygroups(Whitespace, UNIT), ("#pop", "bare unit")),
            (rf" +(?={_BARE_GROUP})", Whitespace, ("#pop", "bare unit", "bare factor")),
            default("#pop"),
        ],
        "bare unit": [
            (_EXPONENT, UNIT),
            (rf"[*/·⋅](?={_BARE_WORD}|{_BARE_GROUP})", UNIT, "bare factor"),
            default("#pop"),
        ],
        "bare factor": [
            (r"\(", UNIT, ("#pop", "end of group", "bare unit", "bare factor")),
            (_UNIT_WORD, UNIT, "#pop"),
            default("#pop"),
        ],
        "end of group": [(r"\)", UNIT, "#pop"), default("#pop")],
        "bracketed unit": [
            # A bracket that is not closed yet must not turn the next statement into a unit.
            (r",\s*|->\s*", Punctuation),
            (r" +", Whitespace),
            include("comments"),
            (rf"{_UNIT_WORD}|[-+*/·⋅^()%‰⁻⁺.0-9]", UNIT),
            (r"\[", Punctuation, "#push"),
            (r"\]", Punctuation, "#pop"),
            (r"\n(?=[^\[\]={}]{0,200}\])", Whitespace),
            default("#pop"),
        ],
        # Types
        "compound types": [
            (r"(vector|matrix)(\[)", bygroups(Keyword.Type, Punctuation), "bracketed unit"),
            (r"(list)(<)", bygroups(Keyword.Type, Punctuation), "types"),
        ],
        "type": [
            (r" +", Whitespace),
            (r"\[", Punctuation, ("#pop", "bracketed unit")),
            (r"(fn)( *)(\()", bygroups(Keyword, Whitespace, Punctuation), ("#pop", "types")),
            (r"\(", Punctuation, ("#pop", "types")),
            (rf"(?!(?:vector|matrix)\[|list<){_NAME}", Keyword.Type, "#pop"),
            default("#pop"),
        ],
        "types": [
            (r" +", Whitespace),
            include("compound types"),
            (r"fn\b", Keyword),
            (_NAME, Keyword.Type),
            (r"\[", Punctuation, "bracketed unit"),
            (r"->|[,?]", Punctuation),
            (r"\(", Punctuation, "#push"),
            (r"[)>]", Punctuation, "#pop"),
            default("#pop"),
        ],
        # Strings
        "string": [
            (r'[^"\\{\n]+', String),
            (r"\\.?|\{\{", String.Escape),
            (r"\{", String.Interpol, "field"),
            (r'"', String, "#pop"),
            default("#pop"),
        ],
        "field": [
            (r'(?::(?! *\[)[^"{}\[\]\n]*)?\}', String.Interpol, "#pop"),
            (r"\{", Punctuation, "#push"),
            (r"(?=\n)", Whitespace, "#pop"),
            (r"[^\S\n]+", Whitespace),
            include("root"),
        ],
    }
