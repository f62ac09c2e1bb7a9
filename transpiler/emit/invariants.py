"""Moving conversions out of loops, for the fast form.

In `x += v * dt` with `dt` in ms, the factor 1/1000 can go with `dt`, which never changes. Then it
is applied once, above the loop, as someone working without units would have done.
"""

from fractions import Fraction

from transpiler.checker import build, typed
from transpiler.checker.structs import root_of
from transpiler.checker.symbols import Function, Scope, Variable
from transpiler.checker.types import Mixed, Scalar, unit_of
from transpiler.emit.fast import fold_into_literal
from transpiler.units.algebra import Atom, Conversion, Unit, conversion
from transpiler.units.display import in_base_units

_Loop = typed.For | typed.While | typed.DoWhile


def hoist_conversions(program: typed.Program) -> None:
    for function in (None, *program.functions):
        _in_block(function.body if function else program.body, function)


def _in_block(body: list[typed.Statement], function: Function | None) -> None:
    for place, statement in reversed(list(enumerate(body))):
        if isinstance(statement, _Loop):
            start = place
            while start and _is_own_line_comment(body[start - 1]):
                start -= 1
            hoister = _Hoister(statement, function)
            hoister.visit(statement)
            body[start:start] = hoister.declarations(body[start])
        for inner in _blocks_of(statement):
            _in_block(inner, function)


def _is_own_line_comment(statement: typed.Statement) -> bool:
    return isinstance(statement, typed.Comment) and not statement.trailing


def _blocks_of(statement: typed.Statement) -> list[list[typed.Statement]]:
    if isinstance(statement, typed.If):
        return [*(branch.body for branch in statement.branches), statement.otherwise]
    return [statement.body] if isinstance(statement, _Loop | typed.Block) else []


class _Hoister:
    def __init__(self, loop: _Loop, function: Function | None) -> None:
        self._loop = loop
        self._function = function
        # The variable that the statement at hand computes.
        self._purpose: Variable | None = None
        self._scaled: dict[tuple[Variable, Fraction], typed.Declare] = {}

    def declarations(self, first: typed.Statement) -> list[typed.Statement]:
        for each in self._scaled.values():
            each.span = first.span._replace(end=first.span.start + 1)
        return list(self._scaled.values())

    def visit(self, loop: _Loop) -> None:
        repeated = [*loop.body, *([] if isinstance(loop, typed.For) else [loop.condition])]
        for node in (each for root in repeated for each in typed.walk(root)):
            if isinstance(node, typed.Convert):
                # Beside a call, one more multiplication is not worth another name.
                if not any(isinstance(each, typed.Call) for each in typed.walk(node)):
                    self._absorb(node)
            elif isinstance(node, typed.Declare):
                self._purpose = node.variable
            elif isinstance(node, typed.Statement):
                self._purpose = root_of(node.target) if isinstance(node, typed.Assign) else None

    def _absorb(self, node: typed.Convert) -> None:
        value = build.unconverted(node)
        source = unit_of(value.type)
        if any(isinstance(each.type, Mixed) for each in (node, node.value, value)):
            return
        if source.is_reading or unit_of(node.type).is_reading:
            return
        factor = conversion(source, unit_of(node.type)).factor
        if factor == 1 or fold_into_literal(value, Conversion(factor), into_products=True):
            return
        if replaced := self._with_scaled_factor(value, factor, unit_of(node.type)):
            # The numbers are now in the target's unit, so nothing is left to convert.
            node.value = typed.Attach(node.span, node.type, replaced)

    def _with_scaled_factor(
        self, value: typed.Expression, factor: Fraction, target: Unit
    ) -> typed.Expression | None:
        """A product with `factor` moved into one of its unchanging variables."""
        found = self._candidates(value, factor)
        if not found:
            return None
        # Prefer the variable that the factor brings into base units: it gets the best name.
        read, own = min(found, key=lambda each: unit_of(each[0].type).scale != each[1])
        key = read.variable, own
        if key not in self._scaled:
            self._scaled[key] = self._declare(read, own, target)
        read.variable = self._scaled[key].variable
        return value

    def _candidates(
        self, value: typed.Expression, factor: Fraction
    ) -> list[tuple[typed.Read, Fraction]]:
        if isinstance(value, typed.Arithmetic) and value.operator in ("*", "/"):
            right = factor if value.operator == "*" else 1 / factor
            return self._candidates(value.right, right) + self._candidates(value.left, factor)
        if isinstance(value, typed.Unary):
            return self._candidates(value.operand, factor)
        if isinstance(value, typed.Read) and self._is_invariant(value.variable):
            return [(value, factor)]
        return []

    def _is_invariant(self, variable: Variable) -> bool:
        place, loop = variable.span, self._loop.span
        is_inside = place.source is loop.source and loop.start <= place.start < loop.end
        return (
            isinstance(variable.type, Scalar)
            and not variable.type.unit.is_plain
            and variable.declaration is not None
            and not (variable.is_reassigned or variable.is_late or is_inside)
        )

    def _declare(self, read: typed.Read, factor: Fraction, target: Unit) -> typed.Declare:
        original, unit = read.variable, unit_of(read.type)
        scaled = in_base_units(unit)
        name = (
            f"{original.name}_for_{self._purpose.name}"
            if self._purpose
            else f"{original.name}_scaled"
        )
        if unit.scale != factor:
            words = f"{unit}, with the factor that gives {target if target.factors else 'a number'}"
            scaled = Unit.of(Atom(words, unit.dimension, unit.scale / factor))
        elif scaled.atom:
            name = f"{original.name}_in_{scaled}"
        scope = Scope(original.scope, self._function)
        variable = Variable(name, read.span, scope, original.declared_at, is_read=True)
        variable.type = Scalar(scaled)
        value = typed.Read(read.span, read.type, original)
        return typed.Declare(read.span, variable, typed.Convert(read.span, variable.type, value))
