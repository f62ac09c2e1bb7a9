"""Arithmetic and comparison of numbers, guarded where the machine could differ from Python."""

import ast

from stdlib_shim.native_guards import NATIVE_INT_LIMIT
from transpiler.checker import typed
from transpiler.checker.types import INT, Scalar
from transpiler.emit.python import BINARY, COMPARISONS
from transpiler.jit.context import Unsupported, Writer, has_side_effects, no_native_version

_INT_CODES = {
    "+": "guard.fitting({0} + {1})",
    "-": "guard.fitting({0} - {1})",
    "*": "guard.int_product({0}, {1})",
    "**": "guard.int_power({0}, {1})",
    "//": "{0} // {1}",
    "%": "{0} % {1}",
}
_POWERS = {2: "guard.squared({0})", 3: "guard.cubed({0})"}


def require_small_constant(node: typed.Constant) -> None:
    if isinstance(node.value, int) and abs(node.value) >= NATIVE_INT_LIMIT:
        raise Unsupported(node.span, "has an `int` that is too large for a machine word")


def arithmetic(writer: Writer, node: typed.Arithmetic) -> ast.expr:
    if node.operator == "/" and node.left.type is INT and node.right.type is INT:
        return writer.code("{0} / {1}", *(_unrounded(writer, e) for e in (node.left, node.right)))
    left, right = writer.expression(node.left), writer.expression(node.right)
    if node.type is INT:
        return writer.code(_INT_CODES[node.operator], left, right)
    if node.operator != "**":
        return ast.BinOp(left, BINARY[node.operator], right)
    power = node.right.value if isinstance(node.right, typed.Constant) else None
    if power in (2, 3) and node.left.type is not INT:
        return writer.code(_POWERS[int(power)], left)
    return writer.code("guard.real_power({0}, {1})", left, right)


def comparison(writer: Writer, node: typed.Compare) -> ast.expr:
    if any(operator.startswith("is") for operator in node.operators):
        raise no_native_version(node)
    if has_side_effects(*node.operands[2:]):
        raise no_native_version(node)
    has_floats = any(isinstance(each.type, Scalar) for each in node.operands)
    first, *rest = (
        _unrounded(writer, each) if has_floats else writer.expression(each)
        for each in node.operands
    )
    return ast.Compare(first, [COMPARISONS[each] for each in node.operators], rest)


def _unrounded(writer: Writer, value: typed.Expression) -> ast.expr:
    result = writer.expression(value)
    is_short = isinstance(value, typed.Constant) and abs(float(value.value or 0)) < 2**53
    if value.type is not INT or is_short:
        return result
    return writer.code("guard.exact_float({0})", result)
