"""ktx's values: what their types are called, where they fit, and how they print."""

from transpiler.checker import build, typed
from transpiler.checker.coercion import require_value
from transpiler.checker.context import Checker, Expectation, Refusal
from transpiler.checker.text import Parts
from transpiler.checker.types import BOOL, FLOAT, INT, NULL, STRING, UNKNOWN, VOID, Optional, Type
from transpiler.checker.wording import quote
from transpiler.diagnostics import Label
from transpiler.dialects.c_like.library import new_library, text_parts

LIBRARY = new_library()

TYPES: dict[str, Type] = {
    "int": INT,
    "double": FLOAT,
    "float": FLOAT,
    "string": STRING,
    "bool": BOOL,
}
TYPES |= {name.title(): type_ for name, type_ in TYPES.items()} | {"Boolean": BOOL, "void": VOID}

# Python for each cast but those to `string`, which give the printed form.
CASTS: dict[tuple[Type, Type], str] = {
    (INT, FLOAT): "float({0})",
    (INT, BOOL): "{0} != 0",
    (FLOAT, INT): "int({0})",
    (BOOL, INT): "int({0})",
    (STRING, INT): "shim_ktx.to_int({0})",
    (STRING, FLOAT): "shim_ktx.to_double({0})",
    (STRING, BOOL): '{0}.lower() == "true"',
}


def name_of(type_: Type) -> str:
    return str(type_).replace("float", "double")


def non_null(type_: Type) -> Type:
    return type_.inner if isinstance(type_, Optional) else type_


def label(value: typed.Expression) -> Label:
    return Label(value.span, f"this is `{name_of(value.type)}`")


def operand_text(value: typed.Expression) -> str:
    """The source of `value`, fit to stand before `as` or `?:` in a remedy."""
    text = quote(value.span)
    is_whole = build.is_simple(value) or isinstance(value, typed.Call)
    return text if is_whole else f"({text})"


def require_non_null(value: typed.Expression, reason: Label | None = None) -> None:
    require_value(value)
    if isinstance(value.type, Optional):
        text = quote(value.span)
        remedy = f"give a fallback, `{text} ?: …`"
        if isinstance(value, typed.Read):
            remedy += f", or test it first: `if ({text} != null)`"
        message = f"this `{name_of(value.type)}` may be null"
        raise Refusal("maybe-null", message, value.span, reason, remedy=remedy)


def coerce(
    checker: Checker, value: typed.Expression, target: Type, why: Expectation
) -> typed.Expression:
    """A value fits its own type, and the nullable one."""
    source, wanted = value.type, non_null(target)
    if target in (source, UNKNOWN) or (wanted is not target and source in (wanted, NULL)):
        return value
    if non_null(source) == target:
        require_non_null(value, why.label)
    remedy = None
    if source is NULL:
        remedy = f"only a nullable type such as `{name_of(target)}?` holds `null`"
    elif (source, wanted) in CASTS or wanted is STRING:
        remedy = f"nothing is converted implicitly: write `{converted(value, wanted)}`"
    message = f"expected `{name_of(target)}`, found `{name_of(source)}`"
    raise Refusal("type-mismatch", message, value.span, label(value), why.label, remedy=remedy)


def converted(value: typed.Expression, target: Type) -> str:
    """How the program would write `value` as a `target`."""
    if isinstance(value, typed.Constant) and (value.type, target) == (INT, FLOAT):
        return f"{value.value}.0"
    return f"{operand_text(value)} as {name_of(target)}"


def other_parts(value: typed.Expression) -> Parts:
    if isinstance(value, typed.Constant) and value.value is None:
        return ["null"]
    return [typed.Placeholder(value.span, build.apply("shim_ktx.show({0})", STRING, value))]


def printed(value: typed.Expression) -> Parts:
    return text_parts(value, other_parts)
