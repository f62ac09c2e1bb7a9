"""Python's annotation for each type."""

import ast

from transpiler.checker.symbols import Struct
from transpiler.checker.types import List, Optional, Primitive, Record, Signature, Type
from transpiler.emit.context import Emitter


def struct_class(emitter: Emitter, struct: Struct) -> ast.expr:
    return emitter.names.code(struct.python) if struct.python else emitter.names.name(struct)


def annotation(emitter: Emitter, type_: Type) -> ast.expr:
    code = emitter.names.code
    match type_:
        case Primitive(python=python):
            return code(python)
        case List(element):
            return code("list[{0}]", annotation(emitter, element))
        case Optional(inner):
            return code("{0} | None", annotation(emitter, inner))
        case Signature(parameters, result):
            parts = (annotation(emitter, each) for each in (result, *parameters))
            return code("abc.Callable[[{rest}], {0}]", *parts)
        case Record(struct):
            is_defined = (
                bool(struct.python or struct.python_name) or struct in emitter.defined_structs
            )
            emitter.has_forward_reference |= not is_defined
            return struct_class(emitter, struct)
    return code(emitter.form.quantity_annotation(type_))
