"""Dense input of any shape, bytes and booleans, bounded builds, and the short way for small lists."""

import random
import tracemalloc
from fractions import Fraction

import flint
import numpy as np
import pytest

import qsmat


@pytest.mark.parametrize("modulus", [None, 2, 7, 2**61 - 1, 2**64 - 59])
@pytest.mark.parametrize("bits", [2, 40, 70])
def test_small_lists_agree_with_flint(modulus, bits):
    draw = random.Random(bits)
    for n in [1, 2, 4, 24, 25]:
        a = [[draw.randrange(-(2**bits), 2**bits) for _ in range(n)] for _ in range(n)]
        tall = [*a, a[0]]
        theirs = flint.fmpz_mat(a) if modulus is None else flint.nmod_mat(a, modulus)
        det = qsmat.det(a, modulus)
        assert type(det) is int and det == int(theirs.det())
        assert qsmat.rank(tall, modulus) == theirs.rank()


def test_small_lists_keep_their_fields_and_their_errors():
    assert qsmat.det([[Fraction(1, 2), 1], [1, 4]]) == 1
    assert qsmat.rank([[flint.nmod(1, 3), flint.nmod(2, 3)], [flint.nmod(2, 3), flint.nmod(1, 3)]]) == 1
    with pytest.raises(ValueError, match="ragged"):
        qsmat.det([[1, 2], [3]])
    with pytest.raises(ValueError, match="must be square"):
        qsmat.det([[1, 2]])
    with pytest.raises(ValueError, match="prime"):
        qsmat.rank([[1, 2]], 6)


@pytest.mark.parametrize("dtype", [np.uint8, np.bool_])
@pytest.mark.parametrize("order", ["C", "F"])
def test_bytes_are_read_where_they_lie(dtype, order):
    a = np.array(np.random.default_rng(1).integers(0, 2, (513, 700)), dtype=dtype, order=order)
    a[5] = a[3] ^ a[4]
    qsmat.rank(a[:2], 2)
    tracemalloc.start()
    rank = qsmat.rank(a, 2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < a.nbytes // 4
    assert rank == flint.nmod_mat(a.astype(int).tolist(), 2).rank()
    assert not (a.astype(int) @ qsmat.nullspace(a, 2) % 2).any()


def test_any_stored_true_is_one():
    a = np.array([[255, 0], [0, 2]], dtype=np.uint8).view(np.bool_)
    assert qsmat.det(a) == 1


@pytest.mark.parametrize("modulus", [None, 131071])
def test_one_more_row(modulus):
    a = np.minimum.outer(np.arange(1, 302), np.arange(1, 301))
    x = np.arange(300)
    assert qsmat.rank(a, modulus) == 300
    assert list(qsmat.solve(a, a @ x, modulus)) == list(x)


def test_a_bound_on_the_order():
    a = np.minimum.outer(np.arange(1, 51), np.arange(1, 51))
    assert qsmat.Matrix(a, 101, max_order=1) == qsmat.Matrix(a, 101)
    for matrix in [a, a.tolist(), qsmat.Matrix(a, 101)]:
        with pytest.raises(qsmat.OrderError, match="bound of 0"):
            qsmat.Matrix(matrix, 101, max_order=0)
