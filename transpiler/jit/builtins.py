"""The built-ins that have an exact native version, found by the Python that they become."""

import ast
from collections.abc import Callable
from functools import reduce

from transpiler.checker import typed
from transpiler.checker.types import INT
from transpiler.jit import vectors
from transpiler.jit.context import Unsupported, Writer, no_native_version, quoted
from transpiler.jit.widths import rank

_FROM_THE_C_LIBRARY = "sqrt exp log log10 log2 sin cos tan asin acos atan atan2 sinh cosh tanh"
_ON_NUMBERS = {
    **{
        f"math.{name}({{rest}})": f"guard.finite(math.{name}({{rest}}))"
        for name in _FROM_THE_C_LIBRARY.split()
    },
    **{code: code for code in ("math.pi", "math.e", "abs({0})", "float({0})")},
    "math.sqrt({0})": "guard.finite(math.sqrt({0}))",
    "math.cbrt({rest})": "guard.library_cbrt({rest})",
    "math.hypot({rest})": "guard.hypotenuse({rest})",
    "math.pow({0}, {1})": "guard.real_power({0}, {1})",
    "math.floor({0})": "guard.truncated(np.floor({0}))",
    "math.ceil({0})": "guard.truncated(np.ceil({0}))",
    "int({0})": "guard.truncated({0})",
    "int(shim.snap({0}))": "guard.truncated(guard.snapped({0}))",
    "shim.snap({0})": "guard.snapped({0})",
    "shim.nearest({0})": "guard.nearest_int({0})",
    "shim.sign({0})": "guard.sign_of({0})",
    "{0} != 0": "{0} != 0",
    "shim.remainder({rest})": "guard.snapped_remainder({rest})",
    "shim.quotient({rest})": "guard.snapped({0} / {1}) // 1",
}
_ON_EACH_ENTRY = {
    "abs({0})": "np.abs({0})",
    "np.sqrt({0})": "np.sqrt({0})",
    "np.sqrt({rest})": "np.sqrt({0})",
}
_ON_VECTORS = {
    "{0}.max().item()": "guard.largest_of({0})",
    "{0}.min().item()": "guard.smallest_of({0})",
}
# Whatever shortcut their code takes first, these end in the same helper.
_TOWARDS_ZERO = {
    "shim_ktx.quotient({0}, {1})": "guard.truncated_quotient({0}, {1})",
    "shim_ktx.remainder({0}, {1})": "guard.truncated_remainder({0}, {1})",
}
_FILLERS = {"zeros": 0.0, "ones": 1.0}

_Rule = Callable[[Writer, typed.Apply], ast.expr]
_RULES: dict[str, _Rule] = {}


def apply(writer: Writer, node: typed.Apply) -> ast.expr:
    code, ranks = node.code, [rank(each.type) for each in node.arguments]
    if node.is_impure:
        verb = "prints" if code.startswith("print(") else f"calls {quoted(node.span)}"
        raise Unsupported(node.span, verb)
    if node.pint_code in _TOWARDS_ZERO and node.type is INT:
        return writer.code(_TOWARDS_ZERO[node.pint_code], *map(writer.expression, node.arguments))
    if code in _RULES:
        return _RULES[code](writer, node)
    if code in _ON_EACH_ENTRY and any(ranks):
        return vectors.each_entry(writer, _ON_EACH_ENTRY[code], node, node.arguments[0])
    table = _ON_VECTORS if ranks == [1] else {} if any(ranks) else _ON_NUMBERS
    if code not in table:
        raise no_native_version(node)
    return writer.code(table[code], *map(writer.expression, node.arguments))


def _rule(*codes: str) -> Callable[[_Rule], _Rule]:
    def register(rule: _Rule) -> _Rule:
        _RULES.update(dict.fromkeys(codes, rule))
        return rule

    return register


@_rule("{0}.item()")
def _item(writer: Writer, node: typed.Apply) -> ast.expr:
    return writer.expression(node.arguments[0])


@_rule("min({rest})", "max({rest})")
def _extreme(writer: Writer, node: typed.Apply) -> ast.expr:
    code = "guard.smaller({rest})" if node.code.startswith("min") else "guard.larger({rest})"
    return reduce(lambda a, b: writer.code(code, a, b), map(writer.expression, node.arguments))


@_rule("len({0})")
def _len(writer: Writer, node: typed.Apply) -> ast.expr:
    return writer.code("len({0})", writer.expression(node.arguments[0]))


@_rule(*(f"np.{name}({sizes})" for name in _FILLERS for sizes in ("{0}", "({0}, {1})")))
def _filled(writer: Writer, node: typed.Apply) -> ast.expr:
    if length := writer.length(node):
        filler = _FILLERS[node.code.removeprefix("np.").partition("(")[0]]
        return vectors.pack([ast.Constant(filler)] * length)
    return writer.code(node.code, *map(writer.expression, node.arguments))


@_rule("shim.not_empty({0})", "shim.with_shape({rest})")
def _checked(writer: Writer, node: typed.Apply) -> ast.expr:
    value, *sizes = node.arguments
    if length := writer.length(node):
        return vectors.as_tuple(writer, value, length)
    if sizes:
        raise no_native_version(node)
    # Only `mean` gets here, and it divides by the length.
    return vectors.as_array(writer, value)


@_rule("np.linalg.norm({0}).item()")
def _norm(writer: Writer, node: typed.Apply) -> ast.expr:
    return writer.code("guard.length_of({0})", vectors.short_vector(writer, node, *node.arguments))


@_rule("shim.cross({rest})")
def _cross(writer: Writer, node: typed.Apply) -> ast.expr:
    operands = (vectors.as_tuple(writer, each, 3) for each in node.arguments)
    return writer.code("guard.cross_product({rest})", *operands)


@_rule("{0}.sum().item()", "{0}.mean().item()")
def _sum(writer: Writer, node: typed.Apply) -> ast.expr:
    (value,) = node.arguments
    if rank(value.type) != 1:
        raise no_native_version(node)
    code = "guard.short_sum({0})" if writer.length(value) else "guard.pairwise_sum({0})"
    vector = writer.expression(value)
    if "mean" in node.code:
        return writer.code(code + " / len({0})", writer.named(vector, "vector"))
    return writer.code(code, vector)
