"""qsmat.Matrix and qsmat.Factorization as Python objects, and files."""

import copy
import doctest
import gzip
import inspect
import pickle
import re
import resource
import subprocess
import sys
from fractions import Fraction
from xml.etree import ElementTree

import flint
import numpy as np
import pytest
import scipy.io
import scipy.sparse
import sympy
from samples import band, dense, fraction, grid_spanning_trees, huge, run_manual_page, shuffled, singular

import qsmat

FORMATS = ["cb", "rrr", "sss", "hss"]


@pytest.mark.parametrize("format", FORMATS)
def test_arithmetic(format):
    m = np.array(band(12, 2), dtype=object)
    other = np.array(band(12, 1, fraction), dtype=object)
    a = qsmat.Matrix(m, format=format)
    b = qsmat.Matrix(other)
    results = [
        (a + b, m + other),
        (a - b, m - other),
        (a @ b, m @ other),
        (-a, -m),
        (3 * a, 3 * m),
        (a * Fraction(2, 3), m * Fraction(2, 3)),
        (a.T, m.T),
        (a / -6, m * Fraction(-1, 6)),
        (a.shift(Fraction(1, 2)), m + np.diag([Fraction(1, 2)] * 12)),
        (a.add_diagonal(range(12)), m + np.diag(range(12))),
        (a.add_low_rank(m[:, :2], m[:2]), m + m[:, :2] @ m[:2]),
        (a.add_low_rank(m[0], m[1]), m + np.outer(m[0], m[1])),
        *((a**k, np.linalg.matrix_power(m, k)) for k in (0, 1, 2, 5)),
        (a**-3 @ a**4, m),
        (a @ a.inv(), np.eye(12)),
    ]
    for ours, theirs in results:
        assert ours.format == format
        assert np.array_equal(ours.toarray(), theirs)
    assert a.trace() == m.trace()
    assert np.array_equal(a.diagonal(), m.diagonal())
    assert np.array_equal(m @ a.solve(other), other)


def test_rank_and_nullspace():
    m = np.array(singular(dense(6, 6)), dtype=object)
    a = qsmat.Matrix(m)
    assert a.rank() == qsmat.rank(a) == 5
    assert a.nullspace().shape == (6, 1)
    assert a.nullspace().any()
    assert not (m @ a.nullspace()).any()


@pytest.mark.parametrize("modulus", [None, 101])
def test_the_transpose_and_a_few_null_vectors(modulus):
    def is_zero(array):
        return not (array % modulus if modulus else array).any()

    m = np.array(dense(7, 2), dtype=object) @ np.array(dense(2, 5), dtype=object)
    b = m.T @ np.arange(7)
    assert is_zero(m.T @ qsmat.solve(m, b, modulus, transpose=True) - b)
    left = qsmat.nullspace(m, modulus, transpose=True)
    assert left.shape == (7, 5)
    assert qsmat.rank(left, modulus) == 5
    assert is_zero(left.T @ m)
    for count, width in ((0, 0), (2, 2), (9, 3)):
        assert np.array_equal(qsmat.nullspace(m, modulus, count=count), qsmat.nullspace(m, modulus)[:, :width])

    a = qsmat.Matrix(m[:5], modulus)
    assert is_zero(m[:5].T @ a.solve(m[0], transpose=True) - m[0])
    assert is_zero(m[:5].T @ a.nullspace(transpose=True, count=1))
    left, right = qsmat.rank_factorization(m, modulus)
    assert left.shape == (7, 2)
    assert is_zero(left @ right - m)


def test_a_modulus_may_be_a_field():
    rows = [[1, 2], [3, 4]]
    for field in (qsmat.Matrix(rows, 7).field, sympy.GF(7), flint.fmpz_mod_ctx(7)):
        assert qsmat.det(rows, field) == 5
    assert qsmat.det(rows, qsmat.Matrix(rows).field) == -2

    # In GF(4), the codes 2 and 3 are t and t + 1, whose product is 1. SymPy's 3 is three times 1.
    four = qsmat.Field(2, (1, 1, 1))
    assert qsmat.det([[2, 0], [0, 3]], four) == 1
    assert qsmat.det(sympy.Matrix([[3]]), four) == qsmat.det(qsmat.Matrix(sympy.Matrix([[3]])), four) == 1
    assert (qsmat.Matrix([[2]], four) / 3)[0, 0] == 2


def test_a_lack_of_memory_is_explained():
    """These arrays are larger than any address space."""
    n = 2**23
    a = qsmat.Matrix({}, 7, shape=(n, n))
    wide = scipy.sparse.coo_array((n, n))
    for action in (a.toarray, lambda: a @ wide, lambda: a @ np.broadcast_to(np.int8(1), (n, n))):
        with pytest.raises(MemoryError, match=r"dense 8388608 x 8388608 matrix.*a part at a time"):
            action()
    with pytest.raises(MemoryError, match="converting the ndarray"):
        qsmat.det(np.broadcast_to(np.array(1, dtype=object), (n, n)))
    program = """
import resource, qsmat
resource.setrlimit(resource.RLIMIT_AS, (2**27, 2**27))
qsmat.Matrix({}, 7, shape=(2**27, 2**27))
"""
    stderr = subprocess.run([sys.executable, "-c", program], stderr=subprocess.PIPE, text=True).stderr
    assert "MemoryError: out of memory. A Matrix of dimension n takes" in stderr


def test_a_factorization_answers_many_questions():
    lu = qsmat.factorize([[1, 2, 3], [0, 1, 1]], modulus=7)
    assert repr(lu) == "<qsmat.Factorization 2 x 3 over GF(7), rank 2>"
    for b in ([1, 0], [2, 5]):
        assert (np.array([[1, 2, 3], [0, 1, 1]]) @ lu.solve(b) % 7).tolist() == b
    with pytest.raises(ValueError, match="2 x 3"):
        lu.det()
    with pytest.raises(TypeError, match="pickle its matrix"):
        pickle.dumps(lu)


def test_indexing():
    m = np.array(dense(6, 6, huge), dtype=object)
    a = qsmat.Matrix(m)
    for key in ((2, 3), (-1, -6)):
        assert a[key] == m[key]
    for key in (np.s_[1:4, 2:], np.s_[2, :], np.s_[:-1, -1], np.s_[4:2, :], np.s_[:99, 9:]):
        assert a[key].shape == m[key].shape
        assert np.array_equal(a[key], m[key])
    for key, failure in [
        ((6, 0), IndexError),
        ((0, -7), IndexError),
        (np.s_[::2, 0], ValueError),
        (0, TypeError),
    ]:
        with pytest.raises(failure):
            a[key]


def test_equality():
    a = qsmat.Matrix([[1, 2], [3, 4]])
    assert a == qsmat.Matrix(a, format="rrr")
    assert a != a.T
    assert a != qsmat.Matrix([[1]])
    assert a != qsmat.Matrix(a, modulus=7)
    assert a != "a"


def test_a_modulus_reduces_a_matrix():
    rows = dense(4, 4, fraction)
    reduced = qsmat.Matrix(qsmat.Matrix(rows, format="sss"), modulus=101)
    assert reduced == qsmat.Matrix(rows, modulus=101)
    assert reduced.format == "sss"
    with pytest.raises(ValueError, match="the modulus asks for"):
        qsmat.det(reduced, modulus=7)


@pytest.mark.parametrize(
    ("action", "failure", "cause"),
    [
        (lambda a: a @ [1, 2, 3], ValueError, "3 rows"),
        (lambda a: [[1, 2, 3]] @ a, ValueError, "3 columns"),
        (lambda a: a.solve([1]), ValueError, "1 rows"),
        (lambda a: a + qsmat.Matrix([[1]]), ValueError, "1"),
        (lambda a: a @ qsmat.Matrix(a, modulus=7), ValueError, "7"),
        (lambda a: 0.5 * a, ValueError, "0.5 is not an integer"),
        (lambda a: a * a, TypeError, "the matrix product is @"),
        (lambda a: np.ones(2) * a, TypeError, "the matrix product is @"),
        (lambda a: a + 1, TypeError, r"a.shift\(c\)"),
        (lambda a: a + np.eye(2), TypeError, r"qsmat.Matrix\(x, a.field\)"),
        (lambda a: np.eye(2) - a, TypeError, r"qsmat.Matrix\(x, a.field\)"),
        (lambda a: scipy.sparse.eye_array(2) + a, TypeError, r"qsmat.Matrix\(x, a.field\)"),
        (lambda a: a + None, TypeError, "unsupported operand type"),
        (lambda a: a**0.5, TypeError, "takes an integer"),
        (lambda a: a / a, TypeError, "use inv"),
        (lambda a: a / 0, ZeroDivisionError, "zero in Q"),
        (lambda a: qsmat.Matrix(a, 7) / 14, ZeroDivisionError, r"zero in GF\(7\)"),
        (lambda a: qsmat.Matrix(a, 7) / Fraction(1, 7), ValueError, "denominator"),
        (lambda a: a.shift([1, 2]), TypeError, "add_diagonal"),
        (lambda a: a.pivots("left"), ValueError, "'left'"),
        (lambda a: a.nullspace(count=-1), ValueError, "count is negative"),
        (lambda a: a @ 1, TypeError, "unsupported"),
        (lambda a: qsmat.Matrix(a, format="lu"), ValueError, "'lu'"),
        (lambda a: a.write("a.csv", "csv"), ValueError, "'csv'"),
        (lambda a: a.save("a\0b"), ValueError, "null character"),
        (lambda a: qsmat.Matrix.from_bands([[1, 2]], -1, 1), ValueError, "lower is negative"),
        (lambda a: qsmat.Matrix.from_bands([[1, 2]], 1, 1), ValueError, "bands"),
        (lambda a: qsmat.set_num_threads(5000), ValueError, "5000"),
    ],
)
def test_misuse(action, failure, cause):
    with pytest.raises(failure, match=cause):
        action(qsmat.Matrix([[1, 2], [3, 4]]))


def test_repr():
    a = qsmat.Matrix.from_bands(np.ones((4, 1000)), 2, 1, modulus=131071)
    assert repr(a) == "<qsmat.Matrix 1000 x 1000 over GF(131071), orders (2, 1), format 'cb'>"
    assert 0 < a.nbytes < 100_000
    assert "over Q," in repr(qsmat.Matrix([[1]]))
    assert "a prime of 521 bits" in repr(qsmat.Matrix([[1]], modulus=2**521 - 1))


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("modulus", [None, 101, 2**127 - 1])
def test_pickling(modulus, format):
    a = qsmat.Matrix(band(9, 2, fraction), modulus, format=format)
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        b = pickle.loads(pickle.dumps(a, protocol))
        assert b == a
        assert repr(b) == repr(a)
    assert copy.deepcopy(a) == a


def test_handles_and_limbs_are_released():
    """One round keeps a few megabytes in the library."""
    bands = np.ones((3, 100_000), dtype=np.int64)
    big = qsmat.Matrix([[2 ** (2**24)]])

    def resident_megabytes(rounds):
        for _ in range(rounds):
            qsmat.Matrix.from_bands(bands, 1, 1, modulus=2**61 - 1)
            big.trace()
        with open("/proc/self/statm") as sizes:
            return int(sizes.read().split()[1]) * resource.getpagesize() / 2**20

    before = resident_megabytes(3)
    assert resident_megabytes(30) < before + 25


@pytest.mark.parametrize("n", [0, 1, 2, 30, 5000])
def test_the_picture_is_small_and_well_formed(n):
    a = qsmat.Matrix.from_bands(np.ones((2, n)), 1, 0, modulus=7)
    svg = a._repr_svg_()
    texts = list(ElementTree.fromstring(svg).itertext())
    assert f"{n} x {n} over GF(7)" in texts
    assert f"Rank at each cut, lower: order {int(n > 1)}" in texts
    assert "Rank at each cut, upper: order 0" in texts
    assert len(svg) < 30_000


def test_the_picture_marks_the_pivots():
    m = np.eye(5)
    m[4, 1] = m[0, 2] = 1
    assert re.findall(r"M(\d) (\d)h\.01", qsmat.Matrix(m)._repr_svg_()) == [("2", "0"), ("1", "4")]


def test_text_files(tmp_path):
    m = scipy.sparse.coo_array(shuffled(band(20, 2)))
    path = tmp_path / "größe.mtx"
    with path.open("wb") as file:
        scipy.io.mmwrite(file, m)
    zipped = tmp_path / "a.mtx.gz"
    zipped.write_bytes(gzip.compress(path.read_bytes()))
    a = qsmat.Matrix(m)
    assert qsmat.Matrix.from_file(path) == a
    assert qsmat.Matrix(str(zipped), modulus=7) == qsmat.Matrix(m, modulus=7)
    assert qsmat.det(path) == a.det()
    assert qsmat.solve(path, a @ np.arange(20)).tolist() == list(range(20))

    a.T.write(tmp_path / "b.mtx")
    assert np.array_equal(scipy.io.mmread(tmp_path / "b.mtx").toarray(), m.toarray().T)
    a.write(tmp_path / "a.sms", "sms")
    assert (tmp_path / "a.sms").read_text().startswith("20 20 ")


def test_a_rectangle_in_a_file(tmp_path):
    path = tmp_path / "a.sms"
    path.write_text("2 3 M\n1 1 1\n2 3 7\n0 0 0\n")
    assert qsmat.rank(path) == 2
    assert qsmat.text_form(path) == "SMS"
    assert qsmat.nullspace(path, modulus=7).shape == (3, 2)
    with pytest.raises(ValueError, match="square"):
        qsmat.Matrix(path)


def test_saved_files(tmp_path):
    a = qsmat.Matrix(band(9, 2), modulus=101, format="rrr")
    path = tmp_path / "a.qsm"
    a.save(path)
    assert qsmat.Matrix(path) == a
    assert qsmat.Matrix(path).format == "rrr"
    assert qsmat.det(path) == a.det()
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(ValueError, match="cut short"):
        qsmat.Matrix(path)


def test_files_that_cannot_be_used(tmp_path):
    with pytest.raises(FileNotFoundError):
        qsmat.det(tmp_path / "absent")
    with pytest.raises(IsADirectoryError):
        qsmat.Matrix(tmp_path)
    with pytest.raises(OSError, match="absent"):
        qsmat.Matrix([[1]]).save(tmp_path / "absent" / "a.qsm")


def test_everything_public_has_a_docstring():
    for name in qsmat.__all__:
        thing = getattr(qsmat, name)
        assert thing.__doc__, name
        for member in vars(thing) if inspect.isclass(thing) else ():
            assert member.startswith("_") or getattr(thing, member).__doc__, member


@pytest.mark.parametrize("thing", [qsmat, qsmat.Matrix, qsmat.progress])
def test_docstring_examples(thing):
    test = doctest.DocTestParser().get_doctest(thing.__doc__, {}, thing.__name__, None, 0)
    outcome = doctest.DocTestRunner().run(test)
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    variables = run_manual_page("python.md")
    assert variables["trees"] == grid_spanning_trees(10, 200)
