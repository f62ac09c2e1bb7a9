"""Calls: choosing the overload, fixing unit variables, and fitting the arguments."""

from transpiler.checker import names, structs, typed
from transpiler.checker.arguments import bind
from transpiler.checker.builtins import call_builtin
from transpiler.checker.coercion import check_as, coerce, require_not_optional
from transpiler.checker.context import (
    AlreadyReported,
    Checked,
    Checker,
    Expectation,
    Refusal,
    checks,
    require_valid,
)
from transpiler.checker.functions import reference, require_signature, signature_of
from transpiler.checker.instantiation import (
    check_arguments,
    is_function_syntax,
    tidy_result,
    with_difference,
)
from transpiler.checker.symbols import Function, Struct, Variable
from transpiler.checker.types import (
    INT,
    UNKNOWN,
    Array,
    Length,
    Scalar,
    Signature,
    Type,
    has_units,
    map_units,
    unit_of,
    units_in,
    without_shape,
)
from transpiler.checker.wording import count, describe
from transpiler.diagnostics import Label, has_errors
from transpiler.syntax import tree


@checks(tree.Call)
def _call(checker: Checker, node: tree.Call, expected: Type | None) -> typed.Expression:
    callee = node.function
    if isinstance(callee, tree.BuiltinName):
        return call_builtin(checker, callee, node, expected)
    if isinstance(callee, tree.Field):
        receiver = checker.expression(callee.value)
        if method := structs.call_method(checker, receiver, callee, node):
            return method
        return _call_value(checker, structs.field(checker, receiver, callee), node)
    if isinstance(callee, tree.Name):
        symbol = checker.scope.find(names.function_key(checker, callee.name))
        if isinstance(symbol, Function):
            return call_function(checker, symbol, node)
        if isinstance(symbol, Struct):
            return structs.construct(checker, symbol, node)
        if symbol is None and callee.name in checker.rules.library:
            return call_builtin(checker, tree.BuiltinName(callee.span, callee.name), node, expected)
        if symbol is None:
            raise names.undefined(checker, callee)
    return _call_value(checker, checker.expression(callee), node)


def _call_value(checker: Checker, callee: typed.Expression, node: tree.Call) -> typed.Expression:
    require_valid(callee)
    require_not_optional(callee)
    signature, name = callee.type, callee.span.text
    if not isinstance(signature, Signature):
        remedy = "to multiply, write `*`"
        if name in checker.rules.library:
            remedy = f"it hides the built-in, which is still there as `builtin.{name}`"
        message = f"this is {describe(signature)}, not a function"
        raise Refusal("not-callable", message, callee.span, remedy=remedy)
    if len(node.arguments) != len(signature.parameters) or any(a.name for a in node.arguments):
        message = f"this function takes {count(len(signature.parameters), 'argument')}, by position"
        raise Refusal("arguments", message, node.span)
    why = Expectation("argument", Label(callee.span, f"this is `{signature}`"))
    arguments = [
        typed.Argument(each.span, check_as(checker, each.value, type_, why))
        for each, type_ in zip(node.arguments, signature.parameters, strict=True)
    ]
    after_call(checker)
    return typed.Call(node.span, without_shape(signature.result), callee, arguments)


def after_call(checker: Checker) -> None:
    frame, changed = checker.frame, checker.names_changed_by_functions
    frame.flow = frame.flow.forgetting(lambda variable: variable.name in changed)


def call_function(checker: Checker, function: Function, node: tree.Call) -> typed.Expression:
    if function.overloads:
        arguments = [_checked_early(checker, each) for each in node.arguments]
        node = tree.Call(node.span, node.function, arguments)
        function = _choose_overload(checker, function.overloads, node)
    result = _call_one(checker, function, node)
    after_call(checker)
    flow = checker.frame.flow
    checker.frame.flow = flow._replace(assigned=flow.assigned | function.assigns)
    return result


def _checked_early(checker: Checker, argument: tree.Argument) -> tree.Argument:
    node = argument.value
    if is_function_syntax(checker, node) or (isinstance(node, tree.ArrayLiteral) and not node.rows):
        return argument
    value = checker.expression(node)
    require_valid(value)
    return tree.Argument(argument.span, Checked(node.span, value), argument.name)


def _choose_overload(checker: Checker, overloads: list[Function], node: tree.Call) -> Function:
    solver = checker.frame.solver
    costs: dict[Function, tuple[int, int]] = {}
    for function in overloads:
        require_signature(checker, function, node.span)
        solved = solver.solved if solver else {}
        with checker.trial() as found, checker.recovering():
            _call_one(checker, function, node)
        if solver:
            solver.solved = solved
        if not has_errors(found):
            costs[function] = _cost(function, node), len(function.unit_variables)
    best = [function for function, cost in costs.items() if cost == min(costs.values())]
    if len(best) == 1:
        return best[0]
    given = (a.value.value.type if isinstance(a.value, Checked) else "…" for a in node.arguments)
    problem = "more than one" if best else "no"
    if any(
        isinstance(a.value, Checked) and unit_of(a.value.value.type).variables
        for a in node.arguments
    ):
        message = f"which `{overloads[0].name}` is meant depends on a unit that is generic here"
        raise Refusal(
            "overload", message, node.span, remedy="give the parameter a type with a unit"
        )
    raise Refusal(
        "overload",
        f"{problem} `{overloads[0].name}` takes ({', '.join(map(str, given))})",
        node.span,
        *(Label(each.span, f"this is `{signature_of(each)}`") for each in best or overloads),
    )


def _cost(function: Function, node: tree.Call) -> int:
    """How far the arguments are from the parameters: exact types beat any change of type."""
    by_name = {each.name: each for each in function.parameters}
    cost = 0
    for place, argument in enumerate(node.arguments):
        wanted = (by_name[argument.name] if argument.name else function.parameters[place]).type
        if isinstance(argument.value, Checked) and (given := argument.value.value.type) != wanted:
            unit = unit_of(wanted)
            changes_dimension = not unit.variables and unit.dimension != unit_of(given).dimension
            changes_kind = type(given) is not type(wanted) or given is INT
            cost += changes_kind + 2 * changes_dimension
    return cost


def _call_one(checker: Checker, function: Function, node: tree.Call) -> typed.Expression:
    require_signature(checker, function, node.span)
    marked = [each.name + "?" * each.has_default for each in function.parameters]
    bound = bind(function.name, marked, node.arguments, node.span, function.span).by_name
    parameters = {each.name: each for each in function.parameters}
    given = {parameters[name]: argument for name, argument in bound.items()}
    values, units = check_arguments(checker, function, given)
    arguments = []
    for parameter, argument in given.items():
        type_ = map_units(parameter.type, lambda unit: unit.substitute(units))
        if checker.rules.widen and isinstance(parameter.declaration, tree.Parameter):
            if not parameter.declaration.type:
                type_ = checker.widen(parameter.declaration, values[parameter].type)
        with checker.recovering():
            reason = _reason(parameter, type_)
            value = coerce(checker, values[parameter], type_, Expectation("argument", reason))
            is_generic = any(unit.variables for unit in units_in(parameter.type))
            keyword = parameter if argument.name else None
            converts = has_units(type_) and not is_generic
            arguments.append(typed.Argument(argument.span, value, keyword, converts, parameter))
    if len(arguments) < len(given) and (units or function.result is UNKNOWN):
        raise AlreadyReported
    result = _fresh_lengths(map_units(function.result, lambda unit: unit.substitute(units)))
    result = with_difference(checker, function, result, node.span)
    callee = reference(checker, function, node.function.span)
    call = typed.Call(node.span, result, callee, arguments, units)
    return tidy_result(checker, call, function.result) if units else call


def _reason(parameter: Variable, type_: Type) -> Label | None:
    if parameter.reason is None and isinstance(type_, Scalar):
        return Label(parameter.span, f"with no type of its own, this is {describe(type_)} here")
    if type_ == parameter.type:
        return parameter.reason
    span = parameter.reason.span if parameter.reason else parameter.span
    return Label(span, f"with the other arguments, this makes `{parameter.name}` {describe(type_)}")


def _fresh_lengths(type_: Type) -> Type:
    if not isinstance(type_, Array):
        return without_shape(type_)
    return Array.of_shape(type_.unit, *(n if isinstance(n, int) else Length() for n in type_.shape))
