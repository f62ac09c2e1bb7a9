"""Declaring names, and finding out what a name in an expression means."""

from dataclasses import replace
from itertools import islice

from transpiler.checker import typed
from transpiler.checker.annotations import find_unit_atom
from transpiler.checker.context import Checker, Refusal
from transpiler.checker.flow import path_of
from transpiler.checker.symbols import Function, Symbol, Variable
from transpiler.checker.types import Optional, Type, without_shape
from transpiler.checker.wording import did_you_mean
from transpiler.diagnostics import Label
from transpiler.source import Span
from transpiler.syntax import tree

_RECENT_NAMES = 200


def function_key(checker: Checker, name: str) -> str:
    """The key under which a scope holds the function `name`."""
    return f"{name}()" if checker.rules.has_separate_function_names else name


def declare(checker: Checker, symbol: Symbol) -> None:
    names = checker.scope.names
    key = function_key(checker, symbol.name) if isinstance(symbol, Function) else symbol.name
    checker.scope.upcoming.pop(key, None)
    checker.references[symbol.span] = symbol
    earlier = names.get(key)
    if earlier is None:
        names[key] = symbol
    elif (
        isinstance(earlier, Function)
        and isinstance(symbol, Function)
        and earlier.scope is symbol.scope
    ):
        earlier.overloads = [*(earlier.overloads or [earlier]), symbol]
    else:
        raise already_declared(symbol.name, symbol.span, earlier.span)


def already_declared(name: str, span: Span, earlier: Span) -> Refusal:
    if earlier.source is not span.source:
        message = f"`{name}` is also declared in {earlier.source.name}"
        return Refusal(
            "name-clash",
            message,
            span,
            Label(earlier, "declared here"),
            remedy="rename one of them",
        )
    earlier, span = sorted((earlier, span), key=lambda each: each.start)
    return Refusal(
        "already-declared",
        f"`{name}` is already declared in this block",
        span,
        Label(earlier, "first declared here"),
        remedy=f"choose another name, or assign to a variable with `{name} = …`",
    )


def undefined(checker: Checker, node: tree.Name) -> Refusal:
    name = node.name
    for scope in checker.scope.chain():
        if name in scope.upcoming:
            call = checker.frame.demands.get(scope.function)
            return used_too_early(name, scope.upcoming[name], call or node.span, bool(call))
    known = [key.removesuffix("()") for scope in checker.scope.chain() for key in scope.names]
    remedy = did_you_mean(name, [*known, *filter(str.isidentifier, checker.rules.library)])
    if checker.rules.has_unit_catalog and find_unit_atom(checker, name):
        before = node.span.source.text[max(0, node.span.start - 3) : node.span.start].strip()
        if before.endswith(("/", "*")):
            remedy = f"a unit has no spaces in it, as in `10 km/{name}`, unless it is in brackets"
        elif remedy is None or len(name) < 4:
            remedy = f"for the unit, put a number before it: `1 {name}`"
    ended = _in_an_ended_block(checker, name)
    if ended:
        remedy = "a variable ends with its block; declare it before the block"
    return Refusal("undefined-name", f"`{name}` is not defined", node.span, ended, remedy=remedy)


def _in_an_ended_block(checker: Checker, name: str) -> Label | None:
    """The most recent variable of this name, if it is among the last ones mentioned."""
    for symbol in islice(reversed(checker.references.values()), _RECENT_NAMES):
        if symbol.name == name and symbol.scope.closed_at <= checker.clock:
            if isinstance(symbol, Variable) and symbol.owner is checker.frame.function:
                return Label(symbol.span, "declared in a block that has ended")
    return None


def used_too_early(name: str, declaration: Span, use: Span, is_call: bool) -> Refusal:
    user = f"this function would use `{name}`" if is_call else f"`{name}` is used"
    return Refusal(
        "used-before-declaration",
        f"{user} before its declaration has run",
        use,
        Label(declaration, "declared here"),
        remedy="move the declaration up",
    )


def unassigned(variable: Variable, use: Span) -> Refusal:
    return Refusal(
        "unassigned",
        f"`{variable.name}` may have no value here",
        use,
        Label(variable.span, "declared without a value"),
        remedy="assign it on every path before it is read, or give it a value where it is declared",
    )


def read(checker: Checker, variable: Variable, span: Span) -> typed.Expression:
    frame = checker.frame
    if variable.is_late and frame.flow.is_reachable and variable not in frame.flow.assigned:
        if frame.function is None or variable.owner is frame.function:
            refusal = unassigned(variable, span)
            if checker.rules.proves_assignment:
                raise refusal
            checker.diagnostics.append(replace(refusal.diagnostic, severity="warning"))
        else:
            frame.function.needs.add(variable)
    type_ = variable.type if keeps_its_value(checker, variable) else without_shape(variable.type)
    return with_known_type(checker, typed.Read(span, type_, variable))


def keeps_its_value(checker: Checker, variable: Variable) -> bool:
    """Whether no `=` ever gives the variable another value, so that its shape stays known."""
    return variable.is_constant or not (
        checker.interactive or variable.is_late or variable.name in checker.rebound_names
    )


def with_known_type(checker: Checker, value: typed.Expression) -> typed.Expression:
    """`value`, with `T` for its type `T?` where a test has shown that it is not null."""
    type_: Type = value.type
    if isinstance(type_, Optional) and path_of(value) in checker.frame.flow.not_null:
        value.type = type_.inner
    return value
