"""Syntax errors that the dynamic languages have in common."""

import re
from collections.abc import Mapping

from transpiler.checker.names import already_declared
from transpiler.diagnostics import Diagnostic
from transpiler.syntax import tree
from transpiler.syntax.errors import Failure, Refusal, unexpected
from transpiler.syntax.slips import NAME, Slip

_STEP = re.compile(rf"({NAME}) *(?:(\+\+|--) *(?:[;)\n}}]|$)|([-+*/])=)")


def foreign_words(remedies: Mapping[str, str]) -> Slip:
    """Recognises other languages' words and signs, at the failure or just before it."""

    def slip(failure: Failure) -> Diagnostic | None:
        line = failure.before.rpartition("\n")[2]
        if step := _STEP.search(line + failure.after[:2]):
            name, operator = step[1], (step[2] or step[3])[0]
            return unexpected(
                failure, f"write `{name} = {name} {operator} {1 if step[2] else '…'}`"
            )
        word = re.search(r"(\w+) *(?:\(.*\) *)?$", line)
        for text in (
            line[-1:] + failure.found,
            failure.after[:2],
            failure.found,
            word[1] if word else "",
        ):
            if text in remedies:
                return unexpected(failure, remedies[text])
        return None

    return slip


def parameters_of(names: list[tree.Name]) -> list[tree.Parameter]:
    seen: dict[str, tree.Name] = {}
    for name in names:
        if (first := seen.setdefault(name.name, name)) is not name:
            raise Refusal(already_declared(name.name, name.span, first.span).diagnostic)
    return [tree.Parameter(name.span, name) for name in names]
