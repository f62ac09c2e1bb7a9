"""Checking a function's body once, and inferring what its signature leaves out."""

from dataclasses import replace

from transpiler.checker import names, typed
from transpiler.checker.coercion import adapt_function, coerce, common_type
from transpiler.checker.context import (
    AlreadyReported,
    Checker,
    Demands,
    Expectation,
    Frame,
    Refusal,
    checks,
)
from transpiler.checker.flow import Flow, join
from transpiler.checker.initialisers import check_initialiser
from transpiler.checker.quantities import display_unit
from transpiler.checker.signatures import sign
from transpiler.checker.symbols import Function, Variable
from transpiler.checker.types import (
    INT,
    NULL,
    UNKNOWN,
    VOID,
    Scalar,
    Signature,
    Type,
    map_units,
    unit_of,
)
from transpiler.checker.wording import describe, label
from transpiler.diagnostics import Diagnostic, Label, has_errors
from transpiler.source import Span
from transpiler.syntax import tree
from transpiler.units.algebra import PLAIN, Atom, Unit
from transpiler.units.solver import Solver

# A result settles in three passes: unknown, a first guess, and int widened to float.
_PASSES_FOR_A_RESULT = 4
# Inference goes over a body again for each function around it, which must not run away.
_MAX_PASSES = 200
_NOT_A_NUMBER = {
    "not-callable": "fn([m]) -> [m]",
    "not-indexable": "vector[m]",
    "not-iterable": "vector[m]",
    "argument-type": "vector[m]",
    "type-mismatch": "string",
    "operand-types": "string",
}


def check_function(
    checker: Checker, function: Function, use: Span | None = None, *, generic: bool = True
) -> None:
    """Check the body unless that is done or under way. Its diagnostics stay with the function."""
    sign(checker, function)
    if function.state != "signed":
        return
    function.state = "checking"
    demands = {**checker.frame.demands, checker.frame.function: use} if use else {}
    with checker.trial() as refused, checker.recovering():
        if function.untyped:
            _infer_parameters(checker, function, demands, generic)
        _infer_result(checker, function, demands, _enclosing_solver(checker, function))
    function.diagnostics = [_explained(function, each) for each in function.diagnostics + refused]
    function.state = "checked"
    checker.finished.append(function)


def _explained(function: Function, found: Diagnostic) -> Diagnostic:
    """Where an untyped parameter is used as no number could be, say that it needs a type."""
    for parameter in function.untyped:
        spans = [found.span, *(each.span for each in found.labels)]
        if found.code in _NOT_A_NUMBER and any(each.text == parameter.name for each in spans):
            # Calls would otherwise be blamed for the same mistake.
            parameter.type = UNKNOWN
            example = f"{parameter.name}: {_NOT_A_NUMBER[found.code]}"
            remedy = f"a parameter with no type is a number; declare it, as in `{example}`"
            return replace(found, remedy=remedy)
    return found


def require_signature(checker: Checker, function: Function, use: Span) -> None:
    """Make the parameter and result types known, checking the body now if they depend on it."""
    sign(checker, function)
    is_inferred = function.untyped or not function.is_result_declared
    assigns_late = not checker.late_names.isdisjoint(checker.names_changed_by_functions)
    if function.state == "checking":
        function.was_consulted |= bool(is_inferred)
    elif (is_inferred or assigns_late) and not checker.rules.widen:
        check_function(checker, function, use)


def _enclosing_solver(checker: Checker, function: Function) -> Solver | None:
    owners = function.enclosing_functions()
    return next((checker.solvers[each] for each in owners if each in checker.solvers), None)


def _infer_parameters(
    checker: Checker, function: Function, demands: Demands, generic: bool
) -> None:
    """Go over the body to collect equations, and give each parameter the most general unit."""
    unknowns = [
        Atom(f"unit({each.name})", is_variable=True, parameter=each.name)
        for each in function.untyped
    ]
    solver = _enclosing_solver(checker, function) or Solver([])
    solver.unknowns += unknowns
    for parameter, unknown in zip(function.untyped, unknowns, strict=True):
        parameter.type, parameter.unknown = Scalar(Unit.of(unknown)), unknown
    checker.solvers[function] = solver
    try:
        while True:
            _infer_result(checker, function, demands, solver)
            counts = [p for p in function.untyped if p.declaration in checker.int_parameters]
            if all(parameter.type is INT for parameter in counts):
                break
            for parameter in counts:
                parameter.type = INT
    finally:
        del checker.solvers[function]
    free = [unknown for unknown in unknowns if unknown not in solver.solved]
    solver.unknowns = [each for each in solver.unknowns if each not in unknowns]
    fixed = {} if generic else dict.fromkeys(free, PLAIN)
    for parameter, unknown in zip(function.untyped, unknowns, strict=True):
        if parameter.type is INT:
            continue
        unit = solver.resolve(Unit.of(unknown)).substitute(fixed)
        parameter.type = Scalar(display_unit(checker, unit, parameter.span))
        parameter.ignores_angles = unknown in solver.from_plain_numbers
        if unknown in solver.reasons:
            because = f"this makes `{parameter.name}` {describe(parameter.type)}"
            parameter.reason = Label(solver.reasons[unknown], because)
    used = {each for p in function.untyped for each in unit_of(p.type).variables}
    function.unit_variables += [unknown for unknown in free if unknown in used]
    if not function.is_result_declared:
        function.result = UNKNOWN


def _infer_result(
    checker: Checker, function: Function, demands: Demands, solver: Solver | None
) -> None:
    """Go over the body until its recursive calls have seen the result that it really has."""
    for _ in range(_PASSES_FOR_A_RESULT):
        function.was_consulted = False
        already_finished = len(checker.finished)
        with checker.trial() as function.diagnostics:
            result = _check_body(checker, function, demands, solver)
        if solver:
            result = map_units(result, solver.resolve)
        is_stable = result == function.result and result is not UNKNOWN
        function.result = result
        if not function.was_consulted or (is_stable and function not in checker.solvers):
            return
        # Whatever was checked meanwhile may rest on the guess.
        for other in checker.finished[already_finished:]:
            _forget(other)
        del checker.finished[already_finished:]
        if is_stable:
            return
    if not has_errors(function.diagnostics):
        message = f"the result of `{function.name}` depends on itself"
        remedy = "declare it: `-> type`"
        function.diagnostics.append(Diagnostic("type-needed", message, function.span, (), remedy))


def _forget(function: Function) -> None:
    function.state, function.diagnostics = "signed", []
    inferred = {each for p in function.untyped for each in unit_of(p.type).variables}
    written = function.inner_scope.units.values() if function.inner_scope else ()
    function.unit_variables = [
        each for each in function.unit_variables if each in written or each not in inferred
    ]
    if not function.is_result_declared:
        function.result = UNKNOWN


def _check_body(
    checker: Checker, function: Function, demands: Demands, solver: Solver | None
) -> Type:
    declaration = function.declaration
    assert isinstance(declaration, tree.Function | tree.Lambda) and function.inner_scope
    checker.passes[declaration] = checker.passes.get(declaration, 0) + 1
    if checker.passes[declaration] > _MAX_PASSES:
        message = "too many functions without types are nested here, or call each other"
        raise Refusal("type-needed", message, function.span, remedy="declare their types")
    flow = Flow()
    if isinstance(declaration, tree.Lambda):
        flow = checker.frame.flow.forgetting(lambda each: each.name in checker.changed_names)
    frame = Frame(function, flow._replace(is_reachable=True), solver=solver, demands=demands)
    function.needs = set()
    with checker.inside(function.inner_scope, frame):
        for parameter, written in zip(function.parameters, declaration.parameters, strict=True):
            if written.default:
                why = Expectation("declare", parameter.reason)
                parameter.default = check_initialiser(checker, written.default, parameter.type, why)
                _refuse_later_parameters(checker, function, parameter)
        block = checker.statement(tree.Block(declaration.span, declaration.body))
        function.body = block.body if isinstance(block, typed.Block) else []
        function.assigns = join([*frame.return_flows, frame.flow]).assigned
        if frame.flow.is_reachable and checker.rules.default_result:
            frame.returns.append(typed.Return(function.span, None))
            function.body.append(frame.returns[-1])
            frame.flow = frame.flow._replace(is_reachable=False)
        result = _fit_returns(checker, function, frame.returns)
        if frame.flow.is_reachable and result not in (VOID, UNKNOWN):
            checker.diagnostics.append(_missing_return(function, result))
    return result


def _refuse_later_parameters(checker: Checker, function: Function, parameter: Variable) -> None:
    """Defaults are computed in order, so each can only use the parameters before it."""
    later = function.parameters[function.parameters.index(parameter) :]
    for node in typed.walk(parameter.default) if parameter.default else ():
        if isinstance(node, typed.Read) and node.variable in later:
            refusal = names.used_too_early(node.variable.name, node.variable.span, node.span, False)
            checker.diagnostics.append(refusal.diagnostic)


def _missing_return(function: Function, result: Type) -> Diagnostic:
    name = f"`{function.name}`" if function.name else "this function"
    message = f"{name} can reach its end without returning {describe(result)}"
    return Diagnostic("missing-return", message, function.span, (), "end every path with `return`")


def _fit_returns(checker: Checker, function: Function, returns: list[typed.Return]) -> Type:
    assert function.declaration
    if default := checker.rules.default_result:
        for each in returns:
            each.value = each.value or default(each)
    values = [each.value for each in returns if each.value]
    result = function.result
    reason = None
    if function.is_result_declared:
        written = function.declaration.result
        reason = Label(written.span, "the declared result") if written else None
    elif not values:
        result = VOID
    elif checker.rules.widen:
        for value in values:
            result = checker.widen(function.declaration, value.type)
    else:
        result = common_type(values)
        reason = label(values[0]) if len(values) > 1 else None
    for each in returns:
        with checker.recovering():
            _fit_return(checker, each, result, Expectation("return", reason))
    if result is NULL and not checker.rules.widen:
        raise Refusal(
            "type-needed", "a function that only returns null needs a type", function.span
        )
    return result


def _fit_return(checker: Checker, each: typed.Return, result: Type, why: Expectation) -> None:
    value = each.value
    if result is UNKNOWN or (value and value.type is UNKNOWN):
        raise AlreadyReported
    if value is None and result is not VOID:
        message = f"this `return` needs a value: {describe(result)}"
        raise Refusal("missing-return", message, each.span, why.label)
    if value and result is VOID and value.type is not VOID:
        raise Refusal("no-value", "a `void` function returns no value", value.span, why.label)
    if value and result is not VOID:
        each.value = coerce(checker, value, result, why)


def signature_of(function: Function) -> Signature:
    return Signature(tuple(each.type for each in function.parameters), function.result)


def reference(checker: Checker, function: Function, span: Span) -> typed.FunctionReference:
    checker.references[span] = function
    assigned = checker.frame.flow.assigned
    return typed.FunctionReference(span, signature_of(function), function, checker.tick(), assigned)


def function_value(
    checker: Checker, function: Function, node: tree.Name, expected: Type | None
) -> typed.Expression:
    """A named function used as a value."""
    require_signature(checker, function, node.span)
    own = signature_of(function)
    is_definite = not function.overloads and not function.unit_variables
    if isinstance(expected, Signature):
        wanted, found = (*expected.parameters, expected.result), (*own.parameters, own.result)
        fits = len(wanted) == len(found) and all(
            each in (UNKNOWN, other) for each, other in zip(wanted, found, strict=True)
        )
        if not (fits and is_definite):
            return adapt_function(checker, node, expected)
    if not is_definite:
        kind = "overloaded" if function.overloads else "generic"
        raise Refusal(
            "type-needed",
            f"`{node.name}` is {kind}, and nothing here says what it would take",
            node.span,
            remedy=f"declare a type such as `fn([m]) -> [m]`, or write `fn(x) = {node.name}(x)`",
        )
    return reference(checker, function, node.span)


@checks(tree.Lambda)
def _lambda(checker: Checker, node: tree.Lambda, expected: Type | None) -> typed.Expression:
    function = Function("", node.span, checker.scope, checker.tick(), declaration=node)
    hint = expected if isinstance(expected, Signature) else None
    if hint and len(hint.parameters) != len(node.parameters):
        message = f"this function must take {len(hint.parameters)}, not {len(node.parameters)}, "
        raise Refusal("arguments", message + "parameters", node.span)
    sign(checker, function, hint)
    check_function(checker, function, generic=False)
    found = function.signature_diagnostics + function.diagnostics
    checker.diagnostics += found
    if has_errors(found) or function.result is UNKNOWN:
        raise AlreadyReported
    return typed.Lambda(node.span, signature_of(function), function)
