"""The shared machinery, driven by a small C-like language that is not UL."""

import pytest

from transpiler.source import Source
from transpiler.syntax import tree
from transpiler.syntax.dump import dump
from transpiler.syntax.grammar import Grammar
from transpiler.syntax.lowering import Lowering
from transpiler.syntax.precedence import Precedence
from transpiler.syntax.scanner import Lexicon, scan

GRAMMAR = r"""
statement  = while_loop / effect
while_loop = ~r"while\s*" expression block
block      = ~r"\s*\{" block_body "}"
effect     = expression _ ";"
expression = operand (infix operand)*
operand    = prefix* (number / name / plain_string) call*
call       = "(" (argument ("," _ argument)*)? ")"
argument   = _ expression
prefix     = "-"
infix      = ~r"\s*[-+^<]\s*"
number     = ~r"[0-9]+"
name       = ~r"[a-z]+"
plain_string = ~r"'[^']*'"
_          = ~r"\s*"
"""


@pytest.fixture
def parse(tmp_path):
    path = tmp_path / "grammar.peg"
    path.write_text(GRAMMAR)

    class Tiny(Lowering):
        grammar = Grammar(path, {"operand": "an expression", ";": "`;`"})
        lexicon = Lexicon(quotes="'")
        precedence = Precedence(("chain", "<"), ("left", "+ -"), ("right", "^"), ("prefix", "-"))

        def on_effect(self, match, value):
            return tree.ExpressionStatement(self.span(match), value)

    return lambda text: Tiny.parse(Source(text))


def test_tree_follows_the_table_and_is_dumped(parse):
    module, errors = parse("while a {\n  -2^f('{'); // why\n}")
    assert errors == []
    assert dump(module).splitlines() == [
        "Module @1:1",
        "  body:",
        "    While @1:1",
        "      condition: Name name='a' @1:7",
        "      body:",
        "        ExpressionStatement @2:3",
        "          value: Binary operator='^' @2:3",
        "            left: Unary operator='-' @2:3",
        "              operand: Number value=2 text='2' @2:4",
        "            right: Call @2:6",
        "              function: Name name='f' @2:6",
        "              arguments:",
        "                Argument @2:8",
        "                  value: Constant value='{' @2:8",
        "        Comment text='why' trailing=True @2:14",
    ]


def test_recovery_resumes_after_a_semicolon_or_on_the_next_line(parse):
    module, errors = parse("a + ; b;\nc\nd;")
    assert [(error.line, error.message) for error in errors] == [
        (1, "expected an expression, found `;`"),
        (2, "expected `;`, found the end of the line"),
    ]
    assert [type(s) for s in module.body] == [tree.Invalid, tree.ExpressionStatement] * 2


def test_scanned_text_keeps_every_offset():
    scanned = scan(Source('f(1,\n−2)\t/* a */ "−//" // b\n{\n}'), Lexicon())
    assert scanned.text == 'f(1, -2)         "−//"     \n{\n}\n'
    assert scanned.ends == {1: 8, 17: 22, 28: 31}
    assert [text for _, text in scanned.comments] == [" a ", " b"]
