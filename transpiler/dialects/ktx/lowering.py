"""The ktx front end: text to syntax tree."""

import re
from pathlib import Path
from typing import ClassVar

from transpiler.checker.wording import did_you_mean
from transpiler.diagnostics import Diagnostic
from transpiler.dialects.c_like.lowering import CLikeLowering
from transpiler.dialects.c_like.slips import slips_of
from transpiler.dialects.ktx.values import TYPES
from transpiler.dialects.lowering import EXPECTED, builtin_call
from transpiler.source import Source, Span
from transpiler.syntax import literals, tree
from transpiler.syntax.errors import Refusal
from transpiler.syntax.grammar import Grammar, Match
from transpiler.syntax.lowering import Body, Separated, listed
from transpiler.syntax.precedence import Item, Postfix, Precedence
from transpiler.syntax.slips import NAME

_KEYWORDS = "as bool const double else false fun if int null return string true var while"
_REMEDIES = [
    (r"^(?:var|const|val) +\w+ *$", r"[=:]|$", "a type comes first, as in `var int count = 0`"),
    (r"^val +\w+\?? +$", r"\w", "write `const` for `val`"),
    (r"^fun\b.*[(,] *\w+ *$", r"[,):]", "a type comes first, as in `fun twice(int n)`"),
    (r"^fun\b.*\) *$", r"[:\w]", "write `->` before the type of the result"),
    (r"^\w+ +\w+$", r"\(", "a function is written `fun name(int n) -> int { … }`"),
    (r"", r"\^|(?<=\*)\*", "there is no power operator; multiply instead"),
    (r"[^\s=] +$", r"(?:var|const|return)\b", "start each statement on a line of its own"),
]
_DECLARATION = re.compile(
    rf"(?:(?:var|const|val|let) +)?(?:\w+ *\? *|\w+ +)?({NAME}) *(?:[=:(]|$)", re.MULTILINE
)
_HEAD_OF_BLOCK = re.compile(r"(?:fun|if|else|while|for|do)\b")
_STARTS_DECLARATION = re.compile(r"(?!(?:if|else|while|return)\b)\w+(?: *\? *| +)\w")


def parse(source: Source) -> tuple[tree.Module, list[Diagnostic]]:
    """The tree of a program, and its syntax errors."""
    return _Lowering.parse(source)


class _Lowering(CLikeLowering):
    grammar = Grammar(
        Path(__file__).with_name("grammar.peg"), EXPECTED | {"end": "the end of the statement"}
    )
    slips = slips_of(_KEYWORDS.split(), _REMEDIES)
    escapes: ClassVar = literals.ESCAPES | {"r": "\r", "b": "\b", "'": "'", "$": "$"}
    precedence = Precedence(
        ("left", "||"),
        ("left", "&&"),
        ("left", "== !="),
        ("left", "< <= > >="),
        ("right", "?:"),
        ("left", "+ -"),
        ("left", "* / %"),
        ("postfix", "as"),
        ("prefix", "- !"),
        names={"||": "or", "&&": "and", "!": "not"},
    )

    def declared_names(self, statement: str) -> list[str]:
        declaration = _STARTS_DECLARATION.match(statement) and _DECLARATION.match(statement)
        return [declaration[1]] if declaration else []

    def has_statement_blocks(self, statement: str) -> bool:
        return bool(_HEAD_OF_BLOCK.match(statement))

    def on_type(self, match: Match) -> tree.TypeExpression:
        text = match.text.rstrip()
        name = text.rstrip("? ")
        span = Span(self.source, match.start, match.start + len(name))
        if name in ("val", "let"):
            message = f"`{name}` is not a keyword of ktx"
            remedy = "write `var` or `const` and then a type, as in `var int count = 0`"
            raise Refusal(Diagnostic("foreign-keyword", message, span, remedy=remedy))
        if name not in TYPES:
            known = "`int`, `double`, `string` and `bool`"
            remedy = did_you_mean(name, TYPES) or f"the types are {known}"
            raise Refusal(Diagnostic("unknown-type", f"unknown type `{name}`", span, remedy=remedy))
        named = tree.NamedType(span, name)
        if name == text:
            return named
        return tree.OptionalType(Span(self.source, match.start, match.start + len(text)), named)

    def on_declaration(
        self,
        match: Match,
        type_: tree.TypeExpression,
        name: tree.Name,
        value: tree.Expression | None,
    ) -> tree.Let:
        if value is None and not isinstance(type_, tree.OptionalType):
            message = f"`{name.name}` needs a value, because it cannot be null"
            remedy = f"add `= …`, or make the type nullable: `{type_.span.text}?`"
            raise Refusal(Diagnostic("unassigned", message, name.span, remedy=remedy))
        is_constant = bool(re.match(r"const\b", match.text))
        value = value or tree.Constant(name.span, None)
        return tree.Let(self.span(match), name, type_, value, is_constant)

    def on_effect(self, match: Match, value: tree.Expression) -> tree.Statement:
        if isinstance(value, tree.Name) and value.name in ("break", "continue"):
            remedy = "change the loop's condition, or `return` from a function"
            message = f"ktx has no `{value.name}`"
            raise Refusal(Diagnostic("foreign-keyword", message, value.span, remedy=remedy))
        return super().on_effect(match, value)

    def on_function(
        self,
        match: Match,
        name: tree.Name,
        parameters: Separated[tree.Parameter],
        result: tree.TypeExpression | None,
        body: Body,
    ) -> tree.Function:
        if result and result.span.text != "void":
            body = self.guarded(match, name, body)
        result = result or tree.NamedType(name.span, "void")
        return tree.Function(self.span(match), name, listed(parameters), result, body)

    def on_builtin(self, match: Match, name: tree.Name) -> tree.BuiltinName:
        return tree.BuiltinName(self.span(match), name.name)

    def on_operand(  # type: ignore[override]
        self, match: Match, prefixes: list[Item], value: tree.Expression, call: Item | None
    ) -> list[Item]:
        return super().on_operand(match, prefixes, value, [call] if call else [])

    def on_cast(self, match: Match, type_: tree.TypeExpression) -> Postfix:
        def cast(value: tree.Expression, span: Span) -> tree.Expression:
            return builtin_call(span, "<as>", tree.Cast(span, value, type_))

        return Postfix(cast, type_.span.end, "as")
