import numpy as np
import pytest
from numpy.testing import assert_allclose

from stdlib_shim.linalg import cross, eigenvalues, eigenvectors, inv, lstsq, matrix_power, solve

A = np.array([[2.0, 1], [1, 2]])


@pytest.mark.parametrize("n", [2, 3, 6, 50])
def test_singular_and_regular_are_told_apart_whatever_the_scaling(n):
    generator = np.random.default_rng(n)
    for _ in range(50):
        rows, columns = 10.0 ** generator.uniform(-9, 9, (2, n))
        scale = np.outer(rows, columns)
        regular = generator.normal(size=(n, n))
        assert_allclose(inv(regular * scale) * scale.T @ regular, np.eye(n), atol=1e-5)
        x = solve(regular * scale, rows * regular.sum(axis=1))
        assert_allclose(x * columns, 1, rtol=1e-5)
        singular = generator.normal(size=(n, n - 1)) @ generator.normal(size=(n - 1, n))
        with pytest.raises(ValueError, match="singular"):
            solve(singular * scale, rows)


def test_lstsq_keeps_a_column_of_small_numbers():
    a = np.column_stack([np.ones(3), [0, 1e-20, 2e-20]])
    assert_allclose(lstsq(a, np.array([1.0, 3, 5])), [1, 2e20])
    assert_allclose(lstsq(np.array([[3.0, 4]]), np.array([25.0])), [3, 4])


def test_eigenproblem():
    assert_allclose(eigenvalues(A), [1, 3])
    assert_allclose(eigenvectors(A) * np.sqrt(2), [[1, 1], [-1, 1]])


def test_matrix_power():
    assert matrix_power(A, 2).tolist() == [[5, 4], [4, 5]]
    assert_allclose(matrix_power(A, -1) * 3, [[2, -1], [-1, 2]])
    assert not np.shares_memory(matrix_power(A, 1), A)


def test_cross():
    a, b = np.array([1.0, 2, 3]), np.array([-4.0, 5, 9])
    assert_allclose(cross(a, b), np.cross(a, b))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: inv(np.arange(1.0, 10).reshape(3, 3)), "singular"),
        (lambda: inv(np.arange(1.0, 10).reshape(3, 3) / 10), "singular"),
        (lambda: inv(np.zeros((2, 2))), "singular"),
        (lambda: inv(np.ones((2, 3))), "square matrix, not a 2x3 matrix"),
        (lambda: solve(A, np.ones(3)), "2 rows"),
        (lambda: lstsq(A, np.ones(3)), "2 rows"),
        (lambda: eigenvalues(np.triu(A) * 1e-20), r"\[0, 1\] and \[1, 0\] differ"),
        (lambda: eigenvectors(np.triu(A)), "symmetric"),
        (lambda: matrix_power(np.ones((2, 2)), -1), "singular"),
        (lambda: cross(A[0], A[1]), "two vectors of 3"),
    ],
)
def test_errors(call, message):
    with pytest.raises(ValueError, match=message):
        call()
