"""fml's variables, which an assignment makes where none exists, and its indexing."""

from collections.abc import Iterator

from transpiler.dialects.dynamic.reach import EXIT
from transpiler.dialects.dynamic.translation import Body, Translation
from transpiler.dialects.lowering import builtin_call
from transpiler.source import Span
from transpiler.syntax import tree


class FmlTranslation(Translation):
    def own_statement(self, node: tree.Statement) -> Body:
        if isinstance(node, tree.ExpressionStatement):
            return self._effect(node, may_declare=True)
        if isinstance(node, tree.While | tree.DoWhile | tree.For):
            # A later pass sees what an earlier one made.
            for name in _assigned_without_braces(node, frozenset()):
                self._declare_ahead(name)
        return self.statement(node)

    def body(self, body: Body) -> Body:
        match body:
            case [tree.Block(body=inner)]:
                return self.block(inner)
        return [each for statement in body for each in self.statement(statement)]

    def statement(self, node: tree.Statement) -> Body:
        match node:
            case tree.ExpressionStatement():
                return self._effect(node, may_declare=False)
            case tree.Return(value=value) if not self.is_in_function:
                leave = tree.ExpressionStatement(node.span, builtin_call(node.span, EXIT))
                if value is None or isinstance(value, tree.Number | tree.Constant):
                    return [leave]
                return [*self.statement(tree.ExpressionStatement(value.span, value)), leave]
        return super().statement(node)

    def _effect(self, node: tree.ExpressionStatement, *, may_declare: bool) -> Body:
        """`a = b = 3` becomes `b = 3` and then `a = b`."""
        value = node.value
        targets: list[tree.Expression] = []
        while isinstance(value, tree.Binary) and value.operator == "=":
            if targets and not isinstance(value.left, tree.Name):
                break
            targets.append(value.left)
            value = value.right
        if not targets:
            # As a statement, `print` needs no result.
            translate = super().expression if isinstance(value, tree.Call) else self.expression
            return [tree.ExpressionStatement(node.span, translate(value))]
        body: Body = []
        for target in reversed(targets):
            body.append(self._assignment(node.span, target, self.expression(value), may_declare))
            value = target
        return body

    def _assignment(
        self, span: Span, target: tree.Expression, value: tree.Expression, may_declare: bool
    ) -> tree.Statement:
        if isinstance(target, tree.Index):
            matrix = self.expression(target.value)
            if not isinstance(matrix, tree.Name):
                return tree.ExpressionStatement(span, matrix)
            place = self.operation(target.span, "[] =", matrix, *target.indices)
            return tree.Assign(span, place, builtin_call(value.span, "<element>", value))
        assert isinstance(target, tree.Name)
        if may_declare and not self.exists(target.name):
            self.scopes[-1].names.add(target.name)
            return tree.Let(span, target, None, value)
        self._declare_ahead(target)
        return tree.Assign(span, target, value)

    def _declare_ahead(self, name: tree.Name) -> None:
        """Declare a variable in the current `{ }`, above the statement that may assign it."""
        if not self.exists(name.name):
            scope = next(each for each in reversed(self.scopes) if each.body is not None)
            assert scope.body is not None
            scope.names.add(name.name)
            scope.body.append(tree.Let(name.span, name, None, None))

    def expression(self, node: tree.Expression) -> tree.Expression:
        span = node.span
        match node:
            case tree.Binary(operator="=", left=tree.Name() as name, right=value):
                value = self.expression(value)
                self._declare_ahead(name)
                return tree.AssignExpression(span, name, value)
            case tree.Binary(operator="=", left=tree.Index() as target, right=value):
                return self._store(span, target, value)
            case tree.Index(value=value, indices=indices):
                axes = ", ".join(":" if isinstance(each, tree.Slice) else "i" for each in indices)
                given = [each for each in indices if not isinstance(each, tree.Slice)]
                return self.operation(span, f"[{axes}]", value, *given)
            case tree.ArrayLiteral(rows=rows):
                entries = [
                    builtin_call(each.span, "<element>", self.expression(each))
                    for row in rows
                    for each in row
                ]
                return builtin_call(span, "[;]", tree.Number(span, len(rows), ""), *entries)
        result = super().expression(node)
        match result:
            case tree.Call(function=tree.BuiltinName(name="print")):
                return builtin_call(span, "<default result>", result)
        return result

    def _store(self, span: Span, target: tree.Index, value: tree.Expression) -> tree.Expression:
        """Within an expression, the variable gets a changed copy, which nothing else can hold."""
        name = self.expression(target.value)
        if not isinstance(name, tree.Name):
            return name
        fresh = tree.AssignExpression(name.span, name, builtin_call(name.span, "<copy>", name))
        element = builtin_call(value.span, "<element>", self.expression(value))
        return builtin_call(span, "<store>", fresh, element, *map(self.expression, target.indices))


def _assigned_without_braces(node: tree.Node, local: frozenset[str]) -> Iterator[tree.Name]:
    match node:
        case tree.Block():
            return
        case tree.Binary(operator="=", left=tree.Name() as name) if name.name not in local:
            yield name
        case tree.For(variable=variable):
            local |= {variable.name}
    for child in tree.children(node):
        yield from _assigned_without_braces(child, local)
