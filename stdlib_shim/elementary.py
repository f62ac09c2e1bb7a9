"""Real functions for the Pint form: `math`'s on a number, and NumPy's on anything else.

On a number, leaving the domain is an error, where NumPy would give `nan` and `**` a complex number.
"""

import math
from collections.abc import Callable
from typing import Any


def _real_function(name: str) -> Callable[..., Any]:
    on_numbers = getattr(math, name)

    def function(*arguments: Any) -> Any:
        for argument in arguments:
            if not isinstance(argument, int | float):
                import numpy

                return getattr(numpy, name)(*arguments)
        return on_numbers(*arguments)

    return function


acos = _real_function("acos")
asin = _real_function("asin")
atan = _real_function("atan")
atan2 = _real_function("atan2")
cbrt = _real_function("cbrt")
cos = _real_function("cos")
cosh = _real_function("cosh")
exp = _real_function("exp")
hypot = _real_function("hypot")
log = _real_function("log")
log10 = _real_function("log10")
log2 = _real_function("log2")
power = _real_function("pow")
sin = _real_function("sin")
sinh = _real_function("sinh")
tan = _real_function("tan")
tanh = _real_function("tanh")


def sqrt(x: Any) -> Any:
    """The square root of a number, an array or a quantity."""
    number = getattr(x, "magnitude", x)
    if isinstance(number, int | float) and number < 0:
        raise ValueError("math domain error")
    return math.sqrt(x) if isinstance(x, int | float) else x**0.5
