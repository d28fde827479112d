"""Submatrices, Schur complements, direct sums, and the matrix of an operator."""

from fractions import Fraction

import galois
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg
import sympy

import qsmat

N = 40


def band(seed=0):
    entries = np.random.default_rng(seed).integers(-9, 10, (N, N))
    return np.triu(np.tril(entries, 1), -2) + 50 * np.eye(N, dtype=int)


class Operator:
    """Has nothing but shape, @ and .T."""

    def __init__(self, entries, transposed=None):
        self.entries = entries
        self.shape = entries.shape
        self.transposed = entries.T if transposed is None else transposed

    def __matmul__(self, x):
        return self.entries @ x

    @property
    def T(self):
        return Operator(self.transposed, self.entries)


@pytest.mark.parametrize("format", ["cb", "hss"])
def test_pieces(format):
    entries = band()
    a = qsmat.Matrix(entries, format=format)
    kept = [0, 3, 4, 20, 39]
    assert np.array_equal(a.submatrix(np.array(kept)).toarray(), entries[np.ix_(kept, kept)])
    assert a.submatrix(range(0)).shape == (0, 0)

    small = sympy.Matrix(entries[:6, :6])
    expected = small[4:, 4:] - small[4:, :4] * small[:4, :4].inv() * small[:4, 4:]
    assert sympy.Matrix(a.submatrix(range(6)).schur_complement([4, 5]).toarray()) == expected

    both = qsmat.block_diagonal([a, [[7]], a.T])
    assert both.format == format
    assert np.array_equal(both.toarray(), scipy.linalg.block_diag(entries, [[7]], entries.T))


def test_bad_pieces():
    a = qsmat.Matrix([[0, 1], [1, 0]])
    for indices, words in [([1, 1], "both 1"), ([2], "is 2"), ([0, -1], r"indices\[1\]"), ([False, True], "mask")]:
        with pytest.raises(ValueError, match=words):
            a.submatrix(indices)
    with pytest.raises(qsmat.SingularMatrixError):
        a.schur_complement([0])
    with pytest.raises(ValueError, match="no blocks"):
        qsmat.block_diagonal([])
    with pytest.raises(ValueError, match="different fields"):
        qsmat.block_diagonal([a, qsmat.Matrix([[1]], modulus=7)])


@pytest.mark.parametrize("modulus", [None, 2, 131071, 2**64 - 59, 2**127 - 1])
def test_operators(modulus):
    entries = band()
    for values in (entries, entries.astype(object) * Fraction(3**50, 7)):
        assert qsmat.Matrix.from_operator(Operator(values), modulus) == qsmat.Matrix(values, modulus)

    factor = scipy.sparse.linalg.aslinearoperator(scipy.sparse.csr_array(entries.astype(float)))
    square = qsmat.Matrix.from_operator(factor @ factor, modulus, format="hss")
    assert square == qsmat.Matrix(entries @ entries, modulus)
    assert square.format == "hss"


def test_bad_operators():
    entries = band()
    with pytest.raises(ValueError, match="no one matrix"):
        qsmat.Matrix.from_operator(Operator(entries, entries), 101)
    for op in (entries, Operator(entries)):
        with pytest.raises(ValueError, match="above the bound of 1"):
            qsmat.Matrix.from_operator(op, max_order=1)
    with pytest.raises(ValueError, match="must be square"):
        qsmat.Matrix.from_operator(Operator(entries[1:]))
    with pytest.raises(ValueError, match="is 39 x"):
        qsmat.Matrix.from_operator(Operator(entries, entries[1:]))

    class Failing(Operator):
        def __matmul__(self, x):
            raise OSError("no product")

    with pytest.raises(OSError, match="no product"):
        qsmat.Matrix.from_operator(Failing(entries))


def test_extension_fields():
    field = galois.GF(9, compile="python-calculate")
    entries = band()[:8, :8] % 3
    assert qsmat.Matrix(qsmat.Matrix(entries, 3), field) == qsmat.Matrix(field(entries))

    class Sums(Operator):
        def __matmul__(self, x):
            return np.add.reduce(self.entries[:, :, np.newaxis] * x[np.newaxis], axis=1)

        @property
        def T(self):
            return Sums(self.entries.T)

    codes = field(band()[:8, :8] % 9)
    assert qsmat.Matrix.from_operator(Sums(codes), field) == qsmat.Matrix(codes)
