"""NumPy. The library reads an array where it lies, if it knows the type and the elements are aligned."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._entries import Dense, Sparse
from .._library import ffi, lib
from .._limits import check_shape
from .._views import Number, View
from . import plain
from .base import Reading, Scalar

_ELEMENT_TYPES = {
    np.dtype(np.uint8): lib.QS_U8,
    np.dtype(np.int32): lib.QS_I32,
    np.dtype(np.int64): lib.QS_I64,
    np.dtype(np.uint32): lib.QS_U32,
    np.dtype(np.uint64): lib.QS_U64,
    np.dtype(np.float32): lib.QS_F32,
    np.dtype(np.float64): lib.QS_F64,
}


class Array(Dense):
    """A two-dimensional array of booleans, or of integers or floats of up to 64 bits."""

    def __init__(self, array: NDArray[Any]) -> None:
        self.array = array
        self.shape = (array.shape[0], array.shape[1])

    def view(self) -> View:
        array = _as_machine_numbers(self.array)
        if not array.flags.aligned or any(stride % array.itemsize for stride in array.strides):
            array = array.copy()
        pointer = ffi.cast("void *", array.ctypes.data)
        row_stride = array.strides[0] // array.itemsize
        col_stride = array.strides[1] // array.itemsize
        return View.of_memory(pointer, self.shape, (row_stride, col_stride), _ELEMENT_TYPES[array.dtype], array)

    def numbers(self) -> Sequence[Number]:
        return plain.read_table(self.array.ravel().tolist(), self.shape).entries.dense().numbers()

    def count_nonzeros(self) -> int:
        return int(np.count_nonzero(self.array))

    def sparse(self) -> Sparse:
        # NumPy finds the set entries of a flat array of booleans several times as fast as those of any other.
        offsets = np.flatnonzero(self.array != 0)
        rows, cols = np.unravel_index(offsets, self.shape) if offsets.size else (offsets, offsets)
        values = self.array[rows, cols]
        return Sparse(self.shape, as_indices(rows), as_indices(cols), Array(values[:, np.newaxis]))


def _as_machine_numbers(array: NDArray[Any]) -> NDArray[Any]:
    """The array in a type of the library, and if it can be, in the same memory."""
    if array.dtype.kind == "b":
        # Some packages store True as 255.
        stored = array.view(np.uint8)
        return stored if stored.max(initial=0) <= 1 else np.minimum(stored, 1)
    return array.astype(_machine_type(array.dtype), copy=False)


def _machine_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """The narrowest type of the library that holds every value."""
    if dtype == np.uint8:
        return dtype
    if dtype.itemsize < 4:
        return np.dtype(np.float32 if dtype.kind == "f" else np.int32)
    return np.dtype(f"={dtype.kind}{dtype.itemsize}")


def as_indices(array: NDArray[Any]) -> NDArray[np.uintp]:
    return np.ascontiguousarray(array, dtype=np.uintp)


def copy_memory(address: int, element: np.dtype[Any], count: int) -> NDArray[Any]:
    """A copy of a C array in another package's storage."""
    return np.frombuffer(ffi.unpack(ffi.cast("char *", address), count * element.itemsize), dtype=element)


def is_machine_array(array: NDArray[Any]) -> bool:
    return array.dtype.kind in "biuf" and array.itemsize <= 8


def read(data: object) -> Reading | None:
    if not isinstance(data, np.ndarray) or data.ndim == 0:
        return None
    if data.ndim > 2:
        raise ValueError(f"the array has {data.ndim} dimensions, and a matrix has 2")
    check_shape(*data.shape)
    if data.dtype.kind not in "biufO":
        raise ValueError(f"the array holds {data.dtype}, and not integers, floats or objects")
    if hasattr(data, "mask") and np.any(data.mask):
        raise ValueError("the array has masked entries")

    array = np.asarray(data)
    table = array[:, np.newaxis] if array.ndim == 1 else array
    if is_machine_array(table):
        reading = Reading(Array(table), plain.PLAIN)
    else:
        reading = plain.read_table(table.ravel().tolist(), (table.shape[0], table.shape[1]))
    reading.is_vector = array.ndim == 1
    return reading


def read_column(values: NDArray[Any], place: Callable[[int], str]) -> Dense:
    """The values of a sparse matrix. `place` names the k-th for a message."""
    if is_machine_array(values):
        return Array(values[:, np.newaxis])
    return plain.read_items(values.tolist(), (len(values), 1), place).entries.dense()


def read_scalar(value: object) -> Scalar | None:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, np.integer | np.bool_):
        return Scalar(int(value))
    if isinstance(value, np.floating):
        if not value.is_integer():
            raise ValueError(f"{value} is not an integer")
        return Scalar(value.as_integer_ratio()[0])
    return plain.read_scalar(value)
