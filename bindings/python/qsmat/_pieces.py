"""A matrix from pieces."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ._calls import create
from ._library import lib
from ._matrix import Matrix, wrap


def block_diagonal(blocks: Iterable[Any]) -> Matrix:
    """The Matrix with these square blocks along its diagonal. They must be over one field."""
    matrices = [block if isinstance(block, Matrix) else Matrix(block) for block in blocks]
    handle = create(lib.qs_block_diagonal, len(matrices), [matrix._handle for matrix in matrices])
    context = matrices[0]._context
    for matrix in matrices[1:]:
        context = context.joined(matrix._context.host, matrix.field)
    return wrap(handle, context)
