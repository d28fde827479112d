"""Matrices that are given by a rule: a function of the position, or a product of two thin factors."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ._calls import call, callback, create
from ._context import Context, read_matrix, read_operand
from ._field import Modulus, output_type
from ._hosts import plain
from ._hosts.plain import shaped
from ._library import Handle, ffi, lib
from ._views import Output, Shape, as_limbs, transposed


def from_function(n: int, entry: Callable[[int, int], Any], modulus: Modulus, format: int) -> tuple[Handle, Context]:
    # The first entry says which field the function's elements are in, if they have one.
    first = plain.read_table([entry(0, 0)], (1, 1)) if n > 0 else plain.read_table([], (0, 0))
    context = Context.of(first, modulus)
    lent_limbs: list[Any] = []

    def fill(user: Any, top: int, left: int, block: Any) -> int:
        positions = [(top + i, left + j) for i in range(block.rows) for j in range(block.cols)]
        items = [entry(i, j) for i, j in positions]
        reading = plain.read_items(items, (len(items), 1), lambda k: f"entry {positions[k]}")
        cells, limbs = as_limbs(context.entries(reading, "an entry").numbers())
        lent_limbs[:] = [limbs]
        target = ffi.cast("qs_limbs *", block.data)
        row_bytes = block.cols * ffi.sizeof("qs_limbs")
        for i in range(block.rows):
            ffi.memmove(target + i * block.row_stride, cells + i * block.cols, row_bytes)
        return 0

    source = callback("qs_block_fn", fill)
    return create(lib.qs_build_callback, context.field_handle, format, n, lib.QS_LIMBS, source, ffi.NULL), context


def low_rank_product(context: Context, left: Any, right: Any) -> Handle:
    """The qs_lowrank of left right. A vector is a column on the left, and a row on the right."""
    left_view = context.operand(read_operand(left, "left"), "left")
    right_reading = read_operand(right, "right")
    right_view = context.operand(right_reading, "right")
    rows = transposed(right_view.struct) if right_reading.is_vector else right_view.struct
    return create(lib.qs_lowrank_build_factors, context.field_handle, left_view.struct, rows)


def rank_factorization(matrix: Any, modulus: Modulus = None, *, shape: Shape | None = None) -> tuple[Any, Any]:
    """An m x r and an r x n matrix whose product is the m x n `matrix`, where r is its rank.

    This is a dense elimination, of O(m n r) operations. `matrix` is no file and no Matrix.
    """
    reading = read_matrix(shaped(matrix, shape))
    context = Context.of(reading, modulus).with_fractions()
    view = context.operand(reading, "the matrix")
    factors = create(lib.qs_lowrank_build, context.field_handle, view.struct)
    sizes = ffi.new("size_t[3]")
    call(lib.qs_lowrank_shape, factors, sizes, sizes + 1, sizes + 2)
    rows, cols, rank = sizes
    element_type = output_type(context.field)
    with Output((rows, rank), element_type) as left, Output((rank, cols), element_type) as right:
        call(lib.qs_lowrank_get_factors, factors, left.struct, right.struct)
        return context.host.matrix(left, context.field), context.host.matrix(right, context.field)
