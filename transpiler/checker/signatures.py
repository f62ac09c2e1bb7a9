"""The parameters and result that a function declares."""

import keyword

from transpiler.checker import build, names, typed
from transpiler.checker.annotations import resolve_type
from transpiler.checker.context import Checker, Frame, Refusal
from transpiler.checker.symbols import Function, Scope, Variable
from transpiler.checker.types import (
    BOOL,
    FLOAT,
    INT,
    STRING,
    UNKNOWN,
    VOID,
    Array,
    List,
    Mixed,
    Optional,
    Scalar,
    Signature,
    Type,
    map_units,
    units_in,
)
from transpiler.diagnostics import Label
from transpiler.syntax import tree
from transpiler.units.algebra import Atom, Unit
from transpiler.units.display import in_base_units


def sign(checker: Checker, function: Function, hint: Signature | None = None) -> None:
    """Resolve the written types. `hint` supplies those that a lambda leaves out."""
    if function.state != "named":
        return
    function.state = "signed"
    declaration = function.declaration
    assert declaration
    scope = function.inner_scope = Scope(function.scope, function)
    for name in declaration.unit_variables if isinstance(declaration, tree.Function) else ():
        scope.units[name.name] = Atom(name.name, is_variable=True)
    function.unit_variables = list(scope.units.values())
    with checker.trial() as function.signature_diagnostics, checker.inside(scope, Frame(function)):
        for place, written in enumerate(declaration.parameters):
            _add_parameter(checker, function, written, hint.parameters[place] if hint else UNKNOWN)
        if declaration.result:
            function.result = resolve_type(checker, declaration.result, is_result=True)
        elif hint:
            function.result = hint.result
        elif checker.rules.widen:
            function.result = checker.widen(declaration, UNKNOWN)
        function.is_result_declared = bool(
            declaration.result or (hint and hint.result is not UNKNOWN)
        )
        with checker.recovering():
            _require_variables_in_parameters(function)
        if isinstance(declaration, tree.Extern):
            function.state, function.is_result_declared = "checked", True
            with checker.recovering():
                _define_extern(checker, function, declaration)


def _add_parameter(
    checker: Checker, function: Function, written: tree.Parameter, hint: Type
) -> None:
    name = written.name
    parameter = Variable(name.name, name.span, checker.scope, checker.tick(), declaration=written)
    parameter.is_parameter, parameter.has_default = True, written.default is not None
    default = written.default.value if isinstance(written.default, tree.Constant) else None
    if written.type:
        parameter.type = resolve_type(checker, written.type)
        parameter.reason = Label(written.span, "the parameter")
    elif checker.rules.widen:
        parameter.type = checker.widen(written, UNKNOWN)
    elif hint is not UNKNOWN:
        parameter.type = hint
    elif default is not None:
        parameter.type = STRING if isinstance(default, str) else BOOL
    else:
        function.untyped.append(parameter)
    follows_default = bool(function.parameters) and function.parameters[-1].has_default
    function.parameters.append(parameter)
    with checker.recovering():
        names.declare(checker, parameter)
        if follows_default and not parameter.has_default:
            message = f"`{name.name}` needs a default, because the parameter before it has one"
            raise Refusal("arguments", message, name.span)


def _require_variables_in_parameters(function: Function) -> None:
    types = [each.type for each in function.parameters]
    mentioned = {v for type_ in types for unit in units_in(type_) for v in unit.variables}
    for unit in units_in(function.result):
        for variable in unit.variables:
            if (
                variable in function.unit_variables
                and variable not in mentioned
                and UNKNOWN not in types
            ):
                message = f"no parameter mentions `{variable.name}`, so no call could fix it"
                raise Refusal("type-needed", message, function.span)


def _define_extern(checker: Checker, function: Function, declaration: tree.Extern) -> None:
    span = declaration.span
    words = [*declaration.module.split("."), function.name]
    if not all(word.isidentifier() and not keyword.iskeyword(word) for word in words):
        message = "this is not the name of a Python module and a function in it"
        raise Refusal(
            "extern", message, span, remedy='write it like `extern "scipy.special" fn erf`'
        )
    if function.untyped or any(each.has_default for each in function.parameters):
        raise Refusal("extern", "each parameter of an `extern` needs a type, and no default", span)
    function.result = function.result if declaration.result else VOID
    for type_ in (*(each.type for each in function.parameters), function.result):
        if isinstance(type_, List | Optional) and any(u.factors for u in units_in(type_)):
            message = f"`{type_}` cannot be passed as bare numbers"
            raise Refusal("extern", message, span, remedy="use a scalar or a vector")
    arguments = [_bare(typed.Read(span, each.type, each)) for each in function.parameters]
    external = typed.External(span, UNKNOWN, declaration.module, function.name)
    call: typed.Expression = typed.Apply(
        span, function.result, "{0}({rest})", [external, *arguments], is_impure=True
    )
    if isinstance(function.result, Array | Mixed):
        call = build.apply("np.array({0}, dtype=float)", function.result, call)
    elif isinstance(function.result, Scalar) or function.result in (INT, BOOL):
        kind = "float" if isinstance(function.result, Scalar) else str(function.result)
        call = build.apply(kind + "({0})", FLOAT if kind == "float" else function.result, call)
    function.body = [typed.Return(span, build.attach(call, function.result))]


def _bare(value: typed.Expression) -> typed.Expression:
    if isinstance(value.type, Signature):
        return typed.BareFunction(value.span, value.type, value)
    bare = build.magnitude(value)
    # Python code is free to change what it is given.
    return typed.Copy(bare.span, bare.type, bare) if bare.type.is_mutable else bare


def refuse_same_signatures(overloads: list[Function]) -> None:
    """Overloads must differ in the number, the types or the dimensions of their parameters."""

    def dimensions(unit: Unit) -> Unit:
        return Unit([(_ANY, 1)]) if unit.variables else in_base_units(Unit(unit.dimension))

    seen: dict[tuple[Type, ...], Function] = {}
    for function in overloads:
        key = tuple(map_units(each.type, dimensions) for each in function.parameters)
        if key in seen and UNKNOWN not in key:
            raise Refusal(
                "already-declared",
                f"`{function.name}` is already defined for these parameters",
                function.span,
                Label(seen[key].span, "first defined here"),
                remedy="overloads must differ in the number, types or dimensions of parameters",
            )
        seen[key] = function


_ANY = Atom("any", is_variable=True)
