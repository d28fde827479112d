"""SymPy's Matrix classes and its DomainMatrix. All of them keep only their nonzero entries, or can."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import Any

import sympy
from sympy.polys.domains.modularinteger import ModularInteger
from sympy.polys.domains.quotientring import QuotientRing
from sympy.polys.matrices import DomainMatrix

from .._entries import Dense, Numbers, Sparse, indices
from .._field import RATIONALS, Field, residues
from .._limits import check_bits, check_shape
from .._views import Number, Output, reduced_fraction
from . import plain
from .base import Host, Listing, Reading, Scalar, are_integers


@dataclass(frozen=True)
class MatrixHost(Host):
    """A Matrix has no field, so residues come back as integers."""

    matrix_class: type

    def scalar(self, value: Number, field: Field) -> Any:
        # From SymPy 1.14 on, a fraction can be made without a gcd.
        rational = getattr(sympy.Rational, "from_coprime_ints", sympy.Rational)
        return rational(value.numerator, value.denominator)

    def matrix(self, out: Output, field: Field) -> Any:
        return self.matrix_class(*out.shape, self.polynomial(out, field))

    def sparse_matrix(self, listing: Listing, field: Field) -> Any:
        entries = zip(listing.positions(), self.polynomial(listing.values, field), strict=True)
        return sympy.SparseMatrix(*listing.shape, dict(entries))

    def polynomial(self, out: Output, field: Field) -> Any:
        return [self.scalar(value, field) for value in out.numbers()]


@dataclass(frozen=True)
class DomainHost(Host):
    integral: bool = False
    # How the caller's GF(p) prints its elements. SymPy does not mix the two kinds.
    symmetric: bool = True

    def with_fractions(self) -> Host:
        return DomainHost(symmetric=self.symmetric)

    def _elements(self, values: list[Number], field: Field) -> tuple[Any, list[Any]]:
        """Returns a domain, and the values in it."""
        if field != RATIONALS:
            domain = sympy.GF(field.characteristic, symmetric=self.symmetric)
        elif self.integral and are_integers(values):
            domain = sympy.ZZ
        else:
            return sympy.QQ, [sympy.QQ(value.numerator, value.denominator) for value in values]
        return domain, [domain(value) for value in values]

    def scalar(self, value: Number, field: Field) -> Any:
        _, elements = self._elements([value], field)
        return elements[0]

    def matrix(self, out: Output, field: Field) -> Any:
        domain, elements = self._elements(out.numbers(), field)
        height, width = out.shape
        rows = [elements[i * width : (i + 1) * width] for i in range(height)]
        return DomainMatrix(rows, out.shape, domain).to_sparse()

    def sparse_matrix(self, listing: Listing, field: Field) -> Any:
        domain, elements = self._elements(listing.values.numbers(), field)
        rows: dict[int, dict[int, Any]] = {}
        for (row, col), element in zip(listing.positions(), elements, strict=True):
            rows.setdefault(row, {})[col] = element
        return DomainMatrix(rows, listing.shape, domain)

    def polynomial(self, out: Output, field: Field) -> Any:
        _, elements = self._elements(out.numbers(), field)
        return elements


def read(data: Any) -> Reading | None:
    if not isinstance(data, sympy.MatrixBase | DomainMatrix):
        return None
    check_shape(*data.shape)
    if isinstance(data, sympy.MatrixBase):
        return Reading(_matrix_entries(data), MatrixHost(type(data)))
    domain = data.domain
    if domain.is_FiniteField:
        # Before SymPy 1.13, only the elements know how they print.
        symmetric = domain.sym if hasattr(domain, "sym") else domain.one.sym
        return Reading(_domain_entries(data), DomainHost(symmetric=symmetric), residues(int(domain.mod)))
    if domain.is_ZZ or domain.is_QQ:
        return Reading(_domain_entries(data), DomainHost(integral=domain.is_ZZ))
    if not _contains_the_integers(domain):
        raise ValueError(f"the entries are in {domain}; convert the matrix to ZZ, QQ or GF(p)")
    return Reading(_matrix_entries(data.to_Matrix()), DomainHost())


def _contains_the_integers(domain: Any) -> bool:
    """Whether the constants of a domain may be read over Q. Its `characteristic` is missing or wrong in old SymPy."""
    if isinstance(domain, QuotientRing):
        # An ideal of polynomials over ZZ may hold an integer.
        return bool(domain.ring.domain.is_Field) and _contains_the_integers(domain.ring)
    ground = getattr(domain, "domain", None)
    return not domain.is_FiniteField if ground is None else _contains_the_integers(ground)


def _matrix_entries(matrix: Any) -> Sparse:
    # A Matrix of rational numbers holds a DomainMatrix, which is far quicker to read than its entries.
    inner = getattr(matrix, "_rep", None)
    if inner is not None and (inner.domain.is_ZZ or inner.domain.is_QQ):
        return _domain_entries(inner)
    by_position = matrix.todok()
    positions = list(by_position)
    items = list(by_position.values())
    values = plain.read_items(items, (len(items), 1), lambda k: f"entry {positions[k]}").entries.dense()
    return Sparse.at(matrix.shape, positions, values)


def _domain_entries(matrix: Any) -> Sparse:
    by_row = matrix.rep.to_sdm()
    rows = indices(())
    for i, row in by_row.items():
        rows.extend(indices((i,)) * len(row))
    cols = indices(list(itertools.chain.from_iterable(by_row.values())))
    elements = itertools.chain.from_iterable(row.values() for row in by_row.values())
    values: Dense
    if matrix.domain.is_QQ:
        values = Numbers.column([_from_rational(element) for element in elements])
    else:
        values = Numbers.column(list(map(int, elements)))
    return Sparse(matrix.shape, rows, cols, values)


def _from_rational(value: Any) -> Number:
    denominator = int(value.denominator)
    return int(value.numerator) if denominator == 1 else reduced_fraction(int(value.numerator), denominator)


def _from_float(value: Any) -> int:
    # The value is an odd mantissa of `bits` bits, or zero, times 2^exponent.
    _, _, exponent, bits = value._mpf_
    if exponent < 0:
        raise ValueError(f"{value} is not an integer")
    check_bits(value, bits + exponent)
    return int(sympy.Rational(value))


def read_scalar(value: Any) -> Scalar | None:
    if isinstance(value, sympy.Rational | sympy.external.pythonmpq.PythonMPQ):
        return Scalar(_from_rational(value))
    if isinstance(value, sympy.Float):
        return Scalar(_from_float(value))
    if isinstance(value, ModularInteger):
        return Scalar(int(value), residues(int(value.mod)), DomainHost(symmetric=value.sym))
    return None
