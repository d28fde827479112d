"""An elimination that is kept for many questions."""

from __future__ import annotations

from typing import Any, SupportsIndex

from ._calls import attempt, call, count, create
from ._context import Context, read_operand
from ._field import Field
from ._hosts.base import Reading
from ._library import Handle, c_op, c_size, ffi, lib
from ._sparse_results import converted
from ._views import Shape


class Factorization:
    """The elimination of a matrix of any shape, from `qsmat.factorize` or `Matrix.factorize`.

    It is immutable, and many threads may use it at once.
    """

    __module__ = "qsmat"

    def __init__(self, handle: Handle, context: Context, shape: Shape) -> None:
        self._handle = handle
        self._context = context
        self._shape = shape

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns of the matrix."""
        return self._shape

    @property
    def field(self) -> Field:
        """The field of the matrix."""
        return self._context.field

    def det(self) -> Any:
        """The determinant. Raises ValueError unless the matrix is square."""
        return self._context.scalar(lib.qs_factorization_det, self._handle)

    def rank(self) -> int:
        """The rank."""
        return count(lib.qs_factorization_rank, self._handle)

    def solve(self, b: Any, *, transpose: bool = False) -> Any:
        """One solution of A x = b, or with `transpose` of A^T x = b, for a vector or a matrix b.

        Raises InconsistentSystemError if there is none.
        """
        return self._solve(read_operand(b, "b"), transpose)

    def _solve(self, b: Reading, transpose: bool = False) -> Any:
        return self._context.solution(lib.qs_factorization_solve, self._handle, self._unknowns(transpose), b, transpose)

    def _unknowns(self, transpose: bool) -> int:
        return self._shape[0 if transpose else 1]

    def pivots(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The rows and the columns of an invertible submatrix as large as the rank. The rows increase."""
        rank = self.rank()
        rows, cols = ffi.new("size_t[]", rank), ffi.new("size_t[]", rank)
        call(lib.qs_factorization_pivots, self._handle, rank, rows, cols)
        return tuple(rows), tuple(cols)

    def nullspace(self, *, transpose: bool = False, count: SupportsIndex | None = None, sparse: bool = False) -> Any:
        """A matrix whose columns are a basis of the solutions of A x = 0, or with `transpose` of A^T x = 0.

        With `count`, at most that many columns are computed. With `sparse`, no dense basis is formed, and the result
        has the sparse type of the matrix's package. For lists and arrays that is SciPy's, in which each column over Q
        is scaled to integers.
        """
        if sparse:
            if count is not None:
                raise ValueError("a sparse null space is always whole: pass count or sparse=True, and not both")
            basis = create(lib.qs_factorization_sparse_nullspace, self._handle, c_op(transpose))
            return converted(basis, self._context, sparse=True, scales_columns=True)[0]

        def fill(basis: Any) -> int:
            nullity = ffi.new("size_t *")
            return attempt(lib.qs_factorization_nullspace, self._handle, c_op(transpose), basis, nullity)

        unknowns = self._unknowns(transpose)
        width = unknowns - self.rank()
        if count is not None:
            width = min(width, c_size("count", count))
        return self._context.with_fractions().array((unknowns, width), fill)

    def __repr__(self) -> str:
        rows, cols = self._shape
        return f"<qsmat.Factorization {rows} x {cols} over {self.field}, rank {self.rank()}>"

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a Factorization cannot be pickled or copied; pickle its matrix")
