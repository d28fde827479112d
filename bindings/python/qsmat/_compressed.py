"""What can be read from a compressed matrix: its structure, its generators and its entries."""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable
from typing import Any, SupportsIndex, TypeAlias

from . import _generators, _picture
from ._calls import attempt, call, count
from ._context import Context
from ._field import Field
from ._generators import Part
from ._hosts.plain import PLAIN
from ._library import Handle, check, ffi, lib
from ._views import Output

Key: TypeAlias = tuple[SupportsIndex | slice, SupportsIndex | slice]


class Compressed:
    """The part of `Matrix` that makes no other one."""

    _handle: Handle
    _context: Context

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
    def nbytes(self) -> int:
        """The memory that the matrix keeps."""
        return count(lib.qs_storage, self._handle, ffi.new("size_t *"))

    def pivots(self, part: Part) -> list[tuple[int, int]]:
        """The positions of the pivots of the "lower" or the "upper" triangle, by increasing row.

        The rank of a block in that corner of the matrix, off the diagonal, is the number of pivots in it.
        """
        return _generators.pivots(self._handle, part)

    def cut_ranks(self, part: Part) -> list[int]:
        """The rank of the "lower" or the "upper" corner block at each of the n - 1 cuts."""
        return _generators.cut_ranks(self._handle, part)

    def minor_bound(self) -> tuple[int, int]:
        """Over Q, (d, bits) such that each minor of any size, times d, is an integer below 2^bits in magnitude."""
        with Output((1, 1), lib.QS_LIMBS) as denominator:
            bits = count(lib.qs_minor_bound, self._handle, denominator.struct)
            return int(denominator.numbers()[0]), bits

    def bruhat_generator(self, part: Part) -> list[tuple[int, int, Any, Any]]:
        """(row, col, l, u) for each pivot of the "lower" or the "upper" triangle.

        The vector l covers the rows from the pivot to the diagonal, and u the columns, by increasing index and
        without the diagonal. An entry of the triangle is the sum of l[i] u[j] over the pivots that cover it.
        """
        return _generators.bruhat(self._handle, self._context, part)

    def sss_generator(self, block_size: SupportsIndex | None = None) -> dict[str, Any]:
        """The stacks "p", "q", "r", "u", "v", "w" and "d" that `from_sss` takes, with as many states as the orders.

        The default size of a block is the larger order.
        """
        return _generators.sss(self._handle, self._context, self.orders, block_size)

    def _saved(self) -> bytes:
        # Asking for the size costs as much as saving, so a guess goes first.
        size = ffi.new("size_t *", 3 * self.nbytes + 4096)
        for _ in range(2):
            saved = ffi.new("char[]", size[0])
            status = attempt(lib.qs_save_memory, self._handle, len(saved), saved, size)
            if status != lib.QS_ERR_DIMENSION:
                break
        check(status)
        return bytes(ffi.unpack(saved, size[0]))

    def _repr_svg_(self) -> str:
        """The picture of the structure, which a notebook shows."""
        return _picture.draw(self._handle, f"{self._dim} x {self._dim} over {self.field}")

    # Entries

    def toarray(self) -> Any:
        """Every entry, as a dense matrix of the data's package."""
        return self._expanded(self._context)

    def _expanded(self, context: Context) -> Any:
        return context.cheap_array(self.shape, lambda out: attempt(lib.qs_expand, self._handle, out))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """Every entry as a plain NumPy array, for numpy.array and numpy.asarray."""
        return plain_array(self._expanded, self.field, dtype, copy)

    def diagonal(self) -> Any:
        """The diagonal, as a vector."""
        return self._context.cheap_array(
            (self._dim, 1), lambda out: attempt(lib.qs_diagonal, self._handle, out), is_vector=True
        )

    def trace(self) -> Any:
        """The sum of the diagonal."""
        return self._context.scalar(lib.qs_trace, self._handle)

    def __getitem__(self, key: Key) -> Any:
        """An entry, or with slices of step 1, a dense block. Only what is asked for is computed."""
        rows, cols, slice_count = spans(key, self._dim)
        if slice_count == 0:
            return self._context.scalar(lib.qs_entry, self._handle, rows.start, cols.start)
        return self._context.cheap_array(
            (len(rows), len(cols)),
            lambda out: attempt(lib.qs_expand_block, self._handle, rows.start, cols.start, out),
            is_vector=slice_count == 1,
        )


def spans(key: Key, n: int) -> tuple[range, range, int]:
    """The rows and the columns that a[key] stands for, and how many of the two are slices."""
    if not isinstance(key, tuple) or len(key) != 2:
        raise TypeError("a Matrix takes two indices, as in a[i, j]; toarray() gives all its entries")
    return _span(key[0], n), _span(key[1], n), sum(isinstance(index, slice) for index in key)


def _span(index: SupportsIndex | slice, n: int) -> range:
    if isinstance(index, slice):
        span = range(n)[index]
        if span.step != 1:
            raise ValueError("a slice of a Matrix must have the step 1")
        return span
    position = operator.index(index)
    if not -n <= position < n:
        raise IndexError(f"the index {position} is outside a matrix of dimension {n}")
    return range(position % n, position % n + 1)


def plain_array(expand: Callable[[Context], Any], field: Field, dtype: Any, copy: bool | None) -> Any:
    """The body of an `__array__` method, which must call it directly."""
    import numpy as np

    # SciPy leaves `sparse @ a` to us only if NumPy sees no array in `a`. Its own product would ignore the field.
    caller = sys._getframe(2)
    if caller.f_globals.get("__name__", "").startswith("scipy.sparse.") and "mul" in caller.f_code.co_name:
        return np.array(None)
    if copy is False:
        raise ValueError("a Matrix is compressed, so an array of its entries is always a copy")
    array = expand(Context(field, PLAIN))
    if dtype is None:
        return array
    converted = array.astype(dtype)
    if converted.dtype.kind in "iu" and not np.array_equal(converted, array):
        raise ValueError(f"an entry does not fit the type {converted.dtype}")
    return converted
