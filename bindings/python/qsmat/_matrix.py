"""The compressed square matrix."""

from __future__ import annotations

import operator
import sys
from types import FrameType
from typing import Any, Literal, SupportsIndex, TypeAlias

from . import _hosts, _picture
from ._calls import Function, attempt, call, count, create
from ._context import Context, read_matrix, read_operand, require_square
from ._entries import Sparse
from ._factorization import Factorization
from ._field import RATIONALS, Field, choose, field_of
from ._files import is_path, is_saved, loaded
from ._hosts.base import Host, Reading
from ._hosts.plain import PLAIN
from ._library import Handle, Path, c_path, c_size, ffi, lib
from ._views import transposed

Format: TypeAlias = Literal["cb", "rrr", "sss"]

_FORMATS: dict[Format, int] = {"cb": lib.QS_CB, "rrr": lib.QS_RRR, "sss": lib.QS_SSS}
_TEXT_FORMATS = {"mtx": lib.QS_MATRIX_MARKET, "sms": lib.QS_SMS}


class Matrix:
    """A square matrix over Q or a finite field, kept in O(n s) numbers, where s is its order.

    The order is the largest rank of a block that lies strictly below or above the diagonal. It is found from the
    entries, in their given numbering. A matrix is immutable, and many threads may use it at once.

    `data` is a nested list, a matrix of NumPy, SciPy, SymPy, python-flint, galois or Sage, the path of a file, or
    another Matrix. The field is that of the data if it has one, and otherwise Q, or GF(modulus) for a prime
    `modulus`. `format` is "cb" (Compact Bruhat), "rrr" or "sss", and changes only the speed and the storage.

    Results come in the types of the data's package. For lists, files, NumPy and SciPy they are int, Fraction and
    NumPy arrays. Bad values and shapes raise ValueError.

        >>> import qsmat
        >>> a = qsmat.Matrix([[2, -1], [-1, 2]])
        >>> a.inv()[0, 0], (a @ a - 3 * a).det()
        (Fraction(2, 3), 0)
    """

    __module__ = "qsmat"

    # These make NumPy and SymPy leave `x @ a` to this class, and not try to convert it.
    __array_ufunc__ = None
    is_Matrix = False

    _handle: Handle
    _context: Context

    # Construction

    def __init__(self, data: Any, modulus: SupportsIndex | None = None, *, format: Format | None = None) -> None:
        if is_path(data):
            source = Matrix.from_file(data, modulus, format=format)
        elif isinstance(data, Matrix):
            source = data._converted(modulus, format)
        else:
            reading = read_matrix(data)
            source = compress(reading, Context.of(reading, modulus), format)
        self._handle = source._handle
        self._context = source._context

    @staticmethod
    def from_bands(
        bands: Any,
        lower: SupportsIndex,
        upper: SupportsIndex,
        modulus: SupportsIndex | None = None,
        *,
        format: Format | None = None,
    ) -> Matrix:
        """The band with `lower` diagonals below the main one and `upper` above it.

        `bands` has a row for each diagonal, the highest first, as for LAPACK and scipy.linalg.solve_banded: the
        entry (i, j) is bands[upper + i - j][j]. The corners of `bands` that lie outside the matrix are ignored.
        """
        reading = read_matrix(bands)
        context = Context.of(reading, modulus)
        widths = (c_size("lower", lower), c_size("upper", upper))
        view = reading.entries.dense().view()
        return wrap(create(lib.qs_build_band, context.field_handle, _code(format), *widths, view.struct), context)

    @staticmethod
    def from_file(path: Path, modulus: SupportsIndex | None = None, *, format: Format | None = None) -> Matrix:
        """Reads a text file, such as MatrixMarket or SMS, a .npy or .npz file, or what `save` wrote.

        A saved matrix has its own field and format. The others are read over Q, or modulo `modulus`.
        """
        data = loaded(path)
        if data is not path:
            return Matrix(data, modulus, format=format)
        if is_saved(path):
            handle = create(lib.qs_load, c_path(path))
            return wrap(handle, Context(field_of(handle), PLAIN))._converted(modulus, format)
        context = Context(choose(None, modulus), PLAIN)
        return wrap(create(lib.qs_read, context.field_handle, _code(format), c_path(path)), context)

    def _converted(self, modulus: SupportsIndex | None, format: Format | None) -> Matrix:
        field = choose(None if self.field == RATIONALS else self.field, modulus)
        context = Context(field, self._context.host)
        handle = self._handle
        if field != self.field:
            handle = create(lib.qs_reduce, handle, context.field_handle)
        if format not in (None, self.format):
            handle = create(lib.qs_convert, handle, _code(format))
        return wrap(handle, context)

    # Structure

    @property
    def shape(self) -> tuple[int, int]:
        """(n, n)."""
        return (self._dim, self._dim)

    @property
    def _dim(self) -> int:
        return int(lib.qs_dim(self._handle))

    @property
    def orders(self) -> tuple[int, int]:
        """The largest rank of a block strictly below the diagonal, and that of one strictly above it."""
        orders = ffi.new("size_t[2]")
        call(lib.qs_orders, self._handle, orders, orders + 1)
        return (orders[0], orders[1])

    @property
    def field(self) -> Field:
        """The field of the entries."""
        return self._context.field

    @property
    def format(self) -> Format:
        """How the matrix is stored: "cb", "rrr" or "sss"."""
        code = ffi.new("qs_format *")
        call(lib.qs_get_format, self._handle, code)
        return next(name for name in _FORMATS if _FORMATS[name] == code[0])

    @property
    def nbytes(self) -> int:
        """The memory that the matrix keeps."""
        return count(lib.qs_storage, self._handle, ffi.new("size_t *"))

    def __repr__(self) -> str:
        n = self._dim
        return f"<qsmat.Matrix {n} x {n} over {self.field}, orders {self.orders}, format {self.format!r}>"

    def _repr_svg_(self) -> str:
        """The picture of the structure, which a notebook shows."""
        return _picture.draw(self._handle, f"{self._dim} x {self._dim} over {self.field}")

    # Entries

    def toarray(self) -> Any:
        """Every entry, as a dense matrix of the data's package."""
        return self._context.cheap_array(self.shape, lambda out: attempt(lib.qs_expand, self._handle, out))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """Every entry as a plain NumPy array, for numpy.array and numpy.asarray."""
        import numpy as np

        # SciPy leaves `sparse @ a` to this class only if NumPy sees no array in it. It would ignore the field.
        if _is_sparse_product(sys._getframe(1)):
            return np.array(None)
        if copy is False:
            raise ValueError("a Matrix is compressed, so an array of its entries is always a copy")
        array = wrap(self._handle, Context(self.field, PLAIN)).toarray()
        if dtype is None:
            return array
        converted = array.astype(dtype)
        if converted.dtype.kind in "iu" and not np.array_equal(converted, array):
            raise ValueError(f"an entry does not fit the type {converted.dtype}")
        return converted

    def diagonal(self) -> Any:
        """The diagonal, as a vector."""
        return self._context.cheap_array(
            (self._dim, 1), lambda out: attempt(lib.qs_diagonal, self._handle, out), is_vector=True
        )

    def trace(self) -> Any:
        """The sum of the diagonal."""
        return self._context.scalar(lib.qs_trace, self._handle)

    def __getitem__(self, key: tuple[SupportsIndex | slice, SupportsIndex | slice]) -> Any:
        """An entry, or with slices of step 1, a dense block. Only what is asked for is computed."""
        if not isinstance(key, tuple) or len(key) != 2:
            raise TypeError("a Matrix takes two indices, as in a[i, j]; toarray() gives all its entries")
        rows = self._span(key[0])
        cols = self._span(key[1])
        slice_count = sum(isinstance(index, slice) for index in key)
        if slice_count == 0:
            return self._context.scalar(lib.qs_entry, self._handle, rows.start, cols.start)
        return self._context.cheap_array(
            (len(rows), len(cols)),
            lambda out: attempt(lib.qs_expand_block, self._handle, rows.start, cols.start, out),
            is_vector=slice_count == 1,
        )

    def _span(self, index: SupportsIndex | slice) -> range:
        n = self._dim
        if isinstance(index, slice):
            span = range(n)[index]
            if span.step != 1:
                raise ValueError("a slice of a Matrix must have the step 1")
            return span
        position = operator.index(index)
        if not -n <= position < n:
            raise IndexError(f"the index {position} is outside a matrix of dimension {n}")
        return range(position % n, position % n + 1)

    # Arithmetic

    @property
    def T(self) -> Matrix:
        """The transpose."""
        return wrap(create(lib.qs_transpose, self._handle), self._context)

    def inv(self) -> Matrix:
        """The inverse, which has the same orders. Raises SingularMatrixError if there is none."""
        return wrap(create(lib.qs_inverse, self._handle), self._context.with_fractions())

    def __add__(self, other: Matrix) -> Matrix:
        return self._combine(lib.qs_add, other) if isinstance(other, Matrix) else NotImplemented

    def __sub__(self, other: Matrix) -> Matrix:
        return self._combine(lib.qs_sub, other) if isinstance(other, Matrix) else NotImplemented

    def _combine(self, function: Function, other: Matrix) -> Matrix:
        handle = create(function, self._handle, other._handle)
        return wrap(handle, self._context.joined(other._context.host, other.field))

    def __neg__(self) -> Matrix:
        return self * -1

    def __mul__(self, factor: Any) -> Matrix:
        """The matrix times a number. In GF(p^k), a Python integer is that multiple of 1."""
        view = self._context.factor(factor)
        if view is None:
            raise TypeError(f"* takes a number and no {type(factor).__name__}; the matrix product is @")
        return wrap(create(lib.qs_scale, self._handle, view.struct), self._context)

    __rmul__ = __mul__

    def __matmul__(self, other: Any) -> Any:
        """The product by another Matrix, which is compressed, or by any other matrix or vector, which is dense."""
        if isinstance(other, Matrix):
            return self._combine(lib.qs_mul, other)
        x = _hosts.read(other)
        if x is None:
            return NotImplemented
        view = self._context.operand(x, "x")
        return self._context.joined(x.host, x.field).cheap_array(
            (self._dim, x.entries.shape[1]),
            lambda y: attempt(lib.qs_apply, self._handle, lib.QS_NO_TRANS, view.struct, y),
            x.is_vector,
        )

    def __rmatmul__(self, other: Any) -> Any:
        """x A, as the transpose of A^T x^T."""
        x = _hosts.read(other)
        if x is None:
            return NotImplemented
        view = self._context.operand(x, "x")
        columns = view.struct if x.is_vector else transposed(view.struct)
        if columns.rows != self._dim:
            raise ValueError(f"x has {columns.rows} columns, the matrix has {self._dim} rows")
        return self._context.joined(x.host, x.field).cheap_array(
            (columns.cols, self._dim),
            lambda y: attempt(lib.qs_apply, self._handle, lib.QS_TRANS, columns, transposed(y)),
            x.is_vector,
        )

    def __eq__(self, other: object) -> bool:
        """Whether the fields and all the entries agree, whatever the formats."""
        if not isinstance(other, Matrix):
            return NotImplemented
        if self.field != other.field or self.shape != other.shape:
            return False
        equal = ffi.new("int *")
        call(lib.qs_equal, self._handle, other._handle, equal)
        return bool(equal[0])

    # Elimination

    def det(self) -> Any:
        """The determinant."""
        return self._context.scalar(lib.qs_det, self._handle)

    def rank(self) -> int:
        """The rank."""
        return count(lib.qs_rank, self._handle)

    def solve(self, b: Any) -> Any:
        """One solution of A x = b, for a vector or a matrix b. Raises InconsistentSystemError if there is none."""
        return self._context.solution(lib.qs_solve, self._handle, self._dim, read_operand(b, "b"))

    def nullspace(self) -> Any:
        """A matrix whose columns are a basis of the solutions of A x = 0."""
        return self.factorize().nullspace()

    def factorize(self) -> Factorization:
        """Keeps the elimination, for many solves."""
        return Factorization(create(lib.qs_factorize, self._handle), self._context, self.shape)

    def charpoly(self) -> Any:
        """The n + 1 coefficients of det(x I - A), the constant first. Sage and python-flint get a polynomial."""
        return self._context.polynomial(self._dim + 1, lib.qs_charpoly, self._handle)

    # Files and pickles

    def save(self, path: Path) -> None:
        """Saves the compressed matrix with its field, for `from_file` or any other user of the library."""
        call(lib.qs_save, self._handle, c_path(path))

    def write(self, path: Path, format: Literal["mtx", "sms"] = "mtx") -> None:
        """Writes the nonzero entries as text, in MatrixMarket's format or in LinBox's SMS."""
        if format not in _TEXT_FORMATS:
            raise ValueError(f"the format of a text file is 'mtx' or 'sms', and not {format!r}")
        call(lib.qs_write, self._handle, _TEXT_FORMATS[format], c_path(path))

    def __getstate__(self) -> tuple[bytes, Host]:
        size = count(lib.qs_save_memory, self._handle, 0, ffi.NULL)
        saved = ffi.new("char[]", size)
        count(lib.qs_save_memory, self._handle, size, saved)
        return (ffi.unpack(saved, size), self._context.host)

    def __setstate__(self, state: tuple[bytes, Host]) -> None:
        saved, host = state
        self._handle = create(lib.qs_load_memory, saved, len(saved))
        self._context = Context(field_of(self._handle), host)

    def __copy__(self) -> Matrix:
        return self

    def __deepcopy__(self, memo: object) -> Matrix:
        return self


def _is_sparse_product(caller: FrameType) -> bool:
    return caller.f_globals.get("__name__", "").startswith("scipy.sparse.") and "mul" in caller.f_code.co_name


def _code(format: Format | None) -> int:
    if format is not None and format not in _FORMATS:
        raise ValueError(f"the format is 'cb', 'rrr' or 'sss', and not {format!r}")
    return _FORMATS[format or "cb"]


def wrap(handle: Handle, context: Context) -> Matrix:
    matrix = Matrix.__new__(Matrix)
    matrix._handle = handle
    matrix._context = context
    return matrix


def compress(reading: Reading, context: Context, format: Format | None = None) -> Matrix:
    entries = reading.entries
    require_square(entries.shape)
    if isinstance(entries, Sparse):
        handle = entries.build(lib.qs_build_sparse, context.field_handle, _code(format), entries.shape[0])
    else:
        view = entries.view()
        handle = create(lib.qs_build, context.field_handle, _code(format), view.struct)
    return wrap(handle, context)
