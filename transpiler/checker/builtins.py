"""How the checker calls an entry of a library."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from transpiler.checker import typed
from transpiler.checker.arguments import bind
from transpiler.checker.coercion import adapt_function, coerce, require_not_optional
from transpiler.checker.context import Checker, Expectation, Refusal, checks, require_valid
from transpiler.checker.types import Signature, Type
from transpiler.checker.wording import describe, did_you_mean
from transpiler.source import Span
from transpiler.syntax import tree


@dataclass(frozen=True)
class Builtin:
    """One built-in, from which the checker, the manual and the editor tools all work.

    `signature` is a name, for a constant, or like `plot(x, ys..., title?)`: `?` marks an optional
    parameter, `...` any number of them, and `name=...` any number of named ones.
    """

    signature: str
    summary: str
    check: Callable[[BuiltinCall], typed.Expression]
    group: str = ""
    # Its arguments are checked on request, so that a lambda can be told what it takes.
    is_lazy: bool = False

    @property
    def name(self) -> str:
        return self.signature.partition("(")[0]

    @property
    def is_constant(self) -> bool:
        return "(" not in self.signature

    @cached_property
    def parameters(self) -> list[str]:
        listed = self.signature.partition("(")[2].removesuffix(")")
        return listed.split(", ") if listed else []


class Library(dict[str, Builtin]):
    def define(
        self, signature: str, summary: str = "", *, group: str = "", is_lazy: bool = False
    ) -> Callable[[Check], Check]:
        def register(check: Check) -> Check:
            entry = Builtin(signature, summary, check, group, is_lazy)
            self[entry.name] = entry
            return check

        return register


class BuiltinCall:
    """One use of a built-in, as its `check` function sees it."""

    def __init__(
        self,
        checker: Checker,
        builtin: Builtin,
        arguments: list[tree.Argument],
        span: Span,
        expected: Type | None,
    ) -> None:
        self.checker = checker
        self.name = builtin.name
        self.span = span
        self.expected = expected
        self.arguments = arguments
        bound = bind(builtin.name, builtin.parameters, arguments, span, builtin.signature)
        self.nodes = {name: argument.value for name, argument in bound.by_name.items()}
        self.rest_nodes = bound.rest
        self._values: dict[tree.Expression, typed.Expression] = {}
        if not builtin.is_lazy:
            self._values = {each.value: checker.expression(each.value) for each in arguments}
            require_valid(*self._values.values())

    def __contains__(self, name: str) -> bool:
        return name in self.nodes

    def __getitem__(self, name: str) -> typed.Expression:
        return self.check(self.nodes[name])

    @property
    def rest(self) -> list[typed.Expression]:
        return [self.check(argument.value) for argument in self.rest_nodes]

    def check(self, node: tree.Expression, expected: Type | None = None) -> typed.Expression:
        if node not in self._values:
            self._values[node] = self.checker.expression(node, expected)
        require_valid(self._values[node])
        return self._values[node]

    def fitted(self, name: str, type_: Type) -> typed.Expression:
        """The argument `name`, as a value of `type_`."""
        value = self.check(self.nodes[name], type_)
        return coerce(self.checker, value, type_, Expectation("argument"))

    def wrong(self, value: typed.Expression, wanted: str, remedy: str | None = None) -> Refusal:
        require_not_optional(value)
        message = f"`{self.name}` takes {wanted}, and this is {describe(value.type)}"
        return Refusal("argument-type", message, value.span, remedy=remedy)

    def python(
        self, code: str, type_: Type, *arguments: typed.Expression, pint: str | None = None
    ) -> typed.Apply:
        return typed.Apply(self.span, type_, code, list(arguments), pint)


Check = Callable[[BuiltinCall], typed.Expression]


def find_builtin(checker: Checker, node: tree.BuiltinName) -> Builtin:
    library = checker.rules.library
    if node.name not in library:
        remedy = did_you_mean(node.name, filter(str.isidentifier, library))
        raise Refusal(
            "undefined-name", f"no built-in is called `{node.name}`", node.span, remedy=remedy
        )
    return library[node.name]


def call_builtin(
    checker: Checker, name: tree.BuiltinName, node: tree.Call, expected: Type | None
) -> typed.Expression:
    builtin = find_builtin(checker, name)
    if builtin.is_constant:
        message = f"`{name.name}` is a constant, not a function"
        raise Refusal("not-callable", message, name.span, remedy="to multiply, write `*`")
    result = builtin.check(BuiltinCall(checker, builtin, node.arguments, node.span, expected))
    result.span = node.span
    return result


@checks(tree.BuiltinName)
def builtin_value(
    checker: Checker, node: tree.BuiltinName, expected: Type | None
) -> typed.Expression:
    builtin = find_builtin(checker, node)
    if builtin.is_constant:
        return builtin.check(BuiltinCall(checker, builtin, [], node.span, expected))
    if isinstance(expected, Signature):
        return adapt_function(checker, node, expected)
    raise Refusal(
        "type-needed",
        f"`{node.name}` is a built-in function, and nothing here says what it would take",
        node.span,
        remedy=f"call it, or wrap it: `fn(x) = {node.name}(x)`",
    )
