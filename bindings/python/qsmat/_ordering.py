"""Numberings that make the order of a sparse matrix small."""

from __future__ import annotations

import itertools
import warnings
from typing import Any

from ._calls import call, count, create
from ._entries import Numbers, Sparse
from ._errors import NumberingWarning
from ._field import RATIONALS, Field, handle_of, output_type
from ._library import Handle, ffi, lib
from ._views import Output

# A Matrix is looked at only from this dimension on, and if it stores this share of n^2 elements.
LEAST_DIMENSION = 100
STORED_SHARE = 1 / 8
# Its middle row must be this sparse, and the other numbering must divide its order by this.
NONZERO_SHARE = 1 / 8
LEAST_GAIN = 3

_PROBE_FIELD = Field(2**31 - 1)


def ordering_of(sparse: Handle, n: int) -> Any:
    """A C array, whose item k is the old index that becomes k."""
    order = ffi.new("size_t[]", n)
    call(lib.qs_sparse_ordering, sparse, n, order)
    return order


def warn_if_badly_numbered(matrix: Handle, field: Field) -> None:
    """It reads all n^2 entries only of a matrix that stores about as many."""
    n = int(lib.qs_dim(matrix))
    if n < LEAST_DIMENSION:
        return
    if field == RATIONALS:
        # Over Q, the storage says nothing of the order.
        try:
            matrix = create(lib.qs_reduce, matrix, handle_of(_PROBE_FIELD))
        except ValueError:
            return
        field = _PROBE_FIELD
    elements = ffi.new("size_t *")
    count(lib.qs_storage, matrix, elements)
    if elements[0] < STORED_SHARE * n * n or len(_nonzeros(matrix, field, n // 2)) > NONZERO_SHARE * n:
        return

    entries = {(i, j): value for i in range(n) for j, value in _nonzeros(matrix, field, i).items()}
    listed = Sparse.at((n, n), entries, Numbers.column(list(entries.values())))
    sparse = listed.build(lib.qs_sparse_build, handle_of(field), n, n)
    given = _order(matrix)
    better = _order(create(lib.qs_sparse_compress, sparse, lib.QS_CB, ordering_of(sparse, n)))
    if LEAST_GAIN * better <= given:
        message = (
            f"this sparse matrix has the order {given} as it is numbered, and {better} in another numbering. "
            "Pass its data to qsmat.inv, which renumbers within, or renumber it by qsmat.ordering"
        )
        warnings.warn(message, NumberingWarning, stacklevel=3)


def _nonzeros(matrix: Handle, field: Field, row: int) -> dict[int, Any]:
    with Output((1, lib.qs_dim(matrix)), output_type(field)) as out:
        call(lib.qs_expand_block, matrix, row, 0, out.struct)
        values = out.numbers()
    return {col: values[col] for col in itertools.compress(itertools.count(), values)}


def _order(matrix: Handle) -> int:
    orders = ffi.new("size_t[2]")
    call(lib.qs_orders, matrix, orders, orders + 1)
    return int(max(orders))
