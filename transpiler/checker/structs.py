"""Structs: their fields, their construction, and the few methods that there are."""

from transpiler.checker import names, typed
from transpiler.checker.annotations import resolve_type
from transpiler.checker.arguments import bind
from transpiler.checker.coercion import check_as, require_not_optional
from transpiler.checker.context import Checker, Expectation, Refusal, checks, require_valid
from transpiler.checker.initialisers import check_initialiser
from transpiler.checker.symbols import Scope, Struct, Variable
from transpiler.checker.types import (
    UNKNOWN,
    VOID,
    List,
    Record,
    Type,
    has_units,
    units_in,
    without_shape,
)
from transpiler.checker.wording import describe, did_you_mean, quote
from transpiler.diagnostics import Label
from transpiler.source import Span
from transpiler.syntax import tree


def resolve_fields(checker: Checker, struct: Struct) -> dict[str, Variable]:
    """The fields. They are resolved on first use, so that structs may mention each other."""
    if struct.is_resolved or not struct.declaration:
        return struct.fields
    struct.is_resolved = True
    members = Scope(None, None)
    members.is_struct = True
    for member in struct.declaration.members:
        if isinstance(member, tree.Comment):
            continue
        name = member.name
        variable = Variable(name.name, name.span, members, declaration=member)
        variable.reason = Label(member.span, "the field")
        with checker.inside(struct.scope), checker.trial() as found, checker.recovering():
            if name.name in struct.fields:
                raise names.already_declared(name.name, name.span, struct.fields[name.name].span)
            struct.fields[name.name] = checker.references[name.span] = variable
            if member.type is None:
                raise Refusal("type-needed", f"the field `{name.name}` needs a type", name.span)
            variable.type = resolve_type(checker, member.type)
            if any(unit.variables for unit in units_in(variable.type)):
                raise Refusal("unknown-unit", "a struct cannot have a generic unit", member.span)
        struct.diagnostics += found
    return struct.fields


def construct(checker: Checker, struct: Struct, node: tree.Call) -> typed.Expression:
    fields = resolve_fields(checker, struct)
    if struct.declaration:
        checker.references[node.function.span] = struct
    defaults = {
        name: field.declaration.default
        for name, field in fields.items()
        if isinstance(field.declaration, tree.Parameter) and field.declaration.default
    }
    marked = [name + "?" * (name in defaults) for name in fields]
    definition = struct.span if struct.declaration else f"{struct.name}({', '.join(fields)})"
    bound = bind(struct.name, marked, node.arguments, node.span, definition).by_name
    arguments = []
    for name, argument in bound.items():
        why = Expectation("argument", fields[name].reason)
        value = check_as(checker, argument.value, fields[name].type, why)
        keyword = fields[name] if argument.name else None
        converts = has_units(fields[name].type) and not struct.python
        arguments.append(typed.Argument(argument.span, value, keyword, converts))
    for name in [name for name in defaults if name not in bound]:
        if struct in checker.constructing:
            raise Refusal("type-needed", f"the default of `{name}` depends on itself", node.span)
        checker.constructing.append(struct)
        with checker.inside(struct.scope):
            why = Expectation("declare", fields[name].reason)
            value = check_initialiser(checker, defaults[name], fields[name].type, why)
        checker.constructing.pop()
        arguments.append(typed.Argument(node.span, value, fields[name]))
    return typed.Construct(node.span, Record(struct), struct, arguments)


@checks(tree.Field)
def _field(checker: Checker, node: tree.Field, expected: Type | None) -> typed.Expression:
    return field(checker, checker.expression(node.value), node)


def field(checker: Checker, value: typed.Expression, node: tree.Field) -> typed.Expression:
    require_valid(value)
    require_not_optional(value)
    name = node.name.name
    if not isinstance(value.type, Record):
        remedy = f"write `{name}({quote(value.span)})`" if name in checker.rules.library else None
        if name == "append":
            remedy = "only a list grows: declare one like `list<[m]>`, and end with `as vector[m]`"
        message = f"{describe(value.type)} has no field or method `{name}`"
        raise Refusal("unknown-field", message, node.name.span, remedy=remedy)
    struct = value.type.struct
    if found := resolve_fields(checker, struct).get(name):
        checker.references[node.name.span] = found
        access = typed.Field(node.span, without_shape(found.type), value, found)
        return names.with_known_type(checker, access)
    if name in struct.properties:
        return typed.Field(node.span, struct.properties[name], value, name)
    members = [*struct.fields, *struct.properties, *struct.methods]
    remedy = did_you_mean(name, members) or f"it has {', '.join(members) or 'none'}"
    if name in struct.methods:
        remedy = f"it is a method: write `{name}()`"
    message = f"`{struct.name}` has no field or method `{name}`"
    raise Refusal("unknown-field", message, node.name.span, remedy=remedy)


def call_method(
    checker: Checker, receiver: typed.Expression, callee: tree.Field, node: tree.Call
) -> typed.Expression | None:
    """The call, or None if `callee` names no method."""
    type_, name = receiver.type, callee.name.name
    if isinstance(type_, List) and name == "append":
        argument = bind(name, ["value"], node.arguments, node.span, "xs.append(value)").by_name
        require_changeable(receiver, node.span)
        why = Expectation("assign", Label(receiver.span, f"this is `{type_}`"))
        value = check_as(checker, argument["value"].value, type_.element, why)
        return typed.Append(node.span, VOID, receiver, value)
    if isinstance(type_, Record) and name in type_.struct.methods | type_.struct.properties:
        bind(name, [], node.arguments, node.span, f"{name}()")
        if name in type_.struct.properties:
            return field(checker, receiver, callee)
        method = typed.Field(callee.span, UNKNOWN, receiver, name)
        return typed.Apply(node.span, type_.struct.methods[name], "{0}()", [method])
    return None


def root_of(place: typed.Expression) -> Variable | None:
    """The variable of which `place` is a part."""
    match place:
        case typed.Index(value=whole) | typed.Field(value=whole):
            return root_of(whole)
        case typed.Apply(gives_argument=True, arguments=[whole, *_]):
            return root_of(whole)
    return place.variable if isinstance(place, typed.Read) else None


def require_changeable(place: typed.Expression, span: Span) -> Variable:
    variable = root_of(place)
    if variable is None:
        require_valid(place)
        message = "only a variable, or an element or field of one, can be changed"
        raise Refusal("not-assignable", message, place.span)
    if variable.is_constant:
        raise Refusal(
            "constant-assigned",
            f"`{variable.name}` is a constant",
            span,
            Label(variable.span, "declared here"),
            remedy="declare it as a variable if it has to change",
        )
    return variable
