"""The declarations of solids, and its lists, fields and methods."""

from stdlib_shim.dynamic_solids import SOLID_FIELDS, SOLID_METHODS
from transpiler.checker.wording import did_you_mean
from transpiler.diagnostics import Label
from transpiler.dialects.dynamic.translation import Body, Translation
from transpiler.dialects.lowering import builtin_call
from transpiler.syntax import tree


class SolidsTranslation(Translation):
    def statement(self, node: tree.Statement) -> Body:
        span = node.span
        match node:
            case tree.Let():
                return [self._declaration(node)]
            case tree.Assign():
                return [self._assignment(node)]
            case tree.Function(name=name) if name.name in self.builtins:
                message = f"`{name.name}` is built in, and cannot be defined again"
                mistake = self.mistake("already-declared", message, name.span)
            case tree.Function(name=name) if first := self.functions.current.get(name.name):
                message = f"the function `{name.name}` is already defined"
                label = Label(first.name.span, "first defined here")
                mistake = self.mistake("already-declared", message, name.span, label)
            case tree.Return() if not self.is_in_function:
                message = "`return` is only possible inside a function"
                mistake = self.mistake("misplaced-jump", message, span)
            case _:
                return super().statement(node)
        return [tree.ExpressionStatement(span, mistake)]

    def _declaration(self, node: tree.Let) -> tree.Statement:
        assert node.value
        name, value, scope = node.name, self.expression(node.value), self.scopes[-1]
        if name.name not in scope.names:
            scope.names.add(name.name)
            return tree.Let(node.span, name, None, value)
        labels = [
            Label(each.name.span, "first declared here")
            for each in scope.body or ()
            if isinstance(each, tree.Let) and each.name.name == name.name
        ]
        message = f"`{name.name}` is already declared in this block"
        remedy = f"choose another name, or assign with `{name.name} = …`"
        mistake = self.mistake("already-declared", message, name.span, *labels, remedy=remedy)
        return tree.ExpressionStatement(node.span, mistake)

    def _assignment(self, node: tree.Assign) -> tree.Statement:
        value, part = self.expression(node.value), node.target
        while isinstance(part, tree.Index | tree.Field):
            if isinstance(part, tree.Field) and part.name.name not in SOLID_FIELDS:
                return tree.ExpressionStatement(node.span, self._unknown_member(part.name))
            part = part.value
        assert isinstance(part, tree.Name)
        if not self.exists(part.name):
            remedy = f"declare it: `let {part.name} = …`"
            return tree.ExpressionStatement(node.span, self.undefined(part, remedy))
        if isinstance(node.target, tree.Field):
            value = builtin_call(value.span, "<size>", value)
        return tree.Assign(node.span, self._place(node.target, "[] ="), value)

    def _place(self, node: tree.Expression, indexing: str) -> tree.Expression:
        match node:
            case tree.Index(value=value, indices=[index]):
                base = self._place(value, "[] within")
                return builtin_call(node.span, indexing, base, self.expression(index))
            case tree.Field(value=value, name=name):
                return builtin_call(node.span, f".{name.name} =", self._place(value, "[] within"))
        return node

    def expression(self, node: tree.Expression) -> tree.Expression:
        span = node.span
        match node:
            case tree.ArrayLiteral(rows=[elements]):
                return self.operation(span, "[,]", *elements)
            case tree.Index(value=value, indices=[index]):
                return self.operation(span, "[]", value, index)
            case tree.Field(value=value, name=name):
                if name.name not in SOLID_FIELDS:
                    return self._unknown_member(name)
                return self.operation(span, f".{name.name}", value)
            case tree.Call(function=tree.Field(value=value, name=name), arguments=arguments):
                if name.name not in SOLID_METHODS:
                    return self._unknown_member(name, is_called=True)
                if arguments:
                    message = f"`{name.name}` takes no arguments"
                    return self.mistake("arguments", message, arguments[0].span)
                return self.operation(span, f".{name.name}", value)
        return super().expression(node)

    def _unknown_member(self, name: tree.Name, *, is_called: bool = False) -> tree.Expression:
        kind, known = ("method", SOLID_METHODS) if is_called else ("field", SOLID_FIELDS)
        remedy = did_you_mean(name.name, known) or f"the {kind}s are {', '.join(known)}"
        if name.name in SOLID_METHODS:
            remedy = f"it is a method, which can only be called: `{name.name}()`"
        elif name.name in SOLID_FIELDS:
            remedy = "it is a field: leave out the parentheses"
        message = f"no solid has a {kind} `{name.name}`"
        return self.mistake("unknown-field", message, name.span, remedy=remedy)
