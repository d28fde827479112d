"""Calls qsmat on NumPy arrays through ctypes, without a copy.

Usage: python3 python.py [path of libqsmat.so]
"""

from __future__ import annotations

import ctypes
import sys
import weakref
from ctypes import byref, c_int32, c_size_t, c_ssize_t, c_uint64, c_void_p

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.int64]

QS_I64 = 2
QS_CB = 2
QS_NO_TRANS = 0


class View(ctypes.Structure):
    """qs_view and qs_view_mut, which have one layout."""

    _fields_ = (
        ("data", c_void_p),
        ("rows", c_size_t),
        ("cols", c_size_t),
        ("row_stride", c_ssize_t),
        ("col_stride", c_ssize_t),
        ("type", c_int32),
    )


def view(array: Array) -> View:
    """Borrows a matrix, or a vector as one column. The array must outlive the view."""
    if array.dtype != np.int64 or array.ndim not in (1, 2) or not array.flags.aligned:
        raise TypeError("expected an aligned vector or matrix of int64")
    matrix = array[:, np.newaxis] if array.ndim == 1 else array
    # NumPy counts strides in bytes, and qsmat in elements.
    strides = (stride // matrix.itemsize for stride in matrix.strides)
    return View(matrix.ctypes.data, *matrix.shape, *strides, QS_I64)


def check(library: ctypes.CDLL, status: int) -> None:
    if status != 0:
        raise ValueError(library.qs_last_error().decode())


def load(path: str) -> ctypes.CDLL:
    library = ctypes.CDLL(path)
    library.qs_last_error.restype = ctypes.c_char_p
    library.qs_free.restype = None
    return library


class Matrix:
    """A square matrix modulo a prime below 2^63, compressed."""

    def __init__(self, library: ctypes.CDLL, p: int, dense: Array) -> None:
        if not 0 <= p < 2**63:
            raise ValueError(f"residues modulo {p} do not fit in int64")
        self._library = library
        self._handle = c_void_p()
        field = c_void_p()
        check(library, library.qs_field_prime(c_uint64(p), byref(field)))
        try:
            status = library.qs_build(field, QS_CB, view(dense), byref(self._handle))
        finally:
            library.qs_free(field)
        check(library, status)
        weakref.finalize(self, library.qs_free, self._handle)

    def _call(self, function: str, *arguments: int | View) -> None:
        check(self._library, self._library[function](self._handle, *arguments))

    def __matmul__(self, x: Array) -> Array:
        y = np.empty_like(x)
        self._call("qs_apply", QS_NO_TRANS, view(x), view(y))
        return y

    def solve(self, b: Array) -> Array:
        x = np.empty_like(b)
        self._call("qs_solve", QS_NO_TRANS, view(b), view(x))
        return x

    def det(self) -> int:
        out = np.zeros(1, np.int64)
        self._call("qs_det", view(out))
        return int(out[0])


def main() -> None:
    library = load(sys.argv[1] if len(sys.argv) > 1 else "libqsmat.so")
    index = np.arange(1, 1001, dtype=np.int64)
    dense = np.minimum.outer(index, index)
    a = Matrix(library, 131071, dense)

    x = index[::-1]
    b = a @ x
    print("det", a.det())
    print("A x agrees with NumPy:", np.array_equal(b, dense @ x % 131071))
    print("solve gives x back:", np.array_equal(a.solve(b), x))


if __name__ == "__main__":
    main()
