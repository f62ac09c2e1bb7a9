"""Matching a call's arguments to parameters, by position and by name."""

from typing import NamedTuple

from transpiler.checker.context import Refusal
from transpiler.checker.wording import count, did_you_mean
from transpiler.diagnostics import Label
from transpiler.source import Span
from transpiler.syntax import tree


class Bound(NamedTuple):
    """`by_name` is in the order of the call, which is the order of evaluation."""

    by_name: dict[str, tree.Argument]
    rest: list[tree.Argument]


def bind(
    callee: str,
    parameters: list[str],
    arguments: list[tree.Argument],
    span: Span,
    definition: Span | str | None = None,
) -> Bound:
    """`parameters` are marked as in a `Builtin`. `definition` is shown with an error."""

    def refusal(message: str, place: Span, remedy: str | None = None) -> Refusal:
        if isinstance(definition, str):
            return Refusal("arguments", message, place, remedy=remedy or f"it is `{definition}`")
        label = definition and Label(definition, "defined here")
        return Refusal("arguments", message, place, label, remedy=remedy)

    open_at = next((i for i, each in enumerate(parameters) if each.endswith("...")), None)
    takes_any_name = any(each.endswith("=...") for each in parameters)
    known = [each.removesuffix("?") for each in parameters if not each.endswith("...")]
    positional = known[:open_at]
    bound, has_named = Bound({}, []), False
    for place, argument in enumerate(arguments):
        name = argument.name
        if name is None and has_named:
            raise refusal("an argument without a name follows a named one", argument.span)
        has_named = name is not None
        if name is None and place < len(positional):
            name = positional[place]
        if name in bound.by_name or (name and any(each.name == name for each in bound.rest)):
            raise refusal(f"`{name}` is given twice", argument.span)
        if name is not None and name in known:
            bound.by_name[name] = argument
        elif takes_any_name if name else open_at is not None and not takes_any_name:
            bound.rest.append(argument)
        elif name:
            message = f"`{callee}` has no parameter `{name}`"
            listed = ", ".join(f"`{each}`" for each in known) or "none"
            raise refusal(message, argument.span, did_you_mean(name, known) or f"it has {listed}")
        else:
            message = f"`{callee}` takes {count(len(positional), 'argument')}, not {len(arguments)}"
            raise refusal(message, argument.span)
    missing = [each for each in parameters if each in known and each not in bound.by_name]
    if missing:
        listed = ", ".join(f"`{each}`" for each in missing)
        raise refusal(f"this call of `{callee}` lacks {listed}", span)
    return bound
