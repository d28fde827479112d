"""A compressed matrix that answers in another numbering than its own."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from . import _hosts
from ._calls import Function, attempt
from ._compressed import Key, plain_array, spans
from ._context import Context, read_operand
from ._field import Field
from ._hosts.base import Reading
from ._library import c_op, ffi, lib
from ._matrix import Matrix
from ._views import View, transposed


class Renumbered:
    """A square matrix that is compressed in one numbering, and answers in the caller's. `qsmat.inv` gives one.

    Entry (order[i], order[j]) of it is entry (i, j) of `matrix`. It is immutable.
    """

    __module__ = "qsmat"

    # These make NumPy and SymPy leave `x @ a` to this class.
    __array_ufunc__ = None
    is_Matrix = False

    def __init__(self, matrix: Matrix, order: Sequence[int]) -> None:
        if sorted(order) != list(range(matrix.shape[0])):
            raise ValueError(f"the order must list each index below {matrix.shape[0]} once")
        self._matrix = matrix
        self._order = tuple(order)
        self._places = sorted(range(len(order)), key=self._order.__getitem__)

    @property
    def matrix(self) -> Matrix:
        """The compressed matrix, in its own numbering."""
        return self._matrix

    @property
    def order(self) -> tuple[int, ...]:
        """For each index of `matrix`, the caller's index."""
        return self._order

    @property
    def shape(self) -> tuple[int, int]:
        """(n, n)."""
        return self._matrix.shape

    @property
    def field(self) -> Field:
        """The field of the entries."""
        return self._matrix.field

    @property
    def T(self) -> Renumbered:
        """The transpose."""
        return Renumbered(self._matrix.T, self._order)

    def inv(self) -> Renumbered:
        """The inverse. Raises SingularMatrixError if there is none."""
        return Renumbered(self._matrix._inverse(), self._order)

    def det(self) -> Any:
        """The determinant."""
        return self._matrix.det()

    def trace(self) -> Any:
        """The sum of the diagonal."""
        return self._matrix.trace()

    def __repr__(self) -> str:
        n = len(self._order)
        return f"<qsmat.Renumbered {n} x {n} over {self.field}, orders {self._matrix.orders} in its own numbering>"

    # Entries

    def toarray(self) -> Any:
        """Every entry, as a dense matrix of the data's package."""
        return self._expanded(self._matrix._context)

    def _expanded(self, context: Context) -> Any:
        def fill(out: Any) -> int:
            status = attempt(lib.qs_expand, self._matrix._handle, out)
            _permute_rows(out, self._places)
            _permute_rows(transposed(out), self._places)
            return status

        return context.cheap_array(self.shape, fill)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """Every entry as a plain NumPy array, for numpy.array and numpy.asarray."""
        return plain_array(self._expanded, self.field, dtype, copy)

    def diagonal(self) -> Any:
        """The diagonal, as a vector."""
        fill = self._renumbering(lambda out: attempt(lib.qs_diagonal, self._matrix._handle, out))
        return self._matrix._context.cheap_array((len(self._order), 1), fill, is_vector=True)

    def __getitem__(self, key: Key) -> Any:
        """An entry, or with slices of step 1, a dense block, which is computed an entry at a time."""
        rows, cols, slice_count = spans(key, len(self._order))
        if slice_count == 0:
            return self._matrix[self._places[rows.start], self._places[cols.start]]

        def fill(out: Any) -> int:
            cell = ffi.new("qs_view_mut *", (out.data, 1, 1, 1, 1, out.type))[0]
            cell_bytes = 8 * _words_per_cell(out)
            for i in rows:
                for j in cols:
                    status = attempt(lib.qs_entry, self._matrix._handle, self._places[i], self._places[j], cell)
                    if status != lib.QS_OK:
                        return status
                    cell.data = ffi.cast("char *", cell.data) + cell_bytes
            return int(lib.QS_OK)

        return self._matrix._context.cheap_array((len(rows), len(cols)), fill, is_vector=slice_count == 1)

    # Products and solutions

    def __matmul__(self, other: Any) -> Any:
        """The product by a matrix or a vector, which is dense, or by a Renumbered of the same order, which is not."""
        if isinstance(other, Renumbered | Matrix):
            return Renumbered(self._matrix @ self._in_own_numbering(other), self._order)
        x = _hosts.read(other)
        if x is None:
            return NotImplemented
        return self._columns(lib.qs_apply, x, "x", transpose=False)

    def __rmatmul__(self, other: Any) -> Any:
        """x A, as the transpose of A^T x^T."""
        if isinstance(other, Matrix):
            return Renumbered(self._in_own_numbering(other) @ self._matrix, self._order)
        x = _hosts.read(other)
        if x is None:
            return NotImplemented
        if x.is_vector:
            return self._columns(lib.qs_apply, x, "x", transpose=True)
        context = self._matrix._context
        height, width = x.entries.shape
        if width != len(self._order):
            raise ValueError(f"x has {width} columns, the matrix has {len(self._order)} rows")
        values = context.entries(x, "x").numbers()
        view = View.of_numbers([values[i * width + j] for j in self._order for i in range(height)], (width, height))
        fill = self._renumbering(lambda y: attempt(lib.qs_apply, self._matrix._handle, lib.QS_TRANS, view.struct, y))
        return context.joined(x.host, x.field).cheap_array((height, width), lambda y: fill(transposed(y)))

    def solve(self, b: Any, *, transpose: bool = False) -> Any:
        """As `Matrix.solve`."""
        return self._columns(lib.qs_solve, read_operand(b, "b"), "b", transpose)

    def _columns(self, function: Function, x: Reading, name: str, transpose: bool) -> Any:
        """Calls qs_apply or qs_solve."""
        height, width = x.entries.shape
        if height != len(self._order):
            raise ValueError(f"{name} has {height} rows, the matrix has the dimension {len(self._order)}")
        values = self._matrix._context.entries(x, name).numbers()
        view = View.of_numbers([values[i * width + j] for i in self._order for j in range(width)], (height, width))
        fill = self._renumbering(lambda y: attempt(function, self._matrix._handle, c_op(transpose), view.struct, y))
        context = self._matrix._context.joined(x.host, x.field).with_fractions()
        return context.array((height, width), fill, x.is_vector)

    def _renumbering(self, fill: Callable[[Any], int]) -> Callable[[Any], int]:
        """`fill`, after which the rows are in the caller's numbering."""

        def renumbering(out: Any) -> int:
            status = fill(out)
            _permute_rows(out, self._places)
            return status

        return renumbering

    def _in_own_numbering(self, other: Renumbered | Matrix) -> Matrix:
        if isinstance(other, Matrix):
            other = Renumbered(other, range(other.shape[0]))
        if other._order != self._order:
            raise ValueError("the two are compressed in different numberings; multiply by the data, or by toarray()")
        return other._matrix


def _words_per_cell(out: Any) -> int:
    return int(ffi.sizeof("qs_limbs")) // 8 if out.type == lib.QS_LIMBS else 1


def _permute_rows(out: Any, sources: Sequence[int]) -> None:
    """Row i of an Output's view, or of its transpose, becomes what row sources[i] was."""
    words = _words_per_cell(out)
    rows, cols, row_step, col_step = out.rows, out.cols, out.row_stride * words, out.col_stride * words
    if rows == 0 or cols == 0:
        return
    target = memoryview(ffi.buffer(out.data, 8 * words * rows * cols))
    old = memoryview(target.tobytes()).cast("Q")
    new = memoryview(bytearray(len(target))).cast("Q")
    span = (cols - 1) * col_step + 1
    for i, source in enumerate(sources):
        for word in range(words):
            to, start = i * row_step + word, source * row_step + word
            new[to : to + span : col_step] = old[start : start + span : col_step]
    # In one step, so that after Ctrl-C no limbs are in two cells, and freed twice.
    target[:] = new.cast("B")
