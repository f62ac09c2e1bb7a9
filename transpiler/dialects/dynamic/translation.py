"""From a dynamic program as it is written to a tree that the checker reads as any other.

Operators become calls of the language's library, and each name is tied to its declaration. A name
or a call that cannot work becomes a run-time error, and refuses the program if it must be reached.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

from transpiler.checker.arguments import bind
from transpiler.checker.builtins import Builtin
from transpiler.checker.context import Refusal
from transpiler.checker.wording import did_you_mean
from transpiler.diagnostics import Diagnostic, Label
from transpiler.dialects.dynamic.operations import (
    CONDITION,
    ELEMENTS,
    STOP,
    Unavoidable,
    as_warning,
)
from transpiler.dialects.dynamic.reach import unavoidable_calls
from transpiler.dialects.dynamic.versions import Functions
from transpiler.dialects.lowering import builtin_call
from transpiler.source import Span
from transpiler.syntax import tree

Body = list[tree.Statement]


@dataclass
class Scope:
    names: set[str] = field(default_factory=set)
    # The block's translated statements so far. None for parameters and loop variables.
    body: Body | None = None
    # Those of `names` that a run may skip making, in a block that runs again and again.
    doubtful: set[str] = field(default_factory=set)


class Translation:
    """A language extends `statement` and `expression` with its own nodes."""

    def __init__(self, library: Mapping[str, Builtin], module: tree.Module) -> None:
        self.builtins = {name: entry for name, entry in library.items() if entry.summary}
        self.module = module
        self.scopes = [Scope(body=[])]
        self.functions = Functions(self.scopes[0].names)
        self.is_in_function = False
        self._mistakes: dict[tree.Call, Diagnostic] = {}
        # What statements with syntax errors may have declared.
        self._faulty_names = {
            name
            for node in tree.walk(module)
            if isinstance(node, tree.Invalid)
            for name in node.declares
        }

    def run(self, syntax_errors: list[Diagnostic]) -> tuple[tree.Module, list[Diagnostic]]:
        written = self._fill(self.scopes[0], self.module.body)
        for each in written:
            if isinstance(each, tree.Function) and not self.functions.versions[each]:
                self.version(each)
        body: Body = []
        for each in written:
            body += self.functions.versions[each] if isinstance(each, tree.Function) else [each]
        return tree.Module(self.module.span, body), syntax_errors + self._judge(body)

    def _judge(self, body: Body) -> list[Diagnostic]:
        """Mark what must be reached, and make each mistake an error or a warning by that."""
        reached = unavoidable_calls(body)
        for call, function in reached.items():
            # Inside a function with parameters, types are the callers' doing.
            if not (function and function.parameters):
                call.arguments = [Unavoidable(a.span, a.value, a.name) for a in call.arguments]
        errors = {d.span: d for call, d in self._mistakes.items() if call in reached}
        warnings = {d.span: as_warning(d) for d in self._mistakes.values()}
        return list((warnings | errors).values())

    def mistake(
        self, code: str, message: str, span: Span, *labels: Label, remedy: str | None = None
    ) -> tree.Call:
        return self._stop(Diagnostic(code, message, span, labels, remedy))

    def _stop(self, diagnostic: Diagnostic) -> tree.Call:
        call = builtin_call(
            diagnostic.span, STOP, tree.Constant(diagnostic.span, diagnostic.message)
        )
        self._mistakes[call] = diagnostic
        return call

    # Scopes

    @contextmanager
    def scope(self, scope: Scope) -> Iterator[Scope]:
        self.scopes.append(scope)
        yield scope
        self.scopes.pop()

    def exists(self, name: str) -> bool:
        return any(name in scope.names for scope in self.scopes)

    def block(self, body: Body) -> Body:
        with self.scope(Scope(body=[])) as scope:
            return self._fill(scope, body)

    def _fill(self, scope: Scope, body: Body) -> Body:
        assert scope.body is not None
        for statement in body:
            translated = self.own_statement(statement)
            scope.body += translated
        return scope.body

    # Statements

    def own_statement(self, node: tree.Statement) -> Body:
        """A statement that stands directly in a block."""
        return self.statement(node)

    def body(self, body: Body) -> Body:
        """What a branch or a loop runs."""
        return self.block(body)

    def statement(self, node: tree.Statement) -> Body:
        span = node.span
        match node:
            case tree.Function():
                self.functions.define(node)
            case tree.ExpressionStatement(value=value):
                return [tree.ExpressionStatement(span, self.expression(value))]
            case tree.Return(value=value):
                return [tree.Return(span, value and self.expression(value))]
            case tree.Block(body=body):
                return [tree.Block(span, self.block(body))]
            case tree.If(branches=branches, otherwise=otherwise):
                branches = [
                    tree.Branch(each.span, self._condition(each.condition), self.body(each.body))
                    for each in branches
                ]
                return [tree.If(span, branches, otherwise and self.body(otherwise))]
            case tree.While(condition=condition, body=body):
                return [tree.While(span, self._condition(condition), self.body(body))]
            case tree.DoWhile(body=body, condition=condition):
                return [tree.DoWhile(span, self.body(body), self._condition(condition))]
            case tree.For(variable=variable, iterable=iterable, body=body):
                elements = builtin_call(iterable.span, ELEMENTS, self.expression(iterable))
                with self.scope(Scope({variable.name})):
                    return [tree.For(span, variable, elements, self.body(body))]
        return [node]

    def _condition(self, node: tree.Expression) -> tree.Expression:
        return builtin_call(node.span, CONDITION, self.expression(node))

    # Expressions

    def expression(self, node: tree.Expression) -> tree.Expression:
        match node:
            case tree.Name(name=name) if not self.exists(name):
                return self.undefined(node)
            case tree.Unary(operator=operator, operand=operand):
                return self.operation(node.span, f"prefix {operator}", operand)
            case tree.Binary(operator=operator, left=left, right=right):
                return self.operation(node.span, operator, left, right)
            case tree.Call(function=tree.Name() as name):
                return self._call(node, name)
        return node

    def operation(self, span: Span, name: str, *operands: tree.Expression) -> tree.Call:
        return builtin_call(span, name, *[self.expression(each) for each in operands])

    def undefined(self, node: tree.Name, remedy: str | None = None) -> tree.Expression:
        """What stands for a variable that does not exist here."""
        name = node.name
        if name in self._faulty_names:
            return builtin_call(node.span, STOP, tree.Constant(node.span, ""))
        if name in self.functions.current or name in self.builtins:
            message = f"`{name}` is a function, not a variable"
            return self.mistake("undefined-name", message, node.span)
        message = f"`{name}` is not defined"
        if (other := self._declarations.get(name)) and other.start != node.span.start:
            label = Label(other, "this one exists from here to the end of its block")
            return self.mistake("undefined-name", message, node.span, label, remedy=remedy)
        remedy = did_you_mean(name, (n for scope in self.scopes for n in scope.names)) or remedy
        return self.mistake("undefined-name", message, node.span, remedy=remedy)

    @cached_property
    def _declarations(self) -> dict[str, Span]:
        """The first place where each name may become a variable."""
        found: dict[str, Span] = {}
        for node in sorted(tree.walk(self.module), key=lambda each: each.span.start):
            match node:
                case (
                    tree.Let(name=name)
                    | tree.For(variable=name)
                    | tree.Binary(operator="=", left=tree.Name() as name)
                ):
                    found.setdefault(name.name, name.span)
        return found

    def _call(self, node: tree.Call, callee: tree.Name) -> tree.Expression:
        name, definition = callee.name, self.functions.current.get(callee.name)
        if name in self._faulty_names:
            return self.undefined(callee)
        if definition is None and name not in self.builtins:
            return self._unknown_function(callee)
        try:
            if definition:
                parameters = [each.name.name for each in definition.parameters]
                bind(name, parameters, node.arguments, node.span, definition.name.span)
            else:
                entry = self.builtins[name]
                bind(name, entry.parameters, node.arguments, node.span, entry.signature)
        except Refusal as refusal:
            return self._stop(refusal.diagnostic)
        arguments = [
            tree.Argument(a.span, self.expression(a.value), a.name) for a in node.arguments
        ]
        if definition is None:
            return tree.Call(node.span, tree.BuiltinName(callee.span, name), arguments)
        version = self.callee(definition, arguments)
        return tree.Call(node.span, tree.Name(callee.span, version.name.name), arguments)

    def _unknown_function(self, callee: tree.Name) -> tree.Expression:
        name, span = callee.name, callee.span
        for each in self.module.body:
            if isinstance(each, tree.Function) and each.name.name == name:
                message = f"`{name}` is called before its definition has run"
                label, remedy = Label(each.name.span, "defined here"), "move the definition up"
                return self.mistake("used-before-declaration", message, span, label, remedy=remedy)
        if self.exists(name):
            return self.mistake("not-callable", f"`{name}` is a variable, not a function", span)
        hint = did_you_mean(name, [*self.functions.current, *self.builtins])
        return self.mistake("undefined-name", f"no function is called `{name}`", span, remedy=hint)

    def callee(self, definition: tree.Function, arguments: list[tree.Argument]) -> tree.Function:
        """The version that a call with these translated arguments goes to."""
        return self.version(definition)

    def version(self, definition: tree.Function, *, is_apart: bool = False) -> tree.Function:
        version, is_new = self.functions.version(definition, is_apart)
        if is_new:
            kept = self.scopes, self.is_in_function
            parameters = Scope({each.name.name for each in definition.parameters})
            self.scopes, self.is_in_function = [self.scopes[0], parameters], True
            version.body = self.block(definition.body)
            self.scopes, self.is_in_function = kept
        return version
