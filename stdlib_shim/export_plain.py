"""`export` for a module that shows Python only numbers, arrays and text, in units that are fixed.

A standalone file carries this where it can, since it is under half the size of the general one.
"""

import functools
import inspect
import operator
import re
from typing import Any

import pint

from stdlib_shim.export_module import (
    ExportedModule,
    bare_numbers,
    call_for_each,
    is_array,
    noting,
    show_parameters,
)
from stdlib_shim.quantities import magnitude


def export(namespace: dict[str, Any], /, **descriptions: str) -> None:
    """Have a module's functions and variables take and give quantities."""
    types = {name: text.removeprefix("changing ") for name, text in descriptions.items()}
    ExportedModule(
        namespace,
        types,
        {name for name in types if types[name] != descriptions[name]},
        lambda name, value: _plain_inward(types.get(name, ""), value),
        lambda name, value: _plain_outward(types.get(name, ""), value),
    ).publish()


def _rank_and_unit(type_: str) -> tuple[int, str] | None:
    """None, unless this is a type of floats."""
    found = re.fullmatch(r"(float|vector|matrix|(?=\[))\[?(.*?)]?", type_)
    return found and ({"vector": 1, "matrix": 2}.get(found[1], 0), found[2])


def _plain_inward(type_: str, value: Any) -> Any:
    if type_.startswith("("):
        raise TypeError("in a standalone file, the program's functions cannot be replaced")
    if numeric := _rank_and_unit(type_):
        return bare_numbers(value, numeric[1], numeric[0])
    if type_ == "int":
        return magnitude(value) if is_array(value) else operator.index(magnitude(value))
    return value


def _plain_outward(type_: str, value: Any) -> Any:
    if type_.startswith("("):
        parameters, _, result = type_[1:].partition(") -> ")
        return _plain_function(value, parameters.split(", "), result)
    rank, unit = _rank_and_unit(type_) or (0, "")
    numbers = value.copy() if rank else value
    return pint.Quantity(numbers, unit.replace("delta_K", "K")) if unit else numbers


def _plain_function(function: Any, parameters: list[str], result: str) -> Any:
    signature = inspect.signature(function)
    types = dict(zip(signature.parameters, parameters, strict=False))

    @functools.wraps(function)
    def on_quantities(*arguments: Any, **keywords: Any) -> Any:
        bare, swept = signature.bind(*arguments, **keywords).arguments, {}
        for name, value in bare.items():
            if value is not None or signature.parameters[name].default is not None:
                with noting(f"in the argument `{name}`"):
                    bare[name] = _plain_inward(types[name], value)
            if is_array(bare[name]) and not types[name].startswith(("vector", "matrix")):
                swept[name] = bare[name]
        given = call_for_each(function, bare, swept) if swept else function(**bare)
        return _plain_outward(result, given)

    show_parameters(on_quantities, signature.parameters.values())
    return on_quantities
