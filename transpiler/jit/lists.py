"""Lists of numbers in a kernel, where they are Numba's own lists."""

import ast

from transpiler.checker import typed
from transpiler.checker.types import BOOL, INT, List
from transpiler.emit.python import LOAD
from transpiler.jit.context import Writer, has_side_effects, no_native_version, subscript


def literal(writer: Writer, node: typed.ListLiteral) -> ast.expr:
    if node.elements:
        return ast.List([writer.expression(each) for each in node.elements], LOAD)
    assert isinstance(node.type, List)
    element = node.type.element
    sample = 0 if element is INT else False if element is BOOL else 0.0
    return writer.code("guard.empty_list({0})", ast.Constant(sample))


def element(writer: Writer, node: typed.Index, context: ast.expr_context = LOAD) -> ast.expr:
    (place,) = node.indices
    is_plain = isinstance(node.value, typed.Read) and not isinstance(place, typed.Slice)
    if not is_plain or has_side_effects(place):
        raise no_native_version(node)
    whole = writer.expression(node.value)
    checked = writer.code("guard.position({0}, len({1}))", writer.expression(place), whole)
    return subscript(whole, checked, context=context)
