"""Numbers on their way to the library and back: as machine words where they fit, and otherwise as limbs."""

from __future__ import annotations

import numbers
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from ._errors import dense_memory_error
from ._library import ffi, lib

Number: TypeAlias = int | Fraction
Shape: TypeAlias = tuple[int, int]

LIMB_BYTES = 8


@dataclass(frozen=True)
class View:
    """A qs_view. It keeps its memory alive, so it must itself be kept until the call returns."""

    struct: Any
    memory: object

    @staticmethod
    def of_memory(pointer: Any, shape: Shape, strides: Shape, element_type: int, owner: object) -> View:
        """The strides count elements."""
        struct = ffi.new("qs_view *", (pointer, *shape, *strides, element_type))
        return View(struct[0], owner)

    @staticmethod
    def of_numbers(values: Sequence[Number], shape: Shape) -> View:
        """The values go row by row."""
        strides = (shape[1], 1)
        for code, element_type in (("q", lib.QS_I64), ("Q", lib.QS_U64)):
            try:
                words = array(code, values)  # type: ignore[type-var]
            except (OverflowError, TypeError):
                continue
            return View.of_memory(ffi.from_buffer(words), shape, strides, element_type, words)
        cells, limbs = as_limbs(values)
        return View.of_memory(cells, shape, strides, lib.QS_LIMBS, (cells, limbs))


def as_limbs(values: Sequence[Number]) -> tuple[Any, Any]:
    """Returns an array of qs_limbs, and the memory that they point into."""
    numerators = [_magnitude(value.numerator) for value in values]
    denominators = [_magnitude(value.denominator) if value.denominator != 1 else b"" for value in values]
    total_bytes = sum(map(len, numerators)) + sum(map(len, denominators))
    limbs = ffi.new("uint64_t[]", total_bytes // LIMB_BYTES)
    cells = ffi.new("qs_limbs[]", len(values))

    unused = limbs
    for cell, value, numerator, denominator in zip(cells, values, numerators, denominators, strict=True):
        if not numerator:
            continue
        cell.sign = -1 if value.numerator < 0 else 1
        cell.num = unused
        cell.num_len = len(numerator) // LIMB_BYTES
        ffi.memmove(unused, numerator, len(numerator))
        unused += cell.num_len
        if denominator:
            cell.den = unused
            cell.den_len = len(denominator) // LIMB_BYTES
            ffi.memmove(unused, denominator, len(denominator))
            unused += cell.den_len
    return cells, limbs


def _magnitude(integer: int) -> bytes:
    """The absolute value, in whole limbs."""
    limb_count = (integer.bit_length() + 63) // 64
    return abs(integer).to_bytes(limb_count * LIMB_BYTES, "little")


class Output:
    """Room for a result, row by row. It is used in a `with` block, which releases the library's limbs."""

    def __init__(self, shape: Shape, element_type: int) -> None:
        c_type = {lib.QS_I64: "int64_t[]", lib.QS_U64: "uint64_t[]", lib.QS_LIMBS: "qs_limbs[]"}[element_type]
        rows, cols = shape
        self.shape = shape
        self.element_type = element_type
        try:
            self.cells = ffi.new(c_type, rows * cols)
        except (MemoryError, OverflowError):
            raise dense_memory_error(shape) from None
        self.struct = ffi.new("qs_view_mut *", (self.cells, rows, cols, cols, 1, element_type))[0]

    def __enter__(self) -> Output:
        return self

    def __exit__(self, *exception: object) -> None:
        lib.qs_free_values(self.struct)

    def rows(self, start: int, end: int) -> Output:
        """A copy of some rows. It shares their limbs, and so is not used in a `with` block of its own."""
        width = self.shape[1]
        part = Output((end - start, width), self.element_type)
        ffi.memmove(part.cells, self.cells + start * width, ffi.sizeof(part.cells))
        return part

    def words(self) -> Any:
        """The buffer of a result in machine words. It stays valid after the `with` block."""
        return ffi.buffer(self.cells)

    def numbers(self) -> list[Number]:
        if self.element_type == lib.QS_LIMBS:
            return [_from_limbs(cell) for cell in self.cells]
        return list(ffi.unpack(self.cells, len(self.cells)))

    def nested_numbers(self) -> list[list[Number]]:
        rows, cols = self.shape
        values = self.numbers()
        return [values[i * cols : (i + 1) * cols] for i in range(rows)]


class Computed(Output):
    """A column that Python has computed, for a host to convert. It needs no `with` block."""

    def __init__(self, values: Sequence[Number], element_type: int = lib.QS_LIMBS) -> None:
        super().__init__((len(values), 1), element_type)
        self._values = values
        if element_type != lib.QS_LIMBS:
            self.cells[0 : len(values)] = values

    def numbers(self) -> list[Number]:
        return list(self._values)


def transposed(struct: Any) -> Any:
    """The qs_view or qs_view_mut of the transpose, on the same memory."""
    fields = (struct.data, struct.cols, struct.rows, struct.col_stride, struct.row_stride, struct.type)
    return ffi.new(ffi.getctype(ffi.typeof(struct), "*"), fields)[0]


def _from_limbs(cell: Any) -> Number:
    if cell.sign == 0:
        return 0
    numerator: int = cell.sign * int.from_bytes(ffi.buffer(cell.num, cell.num_len * LIMB_BYTES), "little")
    if cell.den_len == 0:
        return numerator
    denominator = int.from_bytes(ffi.buffer(cell.den, cell.den_len * LIMB_BYTES), "little")
    return reduced_fraction(numerator, denominator)


@numbers.Rational.register
@dataclass
class _LowestTerms:
    numerator: int
    denominator: int


def reduced_fraction(numerator: int, denominator: int) -> Fraction:
    """A fraction that is known to be in lowest terms, with a positive denominator.

    Given two integers, Fraction computes their gcd, which can take longer than the solving that gave them. It
    trusts any numbers.Rational to be reduced.
    """
    return Fraction(_LowestTerms(numerator, denominator))  # type: ignore[call-overload, no-any-return]
