"""Blocks, and the declarations in them."""

from fractions import Fraction

from transpiler.checker import build, names, typed
from transpiler.checker.annotations import FAULTY_ATOM, resolve_type, resolve_unit
from transpiler.checker.assignments import note_assignment
from transpiler.checker.coercion import coerce, require_value
from transpiler.checker.context import Checker, Expectation, Refusal, checks, require_valid
from transpiler.checker.functions import check_function
from transpiler.checker.initialisers import check_initialiser
from transpiler.checker.signatures import refuse_same_signatures
from transpiler.checker.structs import resolve_fields
from transpiler.checker.symbols import Function, Scope, Struct, Symbol, Variable
from transpiler.checker.text import define_text_method
from transpiler.checker.types import NULL, UNKNOWN, Array, Type, is_number, unit_of
from transpiler.checker.wording import describe
from transpiler.diagnostics import Label
from transpiler.syntax import tree
from transpiler.units.algebra import Atom, Unit
from transpiler.units.catalog import find_atom


def new_scope(checker: Checker, *, is_loop: bool = False) -> Scope:
    return Scope(checker.scope, checker.frame.function, is_loop or checker.scope.in_loop)


def check_block(
    checker: Checker, body: list[tree.Statement], scope: Scope | None = None
) -> list[typed.Statement]:
    scope = scope or new_scope(checker)
    with checker.inside(scope):
        hoisted = _announce(checker, body)
        checked = [
            _define(checker, hoisted[node]) if node in hoisted else checker.statement(node)
            for node in body
        ]
        # Bodies come last, so that they see every variable of the block.
        for symbol in (*hoisted.values(), *scope.unfinished):
            _finish(checker, symbol)
    if not scope.is_top_level:
        scope.closed_at = checker.tick()
    return [statement for statement in checked if statement]


def _announce(checker: Checker, body: list[tree.Statement]) -> dict[tree.Statement, Symbol]:
    """Declare what may be used before its definition, and note what may not."""
    scope = checker.scope
    hoisted: dict[tree.Statement, Symbol] = {}
    for node in body:
        match node:
            case tree.Function(name=name) | tree.Extern(name=name):
                hoisted[node] = Function(name.name, name.span, scope, declaration=node)
            case tree.Struct(name=name):
                hoisted[node] = Struct(name.name, name.span, scope, declaration=node)
            case tree.Let(name=name):
                scope.upcoming.setdefault(name.name, name.span)
            case tree.UnitDeclaration(name=name):
                scope.upcoming_units.setdefault(name.name, name.span)
    for symbol in hoisted.values():
        symbol.declared_at = checker.tick()
        with checker.recovering():
            names.declare(checker, symbol)
    for node in body:
        for word in node.declares if isinstance(node, tree.Invalid) else ():
            for key in word, names.function_key(checker, word):
                scope.names.setdefault(key, Variable(word, node.span, scope, declaration=node))
            if find_atom(word) is None:
                scope.units.setdefault(word, FAULTY_ATOM)
    return hoisted


def _define(checker: Checker, symbol: Symbol) -> typed.Statement:
    if isinstance(symbol, Function):
        assert symbol.declaration
        return typed.DefineFunction(symbol.declaration.span, symbol)
    assert isinstance(symbol, Struct) and symbol.declaration
    return typed.DefineStruct(symbol.declaration.span, symbol)


def _finish(checker: Checker, symbol: Symbol) -> None:
    if isinstance(symbol, Struct):
        resolve_fields(checker, symbol)
        checker.diagnostics += symbol.diagnostics
        if checker.interactive:
            # A later input may print one, and the class is defined by then.
            define_text_method(checker, symbol)
    elif isinstance(symbol, Function):
        for function in symbol.overloads or [symbol]:
            check_function(checker, function)
        checker.diagnostics += symbol.signature_diagnostics + symbol.diagnostics
        with checker.recovering():
            refuse_same_signatures(symbol.overloads)


@checks(tree.Block)
def _block(checker: Checker, node: tree.Block) -> typed.Statement:
    return typed.Block(node.span, check_block(checker, node.body))


@checks(tree.Let)
def _let(checker: Checker, node: tree.Let) -> typed.Statement:
    name = node.name
    is_changed = name.name in checker.changed_names and not node.constant
    if isinstance(node.value, tree.Lambda) and not node.type and not is_changed:
        return _named_lambda(checker, node, node.value)
    variable = Variable(name.name, name.span, checker.scope, declaration=node)
    variable.is_constant = node.constant
    # In a dynamic language, reading a variable that has no value is left to the run.
    variable.is_late = node.value is None and bool(node.type or not checker.rules.widen)
    value = None
    with checker.recovering():
        value = _initial_value(checker, node, variable)
    earlier = checker.scope.names.get(name.name)
    if isinstance(earlier, Variable) and isinstance(earlier.declaration, tree.Invalid):
        del checker.scope.names[name.name]
    elif isinstance(earlier, Variable) and value and _completes(checker, node, variable, earlier):
        target = typed.Read(name.span, earlier.type, earlier)
        checker.references[name.span] = earlier
        note_assignment(checker, target, value)
        return typed.Assign(node.span, target, value)
    elif isinstance(earlier, Variable) and earlier.is_late and value:
        note_assignment(checker, typed.Read(name.span, earlier.type, earlier), value)
        if variable.type != earlier.type:
            message = f"`{name.name}` is already declared, as {describe(earlier.type)}"
            remedy = f"give it the same type, or just assign: `{name.name} = …`"
            raise Refusal("already-declared", message, name.span, earlier.reason, remedy=remedy)
    variable.declared_at = checker.tick()
    names.declare(checker, variable)
    if value and not (is_changed or (checker.interactive and not node.constant)):
        variable.value = build.exact_value(value, of_variables=not node.constant)
        variable.is_ratio, variable.is_identity = build.is_ratio(value), build.is_identity(value)
        variable.is_converted = variable.value is not None and build.is_converted(value)
    if value:
        note_assignment(checker, typed.Read(name.span, variable.type, variable), value)
    return typed.Declare(node.span, variable, value)


def _completes(checker: Checker, node: tree.Let, variable: Variable, earlier: Variable) -> bool:
    """Whether this `let` is the assignment that an earlier one without a value waits for."""
    is_waiting = earlier.is_late and earlier not in checker.frame.flow.assigned
    return is_waiting and not node.constant and variable.type in (earlier.type, UNKNOWN)


def _initial_value(checker: Checker, node: tree.Let, variable: Variable) -> typed.Expression | None:
    """Check the initialiser, and give `variable` its type."""
    name = variable.name
    if node.type:
        variable.type = resolve_type(checker, node.type)
        variable.reason = Label(node.type.span, f"`{name}` is declared like this")
    elif checker.rules.widen:
        variable.type = checker.widen(node, UNKNOWN)
    if node.value is None:
        if node.constant or not (node.type or checker.rules.widen):
            variable.is_late = False
            needed = "a value" if node.constant else "a type or a value"
            raise Refusal("type-needed", f"`{name}` needs {needed}", node.name.span)
        return None
    if node.type:
        why = Expectation("declare", variable.reason)
        value = check_initialiser(checker, node.value, variable.type, why)
        if isinstance(variable.type, Array) and isinstance(value.type, Array):
            variable.type = Array.of_shape(variable.type.unit, *value.type.shape)
        return value
    value = checker.expression(node.value)
    require_value(value)
    if checker.rules.widen:
        variable.type = checker.widen(node, value.type)
        return coerce(checker, value, variable.type, Expectation("declare"))
    if value.type is NULL:
        remedy = f"declare it, as in `let {name}: int? = null`"
        raise Refusal("type-needed", f"`{name}` needs a type", node.name.span, remedy=remedy)
    variable.type = value.type
    variable.reason = Label(value.span, f"this makes `{name}` {describe(value.type)}")
    return value


def _named_lambda(checker: Checker, node: tree.Let, value: tree.Lambda) -> typed.Statement:
    """`let f = fn(x) = …` is a function like any other, so it may be generic."""
    function = Function(node.name.name, node.name.span, checker.scope, checker.tick())
    function.declaration = value
    if earlier := checker.scope.names.get(function.name):
        raise names.already_declared(function.name, function.span, earlier.span)
    if checker.scope.find(function.name):
        # The body means the outer one, as any initialiser does.
        check_function(checker, function)
    names.declare(checker, function)
    checker.scope.unfinished.append(function)
    return typed.DefineFunction(node.span, function)


@checks(tree.UnitDeclaration)
def _unit(checker: Checker, node: tree.UnitDeclaration) -> typed.Statement:
    scope, name = checker.scope, node.name.name
    first = scope.upcoming_units.pop(name, None)
    if name in scope.units and scope.units[name] is not FAULTY_ATOM:
        code = "already-declared" if first is None else "name-clash"
        raise Refusal(code, f"the unit `{name}` is already declared", node.name.span)
    atom = FAULTY_ATOM
    with checker.recovering():
        atom = _declared_atom(checker, node)
        if checker.rules.widen:
            # The types guessed in earlier rounds mention the atom of those rounds.
            atom = checker.declared_units.setdefault(node, atom)
    scope.units[name] = atom
    return typed.DefineUnit(node.span, atom if atom.is_declared else None)


def _declared_atom(checker: Checker, node: tree.UnitDeclaration) -> Atom:
    name = node.name.name
    if node.alias:
        factor, unit = Fraction(1), resolve_unit(checker, node.alias)
    elif node.value:
        factor, unit = _unit_value(checker, node.value)
    else:
        return Atom(name, is_declared=True)
    if unit.variables:
        raise Refusal("unit-definition", "a unit cannot be defined by a generic one", node.span)
    meaning = unit.dimension, unit.scale * factor, unit.angle, unit.offset, unit.is_difference
    pints = find_atom(name) if checker.rules.has_unit_catalog else None
    if pints and meaning == (
        pints.dimension,
        pints.scale,
        pints.angle,
        pints.offset,
        pints.is_difference,
    ):
        return pints
    return Atom(
        name,
        unit.dimension,
        unit.scale * factor,
        angle=unit.angle,
        offset=unit.offset,
        is_difference=unit.is_difference,
        # Pint has no way to define a reading but by its own name.
        is_declared=not unit.is_reading,
        is_abbreviation=factor == 1 and not checker.rules.has_unit_catalog,
        definition=(factor, unit),
        pint_name=unit.factors[0][0].pint_name if unit.is_reading else None,
    )


def _unit_value(checker: Checker, node: tree.Expression) -> tuple[Fraction, Unit]:
    value = checker.expression(node)
    require_valid(value)
    type_: Type = value.type
    factor = build.exact_value(value) if is_number(type_) else None
    if factor is None or not 1e-300 < factor < 1e300 or unit_of(type_).is_reading:
        raise Refusal(
            "unit-definition",
            "a unit must be a positive constant amount, and no temperature reading",
            node.span,
            remedy="use literals and constants, as in `unit bucket = 12 L`",
        )
    return factor, unit_of(type_)


@checks(tree.Use)
def _use(checker: Checker, node: tree.Use) -> None:
    # `modules` has dealt with those at the top level.
    if not checker.scope.is_top_level:
        raise Refusal("module", "`use` belongs at the top level of the file", node.span)
