"""Real functions for the Pint form: `math`'s on a number, and NumPy's on anything else.

On a number, leaving the domain is an error, where NumPy would give `nan` and `**` a complex number.
"""

import functools
import math
from collections.abc import Callable
from typing import Any


def real_function(name: str) -> Callable[..., Any]:
    on_numbers = getattr(math, name)

    def function(*arguments: Any) -> Any:
        for argument in arguments:
            if not isinstance(argument, int | float):
                import numpy

                return getattr(numpy, name)(*arguments)
        return on_numbers(*arguments)

    return function


acos = real_function("acos")
asin = real_function("asin")
atan = real_function("atan")
atan2 = real_function("atan2")
cbrt = real_function("cbrt")
ceil = real_function("ceil")
cos = real_function("cos")
cosh = real_function("cosh")
exp = real_function("exp")
floor = real_function("floor")
hypot = real_function("hypot")
log = real_function("log")
log10 = real_function("log10")
log2 = real_function("log2")
power = real_function("pow")
sin = real_function("sin")
sinh = real_function("sinh")
tan = real_function("tan")
tanh = real_function("tanh")


def sqrt(x: Any) -> Any:
    """The square root of a number, an array or a quantity."""
    number = getattr(x, "magnitude", x)
    if isinstance(number, int | float) and number < 0:
        raise ValueError("math domain error")
    return math.sqrt(x) if isinstance(x, int | float) else x**0.5


def minimum(*values: Any) -> Any:
    """`min`, but element by element where a value is an array."""
    return _extreme(min, "minimum", values)


def maximum(*values: Any) -> Any:
    """`max`, but element by element where a value is an array."""
    return _extreme(max, "maximum", values)


def _extreme(on_numbers: Callable[..., Any], name: str, values: tuple[Any, ...]) -> Any:
    if not any(map(_is_array, values)):
        return on_numbers(*values)
    import numpy

    return functools.reduce(getattr(numpy, name), values)


def as_int(x: Any) -> Any:
    return x.astype(int) if _is_array(x) else int(x)


def as_float(x: Any) -> Any:
    return x.astype(float) if _is_array(x) else float(x)


def _is_array(value: Any) -> bool:
    return bool(getattr(getattr(value, "magnitude", value), "shape", ()))
