"""The one syntax tree. Every language lowers to these nodes, and they say nothing of types."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from fractions import Fraction
from functools import cache
from typing import Literal, TypeVar, dataclass_transform

from transpiler.source import Span

_Class = TypeVar("_Class")


@dataclass_transform(eq_default=False, field_specifiers=(field,))
def node(cls: type[_Class]) -> type[_Class]:
    """A dataclass that is compared by identity, so that nodes can be dictionary keys."""
    return dataclass(eq=False, repr=False, slots=True)(cls)


@node
class Node:
    span: Span


def children(parent: Node) -> list[Node]:
    """The nodes directly below `parent`, in field order."""
    found: list[Node] = []
    node_class: type = type(parent)
    for name in _fields_with_nodes(node_class):
        value = getattr(parent, name)
        if isinstance(value, Node):
            found.append(value)
        elif isinstance(value, list):
            for each in value:
                if isinstance(each, Node):
                    found.append(each)
                elif isinstance(each, list):
                    found += each
    return found


@cache
def _fields_with_nodes(node_class: type) -> tuple[str, ...]:
    """Leaving out the fields that never hold nodes makes every walk several times faster."""
    leaves = {"Span", "Type", "str", "bool", "int", "Variable", "Function", "str | None"}
    return tuple(each.name for each in fields(node_class) if each.type not in leaves)


def walk(*roots: Node) -> list[Node]:
    """The roots and every node below them, parents first and in field order."""
    found, pending = [], list(reversed(roots))
    while pending:
        found.append(current := pending.pop())
        pending += children(current)[::-1]
    return found


# Units and types


@node
class UnitFactor(Node):
    """One name in a unit. In `J/(kg*K)`, `kg` has the exponent -1. The span is the name's."""

    name: str
    exponent: Fraction


@node
class UnitExpression(Node):
    """A unit, flattened. `text` is its spelling without spaces; `[]` has no factors."""

    factors: list[UnitFactor]
    text: str
    bracketed: bool = True


class TypeExpression(Node):
    __slots__ = ()


@node
class NamedType(TypeExpression):
    """`int`, `void`, `Body`, `list<T>`, or `vector` and `matrix` without a unit."""

    name: str
    arguments: list[TypeExpression] = field(default_factory=list)


@node
class QuantityType(TypeExpression):
    unit: UnitExpression


@node
class ArrayType(TypeExpression):
    """`vector[m]`, `vector[m, s]`, `matrix[N]`, or `matrix[units -> result_units]`."""

    kind: Literal["vector", "matrix"]
    units: list[UnitExpression]
    result_units: list[UnitExpression] | None = None


@node
class OptionalType(TypeExpression):
    inner: TypeExpression


@node
class FunctionType(TypeExpression):
    parameters: list[TypeExpression]
    result: TypeExpression | None


# Expressions


class Expression(Node):
    __slots__ = ()


@node
class Number(Expression):
    """`text` is the spelling as a Python literal. It has no sign: `-2` is a `Unary`."""

    value: int | float
    text: str


@node
class Constant(Expression):
    """A string without fields, `true`, `false` or `null`."""

    value: str | bool | None


@node
class WithUnit(Expression):
    """A `Number` or an `ArrayLiteral` followed by a unit."""

    value: Expression
    unit: UnitExpression


@node
class Placeholder(Node):
    """`{value:spec}` in a string."""

    value: Expression
    spec: str = ""


@node
class Interpolation(Expression):
    parts: list[str | Placeholder]


@node
class Name(Expression):
    name: str


@node
class BuiltinName(Expression):
    """An entry of the language's library, whatever the program has declared."""

    name: str


@node
class ArrayLiteral(Expression):
    """`[a, b]` has one row and `[]` none. `is_matrix` is set if a `;` was written."""

    rows: list[list[Expression]]
    is_matrix: bool = False


@node
class Unary(Expression):
    operator: Literal["-", "+", "not"]
    operand: Expression


@node
class Binary(Expression):
    """`operator` is one of `+ - * / @ % div ^ and or ?: ..`."""

    operator: str
    left: Expression
    right: Expression


@node
class Comparison(Expression):
    """A chain such as `a < b <= c`, with one operand more than operators."""

    operators: list[str]
    operands: list[Expression]


@node
class Cast(Expression):
    value: Expression
    type: TypeExpression


@node
class Conditional(Expression):
    condition: Expression
    then: Expression
    otherwise: Expression


@node
class Argument(Node):
    value: Expression
    name: str | None = None


@node
class Call(Expression):
    """A method call is a call whose `function` is a `Field`."""

    function: Expression
    arguments: list[Argument]


@node
class Slice(Expression):
    """Only ever directly inside an `Index`."""

    start: Expression | None
    stop: Expression | None


@node
class Index(Expression):
    value: Expression
    indices: list[Expression]


@node
class Field(Expression):
    value: Expression
    name: Name


@node
class Parameter(Node):
    """A parameter of a function, or a field of a struct."""

    name: Name
    type: TypeExpression | None = None
    default: Expression | None = None


@node
class Lambda(Expression):
    """`fn(x) = e` has the body `[Return(e)]`."""

    parameters: list[Parameter]
    result: TypeExpression | None
    body: list[Statement]


@node
class AssignExpression(Expression):
    """An assignment to a declared variable that also gives the value."""

    target: Name
    value: Expression


# Statements


class Statement(Node):
    __slots__ = ()


@node
class Comment(Statement):
    """`text` has no comment marks, and may have several lines.

    A `trailing` comment stood at the end of the line of the statement before it.
    """

    text: str
    trailing: bool = False


@node
class Invalid(Statement):
    """A statement with a syntax error. Uses of the names it `declares` cause no more errors."""

    declares: list[str] = field(default_factory=list)


@node
class Let(Statement):
    name: Name
    type: TypeExpression | None
    value: Expression | None
    constant: bool = False


@node
class Assign(Statement):
    """`operator` is `+` for `+=` and so on, and None for `=`."""

    target: Expression
    value: Expression
    operator: str | None = None


@node
class ExpressionStatement(Statement):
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
    """`if` and each `else if` is one branch, so that long chains do not nest."""

    branches: list[Branch]
    otherwise: list[Statement] | None = None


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
    """A range is the `Binary` operator `..`."""

    variable: Name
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
    value: Expression | None = None


@node
class Function(Statement):
    """`fn f(x) = e` has the body `[Return(e)]`. A `result` of None is inferred."""

    name: Name
    parameters: list[Parameter]
    result: TypeExpression | None
    body: list[Statement]
    unit_variables: list[Name] = field(default_factory=list)


@node
class Extern(Statement):
    """`extern "module" fn name(parameters) -> result`."""

    module: str
    name: Name
    parameters: list[Parameter]
    result: TypeExpression | None


@node
class Struct(Statement):
    """`members` holds the fields and the comments between them."""

    name: Name
    members: list[Parameter | Comment]


@node
class UnitDeclaration(Statement):
    """`unit apple`, `unit N: [kg*m/s^2]` (an `alias`) or `unit bathtub = 150 L` (a `value`)."""

    name: Name
    alias: UnitExpression | None = None
    value: Expression | None = None


@node
class Use(Statement):
    name: Name


@node
class Module(Node):
    body: list[Statement]
