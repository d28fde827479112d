"""The field of a matrix, and how it is chosen."""

from __future__ import annotations

import functools
import operator
from dataclasses import dataclass
from typing import Any, SupportsIndex, TypeAlias

from ._calls import call, count, create
from ._library import Handle, lib
from ._views import Output, View


@dataclass(frozen=True, repr=False)
class Field:
    """Q, GF(p) or GF(p^k), as `Matrix.field` describes it.

    `characteristic` is p, or 0 for Q. For GF(p^k), `polynomial` has the coefficients of the defining
    polynomial, the constant first. For the other fields it is empty.
    """

    characteristic: int
    polynomial: tuple[int, ...] = ()

    @property
    def degree(self) -> int:
        """The k of GF(p^k), and 1 for the other fields."""
        return len(self.polynomial) - 1 if self.polynomial else 1

    def __repr__(self) -> str:
        p = self.characteristic
        if p == 0:
            return "Q"
        if p.bit_length() > 128:
            return f"GF(a prime of {p.bit_length()} bits)"
        return f"GF({p}^{self.degree})" if self.polynomial else f"GF({p})"


RATIONALS = Field(0)


class NotAFieldError(ValueError):
    """The library has no field for a modulus, because it is composite or too long."""


# A prime, a Field, the finite field of another package, or None.
Modulus: TypeAlias = Any


def residues(modulus: SupportsIndex) -> Field:
    """The integers modulo what should be a prime. The library tests that, in `handle_of`."""
    try:
        p = operator.index(modulus)
    except TypeError:
        raise ValueError(f"the modulus must be an integer or a finite field, and is {modulus!r}") from None
    if p < 2:
        raise ValueError("the modulus is below 2, and so is not a prime")
    return Field(p)


def named_by(modulus: Modulus) -> Field:
    # The hosts themselves need this module.
    from ._hosts import read_field

    if isinstance(modulus, Field):
        return modulus
    one = read_field(modulus)
    return residues(modulus) if one is None or one.field is None else one.field


def choose(own: Field | None, modulus: Modulus) -> Field:
    """The field for data that may have one of its own, and a modulus that the caller may have given."""
    if modulus is None:
        return own or RATIONALS
    asked = named_by(modulus)
    if own is not None and own != asked:
        raise ValueError(f"the data is over {own}, and the modulus asks for {asked}")
    return asked


def require_subfield(own: Field | None, field: Field, name: str) -> None:
    """Fails unless data with this field of its own, or with none, can be read in `field`."""
    if own is None or own == field or own == Field(field.characteristic):
        return
    if str(own) == str(field):
        raise ValueError(f"{name} and the matrix are over {field} with different moduli")
    raise ValueError(f"{name} is over {own}, and the matrix over {field}")


def output_type(field: Field) -> int:
    """The element type that holds every element of the field."""
    size = field.characteristic**field.degree
    if size == 0 or size > 2**64:
        return int(lib.QS_LIMBS)
    return int(lib.QS_I64 if size <= 2**63 else lib.QS_U64)


# Making a field proves a prime, which can take longer than the work in it.
@functools.lru_cache(maxsize=32)
def handle_of(field: Field) -> Handle:
    if field == RATIONALS:
        return create(lib.qs_field_rationals)
    if not field.polynomial:
        modulus = View.of_numbers([field.characteristic], (1, 1))
        try:
            return create(lib.qs_field_big_prime, modulus.struct)
        except ValueError as error:
            # What follows the semicolon is advice for C.
            cause = str(error).partition(";")[0]
            raise NotAFieldError(f"{cause}; qsmat.det, charpoly and solve take any modulus") from None
    if field.characteristic >= 2**64:
        raise ValueError(f"{field} has more than 2^64 elements, the limit for an extension field")
    polynomial = View.of_numbers(field.polynomial, (len(field.polynomial), 1))
    return create(lib.qs_field_extension, field.characteristic, polynomial.struct)


def is_field(field: Field) -> bool:
    try:
        handle_of(field)
    except NotAFieldError:
        return False
    return True


def field_of(matrix: Handle) -> Field:
    """The field of a qs_matrix."""
    handle = create(lib.qs_get_field, matrix)
    with Output((1, 1), lib.QS_LIMBS) as out:
        call(lib.qs_field_characteristic, handle, out.struct)
        characteristic = int(out.numbers()[0])
    degree = count(lib.qs_field_degree, handle)
    if degree == 1:
        return Field(characteristic)
    with Output((degree + 1, 1), lib.QS_U64) as out:
        call(lib.qs_field_polynomial, handle, out.struct)
        return Field(characteristic, tuple(map(int, out.numbers())))
