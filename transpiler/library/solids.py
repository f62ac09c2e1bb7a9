"""The built-in solids, and drawing them."""

from functools import partial

from transpiler.checker import structs, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.symbols import Scope, Struct, Variable
from transpiler.checker.types import STRING, VOID, List, Record, Scalar, Type
from transpiler.library.table import LIBRARY
from transpiler.source import Source, Span
from transpiler.syntax import tree
from transpiler.units.algebra import Unit
from transpiler.units.catalog import METER

define = partial(LIBRARY.define, group="Solids")

_NOWHERE = Span(Source("", "<built-in>"), 0, 0)
_LENGTH = Scalar(METER)
_AREA, _VOLUME = (Scalar(Unit((METER**power).factors, f"m^{power}")) for power in (2, 3))
_SHAPES = {
    "Cuboid": ("A box.", ("width", "length", "height")),
    "Pyramid": ("A right pyramid on a rectangle.", ("width", "length", "height")),
    "Cone": ("A right circular cone.", ("radius", "height")),
    "Cylinder": ("A right circular cylinder.", ("radius", "height")),
    "Sphere": ("A ball.", ("radius",)),
    "Tetrahedron": ("A regular tetrahedron.", ("edge",)),
}


def _struct(name: str, fields: tuple[str, ...], parent: Struct | None) -> Struct:
    scope = Scope(None, None)
    scope.is_struct = True
    struct = Struct(name, _NOWHERE, scope, python=f"shim.{name}", parent=parent)
    struct.fields = {each: Variable(each, _NOWHERE, scope, 0, each, _LENGTH) for each in fields}
    struct.methods = {"volume": _VOLUME, "surface_area": _AREA}
    if parent and name != "Sphere":
        struct.methods |= {"base_area": _AREA, "lateral_area": _AREA}
        struct.properties = {"height": _LENGTH}
    if "radius" in fields:
        struct.methods["diameter"] = _LENGTH
    return struct


SOLID = _struct("Solid", (), None)
SOLID_TYPES: dict[str, Type] = {"Solid": Record(SOLID)}


def _define_shape(name: str, summary: str, fields: tuple[str, ...]) -> None:
    struct = _struct(name, fields, SOLID)
    SOLID_TYPES[name] = Record(struct)

    @define(f"{name}({', '.join(fields)})", summary, is_lazy=True)
    def check(call: BuiltinCall) -> typed.Expression:
        node = tree.Call(call.span, tree.Name(call.span, name), call.arguments)
        return structs.construct(call.checker, struct, node)


for _name, (_summary, _fields) in _SHAPES.items():
    _define_shape(_name, _summary, _fields)


@define("scene(solids, file?)", "Draw the solids side by side and to scale, or save the picture.")
def _scene(call: BuiltinCall) -> typed.Expression:
    solids = call.fitted("solids", List(Record(SOLID)))
    result = call.python('shim.scene({0}, unit="m")', VOID, solids, pint="shim.scene({0})")
    if "file" in call:
        result.keywords = [typed.Argument(call.span, call.fitted("file", STRING), "file")]
    result.is_impure = True
    return result
