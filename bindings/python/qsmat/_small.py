"""The short way to the determinant and the rank of a small list of lists of machine integers.

The work takes microseconds, less than finding the host, making a context and watching for Ctrl-C would. Both
functions return None for any other input and after any failure, which the general way then handles or reports.
"""

from __future__ import annotations

import functools
from typing import Any

from ._field import Field, handle_of
from ._library import Handle, ffi, lib

MAX_SIDE = 24

_INTEGERS = {int}
_WORDS = ffi.typeof("int64_t[]")
_SIZE = ffi.typeof("size_t *")
_FACTORS = ffi.typeof("qs_factorization **")
_NULL = ffi.NULL
_I64 = lib.QS_I64


@functools.lru_cache(maxsize=32)
def _field_handle(characteristic: int) -> Handle | None:
    try:
        return handle_of(Field(characteristic))
    except ValueError:
        return None


def _factorize(matrix: Any, modulus: Any, factors: Any) -> bool:
    """Whether it has left in `factors` a handle, which the caller must free."""
    if type(matrix) is not list or not 0 < len(matrix) <= MAX_SIDE or type(matrix[0]) is not list:
        return False
    width = len(matrix[0])
    if width > MAX_SIDE or not (modulus is None or (type(modulus) is int and 2 <= modulus < 2**63)):
        return False
    items: list[int] = []
    for row in matrix:
        if type(row) is not list or len(row) != width:
            return False
        items += row
    # The integers of other packages may belong to a field.
    field = _field_handle(modulus or 0) if set(map(type, items)) == _INTEGERS else None
    if field is None:
        return False
    try:
        words = ffi.new(_WORDS, items)
    except OverflowError:
        return False
    lib.qs_set_progress(_NULL, _NULL)
    return not lib.qs_dense_factorize(field, (words, len(items) // width, width, width, 1, _I64), factors)


def det(matrix: Any, modulus: Any) -> int | None:
    factors = ffi.new(_FACTORS)
    try:
        if not _factorize(matrix, modulus, factors):
            return None
        out = ffi.new(_WORDS, 1)
        return None if lib.qs_factorization_det(factors[0], (out, 1, 1, 1, 1, _I64)) else out[0]
    finally:
        lib.qs_free(factors[0])


def rank(matrix: Any, modulus: Any) -> int | None:
    factors = ffi.new(_FACTORS)
    try:
        if not _factorize(matrix, modulus, factors):
            return None
        out = ffi.new(_SIZE)
        return None if lib.qs_factorization_rank(factors[0], out) else out[0]
    finally:
        lib.qs_free(factors[0])
