"""The fast form's face to Python callers, as `stdlib_shim.export_descriptions` reads it."""

import ast
from collections.abc import Callable, Container, Iterator

from transpiler.checker import typed
from transpiler.checker.symbols import Function, Struct, Symbol, Variable
from transpiler.checker.types import (
    VOID,
    Array,
    List,
    Mixed,
    Optional,
    Record,
    Scalar,
    Signature,
    Type,
    units_in,
)
from transpiler.emit.context import Emitter
from transpiler.units.algebra import Atom, Unit, spell
from transpiler.units.catalog import DELTA_KELVIN

Export = Function | Variable


def export_statements(emitter: Emitter) -> list[ast.stmt]:
    """What runs when the fast form is imported."""
    names, program = emitter.names, emitter.program
    exports = list(_exports(emitter))
    declared = [
        each.atom for each in program.body if isinstance(each, typed.DefineUnit) and each.atom
    ]
    if not declared and not any(_has_units_inside(_type_of(each)) for each in exports):
        return []
    exports = [each for each in exports if _needs_description(each)]
    writer = _Writer([_type_of(each) for each in exports], declared, program)
    symbols = {atom: emitter.new_symbol(atom.name, is_global=True) for atom in writer.declared}
    described: list[Symbol] = [*symbols.values(), *writer.structs, *exports]
    keywords = [ast.keyword("", ast.Constant("")) for _ in described]
    for keyword, symbol in zip(keywords, described, strict=True):
        names.mention(keyword, "arg", symbol)

    def write() -> None:
        writer.unit_names = {atom: symbol.python_name for atom, symbol in symbols.items()}
        texts = [*writer.definitions().values(), *map(writer.export, exports)]
        for keyword, text in zip(keywords, texts, strict=True):
            keyword.value = ast.Constant(text)

    names.mention(_OnceNamed(write), "name", described[0])
    # Imported here, so that running the program never pays for Pint.
    imports: list[ast.stmt] = [ast.ImportFrom("stdlib_shim.exports", [ast.alias("export")], 0)]
    code = "export(globals())"
    if writer.has_mixed:
        imports.append(ast.ImportFrom("stdlib_shim.mixed", [ast.alias("Mixed")], 0))
        code = "export(globals(), Mixed)"
    return [*imports, ast.Expr(names.code(code, keywords=keywords))]


class _OnceNamed(ast.AST):
    """Stands among the mentions, to run `action` when every symbol has its Python name."""

    def __init__(self, action: Callable[[], None]) -> None:
        vars(self)["action"] = action

    def __setattr__(self, name: str, value: object) -> None:
        vars(self)["action"]()


def _exports(emitter: Emitter) -> Iterator[Export]:
    for statement in emitter.program.body:
        if isinstance(statement, typed.DefineFunction):
            yield statement.function
        elif isinstance(statement, typed.Declare):
            if statement.variable in emitter.module_variables:
                yield statement.variable
    for symbol, node in emitter.constants.values():
        assert isinstance(symbol, Variable)
        symbol.type = node.type
        yield symbol
    for place, _, symbol in list(emitter.names.mentions):
        if isinstance(place, ast.FunctionDef) and isinstance(symbol, Variable):
            if symbol.name == "main":
                symbol.type = Signature((), VOID)
                yield symbol


def _type_of(export: Export) -> Type:
    if isinstance(export, Variable):
        return export.type
    return Signature(tuple(each.type for each in export.parameters), export.result)


def _parts(types: list[Type]) -> Iterator[Type]:
    """These types and all that they are made of, with each struct once."""
    pending, seen = types[::-1], set()
    while pending:
        match type_ := pending.pop():
            case List(inner) | Optional(inner):
                pending.append(inner)
            case Signature(parameters, result):
                pending += [result, *reversed(parameters)]
            case Record(struct):
                if struct in seen:
                    continue
                seen.add(struct)
                pending += [each.type for each in reversed(struct.fields.values())]
        yield type_


def _has_units_inside(type_: Type) -> bool:
    return any(
        (isinstance(part, Record) and bool(part.struct.python))
        or any(unit.factors for unit in units_in(part))
        for part in _parts([type_])
    )


def _needs_description(export: Export) -> bool:
    """Even without units, a function must move to the bare globals, and a struct has a twin."""
    type_ = _type_of(export)
    parts = _parts([type_])
    return _has_units_inside(type_) or any(isinstance(part, Signature | Record) for part in parts)


def _distinct_names(atoms: list[Atom], taken: Container[str]) -> dict[Atom, str]:
    names: dict[Atom, str] = {}
    for atom in atoms:
        name = atom.name
        if name.startswith("unit("):
            name = name.removeprefix("unit(").removesuffix(")") + "_unit"
        while name == "any" or name in taken or name in names.values():
            name += "_"
        names[atom] = name
    return names


class _Writer:
    def __init__(self, types: list[Type], atoms: list[Atom], program: typed.Program) -> None:
        parts = list(_parts(types))
        self.structs = [p.struct for p in parts if isinstance(p, Record) and not p.struct.python]
        self.has_mixed = any(isinstance(part, Mixed) for part in parts)
        self.declared: list[Atom] = []
        for atom in atoms + [a for p in parts for unit in units_in(p) for a, _ in unit.factors]:
            self._declare(atom)
        self.unit_names: dict[Atom, str] = {}
        self._variables: dict[Atom, str] = {}
        self._computed = program.checker.computed_variables if program.checker else None

    def _declare(self, atom: Atom) -> None:
        if atom.is_declared and atom not in self.declared:
            for part, _ in atom.definition[1].factors if atom.definition else ():
                self._declare(part)
            self.declared.append(atom)

    def definitions(self) -> dict[str, str]:
        """The declared units and then the structs, by name."""
        units = {self.unit_names[atom]: self._declaration(atom) for atom in self.declared}
        return units | {struct.python_name: self._fields(struct) for struct in self.structs}

    def _declaration(self, atom: Atom) -> str:
        if not atom.definition:
            return f"unit {atom.name}"
        factor, unit = atom.definition
        if atom.is_abbreviation:
            return f"unit {atom.name} is [{self._unit(unit)}]"
        return f"unit {atom.name} = {float(factor)!r} [{self._unit(unit)}]"

    def _fields(self, struct: Struct) -> str:
        return "{" + ", ".join(self.type(each.type) for each in struct.fields.values()) + "}"

    def export(self, export: Export) -> str:
        if isinstance(export, Variable):
            return "changing " * export.is_changed_in_place + self.type(export.type)
        if not export.unit_variables:
            return self.type(_type_of(export))
        self._variables = _distinct_names(export.unit_variables, self.unit_names.values())
        listed = ", ".join(
            f"any {name}" if self._takes_readings(export, atom) else name
            for atom, name in self._variables.items()
        )
        printed = ", ".join(f"[{self._unit(unit)}]" for unit in export.printed_units)
        text = f"<{listed}>{self.type(_type_of(export))}"
        self._variables = {}
        return f"{text} printing {printed}" if printed else text

    def _takes_readings(self, function: Function, variable: Atom) -> bool:
        units = [*units_in(_type_of(function)), *function.printed_units]
        is_alone = all(unit.atom for unit in units if variable in unit.variables)
        return is_alone and self._computed is not None and variable not in self._computed

    def type(self, type_: Type) -> str:
        match type_:
            case Scalar(unit):
                return f"[{self._unit(unit)}]" if unit.factors else "float"
            case Array(unit, rank):
                kind = "vector" if rank == 1 else "matrix"
                return f"{kind}[{self._unit(unit)}]" if unit.factors else kind
            case Mixed(rows, columns):
                kind = "table" if not rows else "matrix" if columns else "vector"
                sides = (", ".join(map(self._unit, side)) for side in (columns, rows) if side)
                return f"{kind}[{' -> '.join(sides)}]"
            case List(element):
                return f"list<{self.type(element)}>"
            case Optional(inner):
                return (
                    f"({self.type(inner)})?"
                    if isinstance(inner, Signature)
                    else f"{self.type(inner)}?"
                )
            case Signature(parameters, result):
                return f"({', '.join(map(self.type, parameters))}) -> {self.type(result)}"
            case Record(struct):
                return "Solid" if struct.python else struct.python_name
        return str(type_) if str(type_).isidentifier() else "dynamic"

    def _unit(self, unit: Unit) -> str:
        if unit == DELTA_KELVIN:
            return "delta_K"
        own = self.unit_names | self._variables

        def name(atom: Atom) -> str:
            if atom in own:
                return own[atom]
            return "pint." * (atom.pint_name in own.values()) + atom.pint_name

        return spell([(name(atom), power) for atom, power in unit.factors]) or "1"
