"""The typed tree: a checked program in which every conversion, copy and overload is explicit.

Operators here are Python's, and mean what they mean in Python. Only `Attach`, `Magnitude` and
`Convert` deal with units, so they are all that the two forms spell differently.
"""

from __future__ import annotations

from dataclasses import field
from fractions import Fraction
from typing import TYPE_CHECKING, Literal

from transpiler.checker.symbols import Function, Scope, Struct, Symbol, Variable
from transpiler.checker.types import Type
from transpiler.source import Span
from transpiler.syntax.tree import Node as Node
from transpiler.syntax.tree import children as children
from transpiler.syntax.tree import node
from transpiler.syntax.tree import walk as walk
from transpiler.units.algebra import Atom, Unit

if TYPE_CHECKING:
    from transpiler.checker.context import Checker

Operator = Literal["+", "-", "*", "/", "//", "%", "**", "@"]


@node
class Expression(Node):
    type: Type


@node
class Invalid(Expression):
    """Stands where an error was reported."""


@node
class Constant(Expression):
    """`text` is the source's spelling of a number."""

    value: int | float | str | bool | None
    text: str | None = None


@node
class NamedConstant(Expression):
    """A constant of the library, which the output defines once under its name."""

    name: str
    value: Expression


@node
class Read(Expression):
    variable: Variable


@node
class FunctionReference(Expression):
    """`at` is the checker's clock here, and `assigned` the late variables that have values."""

    function: Function
    at: int = 0
    assigned: frozenset[Variable] = frozenset()


@node
class Attach(Expression):
    """Bare numbers, taken to be in the unit of `type`."""

    value: Expression


@node
class Magnitude(Expression):
    """The bare numbers of `value`, in the unit of its type."""

    value: Expression


@node
class Convert(Expression):
    """`value` in the unit of `type`. `is_requested` marks one that the source spells out."""

    value: Expression
    is_requested: bool = False


@node
class Arithmetic(Expression):
    """With `shapes_may_differ`, NumPy must be kept from broadcasting the operands."""

    operator: Operator
    left: Expression
    right: Expression
    shapes_may_differ: bool = False


@node
class Unary(Expression):
    operator: Literal["-", "not"]
    operand: Expression


@node
class Compare(Expression):
    """A chain of Python's comparisons, `is` and `is not` among them."""

    operators: list[str]
    operands: list[Expression]


@node
class CompareRounded(Expression):
    """A comparison after a conversion, where a difference of rounding counts as equal.

    `bound` is the exact value of `right`, if it is known.
    """

    operator: str
    left: Expression
    right: Expression
    bound: Fraction | None = None


@node
class Logical(Expression):
    operator: Literal["and", "or"]
    operands: list[Expression]


@node
class Conditional(Expression):
    condition: Expression
    then: Expression
    otherwise: Expression


@node
class Apply(Expression):
    """Python code with holes: `np.trace({0})`.

    `{0}` is the first argument and `{rest}` all those that no hole names. The prefixes `np.`,
    `math.`, `shim.`, `shim_<module>.` and so on are imported as needed. The code is always the
    compiler's own: whatever comes from the program goes in as an argument.
    """

    code: str
    arguments: list[Expression]
    # Used instead by the Pint form.
    pint_code: str | None = None
    keywords: list[Argument] = field(default_factory=list)
    is_impure: bool = False
    # The result may be, or hold, a part of an argument.
    shares_arguments: bool = False
    # The result is the first argument itself, so a part of it can be assigned.
    gives_argument: bool = False
    never_returns: bool = False


@node
class Argument(Node):
    """`keyword` is set where the argument goes by name."""

    value: Expression
    keyword: Variable | str | None = None
    # The callee converts this argument itself in the Pint form.
    callee_converts: bool = False
    parameter: Variable | None = None


@node
class Call(Expression):
    """`units` gives the callee's unit variables their values for this call."""

    callee: Expression
    arguments: list[Argument]
    units: dict[Atom, Unit] = field(default_factory=dict)
    printed_units: list[Argument] = field(default_factory=list)


@node
class Construct(Expression):
    struct: Struct
    arguments: list[Argument]


@node
class Field(Expression):
    value: Expression
    field: Variable | str


@node
class Slice(Expression):
    start: Expression | None
    stop: Expression | None


@node
class Index(Expression):
    value: Expression
    indices: list[Expression]


@node
class ArrayLiteral(Expression):
    """Entries are already in their units. With a plain `type` they are bare numbers."""

    rows: list[list[Expression]]
    # The elements of a vector that were written as a bare 0, and so fit any unit.
    open_zeros: frozenset[int] = frozenset()


@node
class ListLiteral(Expression):
    elements: list[Expression]


@node
class DictLiteral(Expression):
    keys: list[Expression]
    values: list[Expression]


@node
class Comprehension(Expression):
    element: Expression
    variable: Variable
    iterable: Expression
    condition: Expression | None = None


@node
class Placeholder(Node):
    """`{value:spec}` in an f-string."""

    value: Expression
    spec: str = ""


@node
class Text(Expression):
    parts: list[str | Placeholder]


@node
class CallersUnit(Expression):
    """The printed form of `unit`, which has unit variables. `generics` sets the `parameter`."""

    unit: Unit
    parameter: Variable | None = None


@node
class PrintedUnit(Expression):
    """What a caller passes for a `CallersUnit`: values come in `unit` and print in `shown`."""

    unit: Unit
    shown: Unit


@node
class Lambda(Expression):
    function: Function


@node
class BareFunction(Expression):
    """The function `value`, made to take and give bare numbers in both forms."""

    value: Expression


@node
class External(Expression):
    """A function of a Python module."""

    module: str
    name: str


@node
class Append(Expression):
    target: Expression
    value: Expression


@node
class Assert(Expression):
    condition: Expression
    message: Expression | None


@node
class Bind(Expression):
    """An assignment that gives its value."""

    variable: Variable
    value: Expression


@node
class Copy(Expression):
    value: Expression


class Statement(Node):
    __slots__ = ()


@node
class Comment(Statement):
    text: str
    trailing: bool = False


@node
class Declare(Statement):
    variable: Variable
    value: Expression | None


@node
class Assign(Statement):
    """With an `operator`, this is Python's `target += value`."""

    target: Expression
    value: Expression
    operator: Operator | None = None
    shapes_may_differ: bool = False


@node
class Evaluate(Statement):
    value: Expression


@node
class Block(Statement):
    body: list[Statement]


@node
class Branch(Node):
    condition: Expression
    body: list[Statement]


@node
class If(Statement):
    branches: list[Branch]
    otherwise: list[Statement]


@node
class While(Statement):
    condition: Expression
    body: list[Statement]


@node
class DoWhile(Statement):
    body: list[Statement]
    condition: Expression


@node
class For(Statement):
    variable: Variable
    iterable: Expression
    body: list[Statement]


@node
class Break(Statement):
    pass


@node
class Continue(Statement):
    pass


@node
class Return(Statement):
    value: Expression | None


@node
class DefineFunction(Statement):
    function: Function


@node
class DefineStruct(Statement):
    struct: Struct


@node
class DefineUnit(Statement):
    """`atom` is None where the declaration only restates one of Pint's units."""

    atom: Atom | None


@node
class Program(Node):
    """The statements of every module used, and then the program's own."""

    body: list[Statement]
    scope: Scope
    # Every function, lambda and `__str__`.
    functions: list[Function] = field(default_factory=list)
    # What each name in the source refers to.
    references: dict[Span, Symbol] = field(default_factory=dict)
    # False if every array has at least two entries along each axis, so that none can broadcast.
    may_broadcast: bool = True
    # Its state at the end, from which interactive input goes on.
    checker: Checker | None = None
