"""The Pint form: quantities, as a careful person would write them.

An expression's quantity is always in the unit of its type, except where `in_any_unit` leaves a
conversion to the Pint operation that receives it.
"""

import ast
from dataclasses import replace

from transpiler.checker import build, typed
from transpiler.checker.symbols import Function, Struct, Symbol
from transpiler.checker.types import Array, Mixed, Scalar, Type, has_units, unit_of, units_in
from transpiler.emit.bare_functions import BareFunctions
from transpiler.emit.context import Emitter, Form
from transpiler.emit.expressions import nested_lists
from transpiler.emit.fast import FastForm
from transpiler.emit.pint_entry import PintEntry, may_be_swept
from transpiler.emit.pint_units import PintUnits, drifts
from transpiler.emit.python import BINARY, LOAD, method
from transpiler.units.algebra import conversion
from transpiler.units.catalog import KELVIN


class PintForm(Form):
    def __init__(self, emitter: Emitter, nodes: list[typed.Node]) -> None:
        super().__init__(emitter)
        self.units = PintUnits(emitter)
        self._bare = FastForm(emitter)
        self._entry = PintEntry(emitter, self.units)
        self._for_solvers = BareFunctions(self, nodes)

    def _code(self, code: str, *arguments: ast.expr) -> ast.expr:
        return self.emitter.names.code(code, *arguments)

    def _may_be_bare(self, type_: Type) -> bool:
        """Generic code also runs on plain numbers, which have none of Pint's methods."""
        if isinstance(type_, Mixed):
            return False
        function = self.emitter.function
        chain = function.inner_scope.chain() if function and function.inner_scope else ()
        is_generic = any(scope.function and scope.function.unit_variables for scope in chain)
        return bool(unit_of(type_).variables or (is_generic and not unit_of(type_).factors))

    def with_units(self, numbers: ast.expr, type_: Type) -> ast.expr:
        if not has_units(type_):
            return numbers
        code = "shim.with_unit({rest})" if unit_of(type_).variables else "Q_({rest})"
        if isinstance(type_, Mixed):
            code = "shim.Mixed({rest})" if type_.rows else "shim.Mixed.table({rest})"
        return self._code(code, numbers, *self.units.arguments(type_))

    def without_units(self, quantity: ast.expr, type_: Type) -> ast.expr:
        if not has_units(type_):
            return quantity
        if self._may_be_bare(type_):
            return self._code("shim.magnitude({rest})", quantity, *self.units.arguments(type_))
        if drifts(unit_of(type_)):
            return ast.Attribute(quantity, "magnitude", LOAD)
        return method(quantity, "m_as", *self.units.arguments(type_))

    def attach(self, node: typed.Attach) -> ast.expr:
        if isinstance(node.value, typed.ArrayLiteral) and not unit_of(node.type).variables:
            # `Q_` and `Mixed` make the array themselves.
            return self.with_units(nested_lists(self.emitter, node.value), node.type)
        return self.with_units(self.emitter.expression(node.value), node.type)

    def magnitude(self, value: typed.Expression) -> ast.expr:
        while isinstance(value, typed.Convert) and value.type == value.value.type:
            value = value.value
        if isinstance(value, typed.Attach):
            return self.emitter.expression(value.value)
        if not isinstance(value, typed.Convert) or _drifts(value) or _moves_zero(value):
            return self.without_units(self.emitter.expression(value), value.type)
        if not has_units(value.type):
            return self.emitter.expression(value)
        return self.without_units(self._source(value), value.type)

    def _source(self, node: typed.Convert) -> ast.expr:
        """What `node` converts, as a quantity."""
        if isinstance(node.type, Mixed) and not isinstance(node.value.type, Mixed):
            code = "shim.Mixed.of({rest})"
            return self._code(
                code, self.emitter.expression(node.value), *self.units.arguments(node.type)
            )
        value = node.value
        while isinstance(value, typed.Convert) and _is_a_detour(value):
            if self._may_be_bare(value.value.type):
                break
            value = value.value
        if has_units(value.type):
            return self.in_any_unit(value)
        return self._code('Q_({0}, "")', self.emitter.expression(node.value))

    def convert(self, node: typed.Convert) -> ast.expr:
        source, target = unit_of(node.value.type), unit_of(node.type)
        if _has_same_units(node.type, node.value.type):
            return self.emitter.expression(node.value)
        if _drifts(node):
            numbers = self._bare.scaled(self.magnitude(node.value), conversion(source, target))
            return self.with_units(numbers, node.type)
        quantity, units = self._source(node), self.units.arguments(node.type)
        if isinstance(node.type, Mixed) or isinstance(node.value.type, Mixed):
            if not isinstance(node.value.type, Mixed):
                return quantity
            return method(quantity, "to" if has_units(node.type) else "m_as", *units)
        if target.is_plain:
            if self._may_be_bare(node.value.type):
                return self._code("shim.magnitude({0})", quantity)
            return method(quantity, "m_as", ast.Constant("rad" if source.angle == 1 else ""))
        if self._may_be_bare(node.value.type) or target.variables or _moves_zero(node):
            return self._code("shim.convert({rest})", quantity, *units)
        is_same = self.units.text(source) == self.units.text(target) is not None
        return (
            self.emitter.expression(node.value)
            if is_same and source.factors
            else method(quantity, "to", *units)
        )

    def in_any_unit(self, value: typed.Expression) -> ast.expr:
        while isinstance(value, typed.Convert) and _is_left_to_pint(value):
            value = value.value
        return self.emitter.expression(value)

    def printed_unit(self, node: typed.PrintedUnit) -> ast.expr:
        label = ast.Constant(str(node.shown))
        if self.units.text(node.shown) == label.value:
            return label
        return ast.Tuple([label, self.units.spell(node.shown)], LOAD)

    def quantity_annotation(self, type_: Type) -> str:
        if isinstance(type_, Mixed):
            return "shim.Mixed"
        return "pint.Quantity" if has_units(type_) else self._bare.quantity_annotation(type_)

    def special_case(self, node: typed.Expression) -> ast.expr | None:
        match node:
            case typed.Apply(pint_code=str(code)):
                return self.emitter.expression(replace(node, code=code, pint_code=None))
            case typed.Apply(code="float({0})") if may_be_swept(self.emitter.function):
                return self.emitter.expression(replace(node, code="shim.as_float({0})"))
            case typed.Call(callee=typed.FunctionReference(function=function)) if node.units:
                for each in node.arguments:
                    each.callee_converts |= self._entry.converts_generic(function, each.parameter)
            case typed.BareFunction():
                return self._for_solvers.spell(node.value)
            case typed.Arithmetic(operator="*" | "/" | "**" | "@", left=left, right=right):
                if any(drifts(unit_of(each.type)) for each in (node, left, right)):
                    numbers = ast.BinOp(
                        self.magnitude(left), BINARY[node.operator], self.magnitude(right)
                    )
                    return self.with_units(numbers, node.type)
        return None

    def special_statement(self, node: typed.Statement) -> list[ast.stmt] | None:
        if not isinstance(node, typed.DefineFunction):
            return None
        return self.emitter.usual_statement(node) + self._for_solvers.twin_definition(node.function)

    def unit_parameters(self, function: Function) -> list[Symbol]:
        return self._entry.unit_parameters(function)

    def unit_keywords(self, node: typed.Call) -> list[ast.keyword]:
        return self._entry.unit_keywords(node)

    def parameter_conversions(self, function: Function) -> list[ast.stmt]:
        return self._entry.parameter_conversions(function)

    def unit_bindings(self, function: Function) -> list[ast.stmt]:
        return self._entry.unit_bindings(function)

    def struct_methods(self, struct: Struct) -> list[ast.stmt]:
        return self._entry.field_conversions(struct)

    def declare_unit(self, node: typed.DefineUnit) -> list[ast.stmt]:
        return self.units.define(node.atom) if node.atom else super().declare_unit(node)

    def remaining_units(self) -> list[ast.stmt]:
        return self.units.define_remaining()


def _has_same_units(first: Type, second: Type) -> bool:
    """Whether only the order of factors differs, or how they are split among rows and columns."""
    if isinstance(first, Mixed) and isinstance(second, Mixed):
        a, b = ([set(u.factors) for row in each.entries for u in row] for each in (first, second))
        return a == b
    is_same_kind = type(first) is type(second) and has_units(first) == has_units(second)
    return is_same_kind and set(unit_of(first).factors) == set(unit_of(second).factors)


def _drifts(node: typed.Convert) -> bool:
    return drifts(unit_of(node.type)) or drifts(unit_of(node.value.type))


def _moves_zero(node: typed.Convert) -> bool:
    """Pint makes 32 degF 5.7e-14 degC, so such conversions go through the shim."""
    source, target = unit_of(node.value.type), unit_of(node.type)
    return target.is_reading and source.scale != target.scale


def _is_a_detour(node: typed.Convert) -> bool:
    """Whether a further conversion might as well start from what this one starts from."""
    is_cancelling = has_units(node.value.type) and not has_units(node.type)
    if is_cancelling and isinstance(node.value.type, Scalar | Array):
        return not _drifts(node)
    return _is_left_to_pint(replace(node, is_requested=False))


def _is_left_to_pint(node: typed.Convert) -> bool:
    """Whether any Pint operation that needs this conversion would do it, and do it right."""
    if isinstance(node.type, Mixed) or isinstance(node.value.type, Mixed):
        is_uniform = isinstance(node.type, Array) or isinstance(node.value.type, Array)
        readings = (unit.is_reading for each in (node, node.value) for unit in units_in(each.type))
        return not is_uniform and not any(readings) and not build.is_diagonal(node)
    units = unit_of(node.type), unit_of(node.value.type)
    is_temperature = units[0].dimension == KELVIN.dimension
    return not (
        node.is_requested
        or _drifts(node)
        or any(unit.is_plain for unit in units)
        or (is_temperature and any(unit.is_reading or unit.is_difference for unit in units))
    )
