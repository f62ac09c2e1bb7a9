"""What a name, a unit or a type means, in the words that the editor and the REPL show."""

from typing import NamedTuple

from transpiler.checker.builtins import Builtin
from transpiler.checker.symbols import Function, Scope, Struct, Symbol, Variable
from transpiler.checker.types import (
    UNKNOWN,
    VOID,
    Array,
    List,
    Mixed,
    Optional,
    Record,
    Scalar,
    Type,
)
from transpiler.pipeline import Analysis
from transpiler.syntax import tree
from transpiler.units.algebra import Atom, Unit
from transpiler.units.catalog import RADIAN, readings_of
from transpiler.units.display import in_base_units, simplify
from transpiler.units.table import pint_table
from transpiler.units.words import dimension_name


class Member(NamedTuple):
    """A method or a property of a built-in type."""

    name: str
    type: Type
    parameters: str | None = None


Meaning = Symbol | Builtin | Atom | Member | Type


class Description(NamedTuple):
    """A line of UL, and a remark in words."""

    code: str
    words: str = ""

    def __str__(self) -> str:
        return f"{self.code} ({self.words})" if self.words else self.code


def describe(meaning: Meaning) -> Description:
    match meaning:
        case Variable():
            return Description(_variable(meaning), dimension_of(meaning.type))
        case Function():
            return Description(signature(meaning), _prefixed("gives", dimension_of(meaning.result)))
        case Struct():
            fields = ", ".join(map(_typed_name, meaning.fields.values()))
            return Description(f"struct {meaning.name} {{ {fields} }}")
        case Builtin():
            return Description(meaning.signature, meaning.summary)
        case Atom():
            return _unit(meaning)
        case Member(name, type_, parameters):
            code = f"{name}: {type_}" if parameters is None else f"{name}({parameters}) -> {type_}"
            return Description(name if type_ is UNKNOWN else code, dimension_of(type_))
    assert isinstance(meaning, Type)
    return Description(str(meaning), dimension_of(meaning))


def dimension_of(type_: Type) -> str:
    """`speed` for `[km/h]`; nothing for a type without a definite unit."""
    match type_:
        case Scalar(unit) | Array(unit) if unit.factors and not unit.variables:
            return _dimension(unit)
        case Optional(inner):
            return dimension_of(inner)
        case Mixed(rows, None) if rows and not any(unit.variables for unit in rows):
            return ", ".join(map(_dimension, rows))
    return ""


def _dimension(unit: Unit) -> str:
    kind = " reading" if unit.is_reading else " difference" if unit.is_difference else ""
    return dimension_name(unit) + kind


def _prefixed(prefix: str, words: str) -> str:
    return f"{prefix} {words}" if words else ""


def _typed_name(variable: Variable) -> str:
    return variable.name if variable.type is UNKNOWN else f"{variable.name}: {variable.type}"


def _variable(variable: Variable) -> str:
    if variable.is_parameter or variable.scope.is_struct:
        return _typed_name(variable)
    return f"{'const' if variable.is_constant else 'let'} {_typed_name(variable)}"


def signature(function: Function) -> str:
    written = function.declaration
    names = written.unit_variables if isinstance(written, tree.Function) else []
    generics = f"<{', '.join(each.name for each in names)}>" if names else ""
    parameters = [_typed_name(each) + _default(each) for each in function.parameters]
    result = "" if function.result is UNKNOWN else f" -> {function.result}"
    return f"fn {function.name}{generics}({', '.join(parameters)}){result}"


def _default(parameter: Variable) -> str:
    written = parameter.declaration
    default = written.default if isinstance(written, tree.Parameter) else None
    return f" = {default.span.text}" if default else ""


def _unit(atom: Atom) -> Description:
    if atom.is_variable:
        return Description(f"unit {atom.name}", "any unit, which each call fixes")
    if atom.is_declared and not atom.definition:
        return Description(f"unit {atom.name}", "a dimension of its own")
    words = _dimension(Unit.of(atom))
    if not atom.is_declared and (long_name := _long_name(atom.name)) != atom.name:
        words = f"{long_name}: {words}"
    if atom.offset:
        return Description(f"unit {atom.name}", f"{words}; its zero is {float(atom.offset):g} K")
    factor, amount = atom.definition or (atom.scale, _coherent_unit(atom))
    size = f"{float(factor):.10g} {amount}".rstrip()
    is_base = size == f"1 {atom.name}"
    return Description(f"unit {atom.name}" if is_base else f"unit {atom.name} = {size}", words)


def _long_name(name: str) -> str:
    """`millitesla` for `mT`."""
    table = pint_table()
    for factor, stem in readings_of(name):
        if stem in table.names:
            ratio = factor.as_integer_ratio()
            prefixes = [each for each, size in table.prefixes.items() if size == ratio]
            return max(prefixes, key=len, default="") + table.names[stem]
    return name


def _coherent_unit(atom: Atom) -> Unit:
    """Pa for `bar`, but base units for Pa itself."""
    base = in_base_units(Unit(atom.dimension))
    if atom.angle:
        return Unit([(RADIAN, atom.angle), *base.factors])
    named = simplify(base)
    return base if str(named) == atom.name or named.scale != 1 else named


def members_of(type_: Type) -> dict[str, Meaning]:
    """What may follow a value of this type and a dot."""
    match type_:
        case Optional(inner):
            return members_of(inner)
        case List(element):
            return {"append": Member("append", VOID, f"value: {element}")}
        case Record(struct):
            return {
                **{name: Member(name, each) for name, each in struct.properties.items()},
                **struct.fields,
                **{name: Member(name, each, "") for name, each in struct.methods.items()},
            }
    return {}


def scope_at(analysis: Analysis, offset: int) -> Scope:
    """The scope of the innermost statement that holds `offset`."""
    assert analysis.program.checker
    scope, size = analysis.program.scope, len(analysis.source.text)
    for statement, its_scope in analysis.program.checker.scopes.items():
        source, start, end = statement.span
        if source is analysis.source and start <= offset <= end and end - start <= size:
            scope, size = its_scope, end - start
    return scope
