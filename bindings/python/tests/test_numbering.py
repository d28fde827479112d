"""Orderings, inverses in any numbering, and polynomial determinants."""

import pickle
import warnings

import flint
import networkx
import numpy as np
import pytest
import scipy.sparse
import sympy
from samples import band, dense, shuffled

import qsmat


def shuffled_grid(side):
    laplacian = networkx.laplacian_matrix(networkx.grid_2d_graph(side, side)).toarray()
    return np.array(shuffled(laplacian + np.eye(side**2, dtype=int)))


def test_an_ordering_makes_the_orders_small():
    m = scipy.sparse.csr_array(shuffled_grid(12))
    order = qsmat.ordering(m)
    assert sorted(order) == list(range(144))
    assert max(qsmat.Matrix(m[order][:, order]).orders) <= 12 < min(qsmat.Matrix(m).orders)
    assert qsmat.ordering(dense(3, 3)) == [0, 1, 2]
    with pytest.raises(ValueError, match="square"):
        qsmat.ordering([[1, 0, 0]])


@pytest.mark.parametrize("modulus", [None, 101, 2**127 - 1])
@pytest.mark.parametrize("rows", [shuffled(band(24, 1, seed=1)), dense(4, 4), [[2]]], ids=["sparse", "dense", "one"])
def test_an_inverse_answers_in_the_given_numbering(rows, modulus):
    def reduced(array):
        return (array % modulus if modulus else array).tolist()

    n = len(rows)
    m = np.array(rows, dtype=object)
    b = qsmat.inv(rows, modulus)
    full = b.toarray().astype(object)
    assert reduced(full @ m) == np.eye(n).tolist()

    x = np.array(dense(n, 3), dtype=object)
    assert (b @ x).tolist() == reduced(full @ x)
    assert (b @ x[:, 0]).tolist() == reduced(full @ x[:, 0])
    assert (x.T @ b).tolist() == reduced(x.T @ full)
    assert (x[:, 0] @ b).tolist() == reduced(x[:, 0] @ full)
    assert (scipy.sparse.csr_array(rows) @ b).tolist() == np.eye(n).tolist()
    assert (b @ b.T).toarray().tolist() == reduced(full @ full.T)
    assert b.solve(x, transpose=True).tolist() == reduced(m.T @ x)
    assert b.diagonal().tolist() == full.diagonal().tolist()
    assert b[-1, n // 2] == full[-1, n // 2]
    for key in (np.s_[1:4, 2:], np.s_[0, :], np.s_[:, -1]):
        assert b[key].tolist() == full[key].tolist()
    assert np.array(pickle.loads(pickle.dumps(b))).tolist() == full.tolist()
    assert b.matrix.toarray().tolist() == full[list(b.order)][:, list(b.order)].tolist()


def test_an_inverse_has_the_types_of_its_host():
    m = flint.fmpz_mat(shuffled(band(24, 1, seed=1)))
    assert qsmat.inv(m).toarray() == m.inv()
    assert qsmat.inv([]).toarray().shape == (0, 0)


def test_misuse_of_an_inverse():
    rows = shuffled(band(24, 1, seed=1))
    b = qsmat.inv(rows)
    for action, cause in [
        (lambda: b @ [1], "1 rows"),
        (lambda: [[1]] @ b, "1 columns"),
        (lambda: b @ qsmat.Matrix(rows), "different numberings"),
        (lambda: qsmat.Matrix(rows) @ b, "different numberings"),
        (lambda: qsmat.Renumbered(b.matrix, [0] * 24), "each index"),
        (lambda: qsmat.inv([[1, 2]]), "square"),
    ]:
        with pytest.raises(ValueError, match=cause):
            action()
    with pytest.raises(qsmat.SingularMatrixError):
        qsmat.inv({(0, 1): 1}, shape=(5, 5))


@pytest.mark.parametrize("modulus", [None, 101])
def test_only_a_poor_numbering_is_warned_of(modulus):
    m = np.array(shuffled(np.eye(120, dtype=int) + np.eye(120, k=1, dtype=int) + np.eye(120, k=2, dtype=int)))
    with pytest.warns(qsmat.NumberingWarning, match=r"qsmat\.inv") as caught:
        qsmat.Matrix(m, modulus).inv()
    assert caught[0].filename == __file__
    order = qsmat.ordering(m)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        qsmat.inv(m, modulus)
        qsmat.Matrix(m[order][:, order], modulus).inv()
        qsmat.Matrix(dense(100, 100), 2**31 - 1).inv()


def test_polynomial_determinants():
    x = sympy.Symbol("x")
    thin = [shuffled(band(14, 1, seed=1)), shuffled(band(14, 0, seed=2))]
    for terms in ([dense(3, 3)], [dense(4, 4, seed=k) for k in range(3)], thin):
        matrix = sum((sympy.Matrix(term) * x**k for k, term in enumerate(terms)), sympy.zeros(len(terms[0])))
        ring = sympy.ZZ[x]
        expected = sympy.Poly(ring.to_sympy(matrix.to_DM(ring).det()), x).all_coeffs()[::-1]
        expected += [0] * ((len(terms) - 1) * len(terms[0]) + 1 - len(expected))
        assert qsmat.det_polynomial(terms).tolist() == expected
        assert qsmat.det_polynomial([qsmat.Matrix(terms[0]), *terms[1:]], 7).tolist() == [c % 7 for c in expected]
        assert qsmat.det_polynomial([*terms[:-1], flint.nmod_mat(terms[-1], 7)]) == flint.nmod_poly(
            list(map(int, expected)), 7
        )
    assert qsmat.det_polynomial([{(0, 0): 2}, {(1, 1): 3}], shape=(2, 2)).tolist() == [0, 6, 0]


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ([], "at least one term"),
        ([[[1]], dense(2, 2)], "dimension|size"),
        ([{(3, 3): 1}, {(4, 4): 1}], "dimension 4, and another 5"),
        ([[[1, 2]]], "square"),
        ([flint.nmod_mat([[1]], 7), flint.nmod_mat([[1]], 11)], "GF"),
    ],
)
def test_terms_that_do_not_fit(terms, cause):
    with pytest.raises(ValueError, match=cause):
        qsmat.det_polynomial(terms)
