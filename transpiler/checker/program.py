"""Checking a whole program."""

# Importing these registers their handlers.
from transpiler.checker import (  # noqa: F401
    calls,
    casts,
    comparison,
    control,
    expressions,
    typed,
)
from transpiler.checker.context import Checker
from transpiler.checker.effects import check_call_order, find_bodies, find_effects
from transpiler.checker.generics import link_generics
from transpiler.checker.modules import Linker, ModuleLoader
from transpiler.checker.ownership import insert_copies
from transpiler.checker.rules import Rules
from transpiler.checker.symbols import Scope
from transpiler.checker.types import DYNAMIC, UNKNOWN, Type
from transpiler.diagnostics import Diagnostic, has_errors
from transpiler.syntax import tree
from transpiler.units.algebra import Atom

# Each round carries types one call further. After these, the rest is left to the run.
_MAX_ROUNDS = 60


def check_program(
    module: tree.Module,
    rules: Rules,
    load: ModuleLoader | None = None,
    earlier: typed.Program | None = None,
    *,
    interactive: bool = False,
) -> tuple[typed.Program, list[Diagnostic]]:
    """The typed tree, which is complete only if there are no errors.

    With `interactive`, a lone expression is printed, and the program may continue an `earlier` one.
    """
    guesses: dict[tree.Node, Type] = {}
    units: dict[tree.Node, Atom] = {}
    for round_ in range(_MAX_ROUNDS + 2):
        checker = _new_checker(rules, earlier, interactive)
        checker.guesses, checker.declared_units = dict(guesses), units
        linker = Linker(checker, load)
        linker.check(module, checker.scope)
        if checker.guesses == guesses and UNKNOWN not in guesses.values():
            break
        guesses = _next_guesses(guesses, checker.guesses, gives_up=round_ >= _MAX_ROUNDS)
    program = typed.Program(module.span, linker.statements, checker.scope, checker=checker)
    program.references, program.may_broadcast = checker.references, checker.may_broadcast
    bodies = find_bodies(program.body)
    program.functions = list(filter(None, bodies))
    found = checker.diagnostics
    if not linker.is_complete:
        # The names that a missing module would have brought are not the user's mistake.
        found = [each for each in found if not each.code.startswith(("undefined", "unknown"))]
    find_effects(bodies)
    found += check_call_order(bodies)
    found += link_generics(bodies, checker.computed_variables)
    if not has_errors(found):
        insert_copies(program, bodies, is_open_ended=interactive)
    return program, _in_order([*map(rules.reword, found)] if rules.reword else found)


def _new_checker(rules: Rules, earlier: typed.Program | None, interactive: bool) -> Checker:
    scope = Scope(earlier.scope if earlier else None, None)
    scope.is_top_level = True
    checker = Checker(rules, scope, interactive=interactive)
    if earlier and earlier.checker:
        checker.continue_from(earlier.checker)
    return checker


def _next_guesses(
    before: dict[tree.Node, Type], after: dict[tree.Node, Type], *, gives_up: bool
) -> dict[tree.Node, Type]:
    """In a dynamic language, types are guessed narrowly and widened until they hold."""
    if gives_up:
        return dict.fromkeys(after, DYNAMIC)
    if after != before:
        return after
    # Nothing calls these functions, or nothing comes back from them.
    unknown = [node for node, type_ in after.items() if type_ is UNKNOWN]
    parameters = [node for node in unknown if isinstance(node, tree.Parameter)]
    return after | dict.fromkeys(parameters or unknown, DYNAMIC)


def _in_order(found: list[Diagnostic]) -> list[Diagnostic]:
    unique = {(each.span, each.code, each.message): each for each in found}.values()
    return sorted(unique, key=lambda each: (each.span.source.name, each.span.start))
