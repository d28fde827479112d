"""Nested lists, Python's numbers, and bad input."""

import math
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from samples import dense, fraction, huge, squares

import qsmat


@pytest.mark.parametrize("entry", [huge, fraction])
def test_big_numbers_are_exact(entry):
    rows = dense(5, 5, entry)
    m = sympy.Matrix(rows)
    assert qsmat.Matrix(rows).toarray().tolist() == rows
    assert qsmat.det(rows) == m.det()
    x = qsmat.solve(rows, range(5))
    assert x.tolist() == list(m.solve(sympy.Matrix(range(5))))
    assert all(type(value) in (int, Fraction) for value in x)
    assert all(math.gcd(value.numerator, value.denominator) == 1 for value in x)


def test_numbers_cross_without_decimal_strings():
    """Python refuses to print or parse numbers of this length."""
    big = 7**20_000
    assert qsmat.det([[big, 1], [1, Fraction(-1, 3)]]) == Fraction(-big, 3) - 1
    assert qsmat.solve([[big]], [-1]).tolist() == [Fraction(-1, big)]


def test_charpoly_has_the_constant_first():
    for rows in [*squares(), dense(3, 3, fraction)]:
        expected = sympy.Matrix(rows).charpoly().all_coeffs()[::-1]
        assert qsmat.charpoly(rows).tolist() == expected
        assert qsmat.Matrix(rows).charpoly().tolist() == expected
    assert qsmat.charpoly([[1, 2], [3, 4]], modulus=7).tolist() == [5, 2, 1]
    assert qsmat.charpoly([]).tolist() == [1]


def test_mixed_kinds_of_numbers():
    rows = (np.array([1, 2, 3]), [True, 2.0, Decimal("0.25")], (np.float32(4), sympy.Rational(1, 3), 1e20))
    expected = [[1, 2, 3], [1, 2, Fraction(1, 4)], [4, Fraction(1, 3), 10**20]]
    assert qsmat.Matrix(rows).toarray().tolist() == expected


def test_rows_of_any_ordered_kind():
    rows = [{"a": 1, "b": 2}.values(), range(3, 5), sympy.Matrix([[5, 6]]), sympy.Tuple(7, 8)]
    assert (rows @ qsmat.Matrix([[1, 0], [0, 1]])).tolist() == [[1, 2], [3, 4], [5, 6], [7, 8]]


def test_decimals_with_long_exponents():
    assert qsmat.det([[Decimal("3e20000")]]) == 3 * 10**20000
    assert qsmat.det([[Decimal("0e999999999")]]) == 0


def test_fractions_modulo_a_prime():
    assert qsmat.det([[Fraction(1, 2)]], modulus=7) == 4
    with pytest.raises(ValueError, match=r"a\[0\]\[1\].*denominator"):
        qsmat.rank([[1, Fraction(1, 7)]], modulus=7)


def test_a_dict_of_entries():
    assert qsmat.det({(0, 0): Fraction(1, 2), (np.int8(1), 1): 6}) == 3
    assert qsmat.det({}) == 1
    assert qsmat.det({(0, 0): 5}, shape=(2, 2)) == 0
    assert qsmat.Matrix({(0, 1): 5}, shape=(2, 2)).toarray().tolist() == [[0, 5], [0, 0]]
    assert qsmat.nullspace({(1, 0): 5}, 7, shape=(2, 3)).shape == (3, 2)
    assert qsmat.solve({(0, 0): 2}, [1, 0], shape=(2, 1)).tolist() == [Fraction(1, 2)]
    assert qsmat.charpoly({}, shape=(2, 2)).tolist() == [0, 0, 1]
    assert qsmat.rank({(0, 0): sympy.GF(7)(1), (1, 1): 7}) == 1
    with pytest.raises(ValueError, match=r"need the shape \(3, 1\)"):
        qsmat.rank({(2, 0): 1}, shape=(2, 2))
    with pytest.raises(TypeError, match="goes with a dict"):
        qsmat.rank([[1]], shape=(2, 2))


def test_empty_lists():
    assert qsmat.det([]) == 1
    assert qsmat.Matrix([]).shape == (0, 0)
    assert qsmat.rank([[], []]) == 0
    assert qsmat.solve([], []).shape == (0,)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ([[1, 2], [3]], "ragged: row 0 has 2 entries, and row 1 has 1"),
        ([[1, 2], 3], "ragged"),
        ([1, [2, 3]], r"entry 1: \[2, 3\] is no integer"),
        ([[[1]]], r"entry \(0, 0\): \[1\] is no integer"),
        ([[1, 2], [3, 0.1]], r"entry \(1, 1\): 0.1 is not an integer"),
        ([[math.nan]], "nan is not an integer"),
        ([[Decimal("inf")]], "Infinity"),
        ([["1"]], "'1' is no integer"),
        ([[None]], "None is no integer"),
        ([[1j]], "1j is no integer"),
        ([1, 2], "a vector of length 2"),
        ([{0: 5, 1: 6}, {0: 7, 1: 9}], "in order, which this dict does not"),
        ({0: {0: 5}}, "a key of the dict must be a pair of integers, and is 0"),
        ({(0, 0.5): 1}, "must be a pair of integers"),
        ({(0, -1): 1}, "may not be negative"),
        ({(2**27, 2**27): 1}, "above the limit"),
        ({(1, 1): 0.5}, r"entry \(1, 1\): 0.5 is not an integer"),
        ([[5, 6], {7, 9}], "this set does not"),
        ([{5: 0}.keys()], "this dict_keys does not"),
        ([sympy.FiniteSet(5)], "this FiniteSet does not"),
        ([sympy.Dict({0: 5})], "this Dict does not"),
        ([sympy.eye(2)] * 4, "this MutableDenseMatrix does not"),
        ([range(2**27 + 1)], "dimension 134217729 is above the limit"),
        (range(2**40), "above the limit"),
        ([[Decimal("1e999999999")]], r"entry \(0, 0\): the exponent of 1e\+999999999 is past the limit"),
        ([[Decimal("-1e-999999999")]], "past the limit"),
        ([[sympy.Float(2) ** 10**12]], "the limit for an integer"),
        ([[sympy.Float(2) ** -(10**12)]], "is not an integer"),
    ],
)
def test_bad_data(data, cause):
    for function in (qsmat.Matrix, qsmat.rank):
        with pytest.raises(ValueError, match=cause):
            function(data)


@pytest.mark.parametrize("data", [None, 3, {1, 2}, b"a.mtx", np.int64(3)])
def test_what_is_no_matrix(data):
    with pytest.raises(TypeError, match="expected a matrix"):
        qsmat.det(data)
    with pytest.raises(TypeError, match="b must be"):
        qsmat.solve([[1]], data)


@pytest.mark.parametrize("modulus", [15, 2**64, (2**61 - 1) * (2**89 - 1), 1, 0, -7])
def test_a_modulus_that_is_no_prime(modulus):
    with pytest.raises(ValueError, match="prime"):
        qsmat.rank([[1]], modulus=modulus)


@pytest.mark.parametrize("modulus", [7.0, "7", int, sympy.QQ])
def test_a_modulus_that_is_no_integer(modulus):
    with pytest.raises(ValueError, match="must be an integer"):
        qsmat.det([[1]], modulus=modulus)


def test_failures_of_arithmetic():
    with pytest.raises(qsmat.SingularMatrixError, match=r"singular|no inverse"):
        qsmat.Matrix([[1, 2], [2, 4]]).inv()
    for matrix in ([[1, 2], [2, 4]], [[1], [2]]):
        with pytest.raises(qsmat.InconsistentSystemError, match="no solution"):
            qsmat.solve(matrix, [1, 0])
    assert issubclass(qsmat.SingularMatrixError, ArithmeticError)
    assert issubclass(qsmat.InconsistentSystemError, ArithmeticError)


def test_no_optional_package_is_imported_unless_used():
    program = """
import sys
import qsmat

def imported():
    return {"flint", "galois", "numpy", "sage", "scipy", "sympy"} & set(sys.modules)

assert qsmat.det([[2.0]]) == 2 and qsmat.Matrix([[2]]).inv().rank() == 1
assert imported() == set()
qsmat.solve([[2]], [1])
assert imported() == {"numpy"}
"""
    subprocess.run([sys.executable, "-c", program], check=True)
