"""The form of kernels: the fast form's numbers, in code that Numba can compile."""

import ast

from transpiler.checker import typed
from transpiler.checker.effects import direct_effects
from transpiler.checker.symbols import Function
from transpiler.checker.types import List
from transpiler.emit.fast import FastForm
from transpiler.emit.python import call, method
from transpiler.jit import builtins, lists, ordering, scalars, statements, vectors
from transpiler.jit.context import (
    Unsupported,
    Writer,
    has_side_effects,
    no_native_version,
    quoted,
    require_native_type,
)
from transpiler.jit.widths import arguments_of, rank

# Spelled as in Python, with the same meaning.
_USUAL = (typed.Attach, typed.Magnitude, typed.Convert, typed.Unary, typed.Slice, typed.Append)


class KernelForm(FastForm):
    """Raises `Unsupported` for every node that it does not know to be safe."""

    def __init__(self, writer: Writer) -> None:
        super().__init__(writer.emitter)
        self._writer = writer

    def special_statement(self, node: typed.Statement) -> list[ast.stmt] | None:
        return statements.statement(self._writer, node)

    def convert(self, node: typed.Convert) -> ast.expr:
        spelled = super().convert(node)
        return vectors.conversion(self._writer, node, spelled) if rank(node.type) else spelled

    def special_case(self, node: typed.Expression) -> ast.expr | None:
        require_native_type(node.type, node.span)
        writer = self._writer
        match node:
            case typed.Constant():
                scalars.require_small_constant(node)
                return None
            case typed.NamedConstant():
                return writer.expression(node.value)
            case typed.Read():
                return writer.variable(node.variable)
            case typed.Arithmetic() if rank(node.left.type) or rank(node.right.type):
                return vectors.arithmetic(writer, node)
            case typed.Arithmetic() if not isinstance(node.type, List):
                return scalars.arithmetic(writer, node)
            case typed.Unary() if rank(node.type):
                return vectors.each_entry(writer, "-{0}", node, node.operand)
            case typed.Compare():
                return scalars.comparison(writer, node)
            case typed.CompareRounded():
                return super().special_case(node) or self._compare_rounded(node)
            case typed.Conditional():
                return ordering.conditional(writer, node)
            case typed.Logical():
                return ordering.logical(writer, node)
            case typed.Apply():
                return builtins.apply(writer, node)
            case typed.Call(callee=typed.FunctionReference(function=function)):
                return self._call(node, function)
            case typed.Call():
                raise Unsupported(node.span, f"calls {quoted(node.callee.span)}, a function value")
            case typed.Index() if isinstance(node.value.type, List):
                return lists.element(writer, node)
            case typed.ListLiteral():
                return lists.literal(writer, node)
            case typed.Index():
                require_native_type(node.value.type, node.span)
                return vectors.index(writer, node)
            case typed.ArrayLiteral():
                return vectors.literal(writer, node)
            case typed.Copy():
                value = writer.expression(node.value)
                return value if writer.length(node) else method(value, "copy")
            case typed.Bind() if not node.type.is_mutable:
                return ordering.binding(writer, node)
            case typed.Field():
                require_native_type(node.value.type, node.span)
            case _ if isinstance(node, _USUAL):
                return None
        raise no_native_version(node)

    def _compare_rounded(self, node: typed.CompareRounded) -> ast.expr:
        operands = map(self._writer.expression, (node.left, node.right))
        return self._writer.code(f"guard.rounded_difference({{rest}}) {node.operator} 0", *operands)

    def _call(self, node: typed.Call, function: Function) -> ast.expr:
        writer = self._writer
        kernel = writer.kernels.callee(function, node.span)
        given = [each.value for each in node.arguments]
        if any(each.keyword for each in node.arguments) and has_side_effects(*given):
            raise Unsupported(node.span, "assigns variables in arguments that go by name")
        arguments = []
        for parameter, value in arguments_of(node, function).items():
            assert value
            if value is parameter.default:
                reads = direct_effects(typed.walk(value)).reads
                if has_side_effects(value) or any(each.owner is function for each in reads):
                    raise Unsupported(value.span, f"relies on the default of `{parameter.name}`")
            arguments.append(vectors.fitted(writer, value, parameter))
        arguments += map(writer.name, kernel.outer_variables)
        arguments += [writer.name(writer.depth())] if kernel.counts_calls else []
        return call(writer.name(kernel.symbol), *arguments)
