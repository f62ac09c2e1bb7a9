"""Structs, as dataclasses."""

import ast

from transpiler.checker import typed
from transpiler.emit.annotations import annotation
from transpiler.emit.context import Emitter, spells
from transpiler.emit.functions import function_definition, suite
from transpiler.emit.python import STORE, definition
from transpiler.syntax import tree


def class_definition(emitter: Emitter, node: typed.DefineStruct) -> list[ast.stmt]:
    struct, names = node.struct, emitter.names
    assert struct.declaration
    body: list[ast.stmt] = []
    for member in struct.declaration.members:
        if isinstance(member, tree.Comment):
            body += emitter.comment(member.text, trailing=member.trailing)
        else:
            field = struct.fields[member.name.name]
            body.append(
                ast.AnnAssign(names.name(field, STORE), annotation(emitter, field.type), None, 1)
            )
            body += emitter.unit_comment(field.type)
    body += emitter.form.struct_methods(struct)
    if struct.text_method:
        struct.text_method.python_name = "__str__"
        body.append(function_definition(emitter, struct.text_method))
    decorators = [names.code("dataclasses.dataclass")]
    result = definition(
        ast.ClassDef, name="", bases=[], keywords=[], body=suite(body), decorator_list=decorators
    )
    names.mention(result, "name", struct)
    emitter.defined_structs.add(struct)
    return [result]


@spells(typed.DefineStruct)
def _struct(emitter: Emitter, node: typed.DefineStruct) -> list[ast.stmt]:
    if node.struct.scope.is_top_level:
        return class_definition(emitter, node)
    # One class serves every call, so that its values can leave the block.
    emitter.nested_structs.append(node)
    return []
