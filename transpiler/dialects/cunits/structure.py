"""The order of a program: units and conversions, then functions, one of which is `main`."""

from collections.abc import Iterator

from transpiler.diagnostics import Diagnostic, Label
from transpiler.dialects.cunits.units import is_conversion
from transpiler.dialects.lowering import builtin_call
from transpiler.source import Span
from transpiler.syntax import tree


def finish(module: tree.Module) -> list[Diagnostic]:
    """Append the call of `main`, and give the errors in the order of the top level."""
    found = list(_misplaced(module))
    mains = [s for s in module.body if isinstance(s, tree.Function) and s.name.name == "main"]
    end = Span(module.span.source, module.span.end, module.span.end)
    if main := next(filter(is_main, mains), None):
        # At `main`'s name, so that a run-time error's call stack starts there.
        call = tree.Call(main.name.span, main.name, [])
        module.body.append(tree.ExpressionStatement(end, builtin_call(end, "<exit>", call)))
    elif mains:
        message = "`main` must return an `int` and take no parameters"
        found.append(Diagnostic("main", message, mains[0].name.span, remedy="write `int main()`"))
    elif not any(isinstance(each, tree.Invalid) for each in module.body):
        start = Span(module.span.source, 0, 0)
        remedy = "add `int main() { … return 0; }`"
        found.append(Diagnostic("main", "this program has no `main`", start, remedy=remedy))
    return found


def is_main(function: tree.Function) -> bool:
    returns_int = isinstance(function.result, tree.NamedType) and function.result.name == "int"
    return function.name.name == "main" and returns_int and not function.parameters


def _misplaced(module: tree.Module) -> Iterator[Diagnostic]:
    first_function = None
    for node in module.body:
        if not isinstance(node, tree.UnitDeclaration | tree.Function | tree.Comment | tree.Invalid):
            message = "a statement is only possible inside a function"
            yield Diagnostic("syntax", message, node.span, remedy="move it into `main`")
        elif isinstance(node, tree.Function) and not is_conversion(node):
            first_function = first_function or node
        elif first_function and isinstance(node, tree.UnitDeclaration | tree.Function):
            message = "units and conversions must come before the functions"
            labels = (Label(first_function.name.span, "the first function"),)
            yield Diagnostic("syntax", message, node.name.span, labels, "move the declaration up")


def misplaced_in_block(node: tree.Statement) -> Diagnostic | None:
    if not isinstance(node, tree.UnitDeclaration | tree.Function):
        return None
    kind = "a conversion" if is_conversion(node) else "a function"
    kind = "a unit" if isinstance(node, tree.UnitDeclaration) else kind
    message = f"{kind} cannot be declared inside a function"
    return Diagnostic("syntax", message, node.name.span, remedy="move it to the top level")
