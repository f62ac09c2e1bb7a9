"""Units as their definitions give them, written down without the compiler or Pint.

A dimension is the powers of (length, mass, time).
"""

from fractions import Fraction

NONE, LENGTH, MASS, TIME = (0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)
POUND, FOOT, GRAVITY = 0.45359237, 0.3048, 9.80665

BASE_UNITS = (
    {"m": 1, "km": 1e3, "cm": 1e-2, "mm": 1e-3, "ft": FOOT, "inch": 0.0254, "rod_": 5.0},
    {"kg": 1, "g": 1e-3, "lb": POUND, "t": 1e3},
    {"s": 1, "ms": 1e-3, "min": 60, "h": 3600},
)
NAMED_UNITS = {
    (1, 1, -2): {"N": 1, "kN": 1e3, "lbf": POUND * GRAVITY},
    (2, 1, -2): {"J": 1, "kWh": 3.6e6, "cal": 4.184, "N*m": 1},
    (2, 1, -3): {"W": 1, "kW": 1e3},
    (-1, 1, -2): {"Pa": 1, "bar": 1e5, "psi": POUND * GRAVITY / 0.0254**2},
    (3, 0, 0): {"L": 1e-3, "mL": 1e-6},
    (2, 0, 0): {"ha": 1e4},
    (1, 0, -1): {"knot": 1852 / 3600, "mph": 0.44704},
}
DECLARATIONS = "unit rod_ = 500 cm"
# kelvin = reading * scale + offset
TEMPERATURES = {"degC": (1, 273.15), "degF": (5 / 9, 459.67 * 5 / 9), "K": (1, 0)}
DIFFERENCES = {"delta_degC": 1, "delta_degF": 5 / 9, "delta_K": 1}


def times(first, second, power=1):
    return tuple(a + b * power for a, b in zip(first, second, strict=True))


def to_power(dimension, power):
    return tuple(Fraction(each) * power for each in dimension)


def some_unit(random, dimension):
    """The text of a unit of this dimension, and its size in SI."""
    if dimension in NAMED_UNITS and random.random() < 0.6:
        return random.choice(list(NAMED_UNITS[dimension].items()))
    chosen = [random.choice(list(units.items())) for units in BASE_UNITS]
    size = 1.0
    for (_, scale), power in zip(chosen, dimension, strict=True):
        size *= scale ** float(power)
    return _spelled([name for name, _ in chosen], dimension), size


def si_unit(dimension):
    return _spelled(["m", "kg", "s"], dimension)


def _spelled(names, dimension):
    powers = zip(names, dimension, strict=True)
    return "*".join(name if p == 1 else f"{name}^({p})" for name, p in powers if p)
