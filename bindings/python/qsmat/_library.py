"""The shared library, its handles and its status codes. cffi releases the GIL for every call into it."""

from __future__ import annotations

import operator
import os
import sys
from collections.abc import Iterable
from typing import Any, SupportsIndex, TypeAlias

from ._errors import MEMORY_ADVICE, InconsistentSystemError, OrderError, SingularMatrixError
from ._header import ffi

__all__ = ["Handle", "Path", "c_indices", "c_op", "c_path", "c_seed", "c_size", "check", "ffi", "lib"]

if sys.byteorder != "little":
    raise ImportError("the qsmat package needs a little-endian machine")

lib = ffi.dlopen(os.path.join(os.path.dirname(__file__), "libqsmat.so"))

# A pointer to a qs_matrix, a qs_field or the like, which is released with its last Python reference.
Handle: TypeAlias = Any

Path: TypeAlias = str | os.PathLike[str]

# Every other status tells of a bad value or shape.
_EXCEPTIONS: dict[int, type[BaseException]] = {
    lib.QS_ERR_SINGULAR: SingularMatrixError,
    lib.QS_ERR_INCONSISTENT: InconsistentSystemError,
    lib.QS_ERR_ORDER: OrderError,
    lib.QS_ERR_MEMORY: MemoryError,
    lib.QS_ERR_IO: OSError,
    lib.QS_ERR_CANCELLED: KeyboardInterrupt,
    lib.QS_ERR_INTERNAL: RuntimeError,
}


def check(status: int) -> None:
    """Raises the exception for a failure, with the library's message."""
    if status != lib.QS_OK:
        message = ffi.string(lib.qs_last_error()).decode(errors="replace")
        if status == lib.QS_ERR_MEMORY:
            message = f"{message}. {MEMORY_ADVICE}"
        raise _EXCEPTIONS.get(status, ValueError)(message)


def c_size(name: str, value: SupportsIndex) -> int:
    """An argument of type size_t."""
    size = operator.index(value)
    if not 0 <= size <= sys.maxsize:
        raise ValueError(f"{name} is {'negative' if size < 0 else 'too large'}")
    return size


def c_op(transpose: bool) -> int:
    return int(lib.QS_TRANS if transpose else lib.QS_NO_TRANS)


def c_indices(indices: Iterable[SupportsIndex]) -> tuple[int, list[int]]:
    """The arguments `count` and `indices`."""
    listed = list(indices)
    # A mask would pass for the indices 0 and 1.
    if any(type(index).__name__ in ("bool", "bool_") for index in listed):
        raise ValueError("indices must be integers, and not a mask of booleans")
    return len(listed), [c_size(f"indices[{place}]", index) for place, index in enumerate(listed)]


def c_seed(seed: SupportsIndex) -> int:
    value = operator.index(seed)
    if not 0 <= value < 2**64:
        raise ValueError("the seed must be from 0 to 2^64 - 1")
    return value


def c_path(path: Path) -> bytes:
    """A path as a C string."""
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise ValueError("the path has a null character")
    return encoded


def version() -> str:
    return str(ffi.string(lib.qs_version()).decode())


def kernel_name() -> str:
    """The arithmetic routines in use: "portable", "avx2" or "avx512". Results do not depend on them."""
    return str(ffi.string(lib.qs_kernel_name()).decode())


def num_threads() -> int:
    """How many threads one call may use."""
    return int(lib.qs_num_threads())


def set_num_threads(threads: SupportsIndex) -> None:
    """Sets how many threads one call may use, for the whole process. The default is 1, and 0 means every core.

    Results do not depend on it.
    """
    check(lib.qs_set_num_threads(c_size("the number of threads", threads)))
