"""What fml's operators and built-ins do where types or shapes show only at run time.

A value is a scalar (a float or an int), a string, or a 2-D NumPy array. NumPy is imported only
once there is a matrix.
"""

import math
from functools import cache
from typing import Any, TypeVar

_Value = TypeVar("_Value")
_SCALAR_TYPES = (float, int)


def _fml_kind(value: Any) -> str:
    if isinstance(value, _SCALAR_TYPES):
        return "a scalar"
    if isinstance(value, str):
        return "a string"
    return "a {}×{} matrix".format(*value.shape)


def _is_matrix(value: Any) -> bool:
    return not isinstance(value, (float, int, str))


def _misfit(operator: str, a: Any, b: Any) -> TypeError:
    return TypeError(f"`{operator}` cannot take {_fml_kind(a)} and {_fml_kind(b)}")


def as_scalar(value: Any) -> float:
    if isinstance(value, _SCALAR_TYPES):
        return value
    raise TypeError(f"expected a scalar, found {_fml_kind(value)}")


def as_matrix(value: Any) -> Any:
    if _is_matrix(value):
        return value
    raise TypeError(f"expected a matrix, found {_fml_kind(value)}")


def as_numeric(value: Any) -> Any:
    if isinstance(value, str):
        raise TypeError("expected a scalar or a matrix, found a string")
    return value


def assigned(value: _Value | None, name: str) -> _Value:
    """The value of a variable whose first assignment may have been skipped."""
    if value is None:
        raise ValueError(f"`{name}` is used before it has a value")
    return value


def is_true(value: Any) -> bool:
    return bool(value.size if _is_matrix(value) else value)


def printed(value: Any) -> Any:
    return value.tolist() if _is_matrix(value) else value


def _require_addable(operator: str, a: Any, b: Any) -> None:
    if isinstance(a, str) or isinstance(b, str):
        raise _misfit(operator, a, b)
    if _is_matrix(a) and _is_matrix(b) and a.shape != b.shape:
        raise _misfit(operator, a, b)


def plus(a: Any, b: Any) -> Any:
    if type(a) is not float or type(b) is not float:
        _require_addable("+", a, b)
    return a + b


def minus(a: Any, b: Any) -> Any:
    if type(a) is not float or type(b) is not float:
        _require_addable("-", a, b)
    return a - b


def times(a: Any, b: Any) -> Any:
    """Scaling, or the matrix product, which is a scalar if it has one entry."""
    if type(a) is float and type(b) is float:
        return a * b
    if isinstance(a, str) or isinstance(b, str):
        raise _misfit("*", a, b)
    if isinstance(a, _SCALAR_TYPES) or isinstance(b, _SCALAR_TYPES):
        return a * b
    if a.shape[1] != b.shape[0]:
        raise _misfit("*", a, b)
    product = a @ b
    return product.item() if product.size == 1 else product


def divided(a: Any, b: Any) -> Any:
    if isinstance(a, str) or not isinstance(b, _SCALAR_TYPES):
        raise _misfit("/", a, b)
    if not b:
        raise ZeroDivisionError("division by zero")
    return a / b


def raised(base: Any, exponent: Any) -> Any:
    if isinstance(base, str) or not isinstance(exponent, _SCALAR_TYPES):
        raise _misfit("**", base, exponent)
    if not isinstance(base, _SCALAR_TYPES):
        return _raised_matrix(base, exponent)
    result = base**exponent
    if isinstance(result, complex):
        raise ValueError(f"{base} to the power {exponent} is not a real number")
    return result


def _raised_matrix(base: Any, exponent: float) -> Any:
    import numpy

    if base.shape[0] != base.shape[1]:
        raise ValueError(f"only a square matrix has powers, and this is {_fml_kind(base)}")
    if exponent % 1:
        raise ValueError(f"the power of a matrix must be a whole number, not {exponent}")
    try:
        return numpy.linalg.matrix_power(base.astype(float), int(exponent))
    except numpy.linalg.LinAlgError:
        raise ValueError("this matrix has no inverse, and so no negative powers") from None


def are_equal(a: Any, b: Any) -> bool:
    if _is_matrix(a) and _is_matrix(b):
        return bool(a.shape == b.shape and (a == b).all())
    return not _is_matrix(a) and not _is_matrix(b) and bool(a == b)


# Looking an index up is several times faster than checking it again.
@cache
def whole(index: float) -> int:
    """A scalar as an index."""
    if index < 0 or index % 1:
        raise IndexError(f"an index must be a whole number from 0 up, not {index}")
    return int(index)


def _below(limit: int, index: Any, counted: str, value: Any) -> int:
    number = whole(as_scalar(index))
    if number >= limit:
        raise IndexError(f"there is no {counted} {number} in {_fml_kind(value)}")
    return number


def place_in(matrix: Any, *indices: Any) -> tuple[int, int]:
    """The row and the column that two indices name, or one that counts row by row."""
    rows, columns = as_matrix(matrix).shape
    if len(indices) == 1:
        return divmod(_below(rows * columns, indices[0], "element", matrix), int(columns))
    return _below(rows, indices[0], "row", matrix), _below(columns, indices[1], "column", matrix)


def element_at(value: Any, index: Any) -> Any:
    if isinstance(value, str):
        return value[whole(as_scalar(index))]
    return as_matrix(value).item(whole(as_scalar(index)))


def flattened(matrix: Any) -> Any:
    """All the elements in one row."""
    return matrix.reshape(min(matrix.size, 1), matrix.size).copy()


def store_in(matrix: Any, value: float, *indices: Any) -> float:
    """An assignment to an element, as an expression."""
    matrix[place_in(matrix, *indices)] = value
    return value


def _require_sequence(value: Any) -> None:
    if isinstance(value, _SCALAR_TYPES):
        raise TypeError("expected a matrix or a string, found a scalar")


def elements_of(value: Any) -> Any:
    _require_sequence(value)
    return value if isinstance(value, str) else value.ravel().tolist()


def length_of(value: Any) -> int:
    _require_sequence(value)
    return len(value) if isinstance(value, str) else math.prod(value.shape)


def shape_of(matrix: Any) -> Any:
    import numpy

    # Python's own ints print as ints, and neither overflow nor truncate what is stored later.
    return numpy.array([as_matrix(matrix).shape], dtype=object)


def _extreme(choose: Any, values: tuple[Any, ...]) -> Any:
    name = choose.__name__
    if len(values) == 1 and _is_matrix(values[0]):
        if not values[0].size:
            raise ValueError(f"an empty matrix has no `{name}`")
        return choose(elements_of(values[0]))
    if all(isinstance(each, _SCALAR_TYPES) for each in values):
        return choose(values)
    are_alike = all(map(_is_matrix, values)) or all(isinstance(each, str) for each in values)
    if len(values) > 1 and are_alike:
        return choose(values, key=length_of)
    raise TypeError(f"`{name}` cannot take {' and '.join(map(_fml_kind, values))}")


def largest_of(*values: Any) -> Any:
    """The largest element or scalar, or the longest of several matrices or strings."""
    return _extreme(max, values)


def smallest_of(*values: Any) -> Any:
    """The smallest element or scalar, or the shortest of several matrices or strings."""
    return _extreme(min, values)
