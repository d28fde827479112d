"""SciPy's sparse arrays and matrices, in every format."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from .._entries import Sparse
from .._field import Field
from .._limits import check_shape
from .._views import Number
from . import arrays, numpy, plain
from .base import Listing, Reading


def read(data: Any) -> Reading | None:
    if not scipy.sparse.issparse(data):
        return None
    if data.ndim > 2:
        raise ValueError(f"the array has {data.ndim} dimensions, and a matrix has 2")
    check_shape(*data.shape)

    is_vector = data.ndim == 1
    coo = data.tocoo().reshape((data.shape[0], 1)) if is_vector else data.tocoo()
    shape = (int(coo.shape[0]), int(coo.shape[1]))
    rows, cols, values = coo.row, coo.col, coo.data
    # The flag has_canonical_format would tell of repeats, but it outlives a change to the indices.
    offsets = rows.astype(np.int64) * shape[1] + cols
    if _has_repeats(offsets):
        offsets, values = _summed(offsets, values)
        rows, cols = np.divmod(offsets, shape[1])

    column = numpy.read_column(values, lambda k: f"entry ({rows[k]}, {cols[k]})")
    entries = Sparse(shape, numpy.as_indices(rows), numpy.as_indices(cols), column)
    return Reading(entries, plain.PLAIN, is_vector=is_vector)


def _has_repeats(offsets: NDArray[np.int64]) -> bool:
    if np.all(offsets[:-1] < offsets[1:]):
        return False
    in_order = np.sort(offsets)
    return bool(np.any(in_order[:-1] == in_order[1:]))


def _summed(offsets: NDArray[np.int64], values: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[Any]]:
    """Adds repeated entries as SciPy does, before they enter a field. Only a sum of integers does not wrap."""
    if values.dtype.kind in "iu":
        largest = max(int(values.max()), -int(values.min()))
        values = values.astype(np.int64 if largest * len(values) < 2**63 else object)
    order = np.argsort(offsets, kind="stable")
    distinct, starts = np.unique(offsets[order], return_index=True)
    return distinct, np.add.reduceat(values[order], starts, dtype=values.dtype)


def as_sparse_array(listing: Listing, field: Field) -> Any:
    """A CSR array. SciPy holds only machine numbers."""
    values = arrays.as_array(listing.values, field).reshape(-1)
    if values.dtype == object:
        numbers = _cleared_by_columns(listing) if listing.scales_columns else listing.values.numbers()
        if not all(number.denominator == 1 and abs(number.numerator) < 2**63 for number in numbers):
            raise ValueError(
                "the result has fractions or integers past 64 bits, which SciPy's sparse arrays cannot hold; "
                "leave out sparse=True, or pass a matrix of SymPy or Sage"
            )
        values = np.array(numbers, dtype=np.int64)
    positions = (np.asarray(listing.rows, dtype=np.int64), np.asarray(listing.cols, dtype=np.int64))
    return scipy.sparse.csr_array((values, positions), shape=listing.shape)


def _cleared_by_columns(listing: Listing) -> list[Number]:
    numbers = listing.values.numbers()
    scales = [1] * listing.shape[1]
    for col, number in zip(listing.cols, numbers, strict=True):
        scales[col] = math.lcm(scales[col], number.denominator)
    return [int(number * scales[col]) for col, number in zip(listing.cols, numbers, strict=True)]


def read_scalar(value: object) -> None:
    """SciPy has no numbers of its own."""
