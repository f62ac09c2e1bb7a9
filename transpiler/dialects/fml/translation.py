"""fml's variables, which an assignment makes where none exists, and its indexing."""

from collections.abc import Mapping

from transpiler.checker.builtins import Builtin
from transpiler.dialects.dynamic.reach import EXIT
from transpiler.dialects.dynamic.translation import Body, Translation
from transpiler.dialects.fml.assignments import possibly_assigned, surely_assigned
from transpiler.dialects.fml.matrix_calls import MatrixCalls
from transpiler.dialects.lowering import builtin_call
from transpiler.source import Span
from transpiler.syntax import tree

_Loop = tree.While | tree.DoWhile | tree.For


class FmlTranslation(Translation):
    def __init__(self, library: Mapping[str, Builtin], module: tree.Module) -> None:
        super().__init__(library, module)
        loops = (each for each in tree.walk(module) if isinstance(each, _Loop))
        self._in_loops = {n for loop in loops for n in tree.walk(loop) if n is not loop}
        self._matrix_calls = MatrixCalls(module, self._in_loops)

    def own_statement(self, node: tree.Statement) -> Body:
        if node in self._in_loops:
            made = {each.name for each in possibly_assigned(node) if not self.exists(each.name)}
            self.scopes[-1].doubtful |= made and made - surely_assigned(node)
        if isinstance(node, tree.ExpressionStatement):
            return self._effect(node, may_declare=True)
        if isinstance(node, _Loop):
            # A later pass sees what an earlier one made.
            for name in possibly_assigned(node):
                self._declare_ahead(name)
        return self.statement(node)

    def callee(self, definition: tree.Function, arguments: list[tree.Argument]) -> tree.Function:
        return self._matrix_calls.callee(
            definition, arguments, lambda is_apart: self.version(definition, is_apart=is_apart)
        )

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
            assert isinstance(target.value, tree.Name)
            matrix = self.expression(target.value)
            if not self.exists(target.value.name):
                return tree.ExpressionStatement(span, matrix)
            indices = map(self.expression, target.indices)
            place = builtin_call(target.span, "[] =", matrix, *indices)
            return tree.Assign(span, place, builtin_call(value.span, "<element>", value))
        assert isinstance(target, tree.Name)
        self._matrix_calls.note_assignment(target.name, value)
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
            if name.name in scope.doubtful:
                # Python would keep the value of the previous pass.
                nothing = builtin_call(name.span, "<unassigned>", name)
                scope.body.append(tree.Assign(name.span, name, nothing))

    def _is_doubtful(self, name: str) -> bool:
        owner = next((each for each in reversed(self.scopes) if name in each.names), None)
        return owner is not None and name in owner.doubtful

    def expression(self, node: tree.Expression) -> tree.Expression:
        span = node.span
        match node:
            case tree.Name(name=word) if self._is_doubtful(word):
                return builtin_call(span, "<assigned>", node, tree.Constant(span, word))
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
        name, matrix = target.value, self.expression(target.value)
        assert isinstance(name, tree.Name)
        if not self.exists(name.name):
            return matrix
        fresh = tree.AssignExpression(name.span, name, builtin_call(name.span, "<copy>", matrix))
        element = builtin_call(value.span, "<element>", self.expression(value))
        return builtin_call(span, "<store>", fresh, element, *map(self.expression, target.indices))
