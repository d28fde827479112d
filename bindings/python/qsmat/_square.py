"""One call on square matrices whose answer is a numbering, or needs one to be chosen for several matrices."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from ._context import Context, read_matrix, require_square
from ._entries import Dense, Numbers, Sparse, indices
from ._field import RATIONALS, Modulus, handle_of, require_subfield
from ._files import is_path, loaded
from ._functions import DENSE_SHARE, SparseMatrix, prepare
from ._hosts.base import Reading
from ._hosts.plain import shaped
from ._library import lib
from ._matrix import Matrix, compress
from ._ordering import ordering_of
from ._renumbered import Renumbered
from ._views import Shape


def renumbered(data: Any, modulus: Modulus) -> Renumbered:
    """The square matrix, compressed in a good numbering. One that is dense or already compressed keeps its own."""
    prepared = prepare(data, modulus)
    if isinstance(prepared, Matrix):
        return Renumbered(prepared, range(prepared.shape[0]))
    order = prepared.ordering()
    return Renumbered(prepared.compressed(order), order)


def ordering(matrix: Any, *, shape: Shape | None = None) -> list[int]:
    """A numbering that gives a sparse square matrix small orders: item k is the old index that becomes k.

    For an array m, the renumbered matrix is m[order][:, order]. A Matrix, or a matrix with more than a quarter of its
    entries nonzero, keeps its numbering.
    """
    prepared = prepare(shaped(matrix, shape), None)
    return list(range(prepared.shape[0])) if isinstance(prepared, Matrix) else prepared.ordering()


def inv(matrix: Any, modulus: Modulus = None, *, shape: Shape | None = None) -> Renumbered:
    """The inverse of a square matrix of any numbering. It is compressed in a good one, and answers in the caller's.

    Raises SingularMatrixError if there is none. The arguments are those of `det`.
    """
    return renumbered(shaped(matrix, shape), modulus).inv()


def det_polynomial(terms: Iterable[Any], modulus: Modulus = None, *, shape: Shape | None = None) -> Any:
    """The coefficients of det(terms[0] + x terms[1] + ...), the constant first, for square matrices of one size.

    For k terms there are (k - 1) n + 1 of them, with zeros past the degree. Sage and python-flint get a polynomial.
    Sparse terms are renumbered together. The other arguments are those of `det`, and `shape` is for the dicts.
    """
    given = [loaded(shaped(term, shape) if isinstance(term, Mapping) else term) for term in terms]
    if not given:
        raise ValueError("det_polynomial needs at least one term")
    read = [Matrix(term, modulus) if is_path(term) or isinstance(term, Matrix) else read_matrix(term) for term in given]
    context = _common_context(read, modulus)
    readings = [_adopted(context, term) for term in read if isinstance(term, Reading)]

    if len(readings) == len(read) and all(map(_is_sparse, readings)):
        matrices = _renumbered_together(context, [reading.entries.sparse() for reading in readings])
    else:
        matrices = [_compressed(context, term) for term in read]
    length = (len(matrices) - 1) * matrices[0].shape[0] + 1
    return context.polynomial(length, lib.qs_det_polynomial, len(matrices), [matrix._handle for matrix in matrices])


def _common_context(terms: list[Matrix | Reading], modulus: Modulus) -> Context:
    """That of the first term with a finite field of its own, or else of the first term."""
    chosen = next((term for term in terms if term.field not in (None, RATIONALS)), terms[0])
    host = chosen._context.host if isinstance(chosen, Matrix) else chosen.host
    return Context.choose(None if chosen.field == RATIONALS else chosen.field, host, modulus)


def _adopted(context: Context, term: Reading) -> Reading:
    require_subfield(term.field, context.field, "a term")
    require_square(term.entries.shape)
    return context.adopted(term)


def _is_sparse(term: Reading) -> bool:
    entries = term.entries
    return not isinstance(entries, Dense) or entries.count_nonzeros() <= DENSE_SHARE * entries.shape[0] ** 2


def _compressed(context: Context, term: Matrix | Reading) -> Matrix:
    return Matrix(term, context.field) if isinstance(term, Matrix) else compress(_adopted(context, term), context)


def _renumbered_together(context: Context, terms: list[Sparse]) -> list[Matrix]:
    n = terms[0].shape[0]
    rows = indices(())
    cols = indices(())
    for term in terms:
        if term.shape[0] != n:
            raise ValueError(f"one term has the dimension {n}, and another {term.shape[0]}")
        rows.frombytes(term.rows.tobytes())
        cols.frombytes(term.cols.tobytes())
    # The library adds repeated entries, and over Q these cannot cancel.
    union = Sparse((n, n), rows, cols, Numbers.column([1] * len(rows)))
    order = list(ordering_of(union.build(lib.qs_sparse_build, handle_of(RATIONALS), n, n), n))
    handles = [term.build(lib.qs_sparse_build, context.field_handle, n, n) for term in terms]
    return [SparseMatrix(handle, context).compressed(order) for handle in handles]
