"""Putting the whole Python module together."""

import ast
import sys
from dataclasses import dataclass

from transpiler.checker import typed
from transpiler.checker.effects import all_nodes
from transpiler.checker.types import INT
from transpiler.emit import text
from transpiler.emit.annotations import annotation
from transpiler.emit.closures import find_cells, find_escaping
from transpiler.emit.context import Emitter, Options
from transpiler.emit.exports import export_statements
from transpiler.emit.fast import FastForm
from transpiler.emit.functions import class_definition, outer_declarations, suite
from transpiler.emit.heat import find_hot_functions
from transpiler.emit.invariants import hoist_conversions
from transpiler.emit.layout import Layout, lay_out, lay_out_interactive
from transpiler.emit.naming import choose_names
from transpiler.emit.python import STORE, assign, call, definition, parameters
from transpiler.emit.statements import block
from transpiler.source import Source, Span

Section = list[ast.stmt]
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
    layout = lay_out_interactive(program) if options.interactive else lay_out(program)
    emitter.module_variables |= layout.module_variables
    emitter.assigned_in_main = set(layout.assigned_in_main)
    units = _units(emitter, layout)
    definitions = block(emitter, [s for chunk in layout.definitions for s in chunk.with_comments])
    waiting = [
        each
        for variable in layout.assigned_in_main
        for each in (
            ast.AnnAssign(
                emitter.names.name(variable, STORE), annotation(emitter, variable.type), None, 1
            ),
            *emitter.form.unit_comment(variable.type),
        )
    ]
    settings: Section = _settings(emitter, nodes) if layout.main else []
    early_settings: Section = []
    if settings and any(
        isinstance(c.statement, typed.Declare) and c.effects.calls for c in layout.definitions
    ):
        settings, early_settings = [], [_when_run(emitter, settings, [])]
    ending = _main(emitter, layout, settings)
    structs = [each for node in emitter.nested_structs for each in class_definition(emitter, node)]
    closing = emitter.form.closing_definitions()
    constants = _constants(emitter)
    sections = [early_settings, units + emitter.form.remaining_units(), constants, structs]
    sections += [definitions, waiting, closing, ending]
    excuse = emitter.comment(_UNREAD_LOCALS) if emitter.has_unread_local else []
    sections[:0] = [block(emitter, layout.heading), excuse, *_header(emitter)]
    choose_names(emitter, set() if taken is None else taken)
    for f_string in emitter.f_strings:
        f_string.write()
    body: Section = [] if options.interactive else [ast.Expr(ast.Constant(title))]
    for section in filter(None, sections):
        body += [text.blank_line(), *section] if options.as_text and body else section
    tree = ast.Module(body, [])
    names = {
        each.python_name: each.name.partition(" ")[0] for each in program.functions if each.name
    }
    return Emitted(
        tree if options.as_text else ast.fix_missing_locations(tree),
        emitter.line_offsets,
        names,
        emitter.notes,
    )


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


def _when_run(emitter: Emitter, statements: Section, otherwise: Section) -> ast.stmt:
    return ast.If(emitter.names.code('__name__ == "__main__"'), statements, otherwise)


def _main(emitter: Emitter, layout: Layout, settings: Section) -> Section:
    names, body = emitter.names, layout.main
    statements = block(emitter, body)
    result: Section = []
    if statements and not _only_starts_a_function(body):
        main = emitter.new_symbol("main", is_global=True)
        statements = outer_declarations(emitter, None, typed.walk(*body)) + statements
        node = definition(
            ast.FunctionDef,
            name="",
            args=parameters([]),
            body=suite(statements),
            decorator_list=[],
            returns=ast.Constant(None),
        )
        names.mention(node, "name", main)
        result, statements = [node], [ast.Expr(call(names.name(main)))]
    exports: Section = []
    if emitter.options.importable:
        exports = block(emitter, layout.on_import)
        exports += export_statements(emitter) if emitter.options.fast else []
    if statements:
        result.append(_when_run(emitter, settings + statements, exports))
    elif exports:
        result.append(ast.If(names.code('__name__ != "__main__"'), exports, []))
    return result


def _only_starts_a_function(body: list[typed.Statement]) -> bool:
    """Whether the program has a `main` of its own, and the top level just calls it."""
    statements = [each for each in body if not isinstance(each, typed.Comment)]
    return (
        len(statements) == 1
        and isinstance(statements[0], typed.Evaluate)
        and any(
            isinstance(each, typed.FunctionReference) and each.function.name == "main"
            for each in typed.walk(statements[0])
        )
    )


def _settings(emitter: Emitter, nodes: list[typed.Node]) -> Section:
    """Lift those limits of Python's that this program could meet. `ul2py run` lifts them all."""
    if not emitter.options.as_text or emitter.options.interactive:
        return []
    program, codes = emitter.program, []
    is_recursive = any(each in each.effects.calls for each in program.functions)
    if is_recursive:
        codes.append("shim.allow_deep_recursion()")
    if _may_grow_huge_ints(nodes, is_recursive):
        codes.append("sys.set_int_max_str_digits(0)")
    return [ast.Expr(emitter.names.code(code)) for code in codes]


def _may_grow_huge_ints(nodes: list[typed.Node], is_recursive: bool) -> bool:
    for node in nodes:
        match node:
            case typed.Arithmetic(operator="**", right=power) if node.type is INT:
                if not isinstance(power, typed.Constant) or float(power.value or 0) > 100:
                    return True
            case typed.Arithmetic(operator="*", left=left, right=right) if node.type is INT:
                if is_recursive and typed.Call in (type(left), type(right)):
                    return True
            case typed.Assign(operator="*") | typed.Assign(value=typed.Arithmetic(operator="*")):
                if node.target.type is INT:
                    return True
    return False


def _header(emitter: Emitter) -> list[Section]:
    """The imports, grouped as isort would, and Pint's registry."""
    names = emitter.names
    registry: Section = []
    if names.reserved & {"ureg", "Q_"}:
        registry = [assign(ast.Name("ureg", STORE), names.code("pint.get_application_registry()"))]
        names.reserved.add("ureg")
    if "Q_" in names.reserved:
        registry.append(assign(ast.Name("Q_", STORE), names.code("ureg.Quantity")))
    groups: list[Section] = [[], [], [], []]
    if emitter.has_forward_reference:
        groups[0].append(ast.ImportFrom("__future__", [ast.alias("annotations")], 0))

    def group(module: str) -> Section:
        package = module.partition(".")[0]
        return groups[
            1 if package in sys.stdlib_module_names else 3 if package == "stdlib_shim" else 2
        ]

    for module, alias in sorted(names.imports):
        is_renamed = alias != module.partition(".")[0]
        group(module).append(ast.Import([ast.alias(module, alias if is_renamed else None)]))
    for module in sorted({module for module, _ in names.from_imports}):
        imported = sorted(name for source, name in names.from_imports if source == module)
        group(module).append(ast.ImportFrom(module, [ast.alias(name) for name in imported], 0))
    return [*groups, registry]
