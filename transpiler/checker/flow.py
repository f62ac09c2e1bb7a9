"""What is known at one point of a function, whichever path led there."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from transpiler.checker import typed
from transpiler.checker.symbols import Variable

# A variable, or a field reached from it: `node.next` is (node, (next,)).
Path = tuple[Variable, tuple[Variable | str, ...]]


class Flow(NamedTuple):
    is_reachable: bool = True
    # Variables declared without a value that have one by now.
    assigned: frozenset[Variable] = frozenset()
    not_null: frozenset[Path] = frozenset()

    def assuming(self, condition: typed.Expression, outcome: bool) -> Flow:
        if isinstance(condition, typed.Constant) and condition.value is True and not outcome:
            return self._replace(is_reachable=False)
        return self._replace(not_null=self.not_null | _shown_not_null(condition, outcome))

    def forgetting(self, may_change: Callable[[Variable], bool]) -> Flow:
        kept = frozenset(path for path in self.not_null if not may_change(path[0]))
        return self._replace(not_null=kept)


UNREACHABLE = Flow(is_reachable=False)


def join(flows: Iterable[Flow]) -> Flow:
    reachable = [flow for flow in flows if flow.is_reachable]
    if not reachable:
        return UNREACHABLE
    return Flow(
        True,
        frozenset.intersection(*(flow.assigned for flow in reachable)),
        frozenset.intersection(*(flow.not_null for flow in reachable)),
    )


def path_of(value: typed.Expression) -> Path | None:
    match value:
        case typed.Read(variable=variable):
            return variable, ()
        case typed.Field(value=base, field=field) if path := path_of(base):
            return path[0], (*path[1], field)
    return None


def _shown_not_null(condition: typed.Expression, outcome: bool) -> frozenset[Path]:
    match condition:
        case typed.Unary(operator="not", operand=operand):
            return _shown_not_null(operand, not outcome)
        case typed.Logical(operator=operator, operands=operands) if (operator == "and") == outcome:
            return frozenset().union(*(_shown_not_null(each, outcome) for each in operands))
        case typed.Compare(operators=["is" | "is not" as operator], operands=[value, _]):
            path = path_of(value)
            if path and (operator == "is not") == outcome:
                return frozenset([path])
    return frozenset()
