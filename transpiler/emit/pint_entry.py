"""How the Pint form takes values in: it checks and converts them, since Python may be calling."""

import ast
from functools import cache
from typing import NamedTuple

from transpiler.checker import build, typed
from transpiler.checker.effects import nodes_of
from transpiler.checker.symbols import Function, Struct, Symbol, Variable
from transpiler.checker.types import (
    FLOAT,
    Array,
    Mixed,
    Record,
    Scalar,
    Type,
    has_units,
    innermost,
    unit_of,
)
from transpiler.emit.context import Emitter
from transpiler.emit.pint_units import PintUnits
from transpiler.emit.python import LOAD, STORE, assign, definition, parameters
from transpiler.units.algebra import Atom, Unit
from transpiler.units.catalog import DELTA_KELVIN
from transpiler.units.solver import Solver

_MAY_SPELL_A_UNIT = (
    typed.Attach
    | typed.Convert
    | typed.Magnitude
    | typed.Call
    | typed.Lambda
    | typed.DefineFunction
    | typed.BareFunction
)


class _Revealed(NamedTuple):
    """The unit variables that arguments reveal, in terms of atoms that stand for their units."""

    units: dict[Atom, Unit]
    parameters: dict[Atom, Variable]

    @property
    def telling(self) -> set[Variable | None]:
        """The parameters that do reveal one."""
        return {self.parameters.get(a) for unit in self.units.values() for a, _ in unit.factors}


class PintEntry:
    def __init__(self, emitter: Emitter, units: PintUnits) -> None:
        self._emitter = emitter
        self._names = emitter.names
        self._units = units
        self._revealed = cache(_revealed)
        self._passed = cache(self._find_passed)

    def _find_passed(self, function: Function) -> list[Atom]:
        """Unit variables that the body may need, but that no argument is sure to reveal."""
        hidden = [v for v in function.unit_variables if v not in self._revealed(function).units]
        is_needed = hidden and any(
            isinstance(each, _MAY_SPELL_A_UNIT) for each in nodes_of(function)
        )
        return hidden if is_needed else []

    def unit_parameters(self, function: Function) -> list[Symbol]:
        return [self._units.symbol(atom) for atom in self._passed(function)]

    def unit_keywords(self, node: typed.Call) -> list[ast.keyword]:
        if not isinstance(node.callee, typed.FunctionReference):
            return []
        keywords = []
        for atom in self._passed(node.callee.function):
            keywords.append(ast.keyword("", self._units.as_object(node.units[atom])))
            self._names.mention(keywords[-1], "arg", self._units.symbol(atom))
        return keywords

    def unit_bindings(self, function: Function) -> list[ast.stmt]:
        """`U = unit_of(x)`, for each unit variable that the function's code mentions."""
        names, revealed = self._names, self._revealed(function)

        def unit_of_argument(parameter: Variable) -> ast.expr:
            return names.code("shim.unit_of({0})", names.name(parameter))

        def binding(atom: Atom, value: ast.expr) -> ast.stmt:
            return assign(names.name(self._units.symbol(atom), STORE), value)

        statements = []
        for atom, unit in revealed.units.items():
            if self._units.is_used(atom):
                factors = [
                    (
                        unit_of_argument(revealed.parameters[part])
                        if part in revealed.parameters
                        else self._units.atom(part),
                        power,
                    )
                    for part, power in unit.factors
                ]
                statements.append(binding(atom, self._units.product(factors)))
        for atom in self._passed(function):
            holders = [p for p in function.parameters if unit_of(innermost(p.type)[0]).atom is atom]
            if holders:
                is_missing = names.code("{0} is None", names.name(self._units.symbol(atom)))
                statements.append(
                    ast.If(is_missing, [binding(atom, unit_of_argument(holders[0]))], [])
                )
        return statements

    def converts_generic(self, function: Function, parameter: Variable | None) -> bool:
        """Whether the function itself converts this argument to the unit that others fix."""
        if (
            parameter is None
            or parameter.ignores_angles
            or parameter in self._revealed(function).telling
        ):
            return False
        variables = unit_of(parameter.type).variables
        return bool(variables) and all(v in self._revealed(function).units for v in variables)

    def parameter_conversions(self, function: Function) -> list[ast.stmt]:
        revealed = self._revealed(function)
        telling = revealed.telling
        statements = []
        for each in function.parameters if function.name else ():
            if not each.is_read and self._emitter.is_hot:
                continue
            name, inner = self._names.name(each), innermost(each.type)[0]
            value: ast.expr | None = None
            if each in telling and isinstance(each.type, Array):
                value = self._names.code("shim.convert({0}, shim.unit_of({0}))", name)
            elif each.type == FLOAT and _mentions_units(function):
                value = self._names.code("shim.magnitude({0})", name)
            elif each not in telling and _holds_quantities(inner):
                if all(v in revealed.units for v in unit_of(inner).variables):
                    is_lone = isinstance(each.type, Scalar) and _builds_arrays(function)
                    value = self._converted(name, each.type, is_lone)
            statements += [assign(self._names.name(each, STORE), value)] if value else []
        return statements

    def field_conversions(self, struct: Struct) -> list[ast.stmt]:
        def place(field: Variable, context: ast.expr_context) -> ast.expr:
            node = ast.Attribute(ast.Name("self", LOAD), "", context)
            self._names.mention(node, "attr", field)
            return node

        values = {
            field: self._converted(place(field, LOAD), field.type)
            for field in struct.fields.values()
            if _holds_quantities(innermost(field.type)[0])
        }
        body = [assign(place(field, STORE), value) for field, value in values.items() if value]
        if not body:
            return []
        own = parameters([ast.arg("self")])
        return [
            definition(
                ast.FunctionDef,
                name="__post_init__",
                args=own,
                body=body,
                decorator_list=[],
                returns=ast.Constant(None),
            )
        ]

    def _converted(self, value: ast.expr, type_: Type, is_lone: bool = False) -> ast.expr | None:
        inner, depth = innermost(type_)
        if isinstance(inner, Mixed):
            is_fixed = inner is type_ and not any(u.variables for row in inner.entries for u in row)
            return (
                self._names.code("shim.Mixed.of({rest})", value, *self._units.arguments(inner))
                if is_fixed
                else None
            )
        unit = self._units.spell(unit_of(inner))
        if _is_solid(inner) or unit_of(inner) == DELTA_KELVIN:
            unit = ast.Constant("m" if _is_solid(inner) else "delta_K")
        if is_lone:
            return self._names.code("shim.convert_scalar({rest})", value, unit)
        if inner is type_ and not _is_solid(inner):
            return self._names.code("shim.convert({rest})", value, unit)
        return self._names.code("shim.convert_each({rest})", value, unit, ast.Constant(depth))


def _revealed(function: Function) -> _Revealed:
    solver = Solver(function.unit_variables)
    standing_for: dict[Atom, Variable] = {}
    for parameter in function.parameters if function.unit_variables else ():
        if isinstance(parameter.type, Scalar | Array) and not parameter.has_default:
            atom = Atom(parameter.name)
            standing_for[atom] = parameter
            solver.equate(parameter.type.unit, Unit.of(atom), parameter.span)
    own = set(function.unit_variables)
    return _Revealed(
        {v: u for v, u in solver.solved.items() if own.isdisjoint(u.variables)}, standing_for
    )


def _is_solid(type_: Type) -> bool:
    return isinstance(type_, Record) and bool(type_.struct.python)


def _holds_quantities(type_: Type) -> bool:
    return has_units(type_) or _is_solid(type_)


def _mentions_units(function: Function) -> bool:
    return any(map(has_units, (function.result, *(each.type for each in function.parameters))))


def _builds_arrays(function: Function) -> bool:
    """Whether an array in the place of a scalar could be mistaken for one of the function's own."""

    def takes_a_scalar(node: typed.Node) -> bool:
        match node:
            case typed.ArrayLiteral(rows=rows):
                operands = [each for row in rows for each in row]
            case typed.Arithmetic(left=left, right=right, type=Array() | Mixed()):
                operands = [left, right]
            case typed.Assign(target=typed.Expression(type=Array() | Mixed()), value=value):
                operands = [value]
            case _:
                return False
        return any(isinstance(e.type, Scalar) and not build.is_literal(e) for e in operands)

    return any(map(takes_a_scalar, nodes_of(function)))


def may_be_swept(function: Function | None) -> bool:
    """Whether Python could pass arrays for the function's scalars."""
    branches = typed.If | typed.While | typed.DoWhile | typed.For | typed.Conditional
    return (
        function is not None
        and any(isinstance(each.type, Scalar) for each in function.parameters)
        and not any(isinstance(each, branches) for each in nodes_of(function))
    )
