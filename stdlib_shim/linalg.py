"""Linear algebra on bare arrays, with errors where NumPy would give noise."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.floating[Any]]

# Past this, rounding the entries changes the determinant by percents.
_SINGULAR_SENSITIVITY = 1e14
_SINGULAR_MESSAGE = "the matrix is singular"


def inv(a: FloatArray) -> FloatArray:
    """The inverse of a square matrix."""
    if _is_regular_2x2(a):
        return np.linalg.inv(a)
    _check_square(a, "inv")
    try:
        inverse = np.linalg.inv(a)
    except np.linalg.LinAlgError:
        raise ValueError(_SINGULAR_MESSAGE) from None
    # The determinant's sensitivity to relative changes of the entries. Unlike the usual
    # condition number, it does not depend on the units of the rows and columns.
    if np.vdot(np.abs(a), np.abs(inverse.T)) > _SINGULAR_SENSITIVITY:
        raise ValueError(_SINGULAR_MESSAGE)
    return inverse


def solve(a: FloatArray, b: FloatArray) -> FloatArray:
    """The `x` for which `a @ x` is `b`, a vector or a matrix."""
    _check_square(a, "solve")
    _check_right_side(a, b, "solve")
    if len(a) > 32:
        return _solve_large(a, b)
    if not _is_regular_2x2(a):
        inv(a)
    return np.linalg.solve(a, b)


def lstsq(a: FloatArray, b: FloatArray) -> FloatArray:
    """The `x` that brings `a @ x` closest to `b`; the shortest, if several do."""
    if a.ndim != 2:
        raise ValueError(f"lstsq needs a matrix, not {describe_shape(a.shape)}")
    _check_right_side(a, b, "lstsq")
    if not (np.isfinite(a).all() and np.isfinite(b).all()):
        raise ValueError("lstsq needs finite numbers")
    # Unscaled, a column of small numbers would be dropped as rounding noise.
    sizes = np.abs(a).max(axis=0, initial=0.0)
    sizes[sizes == 0] = 1.0
    scaled, _, rank, _ = np.linalg.lstsq(a / sizes, b)
    solution: FloatArray = (scaled.T / sizes).T if rank == len(sizes) else np.linalg.lstsq(a, b)[0]
    return solution


def eigenvalues(a: FloatArray) -> FloatArray:
    """The eigenvalues of a symmetric matrix, ascending."""
    _check_symmetric(a, "eigenvalues")
    return np.linalg.eigvalsh(a)


def eigenvectors(a: FloatArray) -> FloatArray:
    """Unit eigenvectors in columns, by ascending eigenvalue; each starts with a positive entry."""
    _check_symmetric(a, "eigenvectors")
    vectors: FloatArray = np.linalg.eigh(a).eigenvectors
    for column in vectors.T:
        column *= np.sign(column[np.argmax(np.abs(column) > 1e-8)])
    return vectors + 0.0  # Turns -0 into 0.


def matrix_power(a: FloatArray, n: int) -> FloatArray:
    """`a @ a @ ...` with `n` factors; a negative `n` raises the inverse."""
    _check_square(a, "matrix_power")
    if n % 1:
        raise ValueError(f"matrix_power needs a whole exponent, not {n:g}")
    # NumPy gives back its own argument for a power of 1.
    return np.linalg.matrix_power(inv(a) if n < 0 else a.copy(), abs(int(n)))


def cross(a: FloatArray, b: FloatArray) -> FloatArray:
    """The cross product of two vectors of 3 elements."""
    if a.shape != (3,) or b.shape != (3,):
        shapes = f"{describe_shape(a.shape)} and {describe_shape(b.shape)}"
        raise ValueError(f"cross needs two vectors of 3, not {shapes}")
    ax, ay, az = a.tolist()
    bx, by, bz = b.tolist()
    return np.array((ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx))


def describe_shape(shape: tuple[int, ...]) -> str:
    """A shape as messages name it: "a vector of 3", "a 2x3 matrix"."""
    if not shape:
        return "a scalar"
    if len(shape) == 1:
        return f"a vector of {shape[0]}"
    return f"a {'x'.join(map(str, shape))} matrix"


def _is_regular_2x2(a: FloatArray) -> bool:
    """The test that `inv` makes, at a fraction of the cost."""
    if a.shape != (2, 2):
        return False
    (p, q), (r, s) = a.tolist()
    return bool(abs(p * s - q * r) * _SINGULAR_SENSITIVITY > 2 * (abs(p * s) + abs(q * r)))


def _solve_large(a: FloatArray, b: FloatArray) -> FloatArray:
    """Solve for one more, arbitrary, right side, and pay for an inverse only if that explodes."""
    probe = np.abs(a).sum(axis=1) * np.sin(np.arange(1.0, len(a) + 1) ** 2)
    try:
        solutions = np.linalg.solve(a, np.column_stack((b, probe)))
    except np.linalg.LinAlgError:
        raise ValueError(_SINGULAR_MESSAGE) from None
    if np.abs(solutions[:, -1]).max() > 1e8:
        inv(a)
    return np.ascontiguousarray(solutions[:, :-1]).reshape(b.shape)


def _check_square(a: FloatArray, caller: str) -> None:
    if a.ndim != 2 or a.shape[0] != a.shape[1]:
        raise ValueError(f"{caller} needs a square matrix, not {describe_shape(a.shape)}")


def _check_right_side(a: FloatArray, b: FloatArray, caller: str) -> None:
    if b.ndim == 0 or len(b) != len(a):
        raise ValueError(
            f"{caller} needs a right side with {len(a)} rows for {describe_shape(a.shape)}, "
            f"not {describe_shape(b.shape)}"
        )


def _check_symmetric(a: FloatArray, caller: str) -> None:
    _check_square(a, caller)
    if not np.isfinite(a).all():
        raise ValueError(f"{caller} needs finite numbers")
    unequal = np.abs(a - a.T) > 1e-9 * np.abs(a) + 1e-13 * np.abs(a).max(initial=0.0)
    if unequal.any():
        i, j = np.argwhere(unequal)[0]
        raise ValueError(
            f"{caller} needs a symmetric matrix, but entries [{i}, {j}] and [{j}, {i}] differ"
        )
