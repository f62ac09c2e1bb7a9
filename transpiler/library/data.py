"""Columns of CSV files."""

from functools import partial

from transpiler.checker import build, typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.casts import unit_arguments
from transpiler.checker.context import Refusal
from transpiler.checker.shapes import new_array
from transpiler.checker.text import join_text, text_parts
from transpiler.checker.types import (
    STRING,
    UNKNOWN,
    VOID,
    Array,
    Length,
    Optional,
    Scalar,
    unit_of,
    with_unit,
)
from transpiler.library.numerics import require_same_length
from transpiler.library.table import LIBRARY, array
from transpiler.units.algebra import PLAIN
from transpiler.units.catalog import DELTA_KELVIN

define = partial(LIBRARY.define, group="Data")


def two_uses(
    call: BuiltinCall, values: typed.Expression
) -> tuple[typed.Expression, typed.Expression]:
    """`values` for `shown_numbers` and `heading`, of which the latter needs it only if generic."""
    return build.once(call.checker, values) if unit_of(values.type).variables else (values, values)


def shown_numbers(values: typed.Expression) -> typed.Expression:
    """The bare numbers of a vector, in the unit that its `heading` names."""
    unit = unit_of(values.type)
    if not unit.variables:
        return build.magnitude(values)
    shown, plain = typed.CallersUnit(values.span, STRING, unit), with_unit(values.type, PLAIN)
    return build.apply("shim.in_printed_unit({rest})[0]", plain, values, shown)


def heading(
    call: BuiltinCall, name: typed.Expression, values: typed.Expression, spelling: str | None = None
) -> typed.Expression:
    """`name [unit]`."""
    span, unit = values.span, unit_of(values.type)
    if unit.variables:
        shown = typed.CallersUnit(span, STRING, unit)
        return build.apply("shim_labels.labelled({rest})", STRING, name, values, shown)
    suffix = [f" [{spelling or unit}]"] if unit.factors else []
    return join_text(span, [*text_parts(call.checker, name), *suffix])


@define(
    "read_column(file, name)",
    "A column of a CSV file, converted from the unit in its heading to the declared one.",
)
def _read_column(call: BuiltinCall) -> typed.Expression:
    arguments = [call.fitted("file", STRING), call.fitted("name", STRING)]
    expected = call.expected.inner if isinstance(call.expected, Optional) else call.expected
    if not isinstance(expected, Scalar | Array):
        raise Refusal(
            "type-needed",
            "nothing here says which unit this column should be in",
            call.span,
            remedy="declare it, as in `let v: vector[m/s] = read_column(…)`; "
            "plain numbers are a `vector`",
        )
    if not expected.unit.is_plain:
        arguments += unit_arguments(call.checker, expected.unit, call.span)
    bare = new_array(call.checker, PLAIN, Length())
    numbers = typed.Apply(call.span, bare, "shim.read_column({rest})", arguments, is_impure=True)
    return build.attach(numbers, with_unit(bare, expected.unit))


@define("write_csv(file, columns=...)", "Write named vectors as columns, headed `name [unit]`.")
def _write_csv(call: BuiltinCall) -> typed.Expression:
    file, vectors = call.fitted("file", STRING), [array(call, each, 1) for each in call.rest]
    if not vectors:
        remedy = 'name each one: `write_csv("out.csv", time=t, speed=v)`'
        raise Refusal("arguments", "`write_csv` needs a column to write", call.span, remedy=remedy)
    for vector in vectors[1:]:
        require_same_length(vectors[0], vector)
    table = typed.DictLiteral(call.span, UNKNOWN, [], [])
    for argument, vector in zip(call.rest_nodes, vectors, strict=True):
        first, again = two_uses(call, vector)
        # Under `K`, differences could be read back as readings.
        spelling = "delta_K" if unit_of(vector.type) == DELTA_KELVIN else None
        table.keys.append(heading(call, build.constant(call.span, argument.name), first, spelling))
        table.values.append(shown_numbers(again))
    return typed.Apply(call.span, VOID, "shim.write_csv({rest})", [file, table], is_impure=True)
