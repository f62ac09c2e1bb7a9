"""How each type is printed. Units are spelled here, at compile time, so both forms agree."""

import re

from transpiler.checker import build, typed
from transpiler.checker.coercion import (
    is_null,
    map_list,
    narrowed,
    require_not_optional,
    require_value,
)
from transpiler.checker.context import Checker, Frame, Refusal, checks, require_valid
from transpiler.checker.quantities import display_unit
from transpiler.checker.structs import resolve_fields
from transpiler.checker.symbols import Function, Scope, Struct, Variable
from transpiler.checker.types import (
    INT,
    STRING,
    UNKNOWN,
    Array,
    List,
    Mixed,
    Optional,
    Record,
    Scalar,
    Signature,
    Type,
    has_units,
    unit_of,
)
from transpiler.checker.wording import describe
from transpiler.source import Span
from transpiler.syntax import tree
from transpiler.units.algebra import conversion

Parts = list[str | typed.Placeholder]
_MAX_WIDTH = 1000


@checks(tree.Interpolation)
def _interpolation(
    checker: Checker, node: tree.Interpolation, expected: Type | None
) -> typed.Expression:
    parts: Parts = []
    for part in node.parts:
        if isinstance(part, str):
            parts.append(part)
            continue
        with checker.recovering():
            parts += text_parts(checker, checker.expression(part.value), part.spec)
    return join_text(node.span, parts)


def join_text(span: Span, parts: Parts) -> typed.Expression:
    words = [part for part in parts if isinstance(part, str)]
    if len(words) == len(parts):
        return build.constant(span, "".join(words))
    match parts:
        case [typed.Placeholder(value=value, spec="")] if value.type is STRING:
            return value
    return typed.Text(span, STRING, parts)


def as_text(checker: Checker, value: typed.Expression) -> typed.Expression:
    return join_text(value.span, text_parts(checker, value))


def printable(checker: Checker, value: typed.Expression) -> typed.Expression:
    """`value` as an argument of Python's `print`."""
    match parts := text_parts(checker, value):
        case [typed.Placeholder(value=inner, spec="")]:
            return inner
    return join_text(value.span, parts)


def text_parts(checker: Checker, value: typed.Expression, spec: str = "") -> Parts:
    require_valid(value)
    require_value(value)
    type_, span = value.type, value.span
    if spec:
        spec = _checked_spec(spec, value)
    if type_ is STRING and not spec:
        if isinstance(value, typed.Constant):
            return [str(value.value)]
        if isinstance(value, typed.Text):
            return value.parts
    if type_ in (STRING, INT):
        return [typed.Placeholder(span, value, spec)]
    if isinstance(type_, Scalar | Array):
        return _quantity_parts(value, spec)
    if isinstance(type_, Mixed):
        return [typed.Placeholder(span, _mixed_text(checker, value, type_, spec))]
    if isinstance(type_, Record) and not type_.struct.python and not spec:
        define_text_method(checker, type_.struct)
        return [typed.Placeholder(span, value)]
    return [typed.Placeholder(span, _other_text(checker, value), spec)]


def _checked_spec(spec: str, value: typed.Expression) -> str:
    is_float = isinstance(value.type, Scalar | Array | Mixed)
    try:
        if any(int(digits) > _MAX_WIDTH for digits in re.findall(r"\d+", spec)):
            raise ValueError(spec)
        format(0.0 if is_float else 0 if value.type is INT else "", spec)
    except ValueError:
        require_not_optional(value)
        message = f"`{spec}` is not a format for {describe(value.type)}"
        remedy = "formats are Python's, such as `.2f`, `8.3e` or `>10`"
        raise Refusal("format", message, value.span, remedy=remedy) from None
    if spec.endswith("%") and has_units(value.type):
        message = f"`%` formats a plain number, and this is {describe(value.type)}"
        raise Refusal("format", message, value.span, remedy="write `f` in its place")
    # A width alone must not change the digits.
    is_width_alone = spec[-1] not in "eEfFgGn%,_" and "." not in spec
    return spec + "g" if is_float and is_width_alone else spec


def _quantity_parts(value: typed.Expression, spec: str) -> Parts:
    span, unit = value.span, unit_of(value.type)
    specs = [build.constant(span, spec)] if spec else []
    if unit.variables:
        arguments = [value, typed.CallersUnit(span, STRING, unit), *specs]
        return [typed.Placeholder(span, build.apply("shim.show_in({rest})", STRING, *arguments))]
    number = typed.Placeholder(span, build.magnitude(value), spec or "g")
    if isinstance(value.type, Array):
        number = typed.Placeholder(
            span, build.apply("shim.show({rest})", STRING, number.value, *specs)
        )
    return [number, f" {unit}"] if unit.factors else [number]


def _mixed_text(
    checker: Checker, value: typed.Expression, type_: Mixed, spec: str
) -> typed.Expression:
    span, numbers = value.span, build.magnitude(value)
    if any(unit.variables for row in type_.entries for unit in row):
        message = "a mixed array of generic units cannot be printed whole"
        raise Refusal("mixed-units", message, span, remedy="print its elements")
    shown = [[display_unit(checker, unit, span) for unit in row] for row in type_.entries]
    factors: list[list[typed.Expression]] = [
        [build.constant(span, float(conversion(*pair).factor)) for pair in zip(*rows, strict=True)]
        for rows in zip(type_.entries, shown, strict=True)
    ]
    if any(build.exact_value(factor) != 1 for row in factors for factor in row):
        scaling = typed.ArrayLiteral(span, numbers.type, factors)
        numbers = typed.Arithmetic(span, numbers.type, "*", numbers, scaling)
    rows: list[typed.Expression] = [
        typed.ListLiteral(span, List(STRING), [build.constant(span, str(unit)) for unit in row])
        for row in shown
    ]
    is_map = type_.rows and type_.columns
    labels = typed.ListLiteral(span, List(List(STRING)), rows) if is_map else rows[0]
    specs = [build.constant(span, spec)] if spec else []
    return build.apply("shim.show_mixed({rest})", STRING, numbers, labels, *specs)


def _other_text(checker: Checker, value: typed.Expression, code: str = "show") -> typed.Expression:
    """The text of a bool, a list, an optional or a solid."""
    type_ = value.type
    if _prints_by_itself(checker, type_):
        return build.apply(f"shim.{code}({{0}})", STRING, value)
    if isinstance(type_, List):
        texts = map_list(checker, value, lambda each: _literal_text(checker, each))
        return build.apply("shim.show_list({0})", STRING, texts)
    if isinstance(type_, Optional):
        first, again = build.once(checker, value)
        null = build.constant(value.span, "null")
        return typed.Conditional(
            value.span, STRING, is_null(first), null, as_text(checker, narrowed(again))
        )
    if isinstance(type_, Signature):
        return build.constant(value.span, str(type_))
    return build.apply("shim.show_solid({0})", STRING, value)


def _prints_by_itself(checker: Checker, type_: Type) -> bool:
    match type_:
        case List(inner) | Optional(inner):
            return _prints_by_itself(checker, inner)
        case Record(struct):
            define_text_method(checker, struct)
            return not struct.python
        case Scalar(unit) | Array(unit):
            return unit.is_plain
    return not isinstance(type_, Mixed | Signature)


def _literal_parts(checker: Checker, value: typed.Expression) -> Parts:
    """Inside a list or a struct, strings are quoted."""
    if value.type in (STRING, Optional(STRING)):
        return [typed.Placeholder(value.span, _other_text(checker, value, "show_literal"))]
    return text_parts(checker, value)


def _literal_text(checker: Checker, value: typed.Expression) -> typed.Expression:
    return join_text(value.span, _literal_parts(checker, value))


def define_text_method(checker: Checker, struct: Struct) -> None:
    if struct.text_method or struct.python:
        return
    span = struct.span
    method = struct.text_method = Function("__str__", span, struct.scope, result=STRING)
    scope = method.inner_scope = Scope(struct.scope, method)
    method.parameters = [Variable("self", span, scope, type=Record(struct), is_parameter=True)]
    own = typed.Read(span, Record(struct), method.parameters[0])
    parts: Parts = [f"{struct.name}("]
    with checker.inside(scope, Frame(method)):
        for place, field in enumerate(resolve_fields(checker, struct).values()):
            if field.type is not UNKNOWN:
                parts.append(f"{', ' if place else ''}{field.name}=")
                parts += _literal_parts(checker, typed.Field(span, field.type, own, field))
    method.body = [typed.Return(span, join_text(span, [*parts, ")"]))]
