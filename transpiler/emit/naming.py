"""Choosing Python names. A name changes only to avoid a keyword or a clash."""

import ast
import keyword
import re
import unicodedata
from collections import defaultdict
from itertools import chain, count

from transpiler.checker.symbols import Function, Struct, Symbol, Variable
from transpiler.checker.types import Array, List, Optional, Scalar, Signature, Type
from transpiler.emit.context import Emitter
from transpiler.units.words import dimension_name


def choose_names(emitter: Emitter, taken: set[str]) -> None:
    """Name every symbol mentioned, and write the names into the tree. Adds to `taken`."""
    symbols = list(dict.fromkeys(symbol for _, _, symbol in emitter.names.mentions))
    unnamed = [each for each in symbols if not each.python_name]
    namer = _Namer(emitter, taken, {_preferred(each) for each in unnamed})
    for symbol in sorted(unnamed, key=namer.precedence):
        namer.name(symbol)
    for node, attribute, symbol in emitter.names.mentions:
        if isinstance(node, ast.Global | ast.Nonlocal):
            node.names.append(symbol.python_name)
        else:
            setattr(node, attribute, symbol.python_name)


class _Namer:
    def __init__(self, emitter: Emitter, module_names: set[str], wanted: set[str]) -> None:
        self._emitter = emitter
        self._module_names = module_names
        self._wanted = wanted
        self._locals: dict[tuple[object, str], list[Symbol]] = defaultdict(list)
        # For each function (None is `main`): the outer symbols that it or a nested one mentions.
        self._seen: dict[object, set[Symbol]] = defaultdict(set)
        self._numbers: dict[tuple[object, str], int] = defaultdict(lambda: 2)
        self._seen_names: dict[object, set[str]] = {}
        for symbol, function in emitter.names.uses:
            while function is not symbol.owner and function:
                self._seen[function].add(symbol)
                function = function.owner
            if function is None and self._is_global(symbol):
                self._seen[None].add(symbol)

    def _is_global(self, symbol: Symbol) -> bool:
        if self._emitter.options.interactive and symbol.owner is None and not _is_field(symbol):
            return True
        if isinstance(symbol, Function):
            return bool(symbol.name) and symbol.scope.is_top_level
        return isinstance(symbol, Struct) or symbol in self._emitter.module_variables

    def precedence(self, symbol: Symbol) -> tuple[bool, int, bool, int]:
        """Outer before inner, and side by side the program's names before the compiler's."""
        depth = sum(1 for _ in symbol.enclosing_functions())
        is_written = getattr(symbol, "declaration", None) is not None
        return not self._is_global(symbol), depth, not is_written, symbol.declared_at

    def name(self, symbol: Symbol) -> None:
        preferred = _preferred(symbol)
        home: object = symbol.scope if _is_field(symbol) else symbol.owner
        is_pythons = keyword.iskeyword(preferred) or preferred in self._emitter.names.reserved
        others = chain(
            [f"{preferred}_"] if is_pythons or preferred == "main" else [],
            (f"{preferred}_{number}" for number in count(self._numbers[home, preferred])),
        )
        candidates = chain([preferred], (each for each in others if each not in self._wanted))
        candidate = next(each for each in candidates if self._is_free(each, symbol, home))
        if _lasts(symbol) and candidate == f"{preferred}_{self._numbers[home, preferred]}":
            # That name is gone for good, so later searches need not try it again.
            self._numbers[home, preferred] += 1
        symbol.python_name = candidate
        if self._is_global(symbol):
            self._module_names.add(candidate)
        else:
            self._locals[home, candidate].append(symbol)

    def _is_free(self, name: str, symbol: Symbol, home: object) -> bool:
        if keyword.iskeyword(name):
            return False
        if _is_field(symbol):
            return not self._locals[home, name]
        if name in self._emitter.names.reserved:
            return False
        if self._is_global(symbol):
            # Inner names are chosen later, and give way where they must.
            return name not in self._module_names
        if home not in self._seen_names:
            self._seen_names[home] = {each.python_name for each in self._seen[home]}
        # Those that share a name follow one another, so the last speaks for all written ones.
        sharers = self._locals[home, name]
        rivals = sharers[-1:] if getattr(symbol, "declaration", None) else sharers
        return name not in self._seen_names[home] and not any(
            _may_meet(symbol, each) for each in rivals
        )


def _is_field(symbol: Symbol) -> bool:
    return symbol.scope.is_struct


def _lasts(symbol: Symbol) -> bool:
    """Whether something may still need the symbol after its block has ended."""
    return not isinstance(symbol, Variable) or symbol.is_captured


def _may_meet(first: Symbol, second: Symbol) -> bool:
    """Whether two locals of one function can be needed at the same time."""
    if _lasts(first) or _lasts(second):
        return True
    first, second = sorted((first, second), key=lambda each: each.declared_at)
    return second.declared_at <= first.scope.closed_at


def _preferred(symbol: Symbol) -> str:
    # What follows a space only keeps the compiler's own names apart.
    name = symbol.name.partition(" ")[0] or "function"
    if isinstance(symbol, Function) and (overloads := _overloads_of(symbol)):
        name = _overload_name(symbol, overloads)
    name = unicodedata.normalize("NFKC", name)
    if not name.isidentifier():
        name = re.sub(r"\W+", "_", name)
    # Python gives such names a meaning, and mangles them in classes.
    return f"u{name}" if name.startswith("__") or not name.isidentifier() else name


def _overloads_of(function: Function) -> list[Function]:
    names = function.scope.names
    first = names.get(function.name) or names.get(f"{function.name}()")
    return first.overloads if isinstance(first, Function) else []


def _overload_name(function: Function, overloads: list[Function]) -> str:
    """The name, followed by the kinds of those parameters in which the overloads differ."""
    kinds = [[_kind(each.type) for each in other.parameters] for other in overloads]
    own = [_kind(each.type) for each in function.parameters]
    telling = [
        kind
        for place, kind in enumerate(own)
        if any(place >= len(other) or other[place] != kind for other in kinds)
    ]
    return "_".join([function.name, *telling])


def _kind(type_: Type) -> str:
    match type_:
        case Scalar(unit):
            if unit.variables or not unit.factors:
                return "quantity" if unit.variables else "float"
            return re.sub(r"\W+", "_", dimension_name(unit).replace("/", " per ")).strip("_")
        case Array(unit, rank):
            kind = "vector" if rank == 1 else "matrix"
            return f"{_kind(Scalar(unit))}_{kind}" if unit.factors else kind
        case List(element):
            return f"{_kind(element)}_list"
        case Optional(inner):
            return f"optional_{_kind(inner)}"
        case Signature():
            return "function"
    return re.split(r"\W", str(type_))[0].lower()
