"""`use name`: the declarations of another file, checked in a scope of their own."""

from collections.abc import Callable

from transpiler.checker import names, typed
from transpiler.checker.annotations import FAULTY_ATOM
from transpiler.checker.context import Checker, Refusal
from transpiler.checker.declarations import check_block
from transpiler.checker.module_parts import exported_part
from transpiler.checker.survey import survey
from transpiler.checker.symbols import Scope, Variable
from transpiler.source import Source
from transpiler.syntax import tree

# Gives the syntax tree of the module with this name, or raises `Refusal`.
ModuleLoader = Callable[[tree.Name], tree.Module]


class Linker:
    """Checks each module once, and collects their statements with dependencies first."""

    def __init__(self, checker: Checker, load: ModuleLoader | None) -> None:
        self._checker = checker
        self._load = load
        self._scopes: dict[str, Scope] = {}
        self._own_units: dict[Scope, set[str]] = {}
        self._open: list[Source] = []
        self.statements: list[typed.Statement] = []
        self.is_complete = True

    def check(self, module: tree.Module, scope: Scope) -> None:
        checker = self._checker
        survey(checker, module)
        self._open.append(module.span.source)
        for node in module.body:
            if isinstance(node, tree.Use):
                with checker.recovering():
                    self._bring_in(node, scope)
        self._open.pop()
        self.statements += check_block(checker, module.body, scope)

    def _bring_in(self, node: tree.Use, importer: Scope) -> None:
        scope = self._scope_of(node)
        for key, symbol in scope.names.items():
            is_private = isinstance(symbol, Variable) and not symbol.is_constant
            if symbol.scope is not scope or is_private:
                continue
            if importer.names.setdefault(key, symbol) is not symbol:
                refusal = names.already_declared(symbol.name, node.span, importer.names[key].span)
                self._checker.diagnostics.append(refusal.diagnostic)
        for name, atom in scope.units.items():
            if name not in self._own_units[scope]:
                continue
            if importer.units.setdefault(name, atom) not in (atom, FAULTY_ATOM):
                message = f"the unit `{name}` is also declared in another module"
                raise Refusal("name-clash", message, node.span, remedy="rename one of them")

    def _scope_of(self, node: tree.Use) -> Scope:
        name = node.name.name
        if name in self._scopes:
            return self._scopes[name]
        was_complete, self.is_complete = self.is_complete, False
        if self._load is None:
            raise Refusal("module", "there is no folder to look for modules in", node.span)
        module = self._load(node.name)
        files = [source.name for source in self._open]
        if module.span.source.name in files:
            cycle = " uses ".join(
                [*files[files.index(module.span.source.name) :], module.span.source.name]
            )
            remedy = "move what they share into a third module"
            raise Refusal("module", f"modules form a cycle: {cycle}", node.span, remedy=remedy)
        self.is_complete = was_complete
        scope = Scope(None, None)
        scope.is_top_level = True
        self.check(tree.Module(module.span, exported_part(module.body)), scope)
        self._scopes[name] = scope
        declarations = (each for each in module.body if isinstance(each, tree.UnitDeclaration))
        self._own_units[scope] = {each.name.name for each in declarations}
        return scope
