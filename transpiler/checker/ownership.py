"""Value semantics: a copy wherever a change could otherwise be seen, and nowhere else.

Values may share memory as long as none of them changes. So where one value is stored in a second
place, it is copied if either place is changed in place afterwards.
"""

import sys
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from transpiler.checker import typed
from transpiler.checker.effects import Bodies, direct_effects, with_callees
from transpiler.checker.structs import root_of
from transpiler.checker.symbols import Function, Variable
from transpiler.checker.types import (
    Array,
    List,
    Mixed,
    Record,
    Scalar,
    Signature,
    Type,
    innermost,
)


class Share(NamedTuple):
    """Memory that a value may have in common with `variable`: its own, or only a part's.

    None stands for a value that someone else holds and nobody changes. With `is_held`, the
    memory may lie anywhere inside the value, as `v`'s does in `[v, v]`.
    """

    variable: Variable | None
    is_part: bool = False
    is_held: bool = False

    def of_a_part(self) -> "Share":
        return self if self.is_held else Share(self.variable, True)


class Change(NamedTuple):
    """A change in place, by a function, at an offset. A deep one changes a part's memory."""

    function: Function | None
    offset: int
    is_deep: bool


def insert_copies(program: typed.Program, bodies: Bodies, *, is_open_ended: bool) -> None:
    """`is_open_ended` says that later input may change any top-level variable."""
    analysis = _Ownership(bodies, is_open_ended)
    if not analysis.changes and not is_open_ended:
        return
    for function in program.functions:
        analysis.finish(function)
    _Body(analysis, None).block(program.body)


class _Ownership:
    def __init__(self, bodies: Bodies, is_open_ended: bool) -> None:
        self.is_open_ended = is_open_ended
        self.changes: dict[Variable, list[Change]] = defaultdict(list)
        self.waiting = set(filter(None, bodies))
        for function, nodes in bodies.items():
            if function:
                _keep_scalars_immutable(nodes)
            self._find_changes(function, nodes)
        self.calls_change_values = any(
            change.function is not variable.owner
            for variable, changes in self.changes.items()
            for change in changes
        )

    def _find_changes(self, function: Function | None, nodes: list[typed.Node]) -> None:
        for node in nodes:
            changed: typed.Expression | None = None
            if isinstance(node, typed.Append):
                changed = node.target
            elif isinstance(node, typed.Assign):
                if node.operator and node.target.type.is_mutable:
                    changed = node.target
                elif isinstance(node.target, typed.Index | typed.Field):
                    changed = node.target.value
            if changed and (variable := root_of(changed)):
                while isinstance(changed, typed.Index) and _is_view(changed):
                    changed = changed.value
                is_deep = not isinstance(changed, typed.Read)
                variable.is_changed_in_place = True
                self.changes[variable].append(Change(function, node.span.end, is_deep))

    def finish(self, function: Function) -> None:
        if function in self.waiting:
            self.waiting.remove(function)
            _Body(self, function).run(function)


def _is_view(index: typed.Index) -> bool:
    return isinstance(index.value.type, Array | Mixed)


def _keep_scalars_immutable(nodes: list[typed.Node]) -> None:
    """Python callers may pass an array for a scalar, and `+=` would change it in place."""
    shared = set()
    for node in nodes:
        if isinstance(node, typed.Declare | typed.Assign) and not getattr(node, "operator", None):
            value = node.value.value if isinstance(node.value, typed.Convert) else node.value
            if isinstance(value, typed.Read):
                target = node.variable if isinstance(node, typed.Declare) else root_of(node.target)
                shared |= {value.variable, target}
    for node in nodes:
        match node:
            case typed.Assign(target=typed.Read(type=Scalar(), variable=variable), operator=str()):
                if variable.is_parameter or variable in shared:
                    operator: typed.Operator = node.operator or "+"
                    current = typed.Read(node.span, node.target.type, variable)
                    node.value = typed.Arithmetic(
                        node.span, current.type, operator, current, node.value
                    )
                    node.operator = None


def _holds_functions(type_: Type, outer: tuple[Type, ...] = ()) -> bool:
    type_, _ = innermost(type_)
    if isinstance(type_, Record) and type_ not in outer:
        return any(_holds_functions(f.type, (*outer, type_)) for f in type_.struct.fields.values())
    return isinstance(type_, Signature)


class _Body:
    """Inserts the copies in one function."""

    def __init__(self, analysis: _Ownership, function: Function | None) -> None:
        self.analysis = analysis
        self.function = function
        self.loop_starts: list[int] = []
        self.borrowed: dict[Variable, set[Share]] = {}
        # Variables whose memory something else may hold too.
        self.shared: set[Variable | None] = set()
        self.returned: list[typed.Expression] = []

    def run(self, function: Function) -> None:
        self.block(function.body)
        for parameter in function.parameters:
            if parameter.is_changed_in_place:
                function.body.insert(0, _copy_in_place(parameter))
            else:
                self.shared.add(parameter)
        function.returns_fresh_value = all(map(self._is_fresh, self.returned))

    def _is_fresh(self, value: typed.Expression) -> bool:
        while isinstance(value, typed.Convert | typed.Attach | typed.Magnitude):
            value = value.value
        if isinstance(value, typed.Read) and value.variable.owner is self.function:
            return value.variable not in self.shared and not value.variable.is_captured
        return not self.shares(value)

    def later_changes(self, variable: Variable | None, offset: int) -> list[Change]:
        if variable is None:
            return []
        if self.analysis.is_open_ended and variable.scope.is_top_level and not variable.is_constant:
            return [Change(None, sys.maxsize, True)]
        changes = self.analysis.changes.get(variable, [])
        if variable.owner is not self.function:
            return changes
        # In a loop that the variable outlives, what stands above also comes after.
        offset = next((start for start in self.loop_starts if start > variable.span.start), offset)
        return [
            each for each in changes if each.function is not self.function or each.offset > offset
        ]

    def is_exposed(self, shares: set[Share], offset: int) -> bool:
        return any(
            change.is_deep or not share.is_part
            for share in shares
            for change in self.later_changes(share.variable, offset)
        )

    def shares(self, value: typed.Expression) -> set[Share]:
        if not value.type.is_mutable:
            return set()
        match value:
            case typed.Read(variable=variable) | typed.Bind(variable=variable):
                return {Share(variable)} | self.borrowed.get(variable, set())
            case typed.Index() if _is_view(value):
                return self.shares(value.value)
            case typed.Index() | typed.Field():
                return self._parts(value.value, value.type, is_slice=value.type == value.value.type)
            case typed.Attach() | typed.Magnitude() | typed.Convert():
                return self.shares(value.value)
            case typed.Arithmetic(type=List()):
                return self._parts(value.left, value.type, True) | self._parts(
                    value.right, value.type, True
                )
            case typed.Comprehension():
                own = self._held([value.element])
                outer = {share for share in own if share.variable is not value.variable}
                return outer | (
                    self._parts(value.iterable, value.element.type) if own != outer else set()
                )
            case typed.Call() if self._gives_fresh_value(value):
                return set()
            case typed.Call():
                return {Share(None)} | self._held(each.value for each in value.arguments)
            case typed.Apply(shares_arguments=True):
                return self._held(value.arguments)
            case typed.Conditional():
                return self.shares(value.then) | self.shares(value.otherwise)
            case typed.ListLiteral():
                return self._held(value.elements)
            case typed.Construct():
                return self._held(each.value for each in value.arguments)
        return set()

    def _held(self, values: Iterable[typed.Expression]) -> set[Share]:
        return {share._replace(is_held=True) for value in values for share in self.shares(value)}

    def _parts(self, whole: typed.Expression, type_: Type, is_slice: bool = False) -> set[Share]:
        is_new_list = is_slice and isinstance(type_, List) and not isinstance(whole, typed.Field)
        if is_new_list and isinstance(type_, List) and not type_.element.is_mutable:
            return set()
        return {share.of_a_part() for share in self.shares(whole)}

    def _gives_fresh_value(self, call: typed.Call) -> bool:
        if not isinstance(call.callee, typed.FunctionReference):
            return False
        self.analysis.finish(call.callee.function)
        return call.callee.function.returns_fresh_value

    def stored(
        self, value: typed.Expression, holder: Variable | None, is_part: bool = False
    ) -> typed.Expression:
        """`value`, made safe to keep in `holder`, or in a part of it."""
        if isinstance(value, typed.ListLiteral):
            value.elements = [self.stored(each, holder, True) for each in value.elements]
        elif isinstance(value, typed.Construct):
            for argument in value.arguments:
                argument.value = self.stored(argument.value, holder, True)
        elif shares := self.shares(value):
            if self.is_exposed(shares | {Share(holder, is_part)}, value.span.start):
                return typed.Copy(value.span, value.type, value)
            self.shared |= {holder, *(share.variable for share in shares)}
        return value

    def block(self, body: list[typed.Statement]) -> None:
        for statement in body:
            self.visit(statement)

    def visit(self, node: typed.Node) -> None:
        is_loop = isinstance(node, typed.For | typed.While | typed.DoWhile)
        if isinstance(node, typed.For):
            self.visit(node.iterable)
            self._borrow(node)
        if is_loop:
            self.loop_starts.append(node.span.start)
        for child in node.body if isinstance(node, typed.For) else typed.children(node):
            self.visit(child)
        if is_loop:
            self.loop_starts.pop()
        if self.analysis.calls_change_values and isinstance(node, typed.Expression):
            self._guard_earlier_operands(node)
        match node:
            case typed.Declare(value=typed.Expression() as value) | typed.Bind(value=value):
                node.value = self.stored(value, node.variable)
            case typed.Assign() | typed.Append():
                self._assign(node)
            case typed.Return(value=typed.Expression() as value):
                node.value = self._returned(value)
            case typed.Call():
                self._pass_arguments(node)
            case typed.For() if node.variable.is_changed_in_place:
                node.body.insert(0, _copy_in_place(node.variable))

    def _guard_earlier_operands(self, node: typed.Expression) -> None:
        """In `v + f()`, the call must not change the `v` that was already read."""

        def guarded(operands: list[typed.Expression]) -> list[typed.Expression]:
            result = list(operands)
            for place, operand in enumerate(operands[:-1]):
                if held := {share.variable for share in self.shares(operand)}:
                    later = with_callees(direct_effects(typed.walk(*operands[place + 1 :])))
                    if later.calls_values or not held.isdisjoint(later.writes):
                        result[place] = self.stored(operand, None)
            return result

        match node:
            case typed.Arithmetic():
                node.left, node.right = guarded([node.left, node.right])
            case typed.Apply():
                node.arguments = guarded(node.arguments)
            case typed.Call() | typed.Construct():
                values = guarded([each.value for each in node.arguments])
                for argument, value in zip(node.arguments, values, strict=True):
                    argument.value = value

    def _assign(self, node: typed.Assign | typed.Append) -> None:
        target = node.target
        writes_numbers = isinstance(target, typed.Index) and _is_view(target)
        if isinstance(node, typed.Assign) and node.operator:
            if not isinstance(target.type, List) or not target.type.element.is_mutable:
                return
        if isinstance(node, typed.Append) or not writes_numbers:
            is_whole = (
                isinstance(node, typed.Assign)
                and isinstance(target, typed.Read)
                and not node.operator
            )
            node.value = self.stored(node.value, root_of(target), not is_whole)

    def _borrow(self, loop: typed.For) -> None:
        shares, variable, span = self.shares(loop.iterable), loop.variable, loop.span
        is_rows = isinstance(loop.iterable.type, Array | Mixed)
        elements = shares if is_rows else {share.of_a_part() for share in shares}
        changes_meanwhile = any(
            change.function is not self.function or span.start < change.offset <= span.end
            for share in shares
            for change in self.later_changes(share.variable, span.start)
        )
        # A closure keeps its element beyond the end of the loop.
        is_kept = variable.is_captured and variable.type.is_mutable
        if changes_meanwhile or (is_kept and self.is_exposed(elements, span.start)):
            loop.iterable = typed.Copy(span, loop.iterable.type, loop.iterable)
        elif not variable.is_changed_in_place:
            self.borrowed[variable] = elements
            self.shared |= {variable, *(share.variable for share in shares if is_kept)}

    def _returned(self, value: typed.Expression) -> typed.Expression:
        outliving = {
            share
            for share in self.shares(value)
            if share.variable
            and (share.variable.owner is not self.function or share.variable.is_captured)
        }
        if self.is_exposed(outliving, value.span.start):
            value = typed.Copy(value.span, value.type, value)
        self.returned.append(value)
        return value

    def _pass_arguments(self, call: typed.Call) -> None:
        """The callee copies what it changes, so copy only what it may keep or see changing."""
        callee = call.callee.function if isinstance(call.callee, typed.FunctionReference) else None
        if callee and not callee.effects.calls_values and not _holds_functions(call.type):
            if not any(
                each.type.is_mutable or _holds_functions(each.type)
                for each in callee.effects.writes
            ):
                return
        for argument in call.arguments:
            argument.value = self.stored(argument.value, None)


def _copy_in_place(variable: Variable) -> typed.Statement:
    span, type_ = variable.span, variable.type
    value = typed.Copy(span, type_, typed.Read(span, type_, variable))
    return typed.Assign(span, typed.Read(span, type_, variable), value)
