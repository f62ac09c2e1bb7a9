"""Functions for the solvers in the Pint form, which must take and give bare numbers."""

from __future__ import annotations

import ast
from typing import TYPE_CHECKING

from transpiler.checker import typed
from transpiler.checker.effects import direct_effects, nodes_of, with_callees
from transpiler.checker.symbols import Function, Scope
from transpiler.checker.types import BOOL, Mixed, Signature, has_units, is_numeric, units_in
from transpiler.emit.fast import FastForm
from transpiler.emit.functions import parameter_node
from transpiler.emit.python import LOAD, call, parameters

if TYPE_CHECKING:
    from transpiler.emit.pint_form import PintForm

# Nodes that only fetch a value, so that units can be taken off what they give.
_FETCHES = typed.Read | typed.NamedConstant | typed.Field | typed.Index | typed.FunctionReference


def bare_function(form: PintForm, value: typed.Expression) -> ast.expr:
    emitter = form.emitter
    if isinstance(value, typed.Lambda):
        function = value.function
        match function.body:
            case [typed.Return(value=typed.Expression() as result)] if _is_arithmetic(function):
                with emitter.inside(function, _BareForm(form, function)):
                    body = emitter.expression(result)
                own = [parameter_node(emitter.names, each) for each in function.parameters]
                return ast.Lambda(parameters(own), body)
    return _wrapped(form, value)


def _is_arithmetic(function: Function) -> bool:
    """Whether the body makes nothing but numbers and arrays, which could then all be bare."""

    def is_numbers(value: typed.Expression) -> bool:
        return is_numeric(value.type) or isinstance(value.type, Mixed) or value.type is BOOL

    for node in nodes_of(function):
        if isinstance(node, typed.Call) and node.units:
            return False
        if isinstance(node, typed.Apply) and not all(map(is_numbers, node.arguments)):
            return False
        if isinstance(node, typed.Expression) and not (
            is_numbers(node) or isinstance(node, _FETCHES)
        ):
            return False
    return not any(each.has_default for each in function.parameters)


class _BareForm(FastForm):
    """The fast form inside one lambda. Outside it, values are quantities in their types' units."""

    def __init__(self, outside: PintForm, function: Function) -> None:
        super().__init__(outside.emitter)
        self._outside = outside
        self._function = function

    def special_case(self, node: typed.Expression) -> ast.expr | None:
        if isinstance(node, typed.Call):
            return self._outside.without_units(self.emitter.usual_expression(node), node.type)
        if not has_units(node.type) or not self._comes_from_outside(node):
            return super().special_case(node)
        quantity = self.emitter.usual_expression(node)
        if any(unit.variables for unit in units_in(node.type)):
            return self._outside.without_units(quantity, node.type)
        # A hundred times faster than `m_as`, and a solver calls this thousands of times.
        return ast.Attribute(quantity, "magnitude", LOAD)

    def _comes_from_outside(self, node: typed.Expression) -> bool:
        if isinstance(node, typed.Read):
            return node.variable.owner is not self._function
        if isinstance(node, typed.Index):
            return not has_units(node.value.type)
        return isinstance(node, typed.NamedConstant | typed.Field)

    def argument(self, node: typed.Argument) -> ast.expr:
        return self._outside.with_units(self.emitter.expression(node.value), node.value.type)


def _wrapped(form: PintForm, value: typed.Expression) -> ast.expr:
    emitter, signature = form.emitter, value.type
    assert isinstance(signature, Signature)
    if not any(map(has_units, (*signature.parameters, signature.result))):
        return emitter.expression(value)
    known = (
        value.function.parameters
        if isinstance(value, typed.FunctionReference | typed.Lambda)
        else []
    )
    outer = emitter.function
    wrapper = Function("", value.span, Scope(outer.inner_scope if outer else None, outer))
    wrapper.inner_scope = Scope(wrapper.scope, wrapper)
    function = emitter.expression(value)
    # No parameter of the wrapper may take the name of something that `value` mentions.
    effects = with_callees(direct_effects(typed.walk(value)))
    emitter.names.uses |= {(each, wrapper) for each in (*effects.reads, *effects.calls)}
    with emitter.inside(wrapper):
        symbols = [
            emitter.new_symbol(known[place].name if known else "x")
            for place in range(len(signature.parameters))
        ]
        arguments = map(form.with_units, map(emitter.names.name, symbols), signature.parameters)
        body = form.without_units(call(function, *arguments), signature.result)
    return ast.Lambda(parameters([parameter_node(emitter.names, each) for each in symbols]), body)
