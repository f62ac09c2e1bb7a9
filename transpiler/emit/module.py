"""Putting the whole Python module together."""

import ast
from dataclasses import dataclass

from transpiler.checker import typed
from transpiler.checker.effects import all_nodes
from transpiler.checker.symbols import Variable
from transpiler.emit import text
from transpiler.emit.annotations import annotation
from transpiler.emit.classes import class_definition
from transpiler.emit.closures import find_cells, find_escaping
from transpiler.emit.context import Emitter, Options
from transpiler.emit.entry_point import entry_point
from transpiler.emit.fast import FastForm
from transpiler.emit.header import header
from transpiler.emit.heat import find_hot_functions
from transpiler.emit.invariants import hoist_conversions
from transpiler.emit.layout import Layout, lay_out, lay_out_interactive
from transpiler.emit.naming import choose_names
from transpiler.emit.python import STORE, Section, assign
from transpiler.emit.statements import block
from transpiler.source import Source, Span

_UNREAD_LOCALS = "The source has a variable that it never reads.\nruff: noqa: F841, F842"


@dataclass
class Emitted:
    tree: ast.Module
    # Each source with the number to take off a line of `tree` to get its own.
    line_offsets: dict[Source, int]
    # The source's name of each top-level or nested function, by its Python name.
    function_names: dict[str, str]
    notes: list[tuple[Span, str]]


def emit(
    program: typed.Program, options: Options, title: str, taken: set[str] | None = None
) -> Emitted:
    """`taken` holds the module's names from earlier input, and gains the new ones."""
    nodes = all_nodes(program)
    emitter = _new_emitter(program, options, nodes)
    sections = _sections(emitter, nodes)
    choose_names(emitter, set() if taken is None else taken)
    for f_string in emitter.f_strings:
        f_string.write()
    body: Section = [] if options.interactive else [ast.Expr(ast.Constant(title))]
    for section in filter(None, sections):
        body += [text.blank_line(), *section] if options.as_text and body else section
    tree = ast.Module(body, [])
    if not options.as_text:
        ast.fix_missing_locations(tree)
    names = {f.python_name: f.name.partition(" ")[0] for f in program.functions if f.name}
    return Emitted(tree, emitter.line_offsets, names, emitter.notes)


def _sections(emitter: Emitter, nodes: list[typed.Node]) -> list[Section]:
    """The module's parts. Those near the top are made last, since they hold what the rest needs."""
    form, program = emitter.form, emitter.program
    layout = lay_out_interactive(program) if emitter.options.interactive else lay_out(program)
    emitter.module_variables |= layout.module_variables
    emitter.assigned_in_main = set(layout.assigned_in_main)
    units = _units(emitter, layout)
    definitions = block(emitter, [s for chunk in layout.definitions for s in chunk.with_comments])
    waiting = [
        each for variable in layout.assigned_in_main for each in _announce(emitter, variable)
    ]
    opening, ending = entry_point(emitter, layout, nodes)
    structs = [each for node in emitter.nested_structs for each in class_definition(emitter, node)]
    closing, constants = form.closing_definitions(), _constants(emitter)
    units += form.remaining_units()
    return [
        block(emitter, layout.heading),
        emitter.comment(_UNREAD_LOCALS) if emitter.has_unread_local else [],
        *header(emitter),
        *(opening, units, constants, structs, definitions, waiting, closing, ending),
    ]


def _announce(emitter: Emitter, variable: Variable) -> Section:
    """A module variable that gets its value in `main`."""
    target, type_ = emitter.names.name(variable, STORE), annotation(emitter, variable.type)
    return [ast.AnnAssign(target, type_, None, 1), *emitter.form.unit_comment(variable.type)]


def _new_emitter(program: typed.Program, options: Options, nodes: list[typed.Node]) -> Emitter:
    emitter = Emitter(program, options)
    if options.fast and not options.interactive:
        hoist_conversions(program)
    if options.jit:
        from transpiler.jit.form import JitForm

        emitter.form = JitForm(emitter)
    elif options.fast:
        emitter.form = FastForm(emitter)
    else:
        from transpiler.emit.pint_form import PintForm

        emitter.form = PintForm(emitter, nodes)
    emitter.hot_functions = find_hot_functions(program, nodes)
    if any(function.scope.in_loop for function in program.functions):
        emitter.escaping = find_escaping(nodes)
        emitter.cells = find_cells(emitter.escaping)
    return emitter


def _units(emitter: Emitter, layout: Layout) -> Section:
    return [
        each
        for chunk in layout.units
        for node in chunk.with_comments
        for each in (
            emitter.form.declare_unit(node)
            if isinstance(node, typed.DefineUnit)
            else emitter.statement(node)
        )
    ]


def _constants(emitter: Emitter) -> Section:
    return [
        each
        for symbol, node in emitter.constants.values()
        for each in (
            assign(emitter.names.name(symbol, STORE), emitter.expression(node.value)),
            *emitter.form.unit_comment(node.type),
        )
    ]
