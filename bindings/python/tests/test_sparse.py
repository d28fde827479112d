"""Sparse null spaces, echelon forms and pivots, against SymPy and python-flint."""

import itertools
from fractions import Fraction

import flint
import numpy as np
import pytest
import scipy.sparse
import sympy
from sympy.polys.matrices import DomainMatrix

import qsmat


def scattered(seed, rows, cols):
    random = np.random.default_rng(seed)
    return random.integers(-3, 4, (rows, cols)) * (random.random((rows, cols)) < 3 / cols)


def chessboard_boundary(side, k):
    def placements(count):
        rows = itertools.combinations(range(side), count)
        pairs = itertools.product(rows, itertools.permutations(range(side), count))
        return [tuple(zip(own, cols, strict=True)) for own, cols in pairs]

    index = {face: j for j, face in enumerate(placements(k))}
    faces = placements(k + 1)
    entries = [(i, index[face[:d] + face[d + 1 :]], (-1) ** d) for i, face in enumerate(faces) for d in range(k + 1)]
    rows, cols, values = zip(*entries, strict=True)
    return scipy.sparse.coo_array((values, (rows, cols)))


def test_the_published_rank_of_a_boundary_matrix():
    boundary = chessboard_boundary(6, 3)
    assert boundary.shape == (5400, 2400)
    assert qsmat.rank(boundary, 42013) == qsmat.rank(boundary) == 1985
    basis = qsmat.nullspace(boundary, sparse=True)
    assert basis.shape == (2400, 415)
    assert (boundary @ basis).count_nonzero() == 0
    assert qsmat.rank(basis) == 415


@pytest.mark.parametrize("modulus", [None, 2])
def test_a_wide_matrix_gives_its_sparse_kernel(modulus):
    identity = scipy.sparse.identity(50000, dtype=np.int64)
    wide = scipy.sparse.hstack([identity, -identity, scipy.sparse.coo_array((50000, 1), dtype=np.int64)])
    basis = qsmat.nullspace(wide, modulus, sparse=True)
    assert (basis.shape, basis.nnz) == ((100001, 50001), 100001)
    assert (wide @ basis.astype(np.int64)).count_nonzero() == 0


@pytest.mark.parametrize("shape", [(12, 30), (30, 12), (20, 22)])
def test_echelon_forms(shape):
    a = scattered(1, *shape)
    expected, expected_pivots = sympy.Matrix(a).rref()
    form, pivots = qsmat.echelon(a)
    assert pivots == expected_pivots
    assert sympy.Matrix(form) == expected[: len(pivots), :]
    assert qsmat.echelon(sympy.Matrix(a), sparse=True)[0] == expected[: len(pivots), :]

    modular, rank = flint.nmod_mat(a.tolist(), 2).rref()
    rows = [[int(entry) for entry in row] for row in modular.tolist()[:rank]]
    assert qsmat.echelon(a, modulus=2)[0].tolist() == rows
    assert qsmat.echelon(scipy.sparse.csr_array(a), 2, sparse=True)[0].toarray().tolist() == rows


def test_an_echelon_form_without_rows():
    form, pivots = qsmat.echelon([[0, 0, 0]])
    assert (form.shape, pivots) == ((0, 3), ())


def test_scipy_gets_integer_columns_or_a_reason():
    assert qsmat.nullspace([[2, 3]], sparse=True).toarray().tolist() in ([[-3], [2]], [[3], [-2]])
    assert qsmat.echelon([[2, 3]])[0].tolist() == [[1, Fraction(3, 2)]]
    with pytest.raises(ValueError, match="cannot hold"):
        qsmat.echelon([[2, 3]], sparse=True)
    with pytest.raises(ValueError, match="not both"):
        qsmat.nullspace([[2, 3]], sparse=True, count=1)


def test_a_domain_matrix_gets_its_own_sparse_type():
    a = DomainMatrix.from_list(scattered(2, 9, 14).tolist(), sympy.ZZ).convert_to(sympy.QQ).to_sparse()
    basis = qsmat.nullspace(a, sparse=True)
    assert basis.shape == (14, 14 - a.rank())
    assert (a * basis.convert_to(sympy.QQ)).is_zero_matrix


def test_pivots_name_an_invertible_submatrix():
    a = scattered(3, 25, 18)
    rows, cols = qsmat.factorize(a).pivots()
    assert len(rows) == len(cols) == flint.fmpz_mat(a.tolist()).rank()
    assert flint.fmpz_mat(a[np.ix_(rows, cols)].tolist()).det() != 0


def test_the_characteristic_polynomial_of_a_triangular_matrix():
    n = 60
    a = np.tril(scattered(4, n, n), -1) + np.diag(np.arange(n) - 7)
    order = np.random.default_rng(5).permutation(n)
    expected = flint.fmpz_poly([1])
    for root in range(-7, n - 7):
        expected *= flint.fmpz_poly([-root, 1])
    assert list(qsmat.charpoly(scipy.sparse.csr_array(a[np.ix_(order, order)]))) == expected.coeffs()


@pytest.mark.parametrize("shape", [(300, 300), (420, 260), (200, 330)])
def test_ranks_and_determinants_against_flint(shape):
    for seed in range(4):
        a = scattered(seed, *shape) + (seed % 2) * np.eye(*shape, dtype=np.int64)
        if seed >= 2:
            a[::7] = a[1::7][:1] + np.roll(a, 3, axis=0)[::7]
        sparse = scipy.sparse.csr_array(a)
        for modulus in (2, 3, 2**61 - 1, None):
            oracle = flint.nmod_mat(a.tolist(), modulus) if modulus else flint.fmpz_mat(a.tolist())
            assert qsmat.rank(sparse, modulus) == qsmat.factorize(sparse, modulus).rank() == oracle.rank()
            if shape[0] == shape[1]:
                assert qsmat.det(sparse, modulus) == int(oracle.det())
