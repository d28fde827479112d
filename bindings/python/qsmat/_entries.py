"""The entries of the caller's matrix, in the two forms that the library takes: dense and sparse."""

from __future__ import annotations

import itertools
import re
from abc import ABC, abstractmethod
from array import array
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ._calls import Function, create
from ._errors import dense_memory_error
from ._library import Handle, ffi
from ._views import Number, Shape, View

# The code of the array module for size_t.
SIZE_CODE = "Q" if ffi.sizeof("size_t") == 8 else "I"


class Dense(ABC):
    """Every entry of a matrix."""

    shape: Shape

    @abstractmethod
    def view(self) -> View: ...

    @abstractmethod
    def numbers(self) -> Sequence[Number]:
        """The entries, row by row."""

    @abstractmethod
    def count_nonzeros(self) -> int: ...

    @abstractmethod
    def sparse(self) -> Sparse: ...

    def dense(self) -> Dense:
        return self

    def mapped(self, change: Callable[[Number], Number]) -> Dense:
        return Numbers(self.shape, [change(value) for value in self.numbers()])


@dataclass
class Numbers(Dense):
    """Python's own numbers, row by row."""

    shape: Shape
    values: Sequence[Number]

    @staticmethod
    def column(values: Sequence[Number]) -> Numbers:
        return Numbers((len(values), 1), values)

    def view(self) -> View:
        return View.of_numbers(self.values, self.shape)

    def numbers(self) -> Sequence[Number]:
        return self.values

    def count_nonzeros(self) -> int:
        return len(self.values) - self.values.count(0)

    def sparse(self) -> Sparse:
        width = self.shape[1]
        offsets = list(itertools.compress(itertools.count(), self.values))
        rows = indices([offset // width for offset in offsets])
        cols = indices([offset % width for offset in offsets])
        values = [self.values[offset] for offset in offsets]
        return Sparse(self.shape, rows, cols, Numbers.column(values))


def indices(values: Iterable[int]) -> array[int]:
    return array(SIZE_CODE, values)


@dataclass
class Sparse:
    """A list of entries. `rows` and `cols` are buffers of size_t, `values` is a column, and no position is repeated."""

    shape: Shape
    rows: Any
    cols: Any
    values: Dense

    @staticmethod
    def at(shape: Shape, positions: Collection[tuple[int, int]], values: Dense) -> Sparse:
        rows = indices([position[0] for position in positions])
        cols = indices([position[1] for position in positions])
        return Sparse(shape, rows, cols, values)

    def sparse(self) -> Sparse:
        return self

    def dense(self) -> Dense:
        height, width = self.shape
        try:
            values: list[Number] = [0] * (height * width)
        except MemoryError:
            raise dense_memory_error(self.shape) from None
        for i, j, value in zip(self.rows.tolist(), self.cols.tolist(), self.values.numbers(), strict=True):
            values[i * width + j] = value
        return Numbers(self.shape, values)

    def mapped(self, change: Callable[[Number], Number]) -> Sparse:
        return Sparse(self.shape, self.rows, self.cols, self.values.mapped(change))

    def build(self, function: Function, *arguments: Any) -> Handle:
        """Calls a builder whose inputs end with rows, cols and values."""
        rows = ffi.from_buffer("size_t[]", self.rows)
        cols = ffi.from_buffer("size_t[]", self.cols)
        values = self.values.view()
        try:
            return create(function, *arguments, rows, cols, values.struct)
        except ValueError as error:
            # The library names a bad value by its place in a list that the caller has never seen.
            place = re.match(r"values\[(\d+)\]\[0\]", str(error))
            if place is None:
                raise
            k = int(place[1])
            cause = str(error)[place.end() :]
            raise ValueError(f"a[{rows[k]}][{cols[k]}]{cause}") from None
