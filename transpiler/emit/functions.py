"""Functions and lambdas."""

import ast
from itertools import takewhile

from transpiler.checker import build, typed
from transpiler.checker.effects import nodes_of
from transpiler.checker.symbols import Function, Symbol, Variable
from transpiler.checker.types import NULL, VOID, Optional, unit_of, units_in
from transpiler.emit import text
from transpiler.emit.annotations import annotation
from transpiler.emit.closures import kept_variables
from transpiler.emit.context import Emitter, spells
from transpiler.emit.python import Namespace, definition, parameters


def parameter_node(names: Namespace, symbol: Symbol, type_: ast.expr | None = None) -> ast.arg:
    node = ast.arg("", type_)
    names.mention(node, "arg", symbol)
    return node


def suite(body: list[ast.stmt]) -> list[ast.stmt]:
    return [*body, ast.Pass()] if all(map(text.is_remark, body)) else body


@spells(typed.DefineFunction)
def _define(emitter: Emitter, node: typed.DefineFunction) -> list[ast.stmt]:
    return [function_definition(emitter, node.function)]


@spells(typed.Lambda)
def _lambda(emitter: Emitter, node: typed.Lambda) -> ast.expr:
    function, names = node.function, emitter.names
    match function.body:
        case [typed.Return(value=typed.Expression() as result)] if not any(
            each.has_default or each in emitter.cells for each in function.parameters
        ):
            outer, emitter.hoisted = emitter.hoisted, []
            with emitter.inside(function):
                body = emitter.expression(result)
            needs_def, emitter.hoisted = bool(emitter.hoisted), outer
            if not needs_def:
                kept = kept_variables(function, emitter.escaping)
                own = [parameter_node(names, each) for each in (*function.parameters, *kept)]
                return ast.Lambda(parameters(own, [names.name(each) for each in kept]), body)
    statement = function_definition(emitter, function)
    emitter.hoisted.append(statement)
    return names.name(function)


def function_definition(
    emitter: Emitter, function: Function, name: Symbol | None = None
) -> ast.stmt:
    names, form = emitter.names, emitter.form
    kept = [
        (parameter_node(names, each), names.name(each))
        for each in kept_variables(function, emitter.escaping)
    ]
    with emitter.inside(function):
        own, defaults, fillers = _parameters(emitter, function)
        body = emitter.statement(typed.Block(function.span, _without_idle_return(function)))
        heading = list(takewhile(text.is_trailing, body))
        conversions = form.parameter_conversions(function)
        body = [
            *heading,
            *_docstring(function),
            *outer_declarations(emitter, function, nodes_of(function)),
            *form.unit_bindings(function),
            *fillers,
            *conversions,
            *body[len(heading) :],
        ]
    hidden: list[tuple[ast.arg, ast.expr | None]] = [
        (parameter_node(names, each, names.code("pint.Unit | None")), ast.Constant(None))
        for each in form.unit_parameters(function)
    ]
    hidden += [
        (parameter_node(names, each, names.code("shim.PrintedUnit")), ast.Constant(None))
        for each in function.printed_units.values()
    ]
    node = definition(
        ast.FunctionDef,
        name="",
        args=parameters(own, defaults, [*hidden, *kept]),
        body=suite(body),
        decorator_list=[],
        returns=annotation(emitter, function.result),
    )
    names.mention(node, "name", name or function)
    return node


def _without_idle_return(function: Function) -> list[typed.Statement]:
    match function.body:
        case [*rest, typed.Return(span=span, value=value)] if function.result is VOID:
            return [*rest, typed.Evaluate(span, value)] if value else rest
        case [*rest, typed.Return(value=typed.Constant(value=None))] if function.result is NULL:
            return rest
    return function.body


def _parameters(
    emitter: Emitter, function: Function
) -> tuple[list[ast.arg], list[ast.expr], list[ast.stmt]]:
    """The parameters, their defaults, and the statements that compute the other defaults."""
    names = emitter.names
    if function.declaration is None:
        # Only a struct's `__str__` is not written in the source, and `self` needs no annotation.
        return [parameter_node(names, each) for each in function.parameters], [], []
    own, defaults, fillers = [], [], []
    for each in function.parameters:
        type_ = annotation(emitter, each.type)
        if each.default and _is_fixed(each.default):
            defaults.append(emitter.expression(each.default))
        elif each.default:
            # Python would compute it once, at the definition.
            missing = Ellipsis if isinstance(each.type, Optional) else None
            type_ = type_ if missing else names.code("{0} | None", type_)
            defaults.append(ast.Constant(missing))
            fill = emitter.statement(
                typed.Assign(each.span, typed.Read(each.span, each.type, each), each.default)
            )
            test = names.code("{0} is {1}", names.name(each), ast.Constant(missing))
            fillers.append(ast.If(test, fill, []))
        own.append(parameter_node(names, each, type_))
    return own, defaults, list(fillers)


def _is_fixed(default: typed.Expression) -> bool:
    default = build.unconverted(default)
    return build.is_literal(default) and not any(u.variables for u in units_in(default.type))


def _docstring(function: Function) -> list[ast.stmt]:
    types = [function.result, *(each.type for each in function.parameters)]
    if not any(unit.factors for type_ in types for unit in units_in(type_)):
        return []
    listed = ", ".join(map(_written_parameter, function.parameters))
    result = "" if function.result is VOID else f" -> {function.result}"
    return [ast.Expr(ast.Constant(f"({listed}){result}"))]


def _written_parameter(parameter: Variable) -> str:
    name, atom = parameter.name.split()[0], unit_of(parameter.type).atom
    return name if atom and atom.parameter == name else f"{name}: {parameter.type}"


def outer_declarations(
    emitter: Emitter, function: Function | None, nodes: list[typed.Node]
) -> list[ast.stmt]:
    """`global` and `nonlocal`, for the outer variables that these nodes assign."""
    assigned = dict.fromkeys(emitter.form.also_assigned(function))
    for node in nodes:
        if isinstance(node, typed.Assign) and isinstance(node.target, typed.Read):
            assigned[node.target.variable] = None
        elif isinstance(node, typed.Bind | typed.Declare):
            assigned[node.variable] = None
    declarations: dict[type[ast.Global | ast.Nonlocal], list[Symbol]] = {
        ast.Global: [],
        ast.Nonlocal: [],
    }
    for variable in sorted(assigned, key=lambda each: each.declared_at):
        if variable in emitter.cells:
            continue
        if variable in emitter.module_variables or (
            emitter.options.interactive and not variable.owner
        ):
            declarations[ast.Global].append(variable)
        elif variable.owner is not function:
            declarations[ast.Nonlocal].append(variable)
    statements: list[ast.stmt] = []
    for kind, symbols in declarations.items():
        if symbols:
            statements.append(kind([]))
            for symbol in symbols:
                emitter.names.mention(statements[-1], "names", symbol)
                emitter.names.uses.add((symbol, function))
    return statements
