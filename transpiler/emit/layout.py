"""Which top-level statements stay at the module's level, and which go into `main`.

Importing the module must give its functions, structs and constants, and the variables that they
use, and must run nothing else.
"""

from dataclasses import dataclass, field

from transpiler.checker import typed
from transpiler.checker.effects import direct_effects, with_callees
from transpiler.checker.symbols import Effects, Variable
from transpiler.emit.statements import is_set_apart


@dataclass
class Chunk:
    """A statement with its comments."""

    statement: typed.Statement
    with_comments: list[typed.Statement]
    effects: Effects


@dataclass
class Layout:
    # The comments that open the file.
    heading: list[typed.Statement] = field(default_factory=list)
    units: list[Chunk] = field(default_factory=list)
    definitions: list[Chunk] = field(default_factory=list)
    main: list[typed.Statement] = field(default_factory=list)
    module_variables: set[Variable] = field(default_factory=set)
    # Module variables whose first value must wait for its turn in `main`.
    assigned_in_main: list[Variable] = field(default_factory=list)
    # Of their declarations, those that an import runs too.
    on_import: list[typed.Statement] = field(default_factory=list)


def lay_out(program: typed.Program) -> Layout:
    layout = Layout()
    chunks, closing = _chunks(program, layout)
    shared = {
        variable
        for chunk in chunks
        if isinstance(chunk.statement, typed.DefineFunction)
        for variable in chunk.statement.function.effects.reads
        | chunk.statement.function.effects.writes
    }
    early = _early_variables(chunks, shared)
    layout.module_variables = shared | early
    layout.on_import = _keeping_their_turn(chunks, early)
    early -= {each.variable for each in layout.on_import if isinstance(each, typed.Declare)}
    for chunk in chunks:
        statement = chunk.statement
        variable = statement.variable if isinstance(statement, typed.Declare) else None
        if isinstance(statement, typed.DefineUnit):
            layout.units.append(chunk)
        elif isinstance(statement, typed.DefineFunction | typed.DefineStruct) or variable in early:
            layout.definitions.append(chunk)
        else:
            layout.main += chunk.with_comments
            layout.assigned_in_main += (
                [variable] if variable in layout.module_variables and variable else []
            )
    layout.definitions = after_what_they_call(layout.definitions)
    if layout.main or not chunks:
        (layout.main if chunks else layout.heading).extend(closing)
    else:
        (layout.definitions or layout.units)[-1].with_comments += closing
    return layout


def _chunks(program: typed.Program, layout: Layout) -> tuple[list[Chunk], list[typed.Statement]]:
    chunks: list[Chunk] = []
    comments: list[typed.Statement] = []
    has_started = False
    for statement in program.body:
        is_own = statement.span.source is program.span.source
        if comments and is_own and not has_started and is_set_apart(comments[-1], statement):
            if comments[0].span.source is program.span.source:
                layout.heading, comments, has_started = comments, [], True
        if not isinstance(statement, typed.Comment):
            effects = with_callees(direct_effects(typed.walk(statement)))
            chunks.append(Chunk(statement, [*comments, statement], effects))
            comments, has_started = [], has_started or is_own
        elif statement.trailing and chunks and not comments:
            chunks[-1].with_comments.append(statement)
        else:
            comments.append(statement)
    return chunks, comments


def _early_variables(chunks: list[Chunk], shared: set[Variable]) -> set[Variable]:
    """The constants and shared variables that can get their values before `main` runs."""
    movable: dict[Variable, set[Variable]] = {}
    changed: set[Variable] = set()
    for chunk in chunks:
        effects, statement = chunk.effects, chunk.statement
        reads = {each for each in effects.reads if each.scope.is_top_level}
        writes = {each for each in effects.writes if each.scope.is_top_level}
        if isinstance(statement, typed.Declare) and statement.value and not effects.is_impure:
            if not writes and reads <= movable.keys() and not reads & changed:
                movable[statement.variable] = reads
        changed |= writes
    early: set[Variable] = set()
    for variable, reads in reversed(movable.items()):
        if variable.is_constant or variable in shared or variable in early:
            early |= {variable, *reads}
    return early


def _keeping_their_turn(chunks: list[Chunk], early: set[Variable]) -> list[typed.Statement]:
    """Variables whose value may fail to come must not do so ahead of the output above them."""
    kept: dict[Variable, typed.Statement] = {}
    has_output = False
    for chunk in chunks:
        statement = chunk.statement
        if isinstance(statement, typed.Declare) and statement.variable in early:
            is_risky = has_output and not statement.variable.is_constant and _may_fail(statement)
            if is_risky or not chunk.effects.reads.isdisjoint(kept):
                kept[statement.variable] = statement
        has_output |= chunk.effects.is_impure
    return list(kept.values())


def _may_fail(declaration: typed.Declare) -> bool:
    return declaration.variable.value is None and any(
        isinstance(node, typed.Index | typed.Call | typed.Apply)
        or (isinstance(node, typed.Arithmetic) and node.operator not in ("+", "-", "*"))
        for node in typed.walk(declaration)
    )


def after_what_they_call(chunks: list[Chunk]) -> list[Chunk]:
    """The source's order, but with each definition moved up to before a statement that needs it."""
    waiting = {
        id(chunk): chunk
        for chunk in chunks
        if isinstance(chunk.statement, typed.DefineFunction | typed.DefineStruct)
    }
    ordered: list[Chunk] = []
    for chunk in chunks:
        if isinstance(chunk.statement, typed.DefineFunction | typed.DefineStruct):
            ordered += [chunk] if waiting.pop(id(chunk), None) else []
            continue
        builds = any(isinstance(each, typed.Construct) for each in typed.walk(chunk.statement))
        for other in list(waiting.values()) if builds or chunk.effects.calls else ():
            statement = other.statement
            if (
                not isinstance(statement, typed.DefineFunction)
                or statement.function in chunk.effects.calls
            ):
                ordered.append(waiting.pop(id(other)))
        ordered.append(chunk)
    return ordered


def lay_out_interactive(program: typed.Program) -> Layout:
    """Everything in one run at the module's level."""
    layout = Layout()
    chunks, _ = _chunks(program, layout)
    layout.units = [each for each in chunks if isinstance(each.statement, typed.DefineUnit)]
    others = [each for each in chunks if not isinstance(each.statement, typed.DefineUnit)]
    layout.definitions = after_what_they_call(others)
    layout.module_variables = {
        each.statement.variable for each in chunks if isinstance(each.statement, typed.Declare)
    }
    return layout
