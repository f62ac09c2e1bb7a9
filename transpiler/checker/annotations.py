"""From written units and types to the real ones."""

from fractions import Fraction
from functools import cache

from transpiler.checker.context import AlreadyReported, Checker, Refusal
from transpiler.checker.quantities import require_within_limits
from transpiler.checker.symbols import Struct, Variable
from transpiler.checker.types import (
    UNKNOWN,
    VOID,
    Array,
    List,
    Mixed,
    Optional,
    Record,
    Scalar,
    Signature,
    Type,
    has_units,
    is_number,
)
from transpiler.checker.wording import did_you_mean
from transpiler.diagnostics import Label
from transpiler.syntax import tree
from transpiler.units import catalog
from transpiler.units.algebra import PLAIN, Atom, Unit
from transpiler.units.table import pint_table

# A variable with one of these names is so common that `40 N/m` beside it is only a warning.
_EVERYDAY_SYMBOLS = {"m", "kg", "s", "A", "K", "mol", "cd", "h"}
# Stands for a unit whose declaration was refused.
FAULTY_ATOM = Atom("?")


def resolve_unit(checker: Checker, node: tree.UnitExpression) -> Unit:
    if not node.bracketed:
        _check_later_words(checker, node)
    atoms = [_resolve_atom(checker, factor, node) for factor in node.factors]
    is_compound = len(atoms) > 1 or any(factor.exponent != 1 for factor in node.factors)
    if is_compound:
        atoms = [catalog.difference_atom(a, a.name) if a.offset else a for a in atoms]
    unit = Unit(zip(atoms, (factor.exponent for factor in node.factors), strict=True), node.text)
    require_within_limits(unit, node.span)
    return unit if unit.factors else PLAIN


def _check_later_words(checker: Checker, node: tree.UnitExpression) -> None:
    for factor in node.factors[1:]:
        variable = checker.scope.find(factor.name)
        if not isinstance(variable, Variable) or not _may_be_a_factor(variable.type):
            continue
        start = node.span.source.text[node.span.start : factor.span.start]
        apart = f"{start[:-1]} {start[-1]} {factor.name}" if start[-1] in "*/" else factor.name
        message = f"`{factor.name}` is read as part of the unit, but it is also a variable"
        remedy = f"write `[{node.text}]` for the unit, or `{apart}` to use the variable"
        declared = Label(variable.span, "the variable")
        if factor.name not in _EVERYDAY_SYMBOLS:
            raise Refusal("unit-or-variable", message, factor.span, declared, remedy=remedy)
        checker.warn("unit-or-variable", message, factor.span, declared, remedy=remedy)


def _may_be_a_factor(type_: Type) -> bool:
    return is_number(type_) or has_units(type_) or isinstance(type_, Array) or type_ is UNKNOWN


def find_unit_atom(checker: Checker, name: str) -> Atom | None:
    """What `name` means here, with the program's own units ahead of Pint's."""
    scopes = [scope for scope in checker.scope.chain() if scope.units]
    if not checker.rules.has_unit_catalog:
        return next(
            (scope.units[name] for scope in scopes if name in scope.units), catalog.find_atom(name)
        )
    for factor, stem in catalog.readings_of(name) if scopes else ():
        own = next((scope.units[stem] for scope in scopes if stem in scope.units), None)
        if own and (stem == name or own is FAULTY_ATOM):
            return own
        if own and not own.is_variable and not own.offset and own is not catalog.find_atom(stem):
            return _derived_atom(own, name, factor)
        if stem in pint_table().names:
            break
    return None if catalog.trap(name) else catalog.find_atom(name)


@cache
def _derived_atom(stem: Atom, name: str, factor: Fraction) -> Atom:
    """A declared unit with a prefix, or in the plural."""
    return Atom(
        name,
        stem.dimension,
        stem.scale * factor,
        angle=stem.angle,
        is_difference=stem.is_difference,
        is_declared=True,
        definition=(factor, Unit.of(stem)),
    )


def _resolve_atom(checker: Checker, factor: tree.UnitFactor, whole: tree.UnitExpression) -> Atom:
    name, span = factor.name, factor.span
    _refuse_upcoming(checker, factor)
    atom = find_unit_atom(checker, name)
    if atom is FAULTY_ATOM:
        raise AlreadyReported
    if atom:
        checker.atoms[span] = atom
        return atom
    if trap := catalog.trap(name):
        raise Refusal("surprising-unit", trap[0], span, remedy=trap[1])
    if not whole.bracketed and (checker.scope.find(name) or name in checker.rules.library):
        remedy = f"to multiply by it, write `* {name}`, with spaces"
        raise Refusal("missing-operator", f"`{name}` is not a unit", span, remedy=remedy)
    own = [each for scope in checker.scope.chain() for each in scope.units]
    remedy_or_none = _likely_meaning(name) or did_you_mean(
        name, own + catalog.unit_names() + _COMMON.split()
    )
    remedy = remedy_or_none or f"declare it first: `unit {name}`"
    raise Refusal("unknown-unit", f"unknown unit `{name}`", span, remedy=remedy)


# Prefixed units are in no list, yet these are the ones that get misspelt.
_COMMON = "kg km cm mm kN kJ kW MW kWh kPa MPa GPa kHz MHz GHz mA mV kV mL kilometer kilogram"


_FIRST_FACTORS = ("N", "kN", "J", "W", "A", "V", "kg")
# The nearest spelling of each of these is a different unit.
_UNKNOWN_TO_PINT = {
    "Cal": "a food calorie is `kcal`",
    "rev": "a revolution is `turn`",
    "psig": "for a gauge pressure, write `psi` and add `1 atm`",
    "barg": "for a gauge pressure, write `bar` and add `1 atm`",
}


def _likely_meaning(name: str) -> str | None:
    """`Ns` is probably `N*s`, and `m2` is `m^2`."""
    if name in _UNKNOWN_TO_PINT:
        return _UNKNOWN_TO_PINT[name]
    if name[-1] in "234" and catalog.find_atom(name[:-1]):
        return f"write a power as `{name[:-1]}^{name[-1]}`"
    for split in range(1, len(name)):
        if name[split:] in ("m", "mm", "cm", "s", "h", "K") and name[:split] in _FIRST_FACTORS:
            return f"write a product as `{name[:split]}*{name[split:]}`"
    return None


def _refuse_upcoming(checker: Checker, factor: tree.UnitFactor) -> None:
    for scope in checker.scope.chain():
        if factor.name in scope.units:
            return
        if factor.name in scope.upcoming_units:
            raise Refusal(
                "used-before-declaration",
                f"the unit `{factor.name}` is used before its declaration",
                factor.span,
                Label(scope.upcoming_units[factor.name], "declared here"),
                remedy="move the declaration up",
            )


def resolve_type(checker: Checker, node: tree.TypeExpression, *, is_result: bool = False) -> Type:
    """The type that `node` names, or UNKNOWN after an error."""
    with checker.recovering():
        type_ = _resolve(checker, node)
        if type_ is VOID and not is_result:
            raise Refusal("no-value", "only a function's result can be `void`", node.span)
        return type_
    return UNKNOWN


def _part(checker: Checker, node: tree.TypeExpression, *, is_result: bool = False) -> Type:
    type_ = resolve_type(checker, node, is_result=is_result)
    if type_ is UNKNOWN:
        raise AlreadyReported
    return type_


def _resolve(checker: Checker, node: tree.TypeExpression) -> Type:
    match node:
        case tree.QuantityType():
            return Scalar(resolve_unit(checker, node.unit))
        case tree.ArrayType():
            return _array_type(checker, node)
        case tree.OptionalType():
            inner = _part(checker, node.inner)
            return inner if isinstance(inner, Optional) else Optional(inner)
        case tree.FunctionType():
            result = _part(checker, node.result, is_result=True) if node.result else VOID
            return Signature(tuple(_part(checker, each) for each in node.parameters), result)
    assert isinstance(node, tree.NamedType)
    return _named_type(checker, node)


def _named_type(checker: Checker, node: tree.NamedType) -> Type:
    name = node.name
    if name == "list" and len(node.arguments) == 1:
        return List(_part(checker, node.arguments[0]))
    if name == "list" or node.arguments:
        message = "only `list` takes a type in angle brackets, and it takes one"
        raise Refusal("unknown-type", message, node.span, remedy="write it like `list<string>`")
    symbol = checker.scope.find(name)
    if isinstance(symbol, Struct):
        checker.references[node.span] = symbol
        return Record(symbol)
    if name in checker.rules.type_names:
        known = checker.rules.type_names[name]
        return Array.of_rank(known.unit, known.rank) if isinstance(known, Array) else known
    if isinstance(symbol, Variable) and symbol.type is UNKNOWN:
        raise AlreadyReported
    structs = [
        each
        for scope in checker.scope.chain()
        for each, found in scope.names.items()
        if isinstance(found, Struct)
    ]
    remedy = did_you_mean(name, [*checker.rules.type_names, *structs])
    remedy = remedy or f"the types include {', '.join(list(checker.rules.type_names)[:7])}"
    if checker.rules.has_unit_catalog and find_unit_atom(checker, name):
        remedy = f"a unit goes in brackets: `[{name}]`"
    raise Refusal("unknown-type", f"unknown type `{name}`", node.span, remedy=remedy)


def _array_type(checker: Checker, node: tree.ArrayType) -> Type:
    units = tuple(resolve_unit(checker, each) for each in node.units) or (PLAIN,)
    if node.result_units is not None:
        results = tuple(resolve_unit(checker, each) for each in node.result_units)
        if any(unit.is_reading for unit in units + results):
            message = "a matrix cannot map temperature readings"
            raise Refusal("temperature", message, node.span, remedy="use K, or a difference")
        return Mixed(results, units)
    if len(units) == 1:
        return Array.of_rank(units[0], 1 if node.kind == "vector" else 2)
    return Mixed(units) if node.kind == "vector" else Mixed(None, units)
