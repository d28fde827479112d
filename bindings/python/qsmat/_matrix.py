"""The compressed square matrix."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from typing import Any, Literal, SupportsIndex, TypeAlias

from . import _cluster, _generators, _hosts, _operators, _ordering, _sources
from ._calls import Function, attempt, call, count, create
from ._compressed import Compressed
from ._context import Context, read_matrix, read_operand, require_square
from ._entries import Sparse
from ._errors import OrderError
from ._factorization import Factorization
from ._field import RATIONALS, Field, Modulus, field_of, named_by, output_type
from ._files import is_path, is_saved, loaded
from ._hosts.base import Host, Reading
from ._hosts.plain import PLAIN, shaped
from ._library import Handle, Path, c_indices, c_path, c_seed, c_size, ffi, lib
from ._views import Output, Shape, View, transposed

Format: TypeAlias = Literal["cb", "rrr", "sss", "hss"]

_FORMATS: dict[Format, int] = {"cb": lib.QS_CB, "rrr": lib.QS_RRR, "sss": lib.QS_SSS, "hss": lib.QS_HSS}
_TEXT_FORMATS = {"mtx": lib.QS_MATRIX_MARKET, "sms": lib.QS_SMS}


class Matrix(Compressed):
    """A square matrix over Q or a finite field, kept in O(n s) numbers, where s is its order.

    The order is the largest rank of a block that lies strictly below or above the diagonal. It is found from the
    entries, in their given numbering. A matrix is immutable, and many threads may use it at once.

    `data` is a nested list, a dict {(i, j): entry}, a matrix of NumPy, SciPy, SymPy, python-flint, galois or Sage, the
    path of a file, or another Matrix. A dict needs `shape` if its last rows or columns are empty. The field is that of
    the data if it has one, and otherwise Q, or the one that `modulus` names: a prime, the `field` of a Matrix, or a
    finite field of another package. `format` is "cb" (Compact Bruhat), "rrr", "sss" or "hss", and
    changes only the speed and the storage. An order above `max_order` raises OrderError, and in dense data it does so
    as soon as it is seen.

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

    # Construction

    def __init__(
        self,
        data: Any,
        modulus: Modulus = None,
        *,
        format: Format | None = None,
        shape: Shape | None = None,
        max_order: SupportsIndex | None = None,
    ) -> None:
        bound = None if max_order is None else c_size("max_order", max_order)
        data = shaped(data, shape)
        if is_path(data):
            source = Matrix.from_file(data, modulus, format=format)
        elif isinstance(data, Matrix):
            source = data._converted(modulus, format)
        else:
            reading = read_matrix(data)
            source = compress(reading, Context.of(reading, modulus), format, bound)
        if bound is not None and max(source.orders) > bound:
            raise OrderError(f"an order of a is above the bound of {bound}")
        self._handle = source._handle
        self._context = source._context

    @staticmethod
    def from_bands(
        bands: Any,
        lower: SupportsIndex,
        upper: SupportsIndex,
        modulus: Modulus = None,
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
    def from_file(path: Path, modulus: Modulus = None, *, format: Format | None = None) -> Matrix:
        """Reads a text file, such as MatrixMarket or SMS, a .npy or .npz file, or what `save` wrote.

        A saved matrix has its own field and format. The others are read over Q, or modulo `modulus`.
        """
        data = loaded(path)
        if data is not path:
            return Matrix(data, modulus, format=format)
        if is_saved(path):
            handle = create(lib.qs_load, c_path(path))
            return wrap(handle, Context(field_of(handle), PLAIN))._converted(modulus, format)
        context = Context.choose(None, PLAIN, modulus)
        return wrap(create(lib.qs_read, context.field_handle, _code(format), c_path(path)), context)

    @staticmethod
    def from_function(
        n: SupportsIndex, entry: Callable[[int, int], Any], modulus: Modulus = None, *, format: Format | None = None
    ) -> Matrix:
        """The n x n matrix of the numbers entry(i, j), which is never stored. An entry may be asked for again."""
        return wrap(*_sources.from_function(c_size("n", n), entry, modulus, _code(format)))

    @staticmethod
    def from_operator(
        op: Any,
        modulus: Modulus = None,
        *,
        format: Format | None = None,
        max_order: SupportsIndex | None = None,
        seed: SupportsIndex = 0,
    ) -> Matrix:
        """The matrix of anything with `shape`, `@` and `.T`, such as SciPy's LinearOperator, from O(s) products.

        `op @ x` and `op.T @ x` get an array of small integers with n rows, and must be exact. The result is not
        proven: it is wrong with a probability below 2^-64 over the seed. Raises ValueError if the products fit no
        one matrix, or if an order is above `max_order`. A matrix whose entries are at hand is read, not probed.
        """
        if not isinstance(op, Matrix) and _hosts.read(op) is None:
            context = Context.choose(None, PLAIN, modulus)
            return wrap(_operators.build(op, context, _code(format), max_order, c_seed(seed)), context)
        matrix = Matrix(op, modulus, format=format)
        if max_order is not None and max(matrix.orders) > c_size("max_order", max_order):
            raise OrderError(f"the orders are {matrix.orders}, which is above the bound of {max_order}")
        return matrix

    @staticmethod
    def from_bruhat(
        diagonal: Any, generator: Iterable[Any], modulus: Modulus = None, *, format: Format | None = None
    ) -> Matrix:
        """The matrix with this diagonal, and the items (row, col, l, u) that `bruhat_generator` describes.

        The items of both triangles come in any order, and need not be as few as possible.
        """
        return wrap(*_generators.from_bruhat(diagonal, generator, modulus, _code(format)))

    @staticmethod
    def from_sss(stacks: Mapping[str, Any], modulus: Modulus = None, *, format: Format | None = None) -> Matrix:
        """The matrix whose block (i, j) is D_i on the diagonal, P_i R_(i-1) ... R_(j+1) Q_j below it, and
        U_i W_(i+1) ... W_(j-1) V_j above it.

        `stacks` maps "p", "q", "r", "u", "v", "w" and "d" each to its blocks, from top to bottom in one matrix.
        """
        return wrap(*_generators.from_sss(stacks, modulus, _code(format)))

    @staticmethod
    def random(
        n: SupportsIndex,
        lower: SupportsIndex,
        upper: SupportsIndex,
        modulus: Modulus = None,
        *,
        seed: SupportsIndex,
        format: Format | None = None,
    ) -> Matrix:
        """A random n x n matrix with exactly these orders. A seed gives the same matrix on every machine."""
        context = Context.choose(None, PLAIN, modulus)
        sizes = (c_size("n", n), c_size("lower", lower), c_size("upper", upper))
        handle = create(lib.qs_build_random, context.field_handle, _code(format), *sizes, c_seed(seed))
        return wrap(handle, context)

    def _converted(self, modulus: Modulus, format: Format | None) -> Matrix:
        is_subfield = modulus is not None and self.field == Field(named_by(modulus).characteristic)
        own = None if self.field == RATIONALS or is_subfield else self.field
        context = Context.choose(own, self._context.host, modulus)
        handle = self._handle
        if context.field != self.field:
            handle = create(lib.qs_reduce, handle, context.field_handle)
        if format not in (None, self.format):
            handle = create(lib.qs_convert, handle, _code(format))
        return wrap(handle, context)

    # Structure

    @property
    def format(self) -> Format:
        """How the matrix is stored: "cb", "rrr", "sss" or "hss"."""
        code = ffi.new("qs_format *")
        call(lib.qs_get_format, self._handle, code)
        return next(name for name in _FORMATS if _FORMATS[name] == code[0])

    def __repr__(self) -> str:
        n = self._dim
        return f"<qsmat.Matrix {n} x {n} over {self.field}, orders {self.orders}, format {self.format!r}>"

    # Arithmetic

    @property
    def T(self) -> Matrix:
        """The transpose."""
        return wrap(create(lib.qs_transpose, self._handle), self._context)

    def inv(self) -> Matrix:
        """The inverse, which has the same orders. Raises SingularMatrixError if there is none.

        A large sparse matrix in a poor numbering gets a NumberingWarning, since `qsmat.inv` is far quicker for it.
        """
        _ordering.warn_if_badly_numbered(self._handle, self.field)
        return self._inverse()

    def _inverse(self) -> Matrix:
        return wrap(create(lib.qs_inverse, self._handle), self._context.with_fractions())

    def shift(self, c: Any) -> Matrix:
        """A + c I, for a number c. In GF(p^k), a Python integer is that multiple of 1."""
        view = self._context.factor(c)
        if view is None:
            raise TypeError(f"shift takes a number and no {type(c).__name__}; for a vector, use add_diagonal")
        return wrap(create(lib.qs_add_identity, self._handle, view.struct), self._context)

    def add_diagonal(self, d: Any) -> Matrix:
        """A + diag(d), for a vector d."""
        view = self._context.operand(read_operand(d, "d"), "d")
        return wrap(create(lib.qs_add_diagonal, self._handle, view.struct), self._context)

    def add_low_rank(self, left: Any, right: Any) -> Matrix:
        """A + left right, for an n x r and an r x n matrix, or for two vectors. The orders grow by at most r."""
        product = _sources.low_rank_product(self._context, left, right)
        return wrap(create(lib.qs_add_lowrank, self._handle, product), self._context)

    def __add__(self, other: Matrix) -> Matrix:
        return self._combine(lib.qs_add, other) if isinstance(other, Matrix) else self.__radd__(other)

    def __sub__(self, other: Matrix) -> Matrix:
        return self._combine(lib.qs_sub, other) if isinstance(other, Matrix) else self.__radd__(other)

    def __radd__(self, other: Any) -> Matrix:
        """Only says what to write instead: compressing `other` in secret could take far longer than the sum."""
        if not _hosts.is_known(other):
            return NotImplemented
        raise TypeError(
            f"unsupported operand: + and - take two qsmat.Matrix, and one is of type {type(other).__name__}. Write "
            "a + qsmat.Matrix(x, a.field) for a matrix x, a.shift(c) for a + c I, or a.toarray() + x for a dense sum"
        )

    __rsub__ = __radd__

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

    def __truediv__(self, divisor: Any) -> Matrix:
        """The matrix over a number. Raises ZeroDivisionError if that is zero in the field."""
        view = self._context.reciprocal(divisor)
        if view is None:
            raise TypeError(f"/ takes a number and no {type(divisor).__name__}; for a matrix, use inv() or solve()")
        return wrap(create(lib.qs_scale, self._handle, view.struct), self._context.with_fractions())

    def __pow__(self, exponent: SupportsIndex) -> Matrix:
        """The matrix power, for an integer k of any sign. Its orders may be |k| times those of the matrix."""
        try:
            k = operator.index(exponent)
        except TypeError:
            raise TypeError(f"** takes an integer and no {type(exponent).__name__}") from None
        if k == 0:
            return (self * 0).shift(1)
        base = self if k > 0 else self.inv()
        power = base
        for bit in f"{abs(k):b}"[1:]:
            power @= power
            if bit == "1":
                power @= base
        return power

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

    # Pieces

    def submatrix(self, indices: Iterable[SupportsIndex]) -> Matrix:
        """The rows and columns `indices`, which must increase. It stays compressed, and its orders are no higher."""
        return wrap(create(lib.qs_submatrix, self._handle, *c_indices(indices)), self._context)

    def schur_complement(self, indices: Iterable[SupportsIndex]) -> Matrix:
        """What is left on the increasing `indices` once the others are eliminated. May raise SingularMatrixError."""
        return wrap(create(lib.qs_schur_complement, self._handle, *c_indices(indices)), self._context.with_fractions())

    # Elimination

    def det(self, *, executor: Executor | None = None) -> Any:
        """The determinant. Over Q, an `executor` shares out the primes, as for qsmat.det."""
        if executor is not None and self.field == RATIONALS:
            return _cluster.det(self, executor)
        return self._context.scalar(lib.qs_det, self._handle)

    def rank(self) -> int:
        """The rank."""
        return count(lib.qs_rank, self._handle)

    def solve(self, b: Any, *, transpose: bool = False) -> Any:
        """One solution of A x = b, or with `transpose` of A^T x = b, for a vector or a matrix b.

        Raises InconsistentSystemError if there is none.
        """
        return self._context.solution(lib.qs_solve, self._handle, self._dim, read_operand(b, "b"), transpose)

    def nullspace(self, *, transpose: bool = False, count: SupportsIndex | None = None) -> Any:
        """A matrix whose columns are a basis of the solutions of A x = 0. The options are those of qsmat.nullspace."""
        return self.factorize().nullspace(transpose=transpose, count=count)

    def factorize(self) -> Factorization:
        """Keeps the elimination, for many solves."""
        return Factorization(create(lib.qs_factorize, self._handle), self._context, self.shape)

    def charpoly(self, *, executor: Executor | None = None) -> Any:
        """The n + 1 coefficients of det(x I - A), the constant first. Sage and python-flint get a polynomial."""
        if executor is not None and self.field == RATIONALS:
            return _cluster.charpoly(self, executor)
        return self._context.polynomial(self._dim + 1, lib.qs_charpoly, self._handle)

    def minpoly(self) -> Any:
        """The coefficients of the minimal polynomial, up to its degree, in the form of `charpoly`."""
        with Output((self._dim + 1, 1), output_type(self.field)) as out:
            degree = count(lib.qs_minpoly, self._handle, out.struct)
            return self._context.host.polynomial(out.rows(0, degree + 1), self.field)

    def apply_power(self, exponent: SupportsIndex, x: Any) -> Any:
        """A^exponent x, for an integer of any size and sign, and a vector or a matrix x.

        Raises SingularMatrixError for a negative power of a singular matrix, and MemoryError for a result over Q
        that is too large to hold.
        """
        power = operator.index(exponent)
        number = View.of_numbers([power], (1, 1))
        operand = read_operand(x, "x")
        view = self._context.operand(operand, "x")
        context = self._context.joined(operand.host, operand.field)
        return (context.with_fractions() if power < 0 else context).array(
            (self._dim, operand.entries.shape[1]),
            lambda y: attempt(lib.qs_apply_power, self._handle, lib.QS_NO_TRANS, number.struct, view.struct, y),
            operand.is_vector,
        )

    def smith(self) -> Any:
        """The invariant factors of an integer matrix, as a vector. Each divides the next, and zeros come last."""
        return self._context.array((self._dim, 1), lambda out: attempt(lib.qs_smith, self._handle, out), is_vector=True)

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
        return (self._saved(), self._context.host)

    def __setstate__(self, state: tuple[bytes, Host]) -> None:
        saved, host = state
        self._handle = create(lib.qs_load_memory, saved, len(saved))
        self._context = Context(field_of(self._handle), host)

    def __copy__(self) -> Matrix:
        return self

    def __deepcopy__(self, memo: object) -> Matrix:
        return self


def _code(format: Format | None) -> int:
    if format is not None and format not in _FORMATS:
        raise ValueError(f"the format is 'cb', 'rrr', 'sss' or 'hss', and not {format!r}")
    return _FORMATS[format or "cb"]


def wrap(handle: Handle, context: Context) -> Matrix:
    matrix = Matrix.__new__(Matrix)
    matrix._handle = handle
    matrix._context = context
    return matrix


def compress(reading: Reading, context: Context, format: Format | None = None, bound: int | None = None) -> Matrix:
    entries = reading.entries
    require_square(entries.shape)
    if isinstance(entries, Sparse):
        handle = entries.build(lib.qs_build_sparse, context.field_handle, _code(format), entries.shape[0])
    else:
        view = entries.view()
        builder, limits = (lib.qs_build, ()) if bound is None else (lib.qs_build_bounded, (bound,))
        handle = create(builder, context.field_handle, _code(format), view.struct, *limits)
    return wrap(handle, context)
