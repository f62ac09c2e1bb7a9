"""The syntax that the dynamic languages have in common, and its errors."""

import re
from collections.abc import Mapping

from transpiler.diagnostics import Diagnostic, Label
from transpiler.dialects import lowering
from transpiler.syntax import slips, tree
from transpiler.syntax.errors import Failure, Refusal, unexpected
from transpiler.syntax.grammar import Match
from transpiler.syntax.lowering import Body, Separated, listed
from transpiler.syntax.precedence import Postfix

EXPECTED = lowering.EXPECTED | {"primary": "an expression", "]": "`]`", "in": "`in`"}
_LOGICAL_SIGNS = {"&&": "write `and`", "||": "write `or`", "!": "write `not`"}


class DynamicLowering(lowering.DialectLowering):
    def on_function(
        self, match: Match, name: tree.Name, names: Separated[tree.Name], body: Body
    ) -> tree.Function:
        return tree.Function(self.span(match), name, _parameters(listed(names)), None, body)

    def on_function_call(self, match: Match, name: tree.Name, call: Postfix) -> tree.Expression:
        return call.apply(name, self.span(match))

    def refuse_functions(self, body: Body, where: str) -> None:
        for place, each in enumerate(body):
            if isinstance(each, tree.Function):
                message = f"a function cannot be defined in {where}"
                remedy = "move it to the top level"
                self.report(Diagnostic("syntax", message, each.name.span, remedy=remedy))
                body[place] = tree.Invalid(each.span, [each.name.name])


def slips_of(remedies: Mapping[str, str]) -> tuple[slips.Slip, ...]:
    """The slips of a language with these remedies for the words and signs that it lacks."""
    foreign = _foreign_words({**_LOGICAL_SIGNS, **remedies})
    return slips.typographic_sign, slips.stray_else, lowering.updating_operator, foreign


def _foreign_words(remedies: Mapping[str, str]) -> slips.Slip:
    """Recognises other languages' words and signs at the failure, or in what leads up to it."""

    def slip(failure: Failure) -> Diagnostic | None:
        signs = [failure.before[-1:] + failure.found, failure.after[:2], failure.found]
        words = re.findall(r"(\w+)\s*$", failure.before) + re.findall(r"^\w+", failure.head)
        known = next((text for text in signs + words if text in remedies), None)
        return unexpected(failure, remedies[known]) if known else None

    return slip


def _parameters(names: list[tree.Name]) -> list[tree.Parameter]:
    seen: dict[str, tree.Name] = {}
    for name in names:
        if (first := seen.setdefault(name.name, name)) is not name:
            message = f"there is already a parameter `{name.name}`"
            labels = (Label(first.span, "first declared here"),)
            raise Refusal(Diagnostic("already-declared", message, name.span, labels))
    return [tree.Parameter(name.span, name) for name in names]
