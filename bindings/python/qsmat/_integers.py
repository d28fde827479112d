"""Work in Z and modulo composite numbers, for which the library has no field. It takes integer matrices over Q."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ._calls import attempt, call, create
from ._context import Context, read_matrix
from ._entries import Numbers, Sparse, indices
from ._field import RATIONALS, Field, Modulus, choose, handle_of, output_type, require_subfield
from ._files import is_path, is_saved, loaded
from ._hosts.base import Reading
from ._hosts.plain import PLAIN
from ._library import Handle, c_path, ffi, lib
from ._matrix import Matrix, wrap
from ._views import Computed, Number, Output, View


@dataclass(frozen=True)
class Lifted:
    """The caller's matrix as one over Q. The `field` of the context is Z/mZ, or Q where it stands for Z."""

    # A Reading without a field, a Matrix over Q, or the path of a text file.
    source: Any
    context: Context

    @staticmethod
    def of(data: Any, modulus: Modulus, b: Reading | None = None) -> Lifted:
        """If nothing else names a modulus, that of the right-hand side b counts."""
        data = loaded(data)
        if is_path(data) and is_saved(data):
            data = Matrix(data)
        if isinstance(data, Matrix):
            if data.field != RATIONALS:
                raise ValueError(f"this takes a matrix of integers, and the matrix is over {data.field}")
            context = Context(choose(None, modulus), data._context.host)
            data = wrap(data._handle, Context(RATIONALS, PLAIN))
        elif is_path(data):
            context = Context(choose(None, modulus), PLAIN)
        else:
            data = read_matrix(data)
            context = Context.of(data, modulus)
        if b is not None and b.field is not None and context.field == RATIONALS:
            context = Context(b.field, b.host)
        if context.field.degree > 1:
            raise ValueError(f"this takes integers or residues, and the data is over {context.field}")
        return Lifted(_lift(data, context.field) if isinstance(data, Reading) else data, context)

    def scalar(self, value: Number) -> Any:
        """A result over Q, as a residue."""
        ring = self.context.field
        return self.context.host.scalar(_residue(value, ring.characteristic), ring)

    def polynomial(self, coefficients: Any) -> Any:
        ring = self.context.field
        residues = [_residue(value, ring.characteristic) for value in coefficients]
        return self.context.host.polynomial(Computed(residues, output_type(ring)), ring)

    def smith(self) -> Any:
        if self.context.field != RATIONALS:
            raise ValueError("the Smith form takes a matrix of integers, and these are residues")
        if isinstance(self.source, Matrix):
            return wrap(self.source._handle, self.context).smith()
        handle, shape = self._sparse()
        length = min(shape)
        return self.context.array((length, 1), lambda out: attempt(lib.qs_sparse_smith, handle, out), is_vector=True)

    def solve(self, b: Reading, transpose: bool) -> Any:
        ring = self.context.field
        require_subfield(b.field, ring, "b")
        modulus = View.of_numbers([ring.characteristic], (1, 1))
        sides = _lift(b, ring).entries.dense().view()
        handle, (_, unknowns) = self._sparse(transpose)
        return self.context.joined(b.host, b.field).array(
            (unknowns, b.entries.shape[1]),
            lambda x: attempt(lib.qs_sparse_solve_integer, handle, modulus.struct, sides.struct, x),
            b.is_vector,
        )

    def _sparse(self, transpose: bool = False) -> tuple[Handle, tuple[int, int]]:
        """A qs_sparse, and its shape."""
        rationals = handle_of(RATIONALS)
        if isinstance(self.source, Reading):
            entries = self.source.entries.sparse()
        elif isinstance(self.source, Matrix):
            entries = _lift(Reading(_nonzeros(self.source), PLAIN), self.context.field).entries.sparse()
        else:
            entries = _listed(create(lib.qs_sparse_read, rationals, c_path(self.source)))
            entries = _lift(Reading(entries, PLAIN), self.context.field).entries.sparse()
        if transpose:
            entries = Sparse((entries.shape[1], entries.shape[0]), entries.cols, entries.rows, entries.values)
        return entries.build(lib.qs_sparse_build, rationals, *entries.shape), entries.shape


def _residue(value: Number, modulus: int) -> int:
    try:
        return value.numerator * pow(value.denominator, -1, modulus) % modulus
    except ValueError:
        raise ValueError("a denominator has no inverse modulo the modulus") from None


def _lift(reading: Reading, ring: Field) -> Reading:
    """Residues go around zero, where their minors are the shortest. Short integers stay, to keep their structure."""
    modulus = ring.characteristic

    def lifted(value: Number) -> Number:
        if reading.field is None and isinstance(value, int) and value.bit_length() < 64:
            return value
        residue = _residue(value, modulus)
        return residue - modulus if 2 * residue > modulus else residue

    if modulus == 0:
        return Reading(reading.entries, PLAIN)
    nonzeros = reading.entries.sparse()
    rows, cols = nonzeros.shape
    is_sparse = isinstance(reading.entries, Sparse) or 4 * nonzeros.values.shape[0] < rows * cols
    return Reading((nonzeros if is_sparse else reading.entries).mapped(lifted), PLAIN)


def _nonzeros(matrix: Matrix) -> Sparse:
    """It expands a row at a time."""
    n = matrix.shape[0]
    entries = {}
    for i in range(n):
        with Output((1, n), lib.QS_LIMBS) as row:
            call(lib.qs_expand_block, matrix._handle, i, 0, row.struct)
            entries.update({(i, j): value for j, value in enumerate(row.numbers()) if value})
    return Sparse.at((n, n), entries, Numbers.column(list(entries.values())))


def _listed(handle: Handle) -> Sparse:
    """The entries of a qs_sparse over Q."""
    sizes = ffi.new("size_t[3]")
    call(lib.qs_sparse_shape, handle, sizes, sizes + 1, sizes + 2)
    rows = indices([0]) * sizes[2]
    cols = indices([0]) * sizes[2]
    with Output((sizes[2], 1), lib.QS_LIMBS) as values:
        buffers = [ffi.from_buffer("size_t[]", line) for line in (rows, cols)]
        call(lib.qs_sparse_get_entries, handle, *buffers, values.struct)
        return Sparse((sizes[0], sizes[1]), rows, cols, Numbers.column(values.numbers()))
