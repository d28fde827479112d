"""Results that the library gives as a qs_sparse."""

from __future__ import annotations

import bisect
from typing import Any

from ._calls import call
from ._context import Context
from ._entries import indices
from ._field import output_type
from ._hosts.base import Listing
from ._library import Handle, ffi, lib
from ._views import Output


def converted(handle: Handle, context: Context, *, sparse: bool, scales_columns: bool = False) -> tuple[Any, Listing]:
    """The matrix of a handle in the host's dense or sparse type, and the positions of its entries.

    A host whose sparse type holds no fractions may clear the denominators of each column if it `scales_columns`.
    """
    sizes = ffi.new("size_t[3]")
    call(lib.qs_sparse_shape, handle, sizes, sizes + 1, sizes + 2)
    height, width, count = sizes
    rows, cols = indices([0]) * count, indices([0]) * count
    with Output((count, 1), output_type(context.field)) as values:
        buffers = ffi.from_buffer("size_t[]", rows), ffi.from_buffer("size_t[]", cols)
        call(lib.qs_sparse_get_entries, handle, *buffers, values.struct)
        listing = Listing((height, width), rows, cols, values, scales_columns)
        host = context.with_fractions().host
        if sparse:
            return host.sparse_matrix(listing, context.field), listing
        return host.matrix(listing.dense(), context.field), listing


def leading_columns(listing: Listing) -> tuple[int, ...]:
    """The column of the first entry of each row, none of which is empty."""
    return tuple(listing.cols[bisect.bisect_left(listing.rows, row)] for row in range(listing.shape[0]))
