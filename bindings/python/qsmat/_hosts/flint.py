"""python-flint. Its matrices are all dense, and it has no vectors."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import flint

from .._entries import Dense, Numbers
from .._field import RATIONALS, Field, residues
from .._limits import check_shape
from .._views import Number, Output, reduced_fraction
from .base import Host, Reading, Scalar, are_integers, has_numpy

# From this many entries on, reading the storage repays the import of NumPy.
MANY_ENTRIES = 50_000

# python-flint 0.5 has no fmpz_mod_mat. Nothing is an instance of the empty tuple.
_FMPZ_MOD_MAT: Any = getattr(flint, "fmpz_mod_mat", ())


@dataclass(frozen=True)
class FlintHost(Host):
    integral: bool = False
    # Whether residues are fmpz_mod even where the modulus would fit nmod.
    multiprecision: bool = False

    def with_fractions(self) -> Host:
        return FlintHost(multiprecision=self.multiprecision)

    def _uses_nmod(self, field: Field) -> bool:
        return not self.multiprecision and field.characteristic < 2**64

    def scalar(self, value: Number, field: Field) -> Any:
        if field == RATIONALS:
            return flint.fmpz(value) if self.integral and isinstance(value, int) else _as_fmpq(value)
        if self._uses_nmod(field):
            return flint.nmod(int(value), field.characteristic)
        return flint.fmpz_mod_ctx(field.characteristic)(int(value))

    def matrix(self, out: Output, field: Field) -> Any:
        values: list[Any] = out.numbers()
        if field == RATIONALS:
            if self.integral and are_integers(values):
                return flint.fmpz_mat(*out.shape, values)
            return flint.fmpq_mat(*out.shape, [_as_fmpq(value) for value in values])
        if self._uses_nmod(field):
            return flint.nmod_mat(*out.shape, values, field.characteristic)
        if not _FMPZ_MOD_MAT:
            raise ValueError(f"a matrix of fmpz_mod needs python-flint 0.6 or later, and this is {flint.__version__}")
        return flint.fmpz_mod_mat(*out.shape, values, flint.fmpz_mod_ctx(field.characteristic))

    def polynomial(self, out: Output, field: Field) -> Any:
        values: list[Any] = out.numbers()
        if field == RATIONALS:
            if self.integral and are_integers(values):
                return flint.fmpz_poly(values)
            return flint.fmpq_poly([_as_fmpq(value) for value in values])
        if self._uses_nmod(field):
            return flint.nmod_poly(values, field.characteristic)
        return flint.fmpz_mod_poly_ctx(field.characteristic)(values)


def _as_fmpq(value: Number) -> flint.fmpq:
    return flint.fmpq(value.numerator, value.denominator)


def _from_fmpq(value: flint.fmpq) -> Number:
    return int(value.p) if value.q == 1 else reduced_fraction(int(value.p), int(value.q))


def read(data: Any) -> Reading | None:
    if not isinstance(data, (flint.fmpz_mat, flint.fmpq_mat, flint.nmod_mat, _FMPZ_MOD_MAT)):
        return None
    check_shape(data.nrows(), data.ncols())
    entries = _entries(data)
    if isinstance(data, flint.fmpq_mat):
        return Reading(entries, FlintHost())
    if isinstance(data, flint.fmpz_mat):
        return Reading(entries, FlintHost(integral=True))
    host = FlintHost(multiprecision=isinstance(data, _FMPZ_MOD_MAT))
    return Reading(entries, host, residues(int(data.modulus())))


def _entries(matrix: Any) -> Dense:
    shape = (matrix.nrows(), matrix.ncols())
    if matrix.nrows() * matrix.ncols() >= MANY_ENTRIES and has_numpy():
        from . import flint_storage

        stored = flint_storage.read(matrix)
        if stored is not None:
            return stored
    # One at a time, so that Ctrl-C is heard, which it is not during `entries()`.
    number = _from_fmpq if isinstance(matrix, flint.fmpq_mat) else int
    return Numbers(shape, [number(matrix[i, j]) for i in range(shape[0]) for j in range(shape[1])])


def read_scalar(value: object) -> Scalar | None:
    if isinstance(value, flint.fmpz):
        return Scalar(int(value))
    if isinstance(value, flint.fmpq):
        return Scalar(_from_fmpq(value))
    if isinstance(value, flint.nmod):
        return Scalar(int(value), residues(value.modulus()), FlintHost())
    if isinstance(value, flint.fmpz_mod):
        # The type does not tell its modulus, but -1 is stored as one less than it.
        modulus = int(value - value - 1) + 1
        return Scalar(int(value), residues(modulus), FlintHost(multiprecision=True))
    return None
