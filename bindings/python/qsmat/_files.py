"""Matrices in files: text, the library's saved form, or the arrays that NumPy and SciPy save."""

from __future__ import annotations

import os
import stat
from typing import Any, TypeGuard

from ._calls import create
from ._field import RATIONALS, handle_of
from ._library import Path, c_path, ffi, lib

SAVED_SIGNATURE = b"\x89QSMAT\r\n"
NPY_SIGNATURE = b"\x93NUMPY"
ZIP_SIGNATURE = b"PK\x03\x04"


def is_path(data: object) -> TypeGuard[Path]:
    return isinstance(data, str | os.PathLike)


def is_saved(path: Path) -> bool:
    """Whether `Matrix.save` wrote the file. Raises Python's own errors, such as FileNotFoundError."""
    return _first_bytes(path) == SAVED_SIGNATURE


def _first_bytes(path: Path) -> bytes:
    mode = os.stat(path).st_mode
    # What is read from a pipe is gone, so a pipe is taken for text.
    if not stat.S_ISREG(mode) and not stat.S_ISDIR(mode):
        return b""
    with open(path, "rb") as file:
        return file.read(len(SAVED_SIGNATURE))


def loaded(data: Any) -> Any:
    """The array in a .npy or .npz file, if `data` is the path of one. Anything else comes back as it is."""
    if not is_path(data) or not _first_bytes(data).startswith((NPY_SIGNATURE, ZIP_SIGNATURE)):
        return data
    try:
        return _load_array(data)
    except (ImportError, MemoryError):
        raise
    except Exception as error:
        # A damaged file raises whatever zipfile, zlib, NumPy or SciPy happens to.
        raise ValueError(f"cannot read {os.fspath(data)} as a .npy or .npz file: {error}") from error


def _load_array(path: Path) -> Any:
    import numpy as np

    with open(path, "rb") as file:
        contents = np.load(file, allow_pickle=False)
        if isinstance(contents, np.ndarray):
            return contents
        names = contents.files
        if {"format", "shape", "data"} <= set(names):
            return _load_sparse(path)
        if len(names) != 1:
            raise ValueError(f"it holds {len(names)} arrays, {names}; choose one with numpy.load")
        array = contents[names[0]]
    if not isinstance(array, np.ndarray):
        raise ValueError(f"it is a zip archive of {names[0]}; unpack it")
    return array


def _load_sparse(path: Path) -> Any:
    import scipy.sparse

    # This never unpickles. Nor does it check the indices, which SciPy's C code then follows.
    matrix = scipy.sparse.load_npz(path)
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
        if (matrix.indptr[:-1] > matrix.indptr[1:]).any():
            raise ValueError("indptr must be a non-decreasing sequence")
    return matrix


def text_form(path: Path) -> str:
    """What a text file is read as, such as "MatrixMarket coordinate", "SMS" or "table". It reads the whole file."""
    # For Python's own errors, such as FileNotFoundError.
    os.stat(path)
    form = ffi.new("const char **")
    create(lib.qs_sparse_read_with_form, handle_of(RATIONALS), c_path(path), form)
    return str(ffi.string(form[0]).decode())
