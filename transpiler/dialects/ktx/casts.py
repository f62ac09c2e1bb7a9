"""`value as type`."""

from transpiler.checker import build, typed
from transpiler.checker.annotations import resolve_type
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.coercion import is_null, narrowed, require_value
from transpiler.checker.context import AlreadyReported, Refusal
from transpiler.checker.text import join_text
from transpiler.checker.types import FLOAT, INT, NULL, STRING, UNKNOWN, Optional, Type
from transpiler.dialects.ktx.values import (
    CASTS,
    LIBRARY,
    label,
    name_of,
    non_null,
    operand_text,
    printed,
)
from transpiler.syntax import tree


@LIBRARY.define("<as>(cast)", is_lazy=True)
def _as(call: BuiltinCall) -> typed.Expression:
    node = call.nodes["cast"]
    assert isinstance(node, tree.Cast)
    target = resolve_type(call.checker, node.type)
    value = call.check(node.value)
    require_value(value)
    if target is UNKNOWN:
        raise AlreadyReported
    if value.type == target:
        return value
    if not isinstance(target, Optional):
        if isinstance(value.type, Optional):
            value = build.apply("shim_ktx.not_null({0})", value.type.inner, value)
        return _cast(call, value, target)
    if not isinstance(value.type, Optional):
        return value if value.type is NULL else _cast(call, value, target.inner)
    first, again = build.once(call.checker, value)
    present = _cast(call, narrowed(again), target.inner)
    null = build.constant(call.span, None)
    return typed.Conditional(call.span, target, is_null(first), null, present)


def _cast(call: BuiltinCall, value: typed.Expression, target: Type) -> typed.Expression:
    source = value.type
    if source == target:
        return value
    if target is STRING and source is not NULL:
        if source is INT:
            return call.python("str({0})", STRING, value)
        return join_text(call.span, printed(value))
    if (source, target) == (INT, FLOAT):
        return build.to_float(value)
    if (source, target) in CASTS:
        return call.python(CASTS[source, target], target, value)
    remedy = f"go through `int`: `{operand_text(value)} as int as {name_of(non_null(target))}`"
    if source is NULL:
        remedy = f"only a nullable type such as `{name_of(target)}?` holds `null`"
    message = f"cannot cast `{name_of(source)}` to `{name_of(target)}`"
    raise Refusal("type-mismatch", message, call.span, label(value), remedy=remedy)
