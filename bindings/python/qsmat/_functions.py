"""One call on the caller's own matrix, of any numbering."""

from __future__ import annotations

from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, SupportsIndex

from . import _small
from ._calls import call, create
from ._calls import count as count_of
from ._context import Context, read_matrix, read_operand, require_square
from ._entries import Dense, Numbers, Sparse
from ._factorization import Factorization
from ._field import RATIONALS, Modulus, NotAFieldError
from ._files import is_path, is_saved, loaded
from ._hosts.base import Reading
from ._hosts.plain import PLAIN, shaped
from ._integers import Lifted
from ._library import Handle, c_path, ffi, lib
from ._matrix import Matrix, compress, wrap
from ._ordering import ordering_of
from ._sparse_results import converted, leading_columns
from ._views import Shape

# A square matrix with more than this share of nonzero entries has no thin numbering to be found.
DENSE_SHARE = 1 / 4

# Up to this share, it is quicker to pick out the nonzero entries of a list than to convert them all.
SPARSE_LIST_SHARE = 1 / 64


@dataclass(frozen=True)
class SparseMatrix:
    """A qs_sparse. It answers as a Matrix does, after a renumbering that the answers do not show."""

    handle: Handle
    context: Context

    @property
    def shape(self) -> Shape:
        sizes = ffi.new("size_t[3]")
        call(lib.qs_sparse_shape, self.handle, sizes, sizes + 1, sizes + 2)
        return (sizes[0], sizes[1])

    def factorize(self) -> Factorization:
        return Factorization(create(lib.qs_sparse_factorize, self.handle), self.context, self.shape)

    def det(self, *, executor: Executor | None = None) -> Any:
        if executor is not None and self.context.field == RATIONALS:
            return self.compressed(self.ordering()).det(executor=executor)
        require_square(self.shape)
        return self.context.scalar(lib.qs_sparse_det, self.handle)

    def rank(self) -> int:
        return count_of(lib.qs_sparse_rank, self.handle)

    def charpoly(self, *, executor: Executor | None = None) -> Any:
        if executor is not None and self.context.field == RATIONALS:
            return self.compressed(self.ordering()).charpoly(executor=executor)
        require_square(self.shape)
        return self.context.polynomial(self.shape[0] + 1, lib.qs_sparse_charpoly, self.handle)

    def minpoly(self) -> Any:
        return self.compressed(self.ordering()).minpoly()

    def ordering(self) -> list[int]:
        require_square(self.shape)
        return list(ordering_of(self.handle, self.shape[0]))

    def compressed(self, order: list[int]) -> Matrix:
        return wrap(create(lib.qs_sparse_compress, self.handle, lib.QS_CB, order), self.context)


@dataclass(frozen=True)
class DenseMatrix:
    """Every entry of a matrix, whose structure the library finds by itself."""

    entries: Dense
    context: Context

    def factorize(self) -> Factorization:
        view = self.entries.view()
        handle = create(lib.qs_dense_factorize, self.context.field_handle, view.struct)
        return Factorization(handle, self.context, self.entries.shape)

    def det(self) -> Any:
        require_square(self.entries.shape)
        return self.factorize().det()

    def rank(self) -> int:
        return self.factorize().rank()


def prepare(data: Any, modulus: Modulus) -> Matrix | SparseMatrix:
    """The matrix in a form that can be compressed."""
    taken = take(data, modulus)
    if not isinstance(taken, DenseMatrix):
        return taken
    rows, cols = taken.entries.shape
    if rows == cols and taken.entries.count_nonzeros() > DENSE_SHARE * rows * cols:
        return compress(Reading(taken.entries, taken.context.host), taken.context)
    return _sparse_matrix(taken.entries.sparse(), taken.context)


def _sparse_matrix(entries: Sparse, context: Context) -> SparseMatrix:
    return SparseMatrix(entries.build(lib.qs_sparse_build, context.field_handle, *entries.shape), context)


def take(data: Any, modulus: Modulus, b: Reading | None = None) -> Matrix | SparseMatrix | DenseMatrix:
    """Hands the matrix to the library. If nothing else names a field, that of the right-hand side b counts."""
    data = loaded(data)
    if isinstance(data, Matrix) or (is_path(data) and is_saved(data)):
        return Matrix(data, modulus)
    reading = None if is_path(data) else read_matrix(data)
    context = Context.choose(None, PLAIN, modulus) if reading is None else Context.of(reading, modulus)

    if b is not None and b.field is not None and context.field.characteristic == 0:
        context = Context(b.field, b.host)
        if reading is not None:
            reading = context.adopted(reading)

    if reading is None:
        return SparseMatrix(create(lib.qs_sparse_read, context.field_handle, c_path(data)), context)
    entries = reading.entries
    rows, cols = entries.shape
    is_sparse_list = isinstance(entries, Numbers) and entries.count_nonzeros() <= SPARSE_LIST_SHARE * rows * cols
    if isinstance(entries, Dense) and not is_sparse_list:
        return DenseMatrix(entries, context)
    return _sparse_matrix(entries.sparse(), context)


def prepare_entries(data: Any, modulus: Modulus) -> SparseMatrix:
    """`prepare` for a call that needs a qs_sparse, however full the matrix is."""
    data = loaded(data)
    if is_path(data) and not is_saved(data):
        context = Context.choose(None, PLAIN, modulus)
        return SparseMatrix(create(lib.qs_sparse_read, context.field_handle, c_path(data)), context)
    if isinstance(data, Matrix) or is_path(data):
        compressed = Matrix(data, modulus)
        data, modulus = compressed.toarray(), compressed.field
    reading = read_matrix(data)
    context = Context.of(reading, modulus)
    entries = reading.entries.sparse()
    return SparseMatrix(entries.build(lib.qs_sparse_build, context.field_handle, *entries.shape), context)


def det(matrix: Any, modulus: Modulus = None, *, shape: Shape | None = None, executor: Executor | None = None) -> Any:
    """The determinant of a square matrix.

    `matrix`, `modulus` and `shape` are as for `Matrix`. The library finds out whether the matrix is sparse, has a small
    order, or is best eliminated densely. The field is its own if it has one, and otherwise Q, or GF(modulus) for a
    prime `modulus`. `det`, `charpoly` and `solve` also take a composite one. The first two then work over Z.

    Over Z and Q, an `executor` shares the primes out among processes or machines, and the result stays proven. It is
    any concurrent.futures.Executor whose workers can import qsmat. Over a finite field there is nothing to share.
    """
    if shape is None and executor is None and (quick := _small.det(matrix, modulus)) is not None:
        return quick
    data = shaped(matrix, shape)
    with suppress(NotAFieldError):
        return take(data, modulus).det() if executor is None else prepare(data, modulus).det(executor=executor)
    lifted = Lifted.of(data, modulus)
    return lifted.scalar(prepare(lifted.source, None).det(executor=executor))


def rank(matrix: Any, modulus: Modulus = None, *, shape: Shape | None = None) -> int:
    """The rank of a matrix of any shape. The arguments are those of `det`."""
    if shape is None and (quick := _small.rank(matrix, modulus)) is not None:
        return quick
    return take(shaped(matrix, shape), modulus).rank()


def solve(
    matrix: Any,
    b: Any,
    modulus: Modulus = None,
    *,
    integer: bool = False,
    transpose: bool = False,
    shape: Shape | None = None,
) -> Any:
    """One solution of A x = b, or with `transpose` of A^T x = b, for a matrix of any shape and a vector or a matrix b.

    With `integer`, the solution is in integers. Raises InconsistentSystemError if there is none. The other
    arguments are those of `det`.
    """
    right_side = read_operand(b, "b")
    data = shaped(matrix, shape)
    if not integer:
        with suppress(NotAFieldError):
            return take(data, modulus, right_side).factorize()._solve(right_side, transpose)
    return Lifted.of(data, modulus, right_side).solve(right_side, transpose)


def nullspace(
    matrix: Any,
    modulus: Modulus = None,
    *,
    transpose: bool = False,
    count: SupportsIndex | None = None,
    sparse: bool = False,
    shape: Shape | None = None,
) -> Any:
    """A matrix whose columns are a basis of the solutions of A x = 0, for A of any shape.

    With `transpose` they solve A^T x = 0, and so span the left kernel. With `count`, at most that many columns are
    computed. With `sparse`, the result is as `Factorization.nullspace` describes it. The other arguments
    are those of `det`.
    """
    return factorize(matrix, modulus, shape=shape).nullspace(transpose=transpose, count=count, sparse=sparse)


def echelon(
    matrix: Any, modulus: Modulus = None, *, sparse: bool = False, shape: Shape | None = None
) -> tuple[Any, tuple[int, ...]]:
    """The reduced row echelon form without its zero rows, and the columns of its pivots.

    With `sparse`, the form has the sparse type of the matrix's package, or SciPy's. The other arguments are those
    of `det`.
    """
    a = prepare_entries(shaped(matrix, shape), modulus)
    form, listing = converted(create(lib.qs_sparse_echelon, a.handle), a.context, sparse=sparse)
    return form, leading_columns(listing)


def charpoly(
    matrix: Any, modulus: Modulus = None, *, shape: Shape | None = None, executor: Executor | None = None
) -> Any:
    """The n + 1 coefficients of det(x I - A), the constant first. Sage and python-flint get a polynomial.

    The arguments are those of `det`.
    """
    data = shaped(matrix, shape)
    with suppress(NotAFieldError):
        return prepare(data, modulus).charpoly(executor=executor)
    lifted = Lifted.of(data, modulus)
    return lifted.polynomial(prepare(lifted.source, None).charpoly(executor=executor))


def minpoly(matrix: Any, modulus: Modulus = None, *, shape: Shape | None = None) -> Any:
    """The coefficients of the minimal polynomial, up to its degree. The rest is as for `charpoly`."""
    return prepare(shaped(matrix, shape), modulus).minpoly()


def smith(matrix: Any, *, shape: Shape | None = None) -> Any:
    """The min(m, n) invariant factors of an integer matrix, as a vector. Each divides the next, and zeros come last."""
    return Lifted.of(shaped(matrix, shape), None).smith()


def factorize(matrix: Any, modulus: Modulus = None, *, shape: Shape | None = None) -> Factorization:
    """Eliminates a matrix of any shape once, for many questions. The arguments are those of `det`."""
    return take(shaped(matrix, shape), modulus).factorize()
