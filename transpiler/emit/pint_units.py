"""How the Pint form spells a unit: as text, or with variables where text would not do."""

import ast
import keyword
import re

from transpiler.checker.symbols import Variable
from transpiler.checker.types import Mixed, Type, unit_of
from transpiler.emit.context import Emitter
from transpiler.emit.python import BINARY, LOAD, STORE, assign
from transpiler.units.algebra import Atom, Exponent, Unit, spell


def drifts(unit: Unit) -> bool:
    """Whether Pint's float exponents cannot hold this unit exactly, as with `m^(1/3)`."""
    return any(power.denominator & (power.denominator - 1) for _, power in unit.factors)


class PintUnits:
    def __init__(self, emitter: Emitter) -> None:
        self._emitter = emitter
        self._symbols: dict[Atom, Variable] = {}
        self._constants: dict[str, Variable] = {}
        self._defined: set[Atom] = set()

    def is_used(self, atom: Atom) -> bool:
        return atom in self._symbols

    def symbol(self, atom: Atom) -> Variable:
        """The Python variable that holds a declared unit or a unit variable."""
        if atom not in self._symbols:
            name = f"{atom.parameter}_unit" if atom.parameter else atom.name
            self._symbols[atom] = self._emitter.new_symbol(name, is_global=atom.is_declared)
            if atom.is_variable:
                functions = self._emitter.program.functions
                owner = next(each for each in functions if atom in each.unit_variables)
                self._symbols[atom].scope.function = owner
        return self._symbols[atom]

    def text(self, unit: Unit) -> str | None:
        if any(atom.is_declared or atom.is_variable for atom, _ in unit.factors):
            return None
        return spell([(atom.pint_name, power) for atom, power in unit.factors])

    def spell(self, unit: Unit) -> ast.expr:
        text = self.text(unit)
        if text is not None:
            return ast.Constant(text)
        return self.product([(self.atom(atom), power) for atom, power in unit.factors])

    def as_object(self, unit: Unit) -> ast.expr:
        spelled = self.spell(unit)
        is_text = isinstance(spelled, ast.Constant)
        return self._emitter.names.code("ureg.Unit({0})", spelled) if is_text else spelled

    def arguments(self, type_: Type) -> list[ast.expr]:
        """The units of `type_`, as `Q_`, `Mixed`, `to` and `m_as` take them."""
        if not isinstance(type_, Mixed):
            return [self._parsed_once(unit_of(type_)) or self.spell(unit_of(type_))]
        sides = (side for side in (type_.columns, type_.rows) if side)
        return [ast.List([self.spell(unit) for unit in side], LOAD) for side in sides]

    def _parsed_once(self, unit: Unit) -> ast.expr | None:
        """Pint parses a compound unit anew each time, which costs more than the arithmetic."""
        text = self.text(unit)
        if not text or unit.atom or not self._emitter.is_hot or self._emitter.options.interactive:
            return None
        if text not in self._constants:
            is_reciprocal = all(power < 0 for _, power in unit.factors)
            words = f"/{self.text(unit**-1)}" if is_reciprocal else text
            words = words.replace("/", "_per_").replace("^", "")
            name = re.sub(r"\W+", "_", words).strip("_").replace("__", "_")
            self._constants[text] = self._emitter.new_symbol(name, is_global=True)
        return self._emitter.names.name(self._constants[text])

    def atom(self, atom: Atom) -> ast.expr:
        names, word = self._emitter.names, atom.pint_name
        if atom.is_declared or atom.is_variable:
            return names.name(self.symbol(atom))
        if word.isascii() and word.isidentifier() and not keyword.iskeyword(word):
            return ast.Attribute(names.external("ureg"), word, LOAD)
        return names.code("ureg.Unit({0})", ast.Constant(word))

    def product(self, factors: list[tuple[ast.expr, Exponent]]) -> ast.expr:
        result: ast.expr | None = None
        for base, power in sorted(factors, key=lambda factor: factor[1] < 0):
            shown = -power if result and power < 0 else power
            if shown != 1:
                exponent = self._emitter.number(shown.numerator)
                if shown.denominator != 1:
                    exponent = ast.BinOp(exponent, BINARY["/"], ast.Constant(shown.denominator))
                base = ast.BinOp(base, BINARY["**"], exponent)
            result = ast.BinOp(result, BINARY["*" if power > 0 else "/"], base) if result else base
        assert result
        return result

    def define(self, atom: Atom) -> list[ast.stmt]:
        """Define a declared unit unless that is done, after those that it is made of."""
        if atom in self._defined or not atom.is_declared:
            return []
        self._defined.add(atom)
        names, earlier = self._emitter.names, []
        arguments: list[ast.expr] = [ast.Constant(atom.name)]
        for part, _ in atom.definition[1].factors if atom.definition else ():
            earlier += self.define(part)
        if atom.is_abbreviation and atom.definition:
            value = self.as_object(atom.definition[1])
        else:
            if atom.definition:
                amount = ast.Constant(float(atom.definition[0])), self.spell(atom.definition[1])
                arguments.append(names.code("Q_({rest})", *amount))
            value = names.code("shim.declare_unit({rest})", *arguments)
        return [*earlier, assign(names.name(self.symbol(atom), STORE), value)]

    def define_remaining(self) -> list[ast.stmt]:
        names = self._emitter.names
        declared = [statement for atom in list(self._symbols) for statement in self.define(atom)]
        return declared + [
            assign(names.name(symbol, STORE), names.code("ureg.Unit({0})", ast.Constant(text)))
            for text, symbol in self._constants.items()
        ]
