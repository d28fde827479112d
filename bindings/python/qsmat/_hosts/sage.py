"""Sage's matrices and vectors, dense and sparse, over ZZ, QQ and finite fields."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from sage.matrix.constructor import matrix as sage_matrix
from sage.modules.free_module_element import vector as sage_vector
from sage.rings.abc import IntegerModRing, RealDoubleField, RealField
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Matrix, Vector

from .._entries import Dense, Numbers, Sparse
from .._field import RATIONALS, Field, is_field, residues
from .._limits import check_bits, check_shape
from .._views import Number, Output, reduced_fraction
from . import sage_storage
from .base import Host, Listing, Reading, Scalar, are_integers, collector_paused

# Above this many bits, Sage takes too long to prove a prime that the library has already tested.
PROVEN_BITS = 256

# A dense matrix is read by its nonzero positions if, in this many rows, at most this share is nonzero.
SAMPLED_ROWS = 16
SPARSE_SHARE = 1 / 8

# Keeps one thread from putting a cache back while another reads the same matrix.
_CACHE_LOCK = threading.RLock()


@dataclass(frozen=True)
class SageHost(Host):
    # ZZ, QQ or the caller's finite field.
    ring: Any

    @property
    def integral(self) -> bool:  # type: ignore[override]
        return self.ring is ZZ

    def with_fractions(self) -> Host:
        return SageHost(QQ) if self.integral else self

    def _elements(self, values: list[Number], field: Field) -> tuple[Any, list[Any]]:
        """Returns a ring, and the values in a form that it takes."""
        if field.degree > 1:
            return self.ring, [self.ring.from_integer(value) for value in values]
        if field == RATIONALS:
            if are_integers(values):
                return self.ring, values
            return QQ, [QQ((value.numerator, value.denominator)) for value in values]
        p = field.characteristic
        if self.ring.characteristic() == p:
            return self.ring, values
        if not is_field(field):
            return Zmod(p), values
        return (GF(p) if p.bit_length() <= PROVEN_BITS else GF(p, proof=False)), values

    def scalar(self, value: Number, field: Field) -> Any:
        ring, elements = self._elements([value], field)
        return ring(elements[0])

    def matrix(self, out: Output, field: Field) -> Any:
        with collector_paused():
            ring, elements = self._elements(out.numbers(), field)
            return sage_matrix(ring, *out.shape, elements)

    def sparse_matrix(self, listing: Listing, field: Field) -> Any:
        with collector_paused():
            ring, elements = self._elements(listing.values.numbers(), field)
            return sage_matrix(ring, *listing.shape, dict(zip(listing.positions(), elements, strict=True)), sparse=True)

    def vector(self, out: Output, field: Field) -> Any:
        ring, elements = self._elements(out.numbers(), field)
        return sage_vector(ring, elements)

    def polynomial(self, out: Output, field: Field) -> Any:
        ring, elements = self._elements(out.numbers(), field)
        return ring["x"](elements)


@dataclass(frozen=True)
class Ring:
    """How to read the elements of one of Sage's rings."""

    host: SageHost
    field: Field | None
    number: Callable[[Any], Number]

    def numbers(self, elements: Iterable[Any]) -> list[Number]:
        return list(map(self.number, elements))


def _ring(parent: Any) -> Ring | None:
    if parent is ZZ:
        return Ring(SageHost(ZZ), None, int)
    if parent is QQ:
        return Ring(SageHost(QQ), None, _from_rational)
    if isinstance(parent, RealField | RealDoubleField):
        return Ring(SageHost(ZZ), None, _from_real)
    if isinstance(parent, FiniteField) and parent.degree() > 1:
        field = Field(int(parent.characteristic()), tuple(map(int, parent.modulus().list())))
        return Ring(SageHost(parent), field, lambda element: int(element.to_integer()))
    if isinstance(parent, FiniteField | IntegerModRing):
        return Ring(SageHost(parent), residues(int(parent.characteristic())), int)
    return None


def _from_rational(value: Any) -> Number:
    numerator = int(value.numerator())
    denominator = int(value.denominator())
    return numerator if denominator == 1 else reduced_fraction(numerator, denominator)


def _from_real(value: Any) -> Number:
    if value.is_NaN() or value.is_infinity() or not value.is_integer():
        raise ValueError(f"{value} is not an integer")
    mantissa, exponent = value.sign_mantissa_exponent()[1:]
    check_bits(value, int(mantissa).bit_length() + int(exponent))
    return int(value)


def read(data: Any) -> Reading | None:
    if not isinstance(data, Matrix | Vector):
        return None
    ring = _ring(data.base_ring())
    if ring is None:
        raise ValueError(f"the entries are in {data.base_ring()}, and not in ZZ, QQ or a finite field")
    if isinstance(data, Vector):
        check_shape(data.degree())
        with collector_paused():
            return Reading(Numbers.column(ring.numbers(data.list())), ring.host, ring.field, is_vector=True)
    check_shape(data.nrows(), data.ncols())
    with collector_paused(), _cache_set_aside(data):
        entries = sage_storage.read(data) or _entries(data, ring)
    return Reading(entries, ring.host, ring.field)


@contextmanager
def _cache_set_aside(matrix: Any) -> Iterator[None]:
    """Sage caches lists of entries, and `add_to_entry` does not clear them. So none is used, and none is left."""
    with _CACHE_LOCK:
        cache = matrix._get_cache()
        kept = dict(cache)
        try:
            cache.clear()
            yield
        finally:
            cache.clear()
            cache.update(kept)


def _entries(matrix: Any, ring: Ring) -> Dense | Sparse:
    shape = (matrix.nrows(), matrix.ncols())
    if matrix.is_sparse():
        by_position = matrix.dict(copy=False)
        return Sparse.at(shape, by_position, Numbers.column(ring.numbers(by_position.values())))
    if _looks_sparse(matrix):
        positions = matrix.nonzero_positions(copy=False)
        values = ring.numbers(matrix[position] for position in positions)
        return Sparse.at(shape, positions, Numbers.column(values))
    # Row by row, because Ctrl-C is not heard during `list()`.
    values = []
    for i in range(matrix.nrows()):
        values += ring.numbers(matrix.matrix_from_rows([i]).list())
    return Numbers(shape, values)


def _looks_sparse(matrix: Any) -> bool:
    sample = range(0, matrix.nrows(), matrix.nrows() // SAMPLED_ROWS + 1)
    nonzeros = sum(len(matrix.nonzero_positions_in_row(i)) for i in sample)
    return bool(nonzeros <= SPARSE_SHARE * len(sample) * matrix.ncols())


def read_scalar(value: Any) -> Scalar | None:
    ring = _ring(value.parent()) if isinstance(value, Element) else None
    if ring is None:
        return None
    return Scalar(ring.number(value), ring.field, ring.host)
