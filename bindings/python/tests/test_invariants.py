"""Smith forms, composite moduli, minimal polynomials and powers, against python-flint."""

from fractions import Fraction

import flint
import numpy as np
import pytest
import scipy.sparse
import sympy
from samples import dense, huge, rectangles, small, squares
from sympy.polys.matrices import DomainMatrix

import qsmat

COMPOSITES = [4, 26, 2**63, 2**64 - 1, 2**64, 3**90, 2**20000]
each_composite = pytest.mark.parametrize("modulus", COMPOSITES, ids=lambda modulus: f"{modulus.bit_length()} bits")


def product(matrix, vector):
    return [sum(entry * int(value) for entry, value in zip(row, vector, strict=True)) for row in matrix]


def test_smith():
    for matrix in squares() + rectangles():
        scaled = [[entry * (1, 6, 2**70)[i % 3] for entry in row] for i, row in enumerate(matrix)]
        for rows in (matrix, scaled):
            form = flint.fmpz_mat(rows).hnf().snf()
            expected = [form[k, k] for k in range(min(form.nrows(), form.ncols()))]
            assert list(qsmat.smith(rows)) == expected
            assert qsmat.smith(flint.fmpz_mat(rows)) == flint.fmpz_mat(len(expected), 1, expected)
            if form.nrows() == form.ncols():
                assert list(qsmat.Matrix(rows).smith()) == list(qsmat.smith(qsmat.Matrix(rows))) == expected
    assert list(qsmat.smith([])) == []


@each_composite
def test_composite_modulus(modulus):
    for matrix in squares(small) + squares(huge)[:3]:
        exact = flint.fmpz_mat(matrix)
        assert qsmat.det(matrix, modulus) == int(exact.det()) % modulus
        assert qsmat.charpoly(matrix, modulus).tolist() == [int(term) % modulus for term in exact.charpoly()]
    for matrix in squares() + rectangles():
        b = product(matrix, dense(1, len(matrix[0]), huge)[0])
        x = qsmat.solve(matrix, b, modulus)
        assert all(0 <= int(value) < modulus for value in x)
        assert all((left - right) % modulus == 0 for left, right in zip(product(matrix, x), b, strict=True))


def test_every_kind_of_data_takes_a_composite_modulus(tmp_path):
    rows = [[3, 3], [2, 5]]
    qsmat.Matrix(rows).write(tmp_path / "a.mtx")
    qsmat.Matrix(rows).save(tmp_path / "a.qsm")
    arrays = [np.array(rows), scipy.sparse.csr_array(rows)]
    for data in [*arrays, qsmat.Matrix(rows), tmp_path / "a.mtx", tmp_path / "a.qsm"]:
        assert qsmat.det(data, 26) == 9
        assert list(qsmat.charpoly(data, 26)) == [9, 18, 1]
        assert list(qsmat.solve(data, [1, 0], 26)) == [15, 20]
        assert list(qsmat.solve(data, [3, -1], integer=True)) == [2, -1]
        assert list(qsmat.solve(data, [1, 0], 26, transpose=True)) == [15, 17]
        assert list(qsmat.smith(data)) == [1, 9]

    residues = flint.nmod_mat(rows, 26)
    assert qsmat.det(residues) == flint.nmod(9, 26)
    assert qsmat.charpoly(residues) == flint.nmod_poly([9, 18, 1], 26)
    for matrix in (residues, rows):
        assert qsmat.solve(matrix, flint.nmod_mat([[1], [0]], 26)) == flint.nmod_mat([[15], [20]], 26)
    ring = sympy.GF(26)
    assert qsmat.det(DomainMatrix.from_list(rows, ring)) == ring(9)
    assert qsmat.det([[Fraction(1, 3)]], 26) == 9


def test_integer_solutions():
    x = qsmat.solve([[2, 3]], [1], integer=True)
    assert 2 * x[0] + 3 * x[1] == 1
    for matrix in squares() + rectangles():
        b = product(matrix, dense(1, len(matrix[0]))[0])
        x = qsmat.solve(matrix, b, integer=True)
        assert all(isinstance(value, int) for value in x)
        assert product(matrix, x) == b
    assert qsmat.solve(flint.fmpz_mat([[2]]), flint.fmpz_mat([[6]]), integer=True) == flint.fmpz_mat([[3]])


def test_minpoly():
    for matrix in squares():
        doubled = np.kron(matrix, np.eye(2, dtype=int))
        assert list(qsmat.minpoly(doubled)) == flint.fmpz_mat(matrix).minpoly().coeffs()
        for p in (2, 2**64 - 59):
            assert qsmat.minpoly(flint.nmod_mat(doubled.tolist(), p)) == flint.nmod_mat(matrix, p).minpoly()
    assert list(qsmat.Matrix([[1, 1], [0, 1]], 2).minpoly()) == [1, 0, 1]
    assert list(qsmat.minpoly([[Fraction(1, 2), 0], [0, Fraction(1, 2)]])) == [Fraction(-1, 2), 1]


def test_apply_power():
    fibonacci = [[1, 1], [1, 0]]
    assert qsmat.Matrix(fibonacci, 10**9 + 7).apply_power(10**18, [1, 0])[1] == 209783453
    assert qsmat.Matrix(fibonacci).apply_power(10**5, [1, 0])[1] == flint.fmpz.fib_ui(10**5)
    assert qsmat.Matrix([[2]]).apply_power(-100, [[1, 2]]).tolist() == [[Fraction(1, 2**100), Fraction(1, 2**99)]]
    with pytest.raises(MemoryError, match="cannot be held"):
        qsmat.Matrix(fibonacci).apply_power(10**18, [1, 0])
    with pytest.raises(qsmat.SingularMatrixError):
        qsmat.Matrix([[0]]).apply_power(-1, [1])


def test_refusals():
    for needs_a_field in (qsmat.rank, qsmat.nullspace, qsmat.minpoly, qsmat.factorize, qsmat.Matrix):
        with pytest.raises(ValueError, match=r"26.*not a prime.*det, charpoly and solve"):
            needs_a_field([[1]], 26)
    for arguments in ({"integer": True}, {"modulus": 6}):
        with pytest.raises(qsmat.InconsistentSystemError):
            qsmat.solve([[2, 4]], [1], **arguments)
    with pytest.raises(ValueError, match="no inverse"):
        qsmat.det([[Fraction(1, 2)]], 26)
    with pytest.raises(ValueError, match="must be square"):
        qsmat.det([[1, 2]], 26)
    with pytest.raises(ValueError, match="must be an integer"):
        qsmat.smith([[Fraction(1, 2)]])
    for residues in (flint.nmod_mat([[1]], 7), qsmat.Matrix([[1]], 7)):
        with pytest.raises(ValueError, match="integers"):
            qsmat.smith(residues)
