"""Functions of strings."""

from functools import partial

from transpiler.checker import typed
from transpiler.checker.builtins import BuiltinCall
from transpiler.checker.types import BOOL, STRING, List, Type
from transpiler.library.table import LIBRARY

define = partial(LIBRARY.define, group="Strings")


def _define(signature: str, summary: str, code: str, result: Type) -> None:
    @define(signature, summary)
    def check(call: BuiltinCall) -> typed.Expression:
        names = (each.removesuffix("?") for each in LIBRARY[call.name].parameters)
        return call.python(
            code, result, *(call.fitted(name, STRING) for name in names if name in call)
        )


_define("upper(s)", "`s` in capitals.", "{0}.upper()", STRING)
_define("lower(s)", "`s` in small letters.", "{0}.lower()", STRING)
_define("trim(s)", "`s` without the spaces at its ends.", "{0}.strip()", STRING)
_define(
    "split(s, separator?)",
    "The parts of `s` between separators, or else between runs of spaces.",
    "{0}.split({rest})",
    List(STRING),
)
_define("replace(s, old, new)", "`s` with `new` for each `old`.", "{0}.replace({rest})", STRING)
_define("contains(s, part)", "Whether `part` occurs in `s`.", "{1} in {0}", BOOL)
_define("is_number(s)", "Whether `s as float` would succeed.", "shim.is_number({0})", BOOL)


@define("join(parts, separator?)", "The strings of a list as one, with the separator between.")
def _join(call: BuiltinCall) -> typed.Expression:
    parts = call.fitted("parts", List(STRING))
    if "separator" not in call:
        return call.python('"".join({0})', STRING, parts)
    return call.python("{1}.join({0})", STRING, parts, call.fitted("separator", STRING))
