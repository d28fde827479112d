"""NumPy arrays and SciPy's sparse formats. Neither has exact elimination, so python-flint's stands in."""

import zipfile
from fractions import Fraction

import flint
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from samples import PRIMES, band, dense, huge, rectangles, shuffled

import qsmat

INTEGERS = [np.dtype(code) for code in np.typecodes["AllInteger"]]
FLOATS = [np.dtype(code) for code in np.typecodes["Float"]]
SPARSE_FORMATS = ["bsr", "coo", "csc", "csr", "dia", "dok", "lil"]


def as_lists(array):
    return [[int(x) for x in row] for row in array]


def assert_is_read(array):
    """Covers the dense way in, the sparse one, and operands."""
    rows = as_lists(np.asarray(array))
    n = len(rows)
    assert qsmat.Matrix(array).toarray().tolist() == rows
    assert qsmat.det(array) == flint.fmpz_mat(rows).det()
    assert qsmat.rank(array[: n - 1]) == flint.fmpz_mat(rows[: n - 1]).rank()
    identity = qsmat.Matrix(np.eye(n))
    assert (identity @ array).tolist() == rows
    assert (array @ identity).tolist() == rows


@pytest.mark.parametrize("dtype", [*INTEGERS, *FLOATS, np.dtype(bool), np.dtype(object)], ids=repr)
def test_every_type(dtype):
    for rows in (dense(6, 6), shuffled(band(20, 1))):
        array = np.abs(np.array(rows)).astype(dtype)
        assert_is_read(array)
        assert_is_read(array.astype(dtype.newbyteorder()))


@pytest.mark.parametrize("dtype", INTEGERS, ids=repr)
def test_extreme_integers(dtype):
    limits = np.iinfo(dtype)
    assert_is_read(np.array([[limits.min, limits.max], [limits.max, 1]], dtype=dtype))


@pytest.mark.parametrize("dtype", FLOATS, ids=repr)
def test_floats_count_at_their_exact_value(dtype):
    limits = np.finfo(dtype)
    assert qsmat.det(np.array([[-limits.max]])) == -limits.max.as_integer_ratio()[0]
    widest = dtype.type(2) ** (limits.nmant + 1) - 1
    assert qsmat.det(np.array([[widest]])) == 2 ** (limits.nmant + 1) - 1


@pytest.mark.parametrize("dtype", [*FLOATS, np.dtype(object)], ids=repr)
@pytest.mark.parametrize("value", [0.5, np.nan, np.inf])
@pytest.mark.parametrize("fill", [np.ones, np.zeros])
def test_a_float_that_is_no_integer_is_named(dtype, value, fill):
    array = fill((4, 4), dtype=dtype)
    array[2, 1] = value
    with pytest.raises(ValueError, match=rf"(?i)(\[2\]\[1\]|\(2, 1\)): {value} is not an integer"):
        qsmat.det(array, modulus=7)


def test_every_layout():
    base = np.array(dense(12, 12))
    records = np.zeros((12, 12), dtype=[("tag", "i1"), ("value", "i8")])
    records["value"] = base
    unaligned = np.frombuffer(b"\0" + base.tobytes(), dtype=base.dtype, offset=1).reshape(12, 12)
    broadcast = np.broadcast_to(base[0], (12, 12))
    for array in (
        base.T,
        base[::-1],
        base[::2, ::-2],
        base[1:5, 7:11],
        records["value"],
        unaligned,
        broadcast,
    ):
        assert_is_read(array)
    assert qsmat.det(base.view(np.matrix)) == qsmat.det(base)


@pytest.mark.parametrize("p", PRIMES)
def test_results_are_residues(p):
    m = np.array(dense(7, 7, huge), dtype=object)
    x = np.array(dense(7, 3, huge), dtype=object)
    a = qsmat.Matrix(m, modulus=p)
    assert (a @ x).dtype == (np.int64 if p < 2**63 else np.uint64 if p < 2**64 else object)
    assert (a @ x).tolist() == (m @ x % p).tolist()
    assert (a @ x[:, 0]).tolist() == (m @ x[:, 0] % p).tolist()
    assert (x.T @ a).tolist() == (x.T @ m % p).tolist()
    assert (x[:, 0] @ a).tolist() == (x[:, 0] @ m % p).tolist()
    assert (np.int8(-3) * a).toarray().tolist() == (-3 * m % p).tolist()
    assert type(a.det()) is int
    assert (a @ x).flags.writeable


def test_results_over_q_are_python_numbers():
    a = qsmat.Matrix(np.array([[2**62, 0], [0, 1]]))
    assert [type(x) for x in a @ np.array([1, 1])] == [int, int]
    assert (a @ np.array([4, 1])).tolist() == [2**64, 1]
    assert [type(x) for x in a.solve(np.array([1, 1]))] == [Fraction, int]


def test_empty_shapes():
    assert qsmat.det(np.zeros((0, 0))) == 1
    assert qsmat.rank(np.zeros((0, 3))) == 0
    assert qsmat.nullspace(np.zeros((0, 3))).shape == (3, 3)
    assert qsmat.nullspace(np.zeros((3, 0))).shape == (0, 0)
    assert qsmat.nullspace(np.eye(3), modulus=5).shape == (3, 0)
    assert (qsmat.Matrix(np.eye(3)) @ np.zeros((3, 0))).shape == (3, 0)


@pytest.mark.parametrize(
    ("array", "cause"),
    [
        (np.zeros((2, 2, 2)), "3 dimensions"),
        (np.zeros(3), "a vector of length 3"),
        (np.eye(2, dtype=complex), "complex128"),
        (np.array([["1"]]), "not integers"),
        (np.ma.masked_equal(np.eye(2), 0), "masked"),
        (np.zeros((2, 3)), "2 x 3"),
        (np.broadcast_to(np.int8(1), (2**27 + 1, 2**27 + 1)), "dimension 134217729 is above the limit"),
        (np.broadcast_to(np.array(1, dtype=object), (1, 2**40)), "above the limit"),
        (scipy.sparse.coo_array((2**40, 2**40)), "above the limit"),
    ],
)
def test_refusals(array, cause):
    for function in (qsmat.Matrix, qsmat.det, qsmat.charpoly):
        with pytest.raises(ValueError, match=cause):
            function(array)


def test_bands_are_laid_out_as_for_scipy():
    bands = np.array(dense(4, 9))
    bands[1] += 40
    b = np.arange(9)
    a = qsmat.Matrix.from_bands(bands, 2, 1)
    assert a.orders == (2, 1)
    assert np.allclose(a.solve(b).astype(float), scipy.linalg.solve_banded((2, 1), bands, b))
    assert a == qsmat.Matrix(scipy.sparse.dia_array((bands, [1, 0, -1, -2]), shape=(9, 9)))


@pytest.mark.parametrize("family", ["array", "matrix"])
@pytest.mark.parametrize("name", SPARSE_FORMATS)
def test_every_sparse_format(name, family):
    make = getattr(scipy.sparse, f"{name}_{family}")
    rows = shuffled(band(20, 2))
    m = make(np.array(rows))
    a = qsmat.Matrix(m)
    assert a.toarray().tolist() == rows
    assert (a @ m).tolist() == (m @ m).toarray().tolist()
    assert (m @ a).tolist() == (m @ m).toarray().tolist()
    assert qsmat.det(m) == flint.fmpz_mat(rows).det()
    for rows in rectangles():
        m = make(np.array(rows))
        assert qsmat.rank(m, modulus=3) == flint.nmod_mat(rows, 3).rank()
        b = m @ np.arange(m.shape[1])
        assert np.array_equal(m @ qsmat.solve(m, b, modulus=101) % 101, b % 101)


@pytest.mark.parametrize("dtype", [bool, np.int8, np.uint64, np.float32, np.longdouble])
def test_sparse_types(dtype):
    array = np.abs(np.array(band(9, 1))).astype(dtype)
    assert qsmat.det(scipy.sparse.csr_array(array)) == flint.fmpz_mat(as_lists(array)).det()


@pytest.mark.parametrize(("values", "total"), [([2**62] * 2, 2**63), ([0.5, 0.5], 1), ([True, True], 1)])
def test_repeated_sparse_entries(values, total):
    m = scipy.sparse.coo_array((values, ([0, 0], [0, 0])))
    assert qsmat.det(m) == total
    assert m.nnz == 2
    m.has_canonical_format = True
    assert qsmat.det(m) == total
    vector = scipy.sparse.coo_array((values, ([0, 0],)))
    assert (qsmat.Matrix([[1]]) @ vector).tolist() == [total]


def test_repeats_among_other_entries():
    rng = np.random.default_rng(2)
    m = scipy.sparse.coo_array((rng.integers(-100, 100, 90, dtype=np.int8), rng.integers(0, 6, (2, 90))))
    expected = np.zeros((6, 6), dtype=int)
    np.add.at(expected, m.coords, m.data)
    assert qsmat.Matrix(m).toarray().tolist() == expected.tolist()


def test_numpy_converts_a_matrix():
    a = qsmat.Matrix(flint.nmod_mat([[1, 2], [3, -1]], 257))
    assert np.array(a).tolist() == np.asarray(a, dtype=float).tolist() == [[1, 2], [3, 256]]
    assert np.array(a).dtype == np.int64
    half = qsmat.Matrix([[2]]).inv()
    assert np.array(half).tolist() == [[Fraction(1, 2)]]
    for matrix in (a, half):
        with pytest.raises(ValueError, match="does not fit the type uint8"):
            np.array(matrix, dtype=np.uint8)
    with pytest.raises(ValueError, match="always a copy"):
        np.array(a, copy=False)


@pytest.mark.parametrize("make", [np.array, scipy.sparse.csr_array, scipy.sparse.coo_matrix])
def test_a_product_from_the_left_stays_in_the_field(make):
    assert (make([[5, 6]]) @ qsmat.Matrix([[1, 2], [3, 4]], modulus=7)).tolist() == [[2, 6]]


SAVERS = {
    "npy": np.save,
    "npz": np.savez_compressed,
    "csr": lambda file, array: scipy.sparse.save_npz(file, scipy.sparse.csr_matrix(array)),
    "coo": lambda file, array: scipy.sparse.save_npz(file, scipy.sparse.coo_array(array)),
}


@pytest.mark.parametrize("form", SAVERS)
def test_saved_arrays(form, tmp_path):
    rows = dense(4, 4)
    path = tmp_path / "matrix"
    with path.open("wb") as file:
        SAVERS[form](file, np.array(rows))
    assert qsmat.det(path) == flint.fmpz_mat(rows).det()
    assert qsmat.Matrix(str(path), 7) == qsmat.Matrix.from_file(path, 7) == qsmat.Matrix(rows, 7)
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(ValueError, match="cannot read"):
        qsmat.det(path)


def test_saved_arrays_that_are_refused(tmp_path):
    np.save(tmp_path / "objects.npy", np.array([[Fraction(1, 2)]]))
    np.savez(tmp_path / "objects.npz", format="coo", shape=(1, 1), data=np.array([Fraction(1)]), row=[0], col=[0])
    np.savez(tmp_path / "two.npz", hx=np.eye(2), hz=np.eye(2))
    np.savez(tmp_path / "wild.npz", format="csr", shape=(2, 2), data=[1], indices=[0], indptr=[0, 10**9, 0])
    with zipfile.ZipFile(tmp_path / "text.zip", "w") as archive:
        archive.writestr("a.txt", "1")
    causes = {
        "objects.npy": "allow_pickle",
        "objects.npz": "allow_pickle",
        "two.npz": "2 arrays.*hx",
        "wild.npz": "non-decreasing",
        "text.zip": "unpack it",
    }
    for name, cause in causes.items():
        with pytest.raises(ValueError, match=cause):
            qsmat.rank(tmp_path / name)


def test_a_bad_sparse_entry_is_named():
    with pytest.raises(ValueError, match=r"a\[3\]\[1\]: 2.5 is not an integer"):
        qsmat.rank(scipy.sparse.coo_array(([1, 2.5], ([0, 3], [0, 1]))))


def test_a_sparse_matrix_is_renumbered_and_never_made_dense():
    """In its given numbering the order is about n / 4, and no machine has room for the generator."""
    n = 200_000
    path = scipy.sparse.diags_array([-1, 2, -1], offsets=[-1, 0, 1], shape=(n, n), dtype=int).tocsr()
    order = np.random.default_rng(1).permutation(n)
    assert qsmat.det(path[order][:, order], modulus=2**31 - 1) == n + 1
