"""Making a value fit the type of the place that it goes to."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace

from transpiler.checker import build, mixed, typed
from transpiler.checker.context import Checked, Checker, Expectation, Refusal, require_valid
from transpiler.checker.flow import path_of
from transpiler.checker.quantities import OPERAND, convert
from transpiler.checker.shapes import new_array
from transpiler.checker.symbols import Struct
from transpiler.checker.types import (
    BOOL,
    DYNAMIC,
    FLOAT,
    INT,
    NULL,
    STRING,
    UNKNOWN,
    VOID,
    Array,
    Length,
    List,
    Mixed,
    Optional,
    Record,
    Scalar,
    Signature,
    Type,
    is_number,
    unit_of,
    with_unit,
    without_shape,
)
from transpiler.checker.wording import describe, label, quote
from transpiler.diagnostics import Label
from transpiler.syntax import tree
from transpiler.units.algebra import PLAIN
from transpiler.units.catalog import DELTA_KELVIN, KELVIN


def check_as(
    checker: Checker, node: tree.Expression, target: Type, why: Expectation = OPERAND
) -> typed.Expression:
    """Check `node` and make it fit `target`, recording an error if it does not."""
    value = checker.expression(node, target)
    with checker.recovering():
        return coerce(checker, value, target, why)
    return typed.Invalid(node.span, UNKNOWN)


def coerce(
    checker: Checker, value: typed.Expression, target: Type, why: Expectation = OPERAND
) -> typed.Expression:
    require_valid(value)
    require_value(value)
    if checker.rules.coerce and (decided := checker.rules.coerce(checker, value, target, why)):
        return decided
    source = value.type
    match target:
        case Scalar(unit) if is_number(source):
            return build.to_float(convert(checker, value, unit, why))
        case Array(unit, rank) if isinstance(source, Array) and source.rank == rank:
            return convert(checker, value, unit, why)
        case Array() | Mixed() if isinstance(source, Array | Mixed) and source.rank == target.rank:
            return mixed.convert_mixed(checker, value, target, why)
        case _ if source == target or target in (UNKNOWN, DYNAMIC):
            return value
        case Optional(inner):
            return _to_optional(checker, value, inner, why)
        case List(element) if isinstance(source, List):
            return map_list(checker, value, lambda each: coerce(checker, each, element, why))
        case Record(struct) if isinstance(source, Record) and source.struct.parent is struct:
            return value
        case Signature() if isinstance(source, Signature) and (
            build.is_simple(value) or isinstance(value, typed.Lambda)
        ):
            return adapt_function(checker, Checked(value.span, value), target)
    if target is INT and isinstance(source, Scalar):
        _infer_int(checker, value)
    raise mismatch(value, target, why.label)


def mismatch(value: typed.Expression, target: Type, reason: Label | None = None) -> Refusal:
    require_not_optional(value)
    source, text, remedy = value.type, quote(value.span), None
    if target is INT and source == FLOAT:
        remedy = f"say how to round it: `round({text})`, `floor({text})` or `{text} as int`"
        if isinstance(value, typed.Read) and isinstance(value.variable.declaration, tree.For):
            remedy += "; a vector holds floats, and only a declared `list<int>` holds ints"
    elif target is BOOL and is_number(source):
        remedy = f"compare it with something, as in `{text} != 0`"
    elif target is STRING and source is not NULL:
        remedy = f'turn it into text: `{text} as string`, or "{{{text}}}"'
    elif isinstance(source, List) and is_number(source.element) and isinstance(target, Array):
        remedy = f"make a vector of it: `{text} as {target}`"
    elif isinstance(source, Record) and isinstance(target, Record) and target.struct.parent:
        remedy = f"to hold several kinds, declare the type as `{target.struct.parent.name}`"
    elif source is NULL:
        remedy = f"only a type such as `{target}?` holds `null`"
    elif source is STRING and is_number(target):
        remedy = f"read the text as a number: `{text} as {target}`"
    message = f"expected {describe(target)}, found {describe(source)}"
    return Refusal("type-mismatch", message, value.span, label(value), reason, remedy=remedy)


def require_value(value: typed.Expression) -> None:
    if value.type is VOID:
        raise Refusal("no-value", "this call gives no value", value.span)


def require_not_optional(*values: typed.Expression) -> None:
    for value in values:
        require_value(value)
        if isinstance(value.type, Optional):
            text = quote(value.span)
            test = f"test it first: `if {text} != null`"
            if path_of(value) is None:
                test = "store it in a variable, and test that with `!= null`"
            raise Refusal(
                "maybe-null",
                f"this `{value.type}` may be null",
                value.span,
                remedy=f"give a fallback, `{text} ?: …`, or {test}",
            )


def _infer_int(checker: Checker, value: typed.Expression) -> None:
    """An untyped parameter that is used as a count or an index is an `int`."""
    if checker.frame.solver is None:
        return
    match value:
        case typed.Read(variable=variable) if variable.is_parameter and variable.declaration:
            checker.int_parameters.add(variable.declaration)
        case typed.Arithmetic(operator="+" | "-" | "*" | "%" | "//"):
            _infer_int(checker, value.left)
            _infer_int(checker, value.right)
        case typed.Unary(operand=inner) | typed.Convert(value=inner):
            _infer_int(checker, inner)


def _to_optional(
    checker: Checker, value: typed.Expression, inner: Type, why: Expectation
) -> typed.Expression:
    if value.type is NULL:
        return value
    if not isinstance(value.type, Optional):
        return coerce(checker, value, inner, why)
    first, again = build.once(checker, value)
    present = narrowed(again)
    fitted = coerce(checker, present, inner, why)
    if fitted is present:
        return value
    nothing = build.constant(value.span, None)
    return typed.Conditional(value.span, Optional(inner), is_null(first), nothing, fitted)


def narrowed(value: typed.Expression) -> typed.Expression:
    """A simple optional expression, where it is known not to be null."""
    assert isinstance(value.type, Optional)
    present = copy(value)
    present.type = value.type.inner
    return present


def is_null(value: typed.Expression, operator: str = "is") -> typed.Compare:
    return typed.Compare(value.span, BOOL, [operator], [value, build.constant(value.span, None)])


def map_list(
    checker: Checker,
    values: typed.Expression,
    change: Callable[[typed.Expression], typed.Expression],
) -> typed.Expression:
    assert isinstance(values.type, List)
    variable = checker.temporary("item", values.span, values.type.element)
    each = typed.Read(values.span, variable.type, variable)
    changed = change(each)
    variable.scope.closed_at = checker.tick()
    if changed is each:
        return values
    return typed.Comprehension(values.span, List(changed.type), changed, variable, values)


def list_to_vector(checker: Checker, numbers: typed.Expression) -> typed.Expression:
    assert isinstance(numbers.type, List)
    vector = new_array(checker, PLAIN, Length())
    bare = build.apply(
        "np.array({0}, dtype=float)", vector, map_list(checker, numbers, build.magnitude)
    )
    return build.attach(bare, with_unit(vector, unit_of(numbers.type.element)))


def adapt_function(
    checker: Checker, function: tree.Expression, target: Signature
) -> typed.Expression:
    """`fn(x) = function(x)`, which settles overloads, generics and conversions as a call does."""
    span = function.span
    # The space keeps these names apart from any in the program.
    names = [tree.Name(span, f"x {place}") for place in range(len(target.parameters))]
    call = tree.Call(span, function, [tree.Argument(span, name) for name in names])
    parameters = [tree.Parameter(span, name) for name in names]
    with checker.trial() as found:
        value = checker.expression(
            tree.Lambda(span, parameters, None, [tree.Return(span, call)]), target
        )
    # Every error in here has the same place and the same cause.
    reason = Label(span, f"used as `{target}`" if target.result is not UNKNOWN else "used here")
    checker.diagnostics += [
        replace(each, labels=(reason, *(x for x in each.labels if x.span != span)), remedy=None)
        for each in found[:1]
    ]
    require_valid(value)
    return value


def common_type(values: Sequence[typed.Expression]) -> Type:
    """The type that all `values` should take. The first one that says anything decides."""
    telling = [value for value in values if value.type not in (NULL, UNKNOWN)]
    if not telling:
        return NULL if any(value.type is NULL for value in values) else UNKNOWN
    types = [
        value.type.inner if isinstance(value.type, Optional) else value.type
        for value in sorted(telling, key=build.is_zero)
    ]
    common = types[0]
    if common is INT:
        common = next((each for each in types if isinstance(each, Scalar)), INT)
    elif unit_of(common) == KELVIN and any(unit_of(each) == DELTA_KELVIN for each in types):
        # What may be a difference must not go on to become a reading.
        common = with_unit(common, DELTA_KELVIN)
    elif isinstance(common, Record) and any(each != common for each in types):
        parent: Struct | None = common.struct.parent
        common = Record(parent) if parent else common
    elif isinstance(common, Array | Mixed) and any(
        getattr(t, "shape", 0) != common.shape for t in types
    ):
        common = without_shape(common)
    may_be_null = any(v.type is NULL or isinstance(v.type, Optional) for v in values)
    return Optional(common) if may_be_null else common
