"""Expressions, as both forms spell them."""

import ast

from transpiler.checker import build, typed
from transpiler.checker.symbols import Variable
from transpiler.checker.types import Array, List, Mixed, Scalar
from transpiler.emit import text
from transpiler.emit.annotations import struct_class
from transpiler.emit.context import Emitter, spells
from transpiler.emit.fast import fold_literal
from transpiler.emit.functions import parameter_node
from transpiler.emit.python import BINARY, COMPARISONS, LOAD, STORE, call, method, parameters

_UFUNCS = {
    "+": "add",
    "-": "sub",
    "*": "mul",
    "/": "truediv",
    "//": "floordiv",
    "%": "mod",
    "**": "pow",
}


@spells(typed.Constant)
def _constant(emitter: Emitter, node: typed.Constant) -> ast.expr:
    if isinstance(node.value, int | float) and not isinstance(node.value, bool):
        return emitter.number(node.value, node.text)
    return ast.Constant(node.value)


@spells(typed.NamedConstant)
def _named_constant(emitter: Emitter, node: typed.NamedConstant) -> ast.expr:
    if node.name not in emitter.constants:
        emitter.constants[node.name] = emitter.new_symbol(node.name, is_global=True), node
    return emitter.names.name(emitter.constants[node.name][0])


def variable_node(emitter: Emitter, variable: Variable, context: ast.expr_context) -> ast.expr:
    if variable in emitter.cells:
        return ast.Attribute(emitter.names.name(variable), "value", context)
    return emitter.names.name(variable, context)


@spells(typed.Read)
def _read(emitter: Emitter, node: typed.Read) -> ast.expr:
    return variable_node(emitter, node.variable, LOAD)


@spells(typed.FunctionReference)
def _function(emitter: Emitter, node: typed.FunctionReference) -> ast.expr:
    return emitter.names.name(node.function)


@spells(typed.External)
def _external(emitter: Emitter, node: typed.External) -> ast.expr:
    package, *path = node.module.split(".")
    if emitter.options.interactive:
        # Earlier input may have a variable of the module's name.
        package, path = "__" + node.module.replace(".", "_"), []
    emitter.names.imports.add((node.module, package))
    emitter.names.reserved.add(package)
    result: ast.expr = ast.Name(package, LOAD)
    for name in (*path, node.name):
        result = ast.Attribute(result, name, LOAD)
    return result


@spells(typed.Attach)
def _attach(emitter: Emitter, node: typed.Attach) -> ast.expr:
    return emitter.form.attach(node)


@spells(typed.Magnitude)
def _magnitude(emitter: Emitter, node: typed.Magnitude) -> ast.expr:
    return emitter.form.magnitude(node.value)


@spells(typed.Convert)
def _convert(emitter: Emitter, node: typed.Convert) -> ast.expr:
    return emitter.form.convert(node)


@spells(typed.PrintedUnit)
def _printed_unit(emitter: Emitter, node: typed.PrintedUnit) -> ast.expr:
    return emitter.form.printed_unit(node)


@spells(typed.CallersUnit)
def _callers_unit(emitter: Emitter, node: typed.CallersUnit) -> ast.expr:
    assert node.parameter
    return emitter.names.name(node.parameter)


def right_operand(emitter: Emitter, operator: str | None, value: typed.Expression) -> ast.expr:
    return emitter.form.in_any_unit(value) if operator in ("+", "-") else emitter.expression(value)


@spells(typed.Arithmetic)
def _arithmetic(emitter: Emitter, node: typed.Arithmetic) -> ast.expr:
    operands = [node.left, node.right]
    if emitter.options.fast and emitter.is_hot and node.operator != "**":
        # CPython has a quick path for two floats, but none for a float and an int.
        if any(isinstance(each.type, Scalar) for each in operands):
            operands = [
                build.to_float(each) if build.is_literal(each) else each for each in operands
            ]
    left, right = (
        emitter.expression(operands[0]),
        right_operand(emitter, node.operator, operands[1]),
    )
    if node.shapes_may_differ and emitter.program.may_broadcast:
        if build.is_simple(node.left):
            right = emitter.names.code(
                "shim.shaped_like({rest})", emitter.expression(node.left), right
            )
        else:
            code = f"operator.{_UFUNCS[node.operator]}(*shim.same_shape({{rest}}))"
            return emitter.names.code(code, left, right)
    return ast.BinOp(left, BINARY[node.operator], right)


@spells(typed.Unary)
def _unary(emitter: Emitter, node: typed.Unary) -> ast.expr:
    operator = ast.USub() if node.operator == "-" else ast.Not()
    return ast.UnaryOp(operator, emitter.expression(node.operand))


@spells(typed.Compare)
def _compare(emitter: Emitter, node: typed.Compare) -> ast.expr:
    if node.operators[0].startswith("is") and build.is_literal(node.operands[0]):
        # Python warns of `is` on a literal.
        is_null = isinstance(node.operands[0], typed.Constant) and node.operands[0].value is None
        return ast.Constant(is_null == (node.operators[0] == "is"))
    first, *rest = map(emitter.form.in_any_unit, node.operands)
    return ast.Compare(first, [COMPARISONS[each] for each in node.operators], rest)


@spells(typed.CompareRounded)
def _compare_rounded(emitter: Emitter, node: typed.CompareRounded) -> ast.expr:
    operands = map(emitter.form.in_any_unit, (node.left, node.right))
    return emitter.names.code(f"shim.compare({{rest}}) {node.operator} 0", *operands)


@spells(typed.Logical)
def _logical(emitter: Emitter, node: typed.Logical) -> ast.expr:
    operator = ast.And() if node.operator == "and" else ast.Or()
    return ast.BoolOp(operator, [emitter.expression(each) for each in node.operands])


@spells(typed.Conditional)
def _conditional(emitter: Emitter, node: typed.Conditional) -> ast.expr:
    return ast.IfExp(*map(emitter.expression, (node.condition, node.then, node.otherwise)))


def _arguments(
    emitter: Emitter, arguments: list[typed.Argument]
) -> tuple[list[ast.expr], list[ast.keyword]]:
    positional, keywords = [], []
    for each in arguments:
        value = (emitter.form.in_any_unit if each.callee_converts else emitter.expression)(
            each.value
        )
        if each.keyword is None:
            positional.append(value)
        elif isinstance(each.keyword, str):
            keywords.append(ast.keyword(each.keyword, value))
        else:
            keywords.append(ast.keyword("", value))
            emitter.names.mention(keywords[-1], "arg", each.keyword)
    return positional, keywords


@spells(typed.Apply)
def _apply(emitter: Emitter, node: typed.Apply) -> ast.expr:
    arguments = [emitter.expression(each) for each in node.arguments]
    return emitter.names.code(node.code, *arguments, keywords=_arguments(emitter, node.keywords)[1])


@spells(typed.Call)
def _call(emitter: Emitter, node: typed.Call) -> ast.expr:
    callee = emitter.expression(node.callee)
    positional, keywords = _arguments(emitter, node.arguments + node.printed_units)
    return ast.Call(callee, positional, keywords + emitter.form.unit_keywords(node))


@spells(typed.Construct)
def _construct(emitter: Emitter, node: typed.Construct) -> ast.expr:
    return ast.Call(struct_class(emitter, node.struct), *_arguments(emitter, node.arguments))


@spells(typed.Field)
def field_node(emitter: Emitter, node: typed.Field, context: ast.expr_context = LOAD) -> ast.expr:
    attribute = ast.Attribute(emitter.expression(node.value), "", context)
    if isinstance(node.field, str):
        attribute.attr = node.field
    else:
        emitter.names.mention(attribute, "attr", node.field)
    return attribute


@spells(typed.Slice)
def _slice(emitter: Emitter, node: typed.Slice) -> ast.expr:
    return ast.Slice(*(emitter.expression(end) if end else None for end in (node.start, node.stop)))


@spells(typed.Index)
def index_node(emitter: Emitter, node: typed.Index, context: ast.expr_context = LOAD) -> ast.expr:
    value, indices = emitter.expression(node.value), list(map(emitter.expression, node.indices))
    is_entry = isinstance(node.value.type, Array | Mixed) and isinstance(node.type, Scalar)
    if is_entry and context is LOAD:
        # `v[i]` is a NumPy scalar, which is slower and divides by zero without an error.
        return method(value, "item", *indices)
    match node.indices:
        case [row, typed.Slice(start=None, stop=None)] if not isinstance(row, typed.Slice):
            # `m[i]` is the same row as `m[i, :]`, and quicker.
            del indices[1]
    return ast.Subscript(
        value, indices[0] if len(indices) == 1 else ast.Tuple(indices, LOAD), context
    )


@spells(typed.ArrayLiteral)
def _array(emitter: Emitter, node: typed.ArrayLiteral) -> ast.expr:
    return emitter.names.code("np.array({0})", nested_lists(emitter, node))


def nested_lists(emitter: Emitter, node: typed.ArrayLiteral) -> ast.expr:
    rows: list[ast.expr] = [
        ast.List([emitter.expression(fold_literal(each) or each) for each in row], LOAD)
        for row in node.rows
    ]
    is_vector = isinstance(node.type, Array) and node.type.rank == 1
    return rows[0] if is_vector else ast.List(rows, LOAD)


@spells(typed.ListLiteral)
def _list(emitter: Emitter, node: typed.ListLiteral) -> ast.expr:
    return ast.List([emitter.expression(each) for each in node.elements], LOAD)


@spells(typed.DictLiteral)
def _dict(emitter: Emitter, node: typed.DictLiteral) -> ast.expr:
    keys: list[ast.expr | None] = [emitter.expression(each) for each in node.keys]
    return ast.Dict(keys, [emitter.expression(each) for each in node.values])


@spells(typed.Comprehension)
def _comprehension(emitter: Emitter, node: typed.Comprehension) -> ast.expr:
    names, iterable = emitter.names, emitter.expression(node.iterable)
    element = emitter.expression(node.element)
    condition = emitter.expression(node.condition) if node.condition else None
    match node.element:
        case typed.Magnitude(value=typed.Read(variable=node.variable)) if not condition:
            if isinstance(element, ast.Name):
                # Only units were to be taken off, and this form has none.
                return iterable
    if any(isinstance(each, ast.NamedExpr) for each in ast.walk(iterable)):
        # Python allows no `:=` in what a comprehension loops over.
        def function(body: ast.expr) -> ast.expr:
            return ast.Lambda(parameters([parameter_node(names, node.variable)]), body)

        kept = (
            names.code("filter({rest})", function(condition), iterable) if condition else iterable
        )
        return names.code("list(map({rest}))", function(element), kept)
    target = names.name(node.variable, STORE)
    return ast.ListComp(
        element, [ast.comprehension(target, iterable, [condition] if condition else [], 0)]
    )


@spells(typed.Text)
def _text(emitter: Emitter, node: typed.Text) -> ast.expr:
    parts = [
        part if isinstance(part, str) else text.Field(emitter.expression(part.value), part.spec)
        for part in node.parts
    ]
    if emitter.options.as_text:
        emitter.names.reserved.add("format")
        emitter.f_strings.append(text.FString(text.verbatim(""), parts))
        return emitter.f_strings[-1].node
    return ast.JoinedStr(
        [
            ast.Constant(part)
            if isinstance(part, str)
            else ast.FormattedValue(
                part.value, -1, ast.JoinedStr([ast.Constant(part.spec)]) if part.spec else None
            )
            for part in parts
        ]
    )


@spells(typed.Bind)
def _bind(emitter: Emitter, node: typed.Bind) -> ast.expr:
    return ast.NamedExpr(emitter.names.name(node.variable, STORE), emitter.expression(node.value))


@spells(typed.Append)
def _append(emitter: Emitter, node: typed.Append) -> ast.expr:
    return method(emitter.expression(node.target), "append", emitter.expression(node.value))


@spells(typed.Assert)
def _assert(emitter: Emitter, node: typed.Assert) -> ast.expr:
    arguments = (emitter.expression(each) for each in (node.condition, node.message) if each)
    return emitter.names.code("shim.assert_true({rest})", *arguments)


@spells(typed.Copy)
def _copy(emitter: Emitter, node: typed.Copy) -> ast.expr:
    type_, value = node.type, emitter.expression(node.value)
    is_array = isinstance(type_, Array | Mixed) or getattr(type_, "python", "") == "np.ndarray"
    if is_array or (isinstance(type_, List) and not type_.element.is_mutable):
        return method(value, "copy")
    return call(emitter.names.code("shim.copy_value"), value)
