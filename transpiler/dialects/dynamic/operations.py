"""Operators as library entries, whose mistakes refuse a program only if it must reach them."""

from collections.abc import Callable
from dataclasses import replace

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall, Check, Library
from transpiler.checker.context import Checker, Expectation, Refusal
from transpiler.checker.types import DYNAMIC, FLOAT, INT, Primitive, Type
from transpiler.diagnostics import Diagnostic
from transpiler.syntax import tree

# An int or a float. Whichever it is, it stays that, because the two print differently.
NUMBER = Primitive("number", "float")
NUMBERS = (INT, FLOAT, NUMBER)

# The entries that every dynamic language has, besides one for each operator.
CONDITION, ELEMENTS, STOP = "<condition>", "<elements>", "<stop>"


@tree.node
class Unavoidable(tree.Argument):
    """An argument of an operation that no run of the program can get past."""


def as_warning(mistake: Diagnostic) -> Diagnostic:
    message = f"this fails if it is reached: {mistake.message}"
    return replace(mistake, severity="warning", message=message)


def refuse_or_warn(call: BuiltinCall, refusal: Refusal) -> None:
    if any(isinstance(each, Unavoidable) for each in call.arguments):
        raise refusal
    call.checker.diagnostics.append(as_warning(refusal.diagnostic))


def _stop(call: BuiltinCall, message: typed.Expression, *operands: typed.Expression) -> typed.Apply:
    kept = [each for each in operands if not build.is_simple(each)]
    code = "shim_dynamic.stop_with({rest})"
    return typed.Apply(call.span, DYNAMIC, code, [message, *kept], is_impure=True)


class Operations(Library):
    """A library whose entries raise `Refusal` for a mistake, wherever in the program it is."""

    def __init__(self) -> None:
        super().__init__()
        self.define(f"{STOP}(message)")(lambda call: _stop(call, call["message"]))

    def operation(
        self, signature: str, summary: str = "", *, otherwise: Type = DYNAMIC
    ) -> Callable[[Check], Check]:
        """Programs call only entries with a `summary` by name. `otherwise` types a mistake."""

        def register(check: Check) -> Check:
            def guarded(call: BuiltinCall) -> typed.Expression:
                try:
                    return check(call)
                except Refusal as refusal:
                    refuse_or_warn(call, refusal)
                    message = build.constant(call.span, refusal.diagnostic.message)
                    operands = [call.check(each.value) for each in call.arguments]
                    return replace(_stop(call, message, *operands), type=otherwise)

            self.define(signature, summary)(guarded)
            return check

        return register

    def operators(self, spellings: str) -> Callable[[Check], Check]:
        """Infix operators, separated by spaces, whose operands are `a` and `b`."""

        def register(check: Check) -> Check:
            for spelling in spellings.split():
                self.operation(f"{spelling}(a, b)")(check)
            return check

        return register


def number_type(a: Type, b: Type) -> Type:
    """The type of a sum or a product of two numbers."""
    if FLOAT in (a, b):
        return FLOAT
    return INT if a == b == INT else NUMBER


def literal_number(value: typed.Expression) -> float | None:
    if isinstance(value, typed.Unary) and value.operator == "-":
        number = literal_number(value.operand)
        return None if number is None else -number
    if isinstance(value, typed.Constant) and isinstance(value.value, int | float):
        return value.value
    return None


def retyped(value: typed.Expression, type_: Type) -> typed.Expression:
    """The same Python, which is known here to serve as a `type_`."""
    return typed.Apply(value.span, type_, "{0}", [value], shares_arguments=True)


def logical(call: BuiltinCall, left: typed.Expression, right: typed.Expression) -> typed.Logical:
    is_run = isinstance(left, typed.Logical) and left.operator == call.name
    operands = (
        [*left.operands, right] if isinstance(left, typed.Logical) and is_run else [left, right]
    )
    return typed.Logical(call.span, left.type, "and" if call.name == "and" else "or", operands)


def keep_as_it_is(
    checker: Checker, value: typed.Expression, target: Type, why: Expectation
) -> typed.Expression:
    """Storing never converts: the place's type was widened to hold the value."""
    return value
