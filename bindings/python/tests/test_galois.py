"""galois's prime and extension fields, against its own results."""

import pickle

import galois
import numpy as np
import pytest
import scipy.sparse
from samples import band, shuffled

import qsmat


def field(p, k, **options):
    # Compiling the arithmetic of a field, or of its prime subfield, would take longer than all these tests.
    galois.GF(p, compile="python-calculate")
    return galois.GF(p, k, compile="python-calculate", **options)


FIELDS = [(2, 1), (31, 1), (2**89 - 1, 1), (2, 8), (3, 5), (2, 64)]


def assert_same(ours, theirs):
    assert type(ours) is type(theirs)
    assert ours.shape == theirs.shape
    assert np.array_equal(ours, theirs)


def product(x, y):
    return np.add.reduce(x[:, :, np.newaxis] * y[np.newaxis, :, :], axis=1)


@pytest.mark.parametrize(("p", "k"), FIELDS)
def test_square_matrices(p, k):
    gf = field(p, k)
    m = gf.Random((5, 5), seed=4)
    x = gf.Random((5, 2), seed=2)
    a = qsmat.Matrix(m)
    assert (a.field.characteristic, a.field.degree) == (p, k)
    assert_same(a.toarray(), m)
    assert_same(a @ x, product(m, x))
    assert_same(a @ x[:, 0], product(m, x)[:, 0])
    assert_same(x.T @ a, product(x.T, m))
    assert_same((-a - a.T).toarray(), -m - m.T)
    assert_same((x[0, 0] * a).toarray(), x[0, 0] * m)
    assert_same((5 * a).toarray(), 5 * m)
    assert_same(qsmat.det(m), np.linalg.det(m))
    assert_same(a.inv().toarray(), np.linalg.inv(m))
    assert_same(product(m, qsmat.solve(m, x)), x)
    assert_same(pickle.loads(pickle.dumps(a)).toarray(), m)


@pytest.mark.parametrize(("p", "k"), FIELDS)
def test_charpoly(p, k):
    gf = field(p, k)
    m = gf.Random((3, 3), seed=3)
    assert_same(qsmat.charpoly(m), m.characteristic_poly().coeffs[::-1])


@pytest.mark.parametrize(("p", "k"), FIELDS[:5])
def test_sparse_rectangle(p, k):
    gf = field(p, k)
    m = gf(shuffled(band(14, 1, lambda rng: rng.randrange(p**k))))[:11]
    assert qsmat.rank(m) == np.linalg.matrix_rank(m)
    assert_same(qsmat.nullspace(m).T.row_reduce(), m.null_space())


def test_plain_integers_beside_an_extension_are_codes():
    gf = field(2, 8)
    m = gf([[2, 3], [7, 200]])
    assert_same(qsmat.Matrix(m) @ [100, 3], qsmat.Matrix(m) @ gf([100, 3]))
    assert_same(qsmat.solve(m.tolist(), gf([100, 3])), qsmat.solve(m, [100, 3]))
    assert_same(qsmat.det([[gf(2), 3], [7, 200]]), np.linalg.det(m))
    assert_same(qsmat.det(list(m)), np.linalg.det(m))


def test_repeated_sparse_entries_add_as_integers():
    gf = field(2, 8)
    m = scipy.sparse.coo_array(([1, 1, 3, 5], ([0, 0, 1, 1], [0, 0, 1, 1])))
    assert_same(qsmat.solve(m, gf([2, 8])), gf([1, 1]))
    assert_same(qsmat.Matrix(gf.Identity(2)) @ m, gf(m.toarray()))


def test_the_polynomial_is_part_of_the_field(tmp_path):
    aes = field(2, 8, irreducible_poly="x^8 + x^4 + x^3 + x + 1")
    a = qsmat.Matrix(aes([[0x53]]))
    assert a.inv()[0, 0] == 0xCA
    assert a != qsmat.Matrix(field(2, 8)([[0x53]]))
    with pytest.raises(ValueError, match="different moduli"):
        a @ field(2, 8)([1])
    with pytest.raises(ValueError, match=r"over GF\(2\^8\), and the modulus asks for GF\(2\)"):
        qsmat.det(aes([[1]]), modulus=2)

    a.save(tmp_path / "a.qsm")
    assert qsmat.Matrix(tmp_path / "a.qsm").field.polynomial == (1, 1, 0, 1, 1, 0, 0, 0, 1)


def test_a_field_past_the_limit_is_refused():
    with pytest.raises(ValueError, match="2\\^64"):
        qsmat.det(field(2, 100)([[1]]))
