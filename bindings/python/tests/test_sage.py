"""Sage's matrices and vectors, against its own results. `make test-sage` runs this file."""

import gc
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
import sage.all__sagemath_flint
import sage.all__sagemath_graphs
import sage.all__sagemath_linbox
import sage.all__sagemath_modules
from cysignals.alarm import AlarmInterrupt, alarm
from cysignals.signals import init_cysignals
from interrupt import assert_interrupted, endless_call
from sage.all__sagemath_modules import GF, QQ, RDF, RR, ZZ, Set, Zmod, matrix, vector
from sage.repl.preparse import preparse
from samples import dense, fraction, grid_spanning_trees, huge, rectangles, run_manual_page, squares

import qsmat
from qsmat._hosts import sage_storage

# Sage has a class of matrices or of elements for each of these.
RINGS = [
    ZZ,
    QQ,
    *map(GF, (2, 3, 251, 32003, 2**31 - 1, 2**64 - 59, 2**127 - 1)),
    Zmod(101),
    GF((2, 8), "a"),
    GF((2, 8), "b", modulus=[1, 1, 0, 1, 1, 0, 0, 0, 1]),
    GF((3, 5), "c"),
    GF((2, 64), "d"),
    GF((65537, 3), "e"),
]


def entry_of(ring):
    if ring is ZZ:
        return huge
    if ring is QQ:
        return lambda rng: QQ(fraction(rng))
    if ring.degree() > 1:
        return lambda rng: ring.from_integer(rng.randrange(int(ring.order())))
    return lambda rng: ring(huge(rng))


def assert_same(ours, theirs):
    assert ours == theirs
    assert ours.base_ring() is theirs.base_ring()


each_ring = pytest.mark.parametrize("ring", RINGS, ids=str)
each_storage = pytest.mark.parametrize("sparse", [False, True], ids=["dense", "sparse"])


@each_ring
@each_storage
def test_square_matrices(ring, sparse):
    entry = entry_of(ring)
    for rows in squares(entry):
        m = matrix(ring, rows, sparse=sparse)
        x = matrix(ring, dense(len(rows), 2, entry), sparse=sparse)
        v = x.column(0)
        a = qsmat.Matrix(m)
        assert_same(a.toarray(), m)
        assert_same(a @ x, m * x)
        assert_same(x.T @ a, x.T * m)
        assert_same(a @ v, m * v)
        assert_same(v @ a, v * m)
        assert_same((v[0] * a - ZZ(3) * a.T).toarray(), v[0] * m - 3 * m.T)
        assert_same(pickle.loads(pickle.dumps(a)).toarray(), m)

        # Sage's own elimination is slow for its generic sparse class.
        reference = m.dense_matrix()
        determinant = reference.det()
        assert qsmat.det(m) == a.det() == determinant
        assert qsmat.det(m).parent() is ring
        if determinant != 0 and len(rows) < 10:
            assert_same(a.inv().toarray(), reference.inverse())
            assert_same(qsmat.solve(m, v), reference.solve_right(v.dense_vector()))


@each_ring
@each_storage
def test_charpoly(ring, sparse):
    for rows in squares(entry_of(ring))[:4]:
        m = matrix(ring, rows, sparse=sparse)
        assert_same(qsmat.charpoly(m), m.dense_matrix().charpoly())


@each_ring
@each_storage
def test_any_shape(ring, sparse):
    entry = entry_of(ring)
    for rows in rectangles(entry):
        m = matrix(ring, rows, sparse=sparse)
        reference = m.dense_matrix().change_ring(QQ if ring is ZZ else ring)
        assert qsmat.rank(m) == reference.rank()
        assert qsmat.nullspace(m).T.rref() == reference.right_kernel_matrix().rref()
        b = m * vector(ring, dense(1, m.ncols(), entry)[0])
        assert m * qsmat.solve(m, b) == b


@each_ring
@each_storage
def test_empty_and_zero_matrices(ring, sparse):
    assert qsmat.det(matrix(ring, 0, 0, sparse=sparse)) == 1
    assert qsmat.nullspace(matrix(ring, 0, 3, sparse=sparse)).rank() == 3
    assert qsmat.rank(matrix(ring, 3, 0, sparse=sparse)) == 0
    assert qsmat.rank(matrix(ring, 1, 4, sparse=sparse)) == 0


@each_ring
def test_a_long_band_in_a_dense_matrix(ring):
    rng = random.Random(1)
    entry = entry_of(ring)
    m = matrix(ring, 40, 40, {(i, j): entry(rng) for i in range(40) for j in range(i, min(i + 2, 40))}, sparse=False)
    assert qsmat.Matrix(m).toarray() == m


@each_storage
@pytest.mark.parametrize("p", [3, 251, 257, 32003])
def test_reading_the_storage_agrees_with_the_methods(p, sparse):
    """If this fails with None, Sage has changed its storage. Results stay right, and the conversion is slow."""
    for rows in [*rectangles(huge), [[0, 0], [0, 0]], [[-1]]]:
        m = matrix(GF(p), rows, sparse=sparse)
        m.swap_rows(0, m.nrows() - 1)
        m.rescale_row(0, -1)
        assert sage_storage.read(m).dense().numbers() == [int(x) for x in m.list()]


@each_ring
@each_storage
def test_no_cache_is_used_or_left(ring, sparse):
    m = matrix(ring, 20, 20, {(0, 0): 1}, sparse=sparse)
    assert qsmat.rank(m) == 1
    m.add_to_entry(1, 1, 1)
    assert len(m.dict()) == len(m.nonzero_positions()) == 2
    m.add_to_entry(2, 2, 1)
    cached = dict(m._get_cache())
    assert qsmat.rank(m) == 3
    assert m._get_cache() == cached


def test_an_unknown_storage_is_read_through_the_methods(monkeypatch):
    monkeypatch.setattr(sage_storage, "SPARSE_MATRIX", np.dtype([("rows", np.uintp)]))
    monkeypatch.setattr(sage_storage, "WORD_PICKLE", 11)
    for sparse in (False, True):
        m = matrix(GF(32003), dense(5, 5), sparse=sparse)
        assert sage_storage.read(m) is None
        assert qsmat.det(m) == m.det()


def test_a_modulus_reduces_an_integer_matrix():
    m = matrix(ZZ, dense(5, 5, huge))
    for p in (101, 2**521 - 1):
        assert qsmat.det(m, modulus=ZZ(p)) == m.det() % p
    assert_same(qsmat.Matrix(m, modulus=101).inv().toarray(), m.change_ring(GF(101)).inverse())


@pytest.mark.parametrize("field", [GF(7), GF((5, 2), "t")], ids=str)
def test_a_modulus_may_be_a_field(field):
    m = matrix(ZZ, [[7, 2], [3, 26]])
    reduced = m.change_ring(field)
    a = qsmat.Matrix(m, field)
    assert_same(a.toarray(), reduced)
    assert_same(qsmat.Matrix(qsmat.Matrix(m), field).toarray(), reduced)
    assert qsmat.det([[7, 2], [3, 26]], field) == qsmat.det(reduced, a.field) == reduced.det()
    c = field.multiplicative_generator()
    assert_same((a.shift(c) ** ZZ(2) / c).toarray(), (reduced + c) ** 2 / c)
    assert_same(qsmat.inv(reduced).toarray(), reduced.inverse())
    assert qsmat.det_polynomial([m, -reduced]) == (reduced - field["x"].gen() * reduced).det()


def test_integers_beside_an_extension_are_multiples_of_one():
    field = GF((5, 2), "t")
    t = field.gen()
    m = matrix(field, [[t, 7], [QQ((1, 2)), 1]])
    a = qsmat.Matrix(m)
    for x in ([7, Fraction(13, 3)], vector(QQ, [7, QQ((13, 3))]), vector(GF(5), [2, 1]), np.array([7, -9])):
        assert_same(a @ x, m * vector(field, [2, 1]))
    assert qsmat.det([[t, ZZ(7)], [Fraction(1, 2), 6]]) == m.det()
    assert_same(qsmat.solve(matrix(ZZ, [[7]], sparse=True), vector([t])), vector([t / 7]))
    with pytest.raises(ValueError, match="denominator"):
        a * QQ((1, 5))


def test_lists_of_sage_numbers():
    assert type(qsmat.det([[ZZ(2), QQ((1, 2))], [RR(4), RDF(3)]])) is int
    assert qsmat.det([[ZZ(2), QQ((1, 2))], [RR(4), RDF(3)]]) == 4
    m = matrix(GF(7), dense(4, 4))
    assert qsmat.det(m.rows()).parent() is GF(7)
    assert qsmat.det(m.rows()) == m.det()


@pytest.mark.parametrize(
    ("m", "cause"),
    [
        (matrix(RDF, [[0.5]]), "0.5 is not an integer"),
        (matrix(RDF, [[float("nan")]]), "is not an integer"),
        (matrix(ZZ["x"], [[1]]), "Polynomial Ring"),
        (matrix(GF((2, 100), "z"), [[1]]), r"2\^64"),
        (matrix(ZZ, 2, 3), "2 x 3"),
        (matrix(ZZ, 1, 2**27 + 1, sparse=True), "above the limit"),
        ([[RR(2) ** 10**9]], "the limit for an integer"),
        ([Set([1, 2]), Set([3, 4])], "in order"),
    ],
)
def test_refusals(m, cause):
    with pytest.raises(ValueError, match=cause):
        qsmat.det(m)
    assert gc.isenabled()


def test_ctrl_c_and_alarm_beside_cysignals():
    init_cysignals()
    endless = endless_call()
    assert_interrupted(endless)
    alarm(0.2)
    with pytest.raises(AlarmInterrupt):
        endless()
    assert matrix(ZZ, [[3]]).det() == qsmat.det([[3]])


def test_the_manual():
    names = {**vars(sage.all__sagemath_graphs), **vars(sage.all__sagemath_modules)}
    variables = run_manual_page("sage.md", names, preparse)
    assert variables["trees"] == grid_spanning_trees(10, 200)


@each_storage
def test_invariants(sparse):
    for rows in squares() + rectangles():
        a = 6 * matrix(ZZ, rows, sparse=sparse)
        assert list(qsmat.smith(a)) == a.dense_matrix().elementary_divisors()[: min(a.dimensions())]
        b = a * vector(ZZ, range(a.ncols()))
        assert_same(a * qsmat.solve(a, b, integer=True), b)
    for ring in (ZZ, QQ, GF(2), GF((2, 8), "a")):
        a = matrix(ring, [[1, 1, 0], [0, 1, 0], [0, 0, 1]], sparse=sparse)
        assert_same(qsmat.minpoly(a), (ring["x"].gen() - 1) ** 2)
        assert_same(qsmat.Matrix(a).apply_power(10**20 + 1, vector(ring, [0, 1, 1])), vector(ring, [10**20 + 1, 1, 1]))


@each_storage
@pytest.mark.parametrize("modulus", [4, 26, 2**64])
def test_composite_modulus(modulus, sparse):
    ring = Zmod(modulus)
    for rows in squares():
        a = matrix(ring, rows, sparse=sparse)
        lifted = matrix(ZZ, rows)
        for det in (qsmat.det(a), qsmat.det(lifted, modulus)):
            assert det.parent() is ring
            assert det == lifted.det()
        assert_same(qsmat.charpoly(a), lifted.charpoly().change_ring(ring))
        b = a * vector(ring, range(a.ncols()))
        assert_same(a * qsmat.solve(a, b), b)
    with pytest.raises(ValueError, match="not a prime"):
        qsmat.rank(matrix(ring, [[1]]))
