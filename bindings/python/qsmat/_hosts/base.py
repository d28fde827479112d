"""What the module of each host provides.

A host is a package whose matrices qsmat takes. Its module has two functions:

- `read(data)` gives the `Reading` of a matrix or a vector, or None if `data` is neither. It calls
  `check_shape` before it visits an entry, and relies on nothing that the host has cached.
- `read_scalar(value)` gives a `Scalar`, or None if `value` is no number.

Both name a `Host`, which turns results into that package's types. Elements cross as numbers: a residue as any
integer, and the element c0 + c1 x + ... of GF(p^k) as its code, the integer c0 + c1 p + ...
"""

from __future__ import annotations

import gc
import importlib.util
from abc import ABC, abstractmethod
from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from .._entries import Dense, Sparse
from .._field import Field
from .._library import ffi
from .._views import Number, Output, Shape


@dataclass
class Listing:
    """The nonzero entries of a result, by rows. `values` is a column."""

    shape: Shape
    rows: array[int]
    cols: array[int]
    values: Output
    # Whether any nonzero multiple of each column will do, as in a basis.
    scales_columns: bool

    def positions(self) -> Iterator[tuple[int, int]]:
        return zip(self.rows, self.cols, strict=True)

    def dense(self) -> Output:
        """Every entry. It shares the limbs of `values`, and so is not used in a `with` block of its own."""
        out = Output(self.shape, self.values.element_type)
        width = self.shape[1]
        if not has_numpy():
            for k, (row, col) in enumerate(self.positions()):
                out.cells[row * width + col] = self.values.cells[k]
            return out
        import numpy as np

        cell = np.dtype((np.void, ffi.sizeof(ffi.typeof(out.cells).item)))
        offsets = np.asarray(self.rows) * np.uintp(width) + np.asarray(self.cols)
        np.frombuffer(out.words(), cell)[offsets] = np.frombuffer(self.values.words(), cell)
        return out


class Host(ABC):
    """Makes results in the types of one package. It is pickled with a matrix."""

    # Whether results over Q get the package's integer types, as long as they are integers.
    integral = False

    # Whether an integer beside elements of GF(p^k) is a code. If not, it is a multiple of 1.
    integers_are_codes = False

    def with_fractions(self) -> Host:
        """The host for results that come from a division."""
        return self

    @abstractmethod
    def scalar(self, value: Number, field: Field) -> Any: ...

    @abstractmethod
    def matrix(self, out: Output, field: Field) -> Any: ...

    def sparse_matrix(self, listing: Listing, field: Field) -> Any:
        """A package that has no sparse type gives its dense one."""
        return self.matrix(listing.dense(), field)

    def vector(self, out: Output, field: Field) -> Any:
        """`out` is one row or one column, and stays so in a package that has no vectors."""
        return self.matrix(out, field)

    def polynomial(self, out: Output, field: Field) -> Any:
        """Something whose items are the coefficients, the constant first."""
        return self.vector(out, field)


@dataclass
class Reading:
    """A matrix, or a vector as one column. `field` is None for integers and fractions, which fit any field."""

    entries: Dense | Sparse
    host: Host
    field: Field | None = None
    is_vector: bool = False


class Scalar(NamedTuple):
    """A number. An element of a finite field also has that field, and a host for results in it."""

    value: Number
    field: Field | None = None
    host: Host | None = None


def has_numpy() -> bool:
    """Whether NumPy is installed. This does not import it."""
    return importlib.util.find_spec("numpy") is not None


def are_integers(values: Sequence[Number]) -> bool:
    return Fraction not in set(map(type, values))


def subfield_code(value: Number, field: Field) -> Number:
    """What the library reads in GF(p^k) as `value` times 1. It would take `value` itself for a code."""
    p = field.characteristic
    if value.denominator == 1:
        return value.numerator % p
    if value.denominator % p == 0:
        raise ValueError(f"a denominator is zero in {field}")
    return Fraction(value.numerator % p, value.denominator % p)


@contextmanager
def collector_paused() -> Iterator[None]:
    """For code that makes an object for each entry. The cycle collector would take most of its time."""
    was_enabled = gc.isenabled()
    try:
        gc.disable()
        yield
    finally:
        if was_enabled:
            gc.enable()
