"""python-flint's four matrix types, against its own results."""

import pickle

import flint
import pytest
from samples import PRIMES, band, dense, fraction, huge, rectangles, small, squares

import qsmat
from qsmat._hosts import flint_storage


def fmpq_mat(rows):
    return flint.fmpq_mat([[flint.fmpq(x.numerator, x.denominator) for x in row] for row in rows])


def nmod_mat(p):
    return lambda rows: flint.nmod_mat([[x % p for x in row] for row in rows], p)


def fmpz_mod_mat(p):
    return lambda rows: flint.fmpz_mod_mat(rows, flint.fmpz_mod_ctx(p))


KINDS = [
    pytest.param(flint.fmpz_mat, small, id="fmpz"),
    pytest.param(flint.fmpz_mat, huge, id="huge fmpz"),
    pytest.param(fmpq_mat, fraction, id="fmpq"),
    *(pytest.param(nmod_mat(p), huge, id=f"nmod {p}") for p in PRIMES if p < 2**64),
    *(pytest.param(fmpz_mod_mat(p), huge, id=f"fmpz_mod {p}") for p in (7, 2**64 + 13, 2**127 - 1)),
]


def assert_same(ours, theirs):
    assert type(ours) is type(theirs)
    assert ours == theirs


@pytest.mark.parametrize(("make", "entry"), KINDS)
def test_square_matrices(make, entry):
    for rows in squares(entry):
        m = make(rows)
        a = qsmat.Matrix(m)
        x = make(dense(len(rows), 2, entry))
        assert_same(a.toarray(), m)
        assert_same(a @ x, m * x)
        assert_same(x.transpose() @ a, x.transpose() * m)
        assert_same((a @ a - a.T).toarray(), m * m - m.transpose())
        assert_same((m[0, 0] * a).toarray(), m * m[0, 0])
        assert_same(a.det(), m.det())
        assert_same(qsmat.det(m), m.det())
        assert_same(pickle.loads(pickle.dumps(a)).toarray(), m)
        if m.det() != 0:
            assert_same(a.inv().toarray(), m.inv())
            assert_same(a.solve(x), m.solve(x))
            assert_same(qsmat.solve(m, x), m.solve(x))


@pytest.mark.parametrize(("make", "entry"), KINDS)
def test_charpoly(make, entry):
    for rows in squares(entry):
        m = make(rows)
        assert_same(qsmat.charpoly(m), m.charpoly())


@pytest.mark.parametrize(("make", "entry"), KINDS)
def test_any_shape(make, entry):
    for rows in squares(entry) + rectangles(entry):
        m = make(rows)
        assert qsmat.rank(m) == m.rank()
        basis = qsmat.nullspace(m)
        assert basis.ncols() == m.ncols() - m.rank() == basis.rank()
        assert not any(x != 0 for x in (m * basis).entries())
        b = m * make(dense(m.ncols(), 2, entry))
        assert m * qsmat.solve(m, b) == b


def test_reading_the_storage_agrees_with_the_methods():
    """If this fails with None, FLINT has changed its storage. Results stay right, and the conversion is slow."""
    largest_words = flint.fmpz_mat([[2**62 - 1, 1 - 2**62, 0]])
    matrices = [largest_words, flint.fmpz_mat(dense(3, 7)).transpose()]
    matrices += [nmod_mat(p)(rows) for p in (2, 2**64 - 59) for rows in rectangles(huge)]
    for m in matrices:
        assert flint_storage.read(m).numbers() == [int(x) for x in m.entries()]
    for value in (2**62, -(2**62), 3**100):
        assert flint_storage.read(flint.fmpz_mat([[1, value]])) is None


def test_an_unknown_storage_is_left_alone(monkeypatch):
    monkeypatch.setattr(flint_storage, "NMOD_MAT", flint_storage.FMPZ_MAT)
    assert flint_storage.read(flint.nmod_mat([[1, 2]], 7)) is None


@pytest.mark.parametrize("make", [flint.fmpz_mat, nmod_mat(32003), fmpz_mod_mat(32003)])
def test_a_matrix_with_many_entries(make):
    rows = band(230, 3)
    assert qsmat.det(make(rows), modulus=32003) == int(nmod_mat(32003)(rows).det())


def test_a_modulus_reduces_an_integer_matrix():
    rows = dense(4, 4, huge)
    assert_same(qsmat.det(flint.fmpz_mat(rows), modulus=flint.fmpz(101)), nmod_mat(101)(rows).det())


@pytest.mark.parametrize("m", [nmod_mat(101)(dense(4, 4)), fmpz_mod_mat(2**127 - 1)(dense(4, 4))])
def test_a_list_of_elements_has_their_field(m):
    assert_same(qsmat.det(m.tolist()), m.det())


def test_refusals():
    with pytest.raises(ValueError, match=r"15.*prime"):
        qsmat.rank(flint.nmod_mat([[1]], 15))
    with pytest.raises(ValueError, match=r"over GF\(7\), and the modulus asks for GF\(11\)"):
        qsmat.det(flint.nmod_mat([[1]], 7), modulus=11)
    with pytest.raises(ValueError, match=r"x is over GF\(11\), and the matrix over GF\(7\)"):
        qsmat.Matrix(flint.nmod_mat([[1]], 7)) @ flint.nmod_mat([[1]], 11)
    with pytest.raises(ValueError, match=r"entry \(0, 1\) is in GF\(11\)"):
        qsmat.rank([[flint.nmod(1, 7), flint.nmod(1, 11)]])
    with pytest.raises(TypeError, match="arb_mat"):
        qsmat.det(flint.arb_mat([[1]]))
