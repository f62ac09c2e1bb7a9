"""The table that the modules of this package fill, and what their entries have in common."""

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall, Library
from transpiler.checker.coercion import list_to_vector
from transpiler.checker.types import Array, List, Mixed, Scalar, is_number, is_numeric, with_unit
from transpiler.units.algebra import PLAIN

LIBRARY = Library()
_KINDS = {None: "a vector or a matrix", 1: "a vector", 2: "a matrix"}


def number(call: BuiltinCall, value: typed.Expression) -> typed.Expression:
    if not is_number(value.type):
        raise call.wrong(value, "a number")
    return value


def numeric(call: BuiltinCall, value: typed.Expression) -> typed.Expression:
    """A number, or an array of one unit."""
    if not is_numeric(value.type):
        raise call.wrong(value, "a number, or a vector or matrix of one unit")
    return value


def array(call: BuiltinCall, value: typed.Expression, rank: int | None = None) -> typed.Expression:
    """An array of one unit. A list of numbers serves as a vector."""
    type_ = value.type
    if isinstance(type_, List) and is_number(type_.element) and rank != 2:
        return list_to_vector(call.checker, value)
    if not isinstance(type_, Array) or rank not in (None, type_.rank):
        raise call.wrong(value, _KINDS[rank] + (" of one unit" if isinstance(type_, Mixed) else ""))
    return value


def in_functions(call: BuiltinCall, code: str) -> str | None:
    """The Pint form's `code` in a function, to which Python may pass arrays for scalars."""
    return code if call.checker.frame.function else None


def on_numbers(
    call: BuiltinCall, code: str, result: Scalar | Array | Mixed, *arguments: typed.Expression
) -> typed.Expression:
    """Run `code` on the arguments' bare numbers, and give what it returns the unit of `result`."""
    bare = with_unit(result, PLAIN)
    return build.attach(call.python(code, bare, *map(build.magnitude, arguments)), result)
