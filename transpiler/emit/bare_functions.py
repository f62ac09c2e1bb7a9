"""Functions for the solvers in the Pint form, which must take and give bare numbers.

A solver calls its function thousands of times, and quantities would make that fifty times slower.
So a lambda of plain arithmetic is written without units, and a named function gets a twin that is.
Anything else is wrapped.
"""

from __future__ import annotations

import ast
from typing import TYPE_CHECKING

from transpiler.checker import typed
from transpiler.checker.effects import direct_effects, nodes_of, with_callees
from transpiler.checker.symbols import Function, Scope
from transpiler.checker.types import (
    BOOL,
    INT,
    Array,
    List,
    Mixed,
    Optional,
    Signature,
    Type,
    has_units,
    is_numeric,
    units_in,
)
from transpiler.emit.fast import FastForm
from transpiler.emit.functions import function_definition, parameter_node
from transpiler.emit.python import LOAD, call, parameters

if TYPE_CHECKING:
    from transpiler.emit.pint_form import PintForm

# Nodes that only fetch a value, so that units can be taken off what they give.
_FETCHES = typed.Read | typed.NamedConstant | typed.Field | typed.Index | typed.FunctionReference


class BareFunctions:
    def __init__(self, form: PintForm, nodes: list[typed.Node]) -> None:
        self.form = form
        self.twins: dict[Function, Function] = {}
        pending = [
            node.value.function
            for node in nodes
            if isinstance(node, typed.BareFunction)
            and isinstance(node.value, typed.FunctionReference | typed.Lambda)
        ]
        while pending:
            function = pending.pop()
            if function in self.twins or not _is_arithmetic(function):
                continue
            types = [function.result, *(each.type for each in function.parameters)]
            if function.name:
                # One from earlier input is defined already, and one without units needs no twin.
                if function.python_name or not any(map(has_units, types)):
                    continue
                self.twins[function] = Function(
                    f"bare_{function.name}", function.span, function.scope
                )
            pending += direct_effects(nodes_of(function)).calls

    def spell(self, value: typed.Expression) -> ast.expr:
        emitter = self.form.emitter
        if isinstance(value, typed.FunctionReference) and value.function in self.twins:
            return emitter.names.name(self.twins[value.function])
        if isinstance(value, typed.Lambda) and _is_arithmetic(value.function):
            with emitter.inside(emitter.function, _BareForm(self, value.function)):
                return emitter.expression(value)
        return self._wrapped(value)

    def twin_definition(self, function: Function) -> list[ast.stmt]:
        if function not in self.twins:
            return []
        emitter = self.form.emitter
        with emitter.inside(emitter.function, _BareForm(self, function)):
            twin = function_definition(emitter, function, self.twins[function])
        return [*emitter.comment("The same on bare numbers, for a solver."), twin]

    def _wrapped(self, value: typed.Expression) -> ast.expr:
        form, emitter, signature = self.form, self.form.emitter, value.type
        assert isinstance(signature, Signature)
        function = emitter.expression(value)
        if not any(map(has_units, (*signature.parameters, signature.result))):
            return function
        names = ["x"] * len(signature.parameters)
        if isinstance(value, typed.FunctionReference | typed.Lambda):
            names = [each.name for each in value.function.parameters]
        outer = emitter.function
        wrapper = Function("", value.span, Scope(outer.inner_scope if outer else None, outer))
        wrapper.inner_scope = Scope(wrapper.scope, wrapper)
        # No parameter of the wrapper may take the name of something that `value` mentions.
        effects = with_callees(direct_effects(typed.walk(value)))
        emitter.names.uses |= {(each, wrapper) for each in (*effects.reads, *effects.calls)}
        with emitter.inside(wrapper):
            symbols = [emitter.new_symbol(name) for name in names]
            arguments = map(form.with_units, map(emitter.names.name, symbols), signature.parameters)
            body = form.without_units(call(function, *arguments), signature.result)
        return ast.Lambda(parameters([parameter_node(emitter.names, s) for s in symbols]), body)


def _is_numbers(type_: Type) -> bool:
    return is_numeric(type_) or isinstance(type_, Mixed) or type_ in (BOOL, List(INT))


def _is_arithmetic(function: Function) -> bool:
    """Whether the function makes nothing but numbers and arrays, which could then all be bare."""
    types = [function.result, *(each.type for each in function.parameters)]
    # A twin made in a loop would have to be kept for each pass, as its original is.
    is_kept = bool(function.name) and function.scope.in_loop
    is_simple = not (
        is_kept or function.unit_variables or any(p.has_default for p in function.parameters)
    )
    return (
        is_simple
        and all(map(_is_numbers, types))
        and all(_stays_bare(node, function) for node in nodes_of(function))
    )


def _stays_bare(node: typed.Node, function: Function) -> bool:
    match node:
        case typed.Call(units=units) if units:
            return False
        case typed.Apply(arguments=arguments) if not all(_is_numbers(a.type) for a in arguments):
            return False
        case typed.Assign(target=typed.Read(variable=variable)):
            return variable.owner is function
        case typed.Assign(target=typed.Index(value=typed.Read(variable=variable))):
            return variable.owner is function and isinstance(variable.type, Array | Mixed)
        case typed.Assign() | typed.DefineFunction():
            return False
        case typed.Declare(variable=variable):
            return not isinstance(variable.type, Optional)
        case typed.For(variable=variable, iterable=iterable):
            return not isinstance(variable.type, Optional) and (
                _is_numbers(iterable.type) or not has_units(variable.type)
            )
        case typed.Expression():
            return _is_numbers(node.type) or isinstance(node, _FETCHES)
    return True


class _BareForm(FastForm):
    """The fast form inside one function. Outside it, a quantity is in the unit of its type."""

    def __init__(self, functions: BareFunctions, function: Function) -> None:
        super().__init__(functions.form.emitter)
        self._outside = functions.form
        self._twins = functions.twins
        self._function = function

    def special_case(self, node: typed.Expression) -> ast.expr | None:
        if isinstance(node, typed.FunctionReference) and node.function in self._twins:
            return self.emitter.names.name(self._twins[node.function])
        if isinstance(node, typed.Call):
            return self._call(node)
        if not has_units(node.type) or not self._comes_from_outside(node):
            return super().special_case(node)
        quantity = self.emitter.usual_expression(node)
        if any(unit.variables for unit in units_in(node.type)):
            return self._outside.without_units(quantity, node.type)
        # A hundred times faster than `m_as`.
        return ast.Attribute(quantity, "magnitude", LOAD)

    def _call(self, node: typed.Call) -> ast.expr:
        result = self.emitter.usual_expression(node)
        if isinstance(node.callee, typed.FunctionReference) and node.callee.function in self._twins:
            return result
        assert isinstance(result, ast.Call)
        types = iter([each.value.type for each in node.arguments])
        result.args = [self._outside.with_units(each, next(types)) for each in result.args]
        for keyword, type_ in zip(result.keywords, types, strict=False):
            keyword.value = self._outside.with_units(keyword.value, type_)
        return self._outside.without_units(result, node.type)

    def _comes_from_outside(self, node: typed.Expression) -> bool:
        if isinstance(node, typed.Read):
            return node.variable.owner is not self._function
        if isinstance(node, typed.Index):
            return not has_units(node.value.type)
        return isinstance(node, typed.NamedConstant | typed.Field)
