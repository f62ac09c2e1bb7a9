"""Which vectors are short, and of one length wherever the program makes them.

The checker forgets a shape at a parameter or an assignment. This follows the values through both.
Compiled code checks each length that it takes from Python, so a wrong guess only costs time.
"""

from collections.abc import Iterator

from transpiler.checker import build, typed
from transpiler.checker.effects import nodes_of
from transpiler.checker.shapes import shape_of
from transpiler.checker.symbols import Function, Variable
from transpiler.checker.types import Mixed, Type

MAX_WIDTH = 4
# No value has reached this place yet.
_UNSEEN = -1
_ELEMENTWISE = ("abs({0})", "np.sqrt({0})", "np.sqrt({rest})")

Holder = Variable | Function


def rank(type_: Type) -> int:
    return len(shape_of(type_))


def type_held(holder: Holder) -> Type:
    return holder.result if isinstance(holder, Function) else holder.type


def arguments_of(call: typed.Call, function: Function) -> dict[Variable, typed.Expression | None]:
    """Each parameter's value, in the order of the parameters."""
    values = {each: each.default for each in function.parameters}
    for parameter, argument in zip(function.parameters, call.arguments, strict=False):
        keyword = argument.keyword
        values[keyword if isinstance(keyword, Variable) else parameter] = argument.value
    return values


def known_int(value: typed.Expression) -> int | None:
    known = build.exact_value(value)
    return None if known is None else int(known)


def constant_slice(node: typed.Slice) -> slice | None:
    ends = [node.start, node.stop]
    known = [known_int(end) if end else None for end in ends]
    return slice(*known) if known.count(None) == ends.count(None) else None


class Widths:
    """The length of a vector or of a matrix's rows, if it is from 1 to `MAX_WIDTH`."""

    def __init__(self, program: typed.Program) -> None:
        self._held: dict[Holder, int | None] = {}
        self._default: int | None = _UNSEEN
        flows = [flow for flow in _flows(program) if rank(type_held(flow[0]))]
        self._spread(flows)
        self._default = None
        self._spread(flows)

    def _spread(self, flows: list[tuple[Holder, typed.Expression]]) -> None:
        has_changed = True
        while has_changed:
            has_changed = False
            for holder, value in flows:
                old, new = self._held.get(holder, _UNSEEN), self.of(value)
                if new not in (_UNSEEN, old) and old is not None:
                    self._held[holder] = new if old == _UNSEEN else None
                    has_changed = True

    def held_by(self, holder: Holder) -> int | None:
        type_ = type_held(holder)
        shape = shape_of(type_)
        # A variable's type has the shape of its first value only.
        may_change = isinstance(holder, Variable) and holder.is_reassigned
        if shape and isinstance(shape[-1], int) and (not may_change or isinstance(type_, Mixed)):
            return _if_short(shape[-1])
        return self._held.get(holder, self._default) if shape else None

    def of(self, value: typed.Expression) -> int | None:
        shape = shape_of(value.type)
        if not shape:
            return None
        match value:
            case typed.Read() | typed.Bind():
                return self.held_by(value.variable)
            case typed.Call(callee=typed.FunctionReference(function=function)):
                return self.held_by(function)
            case typed.Attach() | typed.Magnitude() | typed.Convert() | typed.Copy():
                return self.of(value.value)
            case _ if isinstance(shape[-1], int):
                return _if_short(shape[-1])
            case typed.Unary():
                return self.of(value.operand)
            case typed.Apply(arguments=[operand]) if value.code in _ELEMENTWISE:
                return self.of(operand)
            case typed.Arithmetic() if value.operator != "@":
                return self._either(value.left, value.right)
            case typed.Conditional():
                both = {self.of(value.then), self.of(value.otherwise)}
                return (both - {_UNSEEN} or both).pop() if len(both - {_UNSEEN}) < 2 else None
            case typed.Index(indices=[*_, typed.Slice() as last]):
                return self._sliced(self.of(value.value), constant_slice(last))
        return None

    def _either(self, *operands: typed.Expression) -> int | None:
        return max(filter(None, map(self.of, operands)), default=None)

    def _sliced(self, width: int | None, part: slice | None) -> int | None:
        if width is None or part is None:
            return None
        return width if width == _UNSEEN else _if_short(len(range(width)[part]))


def _if_short(length: int) -> int | None:
    return length if 1 <= length <= MAX_WIDTH else None


def _flows(program: typed.Program) -> Iterator[tuple[Holder, typed.Expression]]:
    """Each value with the variable, the parameter or the function's result that takes it."""
    for function in (None, *program.functions):
        for node in nodes_of(function) if function else typed.walk(*program.body):
            match node:
                case typed.Declare(value=value) | typed.Bind(value=value) if value:
                    yield node.variable, value
                case typed.Assign(target=typed.Read(variable=variable), operator=None):
                    yield variable, node.value
                case typed.For():
                    yield node.variable, node.iterable
                case typed.Return(value=value) if value and function:
                    yield function, value
                case typed.Call(callee=typed.FunctionReference(function=callee)):
                    pairs = arguments_of(node, callee).items()
                    yield from ((parameter, value) for parameter, value in pairs if value)
