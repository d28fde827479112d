"""The pivots and the generators of a qs_matrix, out and in."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from typing import Any, Literal, SupportsIndex, TypeAlias

from ._calls import call, count, create
from ._context import Context, read_matrix, read_operand
from ._entries import Numbers
from ._field import Modulus, output_type
from ._library import Handle, c_size, ffi, lib
from ._views import Number, Output, View

Part: TypeAlias = Literal["lower", "upper"]

_PARTS = {"lower": lib.QS_LOWER, "upper": lib.QS_UPPER}


def _code(part: Part) -> int:
    if part not in _PARTS:
        raise ValueError(f"the triangle is 'lower' or 'upper', and not {part!r}")
    return int(_PARTS[part])


def pivots(matrix: Handle, part: Part) -> list[tuple[int, int]]:
    n = int(lib.qs_dim(matrix))
    rows = ffi.new("size_t[]", n)
    cols = ffi.new("size_t[]", n)
    found = count(lib.qs_pivots, matrix, _code(part), n, rows, cols)
    return list(zip(ffi.unpack(rows, found), ffi.unpack(cols, found), strict=True))


def cut_ranks(matrix: Handle, part: Part) -> list[int]:
    ranks = ffi.new("size_t[]", max(lib.qs_dim(matrix) - 1, 0))
    call(lib.qs_cut_ranks, matrix, _code(part), len(ranks), ranks)
    return list(ranks)


def bruhat(matrix: Handle, context: Context, part: Part) -> list[tuple[int, int, Any, Any]]:
    positions = pivots(matrix, part)
    shape = (sum(abs(row - col) for row, col in positions), 1)
    element_type = output_type(context.field)
    host = context.with_fractions().host
    generator = []
    with Output(shape, element_type) as all_l, Output(shape, element_type) as all_u:
        call(lib.qs_get_bruhat, matrix, _code(part), all_l.struct, all_u.struct)
        end = 0
        for row, col in positions:
            start, end = end, end + abs(row - col)
            vectors = [host.vector(stack.rows(start, end), context.field) for stack in (all_l, all_u)]
            generator.append((row, col, vectors[0], vectors[1]))
    return generator


def from_bruhat(
    diagonal: Any, generator: Iterable[tuple[int, int, Any, Any]], modulus: Modulus, format: int
) -> tuple[Handle, Context]:
    reading = read_operand(diagonal, "the diagonal")
    context = Context.of(reading, modulus)
    rows: list[int] = []
    cols: list[int] = []
    stacks: dict[str, list[Number]] = {"l": [], "u": []}
    for row, col, *vectors in generator:
        rows.append(c_size("a row", row))
        cols.append(c_size("a column", col))
        for name, vector in zip(stacks, vectors, strict=True):
            values = context.entries(read_operand(vector, name), name).numbers()
            if len(values) != abs(row - col):
                raise ValueError(f"the pivot ({row}, {col}) needs {abs(row - col)} values in {name}, not {len(values)}")
            stacks[name] += values
    views = [reading.entries.dense().view(), *(Numbers.column(values).view() for values in stacks.values())]
    first, *others = (view.struct for view in views)
    return create(lib.qs_build_bruhat, context.field_handle, format, first, len(rows), rows, cols, *others), context


def sss(matrix: Handle, context: Context, orders: tuple[int, int], block_size: SupportsIndex | None) -> dict[str, Any]:
    n = int(lib.qs_dim(matrix))
    lower, upper = orders
    asked = max(*orders, 1) if block_size is None else c_size("block_size", block_size)
    if asked == 0:
        raise ValueError("block_size is 0")
    size = min(asked, max(n, 1))
    cuts = max(n - 1, 0) // size
    inner_blocks = max(cuts - 1, 0)
    shapes = {
        "p": (max(n - size, 0), lower),
        "q": (cuts * lower, size),
        "r": (inner_blocks * lower, lower),
        "u": (cuts * size, upper),
        "v": (cuts * upper, size),
        "w": (inner_blocks * upper, upper),
        "d": (n, size),
    }
    host = context.with_fractions().host
    with ExitStack() as stack:
        outs = {name: stack.enter_context(Output(shape, output_type(context.field))) for name, shape in shapes.items()}
        call(lib.qs_get_sss, matrix, {name: out.struct for name, out in outs.items()})
        return {name: host.matrix(out, context.field) for name, out in outs.items()}


def from_sss(stacks: Mapping[str, Any], modulus: Modulus, format: int) -> tuple[Handle, Context]:
    if set(stacks) != set("pqruvwd"):
        raise ValueError(f"an SSS generator has the stacks p, q, r, u, v, w and d, and this one {list(stacks)}")
    readings = {name: read_matrix(stack) for name, stack in stacks.items()}
    context = Context.of(readings["d"], modulus)
    views: dict[str, View] = {name: context.operand(reading, name) for name, reading in readings.items()}
    structs = {name: view.struct for name, view in views.items()}
    return create(lib.qs_build_sss, context.field_handle, format, structs), context
