"""Syntax errors that the dynamic languages have in common."""

import re
from collections.abc import Mapping

from transpiler.diagnostics import Diagnostic, Label
from transpiler.syntax import tree
from transpiler.syntax.errors import Failure, Refusal, unexpected
from transpiler.syntax.slips import NAME, Slip

_STEP = re.compile(rf"({NAME}) *(?:(\+\+|--) *$|([-+*/])$)")


def compound_assignment(failure: Failure) -> Diagnostic | None:
    step = _STEP.search(failure.before)
    if step is None:
        return None
    name, written = step[1], step[2] or step[3] + failure.found
    if written not in ("++", "--", "+=", "-=", "*=", "/="):
        return None
    back = len(failure.before) - step.start(2 if step[2] else 3)
    remedy = f"write `{name} = {name} {written[0]} {'…' if written[1] == '=' else 1}`"
    span = failure.around(back, 2 - back)
    return Diagnostic("increment", f"there is no `{written}` operator", span, remedy=remedy)


def foreign_words(remedies: Mapping[str, str]) -> Slip:
    """Recognises other languages' words and signs at the failure, or in what leads up to it."""

    def slip(failure: Failure) -> Diagnostic | None:
        signs = [failure.before[-1:] + failure.found, failure.after[:2], failure.found]
        words = re.findall(r"(\w+)\s*$", failure.before) + re.findall(r"^\w+", failure.head)
        known = next((text for text in signs + words if text in remedies), None)
        return unexpected(failure, remedies[known]) if known else None

    return slip


def parameters_of(names: list[tree.Name]) -> list[tree.Parameter]:
    seen: dict[str, tree.Name] = {}
    for name in names:
        if (first := seen.setdefault(name.name, name)) is not name:
            message = f"there is already a parameter `{name.name}`"
            labels = (Label(first.span, "first declared here"),)
            raise Refusal(Diagnostic("already-declared", message, name.span, labels))
    return [tree.Parameter(name.span, name) for name in names]
