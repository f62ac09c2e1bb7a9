"""The UL front end: text to syntax tree. Statements are lowered here."""

import re
import unicodedata
from pathlib import Path

from transpiler.diagnostics import Diagnostic
from transpiler.dialects.ul import slips
from transpiler.dialects.ul.expressions import ExpressionLowering
from transpiler.dialects.ul.units import unit_spelling
from transpiler.source import Source
from transpiler.syntax import tree
from transpiler.syntax.errors import Failure, Refusal
from transpiler.syntax.grammar import Grammar, Match
from transpiler.syntax.lowering import Body, Separated, listed
from transpiler.syntax.scanner import Lexicon
from transpiler.syntax.slips import NAME

_EXPECTED = {
    "operand": "an expression",
    "type": "a type",
    "unit_factor": "a unit",
    "bracketed_unit": "a unit in brackets",
    "name": "a name",
    "colon": "`:`",
    "equals": "`=`",
    "comma": "`,`",
    "field_end": "`,`",
    "parameters": "`(`",
    "open_brace": "`{`",
    ")": "`)`",
    "]": "`]`",
    "}": "`}`",
    ">": "`>`",
    "in": "`in`",
    "fn": "`fn`",
    "while": "`while`",
    "else": "`else`",
    "end": "the end of the statement",
    "end_of_text": "the end of the expression",
}

# Declarations as other languages write them count too: `var x`, `def f`, `float x = 1`, `x := 1`.
_DECLARATION = re.compile(
    rf"(?:let +mut|(?:let|const)(?: +\w+(?= +\w+ *=))?|fn|unit|struct|extern\b[^(]*?\bfn|var|val"
    rf"|def|func?|function|class|int|float|double|bool|string) +({NAME})|({NAME}) *:"
)
_HEAD_OF_BLOCK = re.compile(r"(?:fn|if|else|elif|while|for|do|def|func?|function)\b")


def parse(source: Source) -> tuple[tree.Module, list[Diagnostic]]:
    """The tree of a program, and its syntax errors."""
    return _Lowering.parse(source)


def parse_expression(source: Source) -> tuple[tree.Expression | None, list[Diagnostic]]:
    """The tree of a single expression, or None and the reasons."""
    return _Lowering.parse_rule(source, "lone_expression")


class _Lowering(ExpressionLowering):
    grammar = Grammar(Path(__file__).with_name("grammar.peg"), _EXPECTED)
    lexicon = Lexicon(line_comments=("//", "#"), interpolation=True)

    def explain(self, failure: Failure) -> Diagnostic:
        return slips.explain(failure)

    def declared_names(self, statement: str) -> list[str]:
        declaration = _DECLARATION.match(statement)
        if declaration is None:
            return []
        name = unicodedata.normalize("NFKC", declaration[1] or declaration[2])
        return [unit_spelling(name) if statement.startswith("unit ") else name]

    def has_statement_blocks(self, statement: str) -> bool:
        return bool(_HEAD_OF_BLOCK.match(statement))

    def on_declaration(
        self,
        match: Match,
        name: tree.Name,
        annotation: tree.TypeExpression | None,
        value: tree.Expression | None,
    ) -> tree.Let:
        is_constant = self.text.startswith("const", match.start)
        return tree.Let(self.span(match), name, annotation, value, is_constant)

    def on_assign(self, match: Match) -> str:
        return match.text.strip().removesuffix("=")

    def on_simple_statement(
        self, match: Match, left: tree.Expression, assignment: tuple[str, tree.Expression] | None
    ) -> tree.Statement:
        if assignment is None:
            return tree.ExpressionStatement(self.span(match), left)
        if not isinstance(left, tree.Name | tree.Index | tree.Field):
            message = "only a variable, an element or a field can be assigned"
            remedy = None if assignment[0] else "to compare, write `==`"
            raise Refusal(Diagnostic("assignment-target", message, left.span, remedy=remedy))
        return tree.Assign(self.span(match), left, assignment[1], assignment[0] or None)

    def on_function(
        self,
        match: Match,
        name: tree.Name,
        unit_variables: Separated[tree.Name],
        parameters: Separated[tree.Parameter],
        result: tree.TypeExpression | None,
        body: Body,
    ) -> tree.Function:
        units = [_unit_name(variable) for variable in listed(unit_variables)]
        return tree.Function(self.span(match), name, listed(parameters), result, body, units)

    def on_extern(
        self,
        match: Match,
        module: tree.Constant,
        name: tree.Name,
        parameters: Separated[tree.Parameter],
        result: tree.TypeExpression | None,
    ) -> tree.Extern:
        return tree.Extern(self.span(match), str(module.value), name, listed(parameters), result)

    def on_unit_declaration(
        self, match: Match, name: tree.Name, meaning: tree.UnitExpression | tree.Expression | None
    ) -> tree.UnitDeclaration:
        if isinstance(meaning, tree.UnitExpression):
            return tree.UnitDeclaration(self.span(match), _unit_name(name), alias=meaning)
        return tree.UnitDeclaration(self.span(match), _unit_name(name), value=meaning)

    on_field = ExpressionLowering.on_parameter

    def on_struct(
        self, match: Match, name: tree.Name, fields: Separated[tree.Parameter]
    ) -> tree.Struct:
        members: list[tree.Parameter | tree.Comment] = []
        offset, previous = name.span.end, None
        for field in listed(fields):
            members += [*self.comments.claim(offset, field.span.end, previous), field]
            offset = previous = field.span.end
        members += self.comments.claim(offset, match.end, previous)
        return tree.Struct(self.span(match), name, members)

    def on_use(self, match: Match, name: tree.Name) -> tree.Use:
        return tree.Use(self.span(match), name)


def _unit_name(name: tree.Name) -> tree.Name:
    return tree.Name(name.span, unit_spelling(name.name))
