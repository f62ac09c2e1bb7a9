"""What the lowerings of all the languages but UL share."""

import re
from typing import ClassVar

from transpiler.diagnostics import Diagnostic
from transpiler.source import Span
from transpiler.syntax import slips, tree
from transpiler.syntax.errors import Failure
from transpiler.syntax.lowering import Lowering

# What a syntax error calls the rules that every grammar has.
EXPECTED = {
    "operand": "an expression",
    "type": "a type",
    "name": "a name",
    "equals": "`=`",
    "comma": "`,`",
    "open": "`(`",
    "close": "`)`",
    "open_brace": "`{`",
}
_UPDATE = re.compile(rf"({slips.NAME}) *(\+\+|--|[-+*/%]=) *")


class DialectLowering(Lowering):
    slips: ClassVar[tuple[slips.Slip, ...]]

    def explain(self, failure: Failure) -> Diagnostic:
        return slips.explain(failure, self.slips)


def builtin_call(span: Span, name: str, *arguments: tree.Expression) -> tree.Call:
    """A call of an entry of the language's library, which no name of the program can hide."""
    listed = [tree.Argument(each.span, each) for each in arguments]
    return tree.Call(span, tree.BuiltinName(span, name), listed)


def updating_operator(failure: Failure) -> Diagnostic | None:
    """`i++` and `i += 1`, which none of these languages has."""
    here = len(failure.before)
    for update in _UPDATE.finditer(failure.before + failure.after[:2]):
        if update.start(2) <= here <= update.end():
            name, operator = update.groups()
            span = failure.around(here - update.start(2), update.end(2) - here)
            remedy = f"write `{name} = {name} {operator[0]} {'…' if '=' in operator else 1}`"
            message = f"there is no `{operator}` operator"
            return Diagnostic("increment", message, span, remedy=remedy)
    return None
