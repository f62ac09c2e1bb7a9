"""Assignments to variables, elements and fields."""

from dataclasses import replace

from transpiler.checker import build, containers, names, structs, typed
from transpiler.checker.arithmetic import arithmetic
from transpiler.checker.coercion import coerce
from transpiler.checker.context import Checker, Expectation, Refusal, checks, require_valid
from transpiler.checker.flow import path_of
from transpiler.checker.quantities import change_unit, settle
from transpiler.checker.shapes import common_shape
from transpiler.checker.symbols import Variable
from transpiler.checker.types import (
    INT,
    NULL,
    STRING,
    Array,
    List,
    Mixed,
    Optional,
    Scalar,
    Type,
    is_number,
    map_units,
    unit_of,
)
from transpiler.checker.wording import label, quote
from transpiler.syntax import tree
from transpiler.units.algebra import PLAIN


@checks(tree.Assign)
def _assign(checker: Checker, node: tree.Assign) -> typed.Statement:
    target = _place(checker, node.target)
    variable = structs.require_changeable(target, node.span)
    hint = target.type if node.operator in (None, "+", "-") else None
    value = checker.expression(node.value, hint)
    try:
        if node.operator:
            statement = _compound(checker, node, target, value)
        else:
            statement = _simple(checker, node, target, value)
    except Refusal as refusal:
        _explain_int_variable(refusal, variable, value)
        raise
    finally:
        note_assignment(checker, target, value)
    return statement


@checks(tree.AssignExpression)
def _assign_expression(
    checker: Checker, node: tree.AssignExpression, expected: Type | None
) -> typed.Expression:
    statement = _assign(checker, tree.Assign(node.span, node.target, node.value))
    assert isinstance(statement, typed.Assign) and isinstance(statement.target, typed.Read)
    return typed.Bind(node.span, statement.value.type, statement.target.variable, statement.value)


def _place(checker: Checker, node: tree.Expression, is_whole: bool = True) -> typed.Expression:
    """What is assigned to, with its declared type."""
    place: typed.Expression
    match node:
        case tree.Name():
            variable = checker.scope.find(node.name)
            if variable is None:
                refusal = names.undefined(checker, node)
                if refusal.diagnostic.code == "undefined-name":
                    remedy = f"declare it: `let {node.name} = …`"
                    refusal.diagnostic = replace(refusal.diagnostic, remedy=remedy)
                raise refusal
            if not isinstance(variable, Variable):
                raise Refusal("not-assignable", f"`{node.name}` is not a variable", node.span)
            checker.references[node.span] = variable
            if is_whole:
                return typed.Read(node.span, variable.type, variable)
            return names.read(checker, variable, node.span)
        case tree.Index():
            base = _place(checker, node.value, False)
            indices = [containers.check_index(checker, each) for each in node.indices]
            place = containers.index(checker, base, indices, node.span)
            is_slice = any(isinstance(each, typed.Slice) for each in indices)
            if base.type is STRING or (isinstance(base.type, List) and is_slice):
                part = "part of a string" if base.type is STRING else "a slice of a list"
                raise Refusal("not-assignable", f"{part} cannot be assigned", node.span)
            place.type = map_units(place.type, lambda unit: unit if unit.factors else PLAIN)
            return place
        case tree.Field():
            place = structs.field(checker, _place(checker, node.value, False), node)
            assert isinstance(place, typed.Field)
            if not isinstance(place.field, Variable):
                raise Refusal("not-assignable", f"`{place.field}` is computed", node.span)
            place.type = place.field.type if is_whole else place.type
            return place
    return checker.expression(node)


def _why(target: typed.Expression) -> Expectation:
    if isinstance(target, typed.Read):
        return Expectation("assign", target.variable.reason)
    return Expectation("assign", label(target))


def _simple(
    checker: Checker, node: tree.Assign, target: typed.Expression, value: typed.Expression
) -> typed.Assign:
    if isinstance(target, typed.Read) and checker.rules.widen:
        declaration = target.variable.declaration
        if declaration and not getattr(declaration, "type", None):
            target.type = target.variable.type = checker.widen(declaration, value.type)
    require_valid(target, value)
    type_, may_differ = target.type, False
    if isinstance(target, typed.Index) and isinstance(target.value.type, Array | Mixed):
        if isinstance(type_, Array) and is_number(value.type):
            type_ = Scalar(type_.unit)
        elif isinstance(type_, Array | Mixed) and isinstance(value.type, Array):
            _, may_differ = common_shape(target, value, node.span)
    return typed.Assign(
        node.span, target, coerce(checker, value, type_, _why(target)), None, may_differ
    )


def _compound(
    checker: Checker, node: tree.Assign, target: typed.Expression, value: typed.Expression
) -> typed.Assign:
    assert node.operator
    current = target
    if isinstance(target, typed.Read):
        current = names.read(checker, target.variable, target.span)
    elif isinstance(target, typed.Field):
        current = names.with_known_type(checker, replace(target))
    elif isinstance(target, typed.Index) and isinstance(target.value.type, Mixed):
        current = containers.index(checker, target.value, target.indices, target.span)
    result = arithmetic(checker, node.operator, current, value, node.span)
    unit = unit_of(current.type)
    if unit.factors and unit_of(result.type).dimension == unit.dimension and node.operator in "*/":
        # `dose *= 2` stays in mg/kg.
        result = change_unit(result, unit) if unit_of(result.type).angle == unit.angle else result
    elif result.type != target.type:
        result = settle(checker, result)
    result = coerce(checker, result, target.type, _why(target))
    inner = result
    while isinstance(inner, typed.Convert) and inner.type == inner.value.type:
        inner = inner.value
    if isinstance(inner, typed.Arithmetic) and inner.left is current and _is_safe_in_place(inner):
        return typed.Assign(node.span, target, inner.right, inner.operator, inner.shapes_may_differ)
    return typed.Assign(node.span, _computed_once(checker, current, target), result)


def _is_safe_in_place(operation: typed.Arithmetic) -> bool:
    target = operation.left
    is_entry = isinstance(target, typed.Index) and isinstance(target.value.type, Array | Mixed)
    return not (
        # NumPy's own scalars divide by zero without an error.
        (is_entry and operation.operator == "/" and is_number(target.type))
        or isinstance(target.type, Mixed)
        or (is_entry and isinstance(target, typed.Index) and isinstance(target.value.type, Mixed))
        or unit_of(target.type).is_reading
    )


def _computed_once(
    checker: Checker, current: typed.Expression, target: typed.Expression
) -> typed.Expression:
    """`target` for a second use. Calls in its indices are made once, in `current`."""
    if isinstance(current, typed.Field) and isinstance(target, typed.Field):
        return replace(target, value=_computed_once(checker, current.value, target.value))
    if not isinstance(current, typed.Index) or not isinstance(target, typed.Index):
        return target
    base, again = _computed_once(checker, current.value, target.value), list(current.indices)
    for place, index in enumerate(again):
        has_call = any(isinstance(each, typed.Call) for each in typed.walk(index))
        if has_call and not isinstance(index, typed.Slice):
            current.indices[place], again[place] = build.once(checker, index)
    return replace(target, value=base, indices=again)


def _explain_int_variable(refusal: Refusal, variable: Variable, value: typed.Expression) -> None:
    declaration = variable.declaration
    is_inexact = isinstance(value.type, Scalar) or refusal.diagnostic.code == "type-mismatch"
    if variable.type is not INT or not is_number(value.type) or not is_inexact:
        return
    if isinstance(declaration, tree.Let) and declaration.value and not declaration.type:
        unit, text = unit_of(value.type), quote(declaration.value.span)
        start = f"{text} {unit}" if unit.factors else f"{text}.0"
        if not isinstance(declaration.value, tree.Number):
            start = f"({text}) * 1 {unit}" if unit.factors else f"{text} as float"
        remedy = f"`{variable.name}` starts as an `int`, so it stays one: start it as `{start}`"
        labels = refusal.diagnostic.labels
        if variable.reason and variable.reason not in labels:
            labels = (*labels, variable.reason)
        refusal.diagnostic = replace(refusal.diagnostic, remedy=remedy, labels=labels)


def note_assignment(checker: Checker, target: typed.Expression, value: typed.Expression) -> None:
    """Bring the flow up to date: what has a value now, and what is no longer known."""
    flow, path = checker.frame.flow, path_of(target)
    if path is None:
        return
    variable, fields = path
    not_null = {
        each
        for each in flow.not_null
        if each[0] is not variable or each[1][: len(fields)] != fields
    }
    may_be_null = value.type is NULL or isinstance(value.type, Optional)
    is_declaration = isinstance(variable.declaration, tree.Let) and target.span == variable.span
    if isinstance(target.type, Optional) and not may_be_null and not is_declaration:
        not_null.add(path)
    assigned = flow.assigned | {variable} if variable.is_late and not fields else flow.assigned
    checker.frame.flow = flow._replace(assigned=assigned, not_null=frozenset(not_null))
