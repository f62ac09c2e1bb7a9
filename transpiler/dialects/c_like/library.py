"""The parts of a library that the two languages share: printing, joining and wording."""

import re
from collections.abc import Callable
from dataclasses import replace

from transpiler.checker import typed
from transpiler.checker.builtins import BuiltinCall, Library
from transpiler.checker.coercion import require_value
from transpiler.checker.text import Parts, join_text
from transpiler.checker.types import BOOL, INT, STRING, VOID
from transpiler.diagnostics import Diagnostic
from transpiler.source import Span

PartsOf = Callable[[typed.Expression], Parts]
"""The printed form of a value that is neither a string nor an int."""

_ACTIONS = {
    "+": "add {} and {}",
    "-": "subtract {1} from {0}",
    "*": "multiply {} by {}",
    "/": "divide {} by {}",
    "%": "take the remainder of {} divided by {}",
    "^": "raise {} to the power of {}",
}


def cannot(operator: str, left: str, right: str) -> str:
    """The message for an operator that does not take operands of these types."""
    return "cannot " + _ACTIONS.get(operator, "compare {} with {}").format(left, right)


def new_library() -> Library:
    library = Library()
    library.define("<no result>(function)")(_no_result)
    return library


def _no_result(call: BuiltinCall) -> typed.Expression:
    code = "shim_returns.missing_return({0})"
    return typed.Apply(call.span, VOID, code, [call["function"]], never_returns=True)


def text_parts(value: typed.Expression, other_parts: PartsOf) -> Parts:
    require_value(value)
    match value:
        case typed.Constant(value=constant) if value.type in (STRING, BOOL):
            return [constant if isinstance(constant, str) else str(constant).lower()]
        case typed.Apply(code="str({0})", arguments=[number]):
            return text_parts(number, other_parts)
        case typed.Text(parts=parts):
            return parts
        case typed.Arithmetic(operator="+") if value.type is STRING:
            return text_parts(value.left, other_parts) + text_parts(value.right, other_parts)
    if value.type in (STRING, INT):
        return [typed.Placeholder(value.span, value)]
    return other_parts(value)


def joined(
    span: Span, left: typed.Expression, right: typed.Expression, other_parts: PartsOf
) -> typed.Expression:
    """`left + right` on strings, or else an f-string of their printed forms."""
    if all(each.type is STRING and not isinstance(each, typed.Text) for each in (left, right)):
        return typed.Arithmetic(span, STRING, "+", left, right)
    parts = text_parts(left, other_parts) + text_parts(right, other_parts)
    return join_text(span, list(map(_written_out, parts)))


def _written_out(part: str | typed.Placeholder) -> str | typed.Placeholder:
    match part:
        case typed.Placeholder(value=typed.Constant(value=int(number))):
            return str(number)
    return part


def print_call(span: Span, *texts: Parts) -> typed.Apply:
    arguments = [_printable(span, parts) for parts in texts]
    return typed.Apply(span, VOID, "print({rest})", arguments, is_impure=True)


def _printable(span: Span, parts: Parts) -> typed.Expression:
    match parts:
        case [typed.Placeholder(value=value)]:
            return value
    return join_text(span, parts)


def rewording(declaration: str) -> Callable[[Diagnostic], Diagnostic]:
    """Replaces the checker's remedies that are spelled in UL. `{}` stands for the name."""

    def reword(found: Diagnostic) -> Diagnostic:
        remedy = found.remedy or ""
        if remedy.startswith("declare it: `let "):
            return replace(found, remedy=f"declare it: `{declaration.format(found.span.text)}`")
        if remedy.startswith("overloads must differ"):
            return replace(found, remedy="overloads must differ in the types of their parameters")
        if found.code == "maybe-null":
            return replace(found, remedy=re.sub(r"`if ([^(].* != null)`$", r"`if (\1)`", remedy))
        return found

    return reword
