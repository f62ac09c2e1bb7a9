"""Solving for unknown units, by elimination over rational exponents."""

from collections.abc import Iterable
from fractions import Fraction

from transpiler.source import Span
from transpiler.units.algebra import Atom, Unit


class Solver:
    """Takes one equation at a time, and keeps every solved unknown free of the others."""

    def __init__(self, unknowns: Iterable[Atom]) -> None:
        self.unknowns = list(unknowns)
        self.solved: dict[Atom, Unit] = {}
        # Where the equation stood that fixed each unknown.
        self.reasons: dict[Atom, Span] = {}
        self.from_plain_numbers: set[Atom] = set()

    def resolve(self, unit: Unit) -> Unit:
        return unit.substitute(self.solved)

    def equate(self, left: Unit, right: Unit, reason: Span) -> None:
        """Make the two units equal if an unknown allows it. The caller reports if none does."""
        left, right = self.resolve(left), self.resolve(right)
        powers = dict((left / right).factors)
        candidates = [unknown for unknown in self.unknowns if unknown in powers]
        if not candidates:
            return
        # Eliminating a later unknown leaves the first in charge, and a first power avoids roots.
        unknown = min(reversed(candidates), key=lambda atom: abs(powers[atom]) != 1)
        if left.atom is unknown and unknown not in right.variables:
            value = right
        elif right.atom is unknown and unknown not in left.variables:
            value = left
        else:
            power = powers.pop(unknown)
            value = Unit((atom, -Fraction(rest) / power) for atom, rest in powers.items())
        step = {unknown: value}
        self.solved = {atom: unit.substitute(step) for atom, unit in self.solved.items()} | step
        self.reasons[unknown] = reason
        if left.is_plain or right.is_plain:
            self.from_plain_numbers.add(unknown)
