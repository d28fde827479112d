"""A matrix that is known only by its products, through qs_build_blackbox."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any, SupportsIndex

from ._calls import callback, create
from ._context import Context, read_operand, require_square
from ._field import RATIONALS, Field, output_type
from ._hosts.base import has_numpy
from ._hosts.plain import PLAIN
from ._library import Handle, c_size, ffi, lib
from ._views import Number, Output, Shape, View, as_limbs


class _NoWordsError(Exception):
    """A product over Q has a fraction or a long integer."""


def build(operator: Any, context: Context, format: int, max_order: SupportsIndex | None, seed: int) -> Handle:
    rows, cols = (c_size("a dimension of the operator", size) for size in operator.shape)
    require_square((rows, cols))
    bound = sys.maxsize if max_order is None else c_size("max_order", max_order)

    def build_with(element_type: int) -> Handle:
        product = callback("qs_product_fn", _Product(operator, context))
        arguments = (format, rows, element_type, product, ffi.NULL, bound, seed)
        return create(lib.qs_build_blackbox, context.field_handle, *arguments)

    # Words are far quicker to carry than limbs, so over Q they get a try.
    if context.field == RATIONALS:
        try:
            return build_with(lib.QS_I64)
        except _NoWordsError:
            pass
    return build_with(output_type(context.field) if context.field.degree == 1 else lib.QS_LIMBS)


class _Product:
    """The qs_product_fn of an operator."""

    def __init__(self, operator: Any, context: Context) -> None:
        self.sides = {lib.QS_NO_TRANS: operator, lib.QS_TRANS: operator.T}
        self.context = context
        # Those of the last product, which the library reads after the call.
        self.lent_limbs: object = None

    def __call__(self, user: Any, op: int, x: Any, y: Any) -> int:
        shape = (y.rows, y.cols)
        values = self._values(self.sides[op] @ self._columns(x), shape)
        if y.type == lib.QS_LIMBS:
            cells, self.lent_limbs = as_limbs(values)
            ffi.memmove(y.data, cells, ffi.sizeof(cells))
            return 0

        words = View.of_numbers(values, shape)
        if words.struct.type != y.type:
            if self.context.field == RATIONALS:
                raise _NoWordsError
            # A residue has the same bits in either type of word.
            words = View.of_numbers([_residue(value, self.context.field) for value in values], shape)
        ffi.memmove(y.data, words.struct.data, len(values) * ffi.sizeof("int64_t"))
        return 0

    def _columns(self, x: Any) -> Any:
        """A copy of the library's x, whose entries are below 2^16."""
        copy = Output((x.rows, x.cols), lib.QS_I64)
        count = x.rows * x.cols
        if x.type == lib.QS_LIMBS:
            cells = ffi.cast("qs_limbs *", x.data)[0:count]
            copy.cells[0:count] = [cell.num[0] if cell.sign else 0 for cell in cells]
        else:
            ffi.memmove(copy.cells, x.data, ffi.sizeof(copy.cells))
        if self.context.host != PLAIN or not has_numpy():
            return self.context.host.matrix(copy, self.context.field)
        import numpy as np

        # Over Q the host would give an array of objects, which SciPy's operators refuse.
        return np.frombuffer(copy.words(), dtype=np.int64).reshape(copy.shape)

    def _values(self, product: object, shape: Shape) -> Sequence[Number]:
        name = "a product of the operator"
        reading = read_operand(product, name)
        if reading.entries.shape != shape:
            rows, cols = reading.entries.shape
            raise ValueError(f"{name} is {rows} x {cols}, and must be {shape[0]} x {shape[1]}")
        return self.context.entries(reading, name).numbers()


def _residue(value: Number, field: Field) -> int:
    p = field.characteristic
    if value.denominator % p == 0:
        raise ValueError(f"a product of the operator has a denominator that is zero in {field}")
    return value.numerator * pow(value.denominator, -1, p) % p
