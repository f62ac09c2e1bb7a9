"""Making solids, their fields and methods, and the scene."""

from stdlib_shim.dynamic_solids import SOLID_FIELDS, SOLID_METHODS
from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.context import Refusal
from transpiler.checker.types import DYNAMIC, NULL, STRING, List
from transpiler.dialects.dynamic.operations import NUMBER, literal_number, refuse_or_warn
from transpiler.dialects.solids.values import (
    LIBRARY,
    SHAPES,
    Solid,
    checked,
    helper,
    kind,
    listed,
    required,
)

_MEASURES = {
    "getVolume": "{0}.volume()",
    "getSurfaceArea": "{0}.surface_area()",
    "getBaseArea": "{0}.base_area()",
    "getLateralArea": "{0}.lateral_area()",
    "getHeight": "{0}.height",
    "getDiameter": "{0}.diameter()",
}


def _size(value: typed.Expression) -> typed.Expression:
    """A solid checks its own sizes, so this only finds what is wrong before the run."""
    if (literal_number(required(value, NUMBER)) or 0) < 0:
        raise Refusal("argument-type", "the size of a solid cannot be negative", value.span)
    return value


def _as_written(call: BuiltinCall, code: str, values: dict[str, typed.Expression]) -> typed.Apply:
    """A call whose arguments keep their order and their names."""
    result = call.python(code, NULL)
    for (name, value), written in zip(values.items(), call.arguments, strict=True):
        if written.name:
            result.keywords.append(typed.Argument(written.span, value, name))
        else:
            result.arguments.append(value)
    return result


def _construct(call: BuiltinCall) -> typed.Expression:
    sizes = {name: _size(call[name]) for name in call.nodes}
    result = _as_written(call, f"shim.{call.name}({{rest}})", sizes)
    result.type = Solid.of(call.name)
    return result


def _with_member(value: typed.Expression, member: str) -> typed.Expression:
    owners = SOLID_FIELDS.get(member) or SOLID_METHODS[member]
    shapes = value.type.shapes if isinstance(value.type, Solid) else frozenset()
    if shapes and shapes.issubset(owners):
        return value
    if value.type == DYNAMIC or shapes.intersection(owners):
        return checked("having", Solid.of(*owners), value, build.constant(value.span, member))
    role, table = ("field", SOLID_FIELDS) if member in SOLID_FIELDS else ("method", SOLID_METHODS)
    own = [name for name, those in table.items() if shapes.intersection(those)]
    message = f"{kind(value.type)} has no {role} `{member}`"
    raise Refusal(
        "unknown-field", message, value.span, remedy=f"it has {', '.join(own)}" if own else None
    )


def _member(call: BuiltinCall) -> typed.Expression:
    member = call.name.removeprefix(".")
    solid = _with_member(call["solid"], member)
    if member in SOLID_FIELDS:
        return typed.Field(call.span, NUMBER, solid, member)
    if member in _MEASURES:
        return call.python(_MEASURES[member], NUMBER, solid)
    result = helper("display_solid", NULL, solid)
    result.is_impure = True
    return result


def _assigned_field(call: BuiltinCall) -> typed.Expression:
    solid, field = call["solid"], call.name.removeprefix(".").removesuffix(" =")
    try:
        solid = _with_member(solid, field)
    except Refusal as refusal:
        # What is assigned to must stay a part of its variable.
        refuse_or_warn(call, refusal)
        solid = checked("having", DYNAMIC, solid, build.constant(call.span, field))
    return typed.Field(call.span, NUMBER, solid, field)


for _shape in SHAPES:
    _fields = ", ".join(name for name, owners in SOLID_FIELDS.items() if _shape in owners)
    LIBRARY.operation(f"{_shape}({_fields})", f"Make a {_shape.lower()}.")(_construct)
for _name in (*SOLID_FIELDS, *SOLID_METHODS):
    LIBRARY.operation(f".{_name}(solid)")(_member)
for _name in SOLID_FIELDS:
    LIBRARY.operation(f".{_name} =(solid)")(_assigned_field)
LIBRARY.operation("<size>(value)")(lambda call: _size(call["value"]))


@LIBRARY.operation("scene(solids, file?)", "Draw the solids side by side, or save the picture.")
def _scene(call: BuiltinCall) -> typed.Expression:
    solids, element = call["solids"], listed(call["solids"])[1]
    if element == DYNAMIC:
        solids = helper("as_solids", List(Solid.of(*SHAPES)), solids)
    elif not isinstance(element, Solid):
        message = f"a scene holds only solids, and this list holds {kind(element)}"
        raise Refusal("type-mismatch", message, solids.span)
    values = {
        name: required(call[name], STRING) if name == "file" else solids for name in call.nodes
    }
    result = _as_written(call, "shim.scene({rest})", values)
    result.is_impure = True
    return result
