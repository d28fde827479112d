"""Pivots and generators, and matrices that are given by a rule."""

from fractions import Fraction

import flint
import numpy as np
import pytest
from samples import band, dense, fraction

import qsmat

MATRICES = [[], [[3]], band(9, 2), dense(5, 5, fraction), np.tril(band(8, 3)).tolist()]


def test_pivots_and_cut_ranks_give_the_ranks_of_corners():
    m = np.array(band(9, 2))
    m[7, 1] = m[0, 5] = 1
    a = qsmat.Matrix(m)
    assert a.cut_ranks("upper") == [flint.fmpz_mat(m[:k, k:].tolist()).rank() for k in range(1, 9)]
    for i in range(1, 9):
        for j in range(i):
            inside = sum(row >= i and col <= j for row, col in a.pivots("lower"))
            assert inside == flint.fmpz_mat(m[i:, : j + 1].tolist()).rank()


@pytest.mark.parametrize("rows", MATRICES)
def test_the_bruhat_generator(rows):
    a = qsmat.Matrix(rows)
    generator = a.bruhat_generator("lower") + a.bruhat_generator("upper")
    total = np.diag(a.diagonal())
    for row, col, left, right in generator:
        if row > col:
            total[col + 1 : row + 1, col:row] += np.tril(np.outer(left, right))
        else:
            total[row:col, row + 1 : col + 1] += np.triu(np.outer(left, right))
    assert total.tolist() == rows
    assert qsmat.Matrix.from_bruhat(a.diagonal(), generator) == a


@pytest.mark.parametrize("rows", MATRICES)
@pytest.mark.parametrize("block_size", [None, 1, 4, 20])
def test_an_sss_generator_comes_back(rows, block_size):
    for modulus in (None, 101):
        a = qsmat.Matrix(rows, modulus)
        assert qsmat.Matrix.from_sss(a.sss_generator(block_size), modulus) == a


def test_the_blocks_of_an_sss_generator():
    stacks = {"p": [[2], [3]], "q": [[5], [7]], "r": [[11]], "d": [[1], [1], [1]]}
    stacks |= {"u": [[1], [2]], "v": [[3], [4]], "w": [[-1]]}
    assert qsmat.Matrix.from_sss(stacks).toarray().tolist() == [[1, 3, -4], [10, 1, 8], [165, 21, 1]]
    with pytest.raises(ValueError, match="has the stacks"):
        qsmat.Matrix.from_sss({"d": [[1]]})
    with pytest.raises(ValueError, match="needs 2 values in u"):
        qsmat.Matrix.from_bruhat([1, 1, 1], [(2, 0, [1, 1], [1])])


def test_a_function_gives_the_entries():
    def entry(i, j):
        return Fraction(min(i, j) + 1, 3) + (i == j) * 2**70

    rows = [[entry(i, j) for j in range(70)] for i in range(70)]
    for modulus in (None, 101):
        assert qsmat.Matrix.from_function(70, entry, modulus) == qsmat.Matrix(rows, modulus)
    assert qsmat.Matrix.from_function(2, lambda i, j: flint.nmod(i + j, 7)).det() == flint.nmod(6, 7)
    assert qsmat.Matrix.from_function(0, entry).shape == (0, 0)
    with pytest.raises(ZeroDivisionError):
        qsmat.Matrix.from_function(3, lambda i, j: Fraction(1, 2 - i))
    with pytest.raises(ValueError, match=r"entry \(0, 1\): 0.5"):
        qsmat.Matrix.from_function(3, lambda i, j: j / 2)


def test_a_random_matrix():
    a = qsmat.Matrix.random(30, 3, 2, 101, seed=1)
    assert a.orders == (3, 2)
    assert a == qsmat.Matrix.random(30, 3, 2, 101, seed=1) != qsmat.Matrix.random(30, 3, 2, 101, seed=2)
    with pytest.raises(ValueError, match="seed"):
        qsmat.Matrix.random(30, 3, 2, seed=-1)
