"""`main`, and what the module does when it is run and when it is imported."""

import ast

from transpiler.checker import typed
from transpiler.checker.types import INT
from transpiler.emit.context import Emitter
from transpiler.emit.exports import export_statements
from transpiler.emit.functions import outer_declarations, suite
from transpiler.emit.layout import Layout
from transpiler.emit.python import Section, call, definition, parameters
from transpiler.emit.statements import block


def entry_point(
    emitter: Emitter, layout: Layout, nodes: list[typed.Node]
) -> tuple[Section, Section]:
    """What goes above the module's definitions, and what goes below them."""
    settings = _settings(emitter, nodes) if layout.main else []
    # A constant that calls a function is computed before `main` could lift any limit.
    if settings and any(
        isinstance(c.statement, typed.Declare) and c.effects.calls for c in layout.definitions
    ):
        return [_when_run(emitter, settings, [])], _main(emitter, layout, [])
    return [], _main(emitter, layout, settings)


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
