"""The field and the host of a matrix, which together say how its operands are read and its results made."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from . import _hosts
from ._calls import Function, attempt, call, count, create
from ._entries import Dense, Numbers
from ._errors import dense_memory_error
from ._field import RATIONALS, Field, Modulus, choose, handle_of, output_type, require_subfield
from ._hosts.base import Host, Reading, subfield_code
from ._hosts.plain import PLAIN
from ._library import Handle, c_op, check, lib
from ._views import Output, Shape, View


@dataclass(frozen=True)
class Context:
    field: Field
    host: Host

    @staticmethod
    def of(reading: Reading, modulus: Modulus) -> Context:
        """If the modulus names GF(p^k), this also changes `reading` to hold elements of that field."""
        context = Context.choose(reading.field, reading.host, modulus)
        if context.field.degree > 1 and reading.field is None:
            reading.entries = context.adopted(reading).entries
            reading.field = context.field
        return context

    @staticmethod
    def choose(own: Field | None, host: Host, modulus: Modulus) -> Context:
        """For data with this field of its own, or none, and this host."""
        field = choose(own, modulus)
        if field.degree == 1 or own is not None:
            return Context(field, host)
        # Only a host that has GF(p^k) itself can make its elements.
        one = _hosts.read_field(modulus)
        return Context(field, PLAIN if one is None or one.host is None else one.host)

    @property
    def field_handle(self) -> Handle:
        return handle_of(self.field)

    def with_fractions(self) -> Context:
        """The context for results that come from a division."""
        return Context(self.field, self.host.with_fractions())

    def joined(self, host: Host, field: Field | None) -> Context:
        """The context for results that also depend on an operand, which has this host and field of its own."""
        if host == PLAIN:
            return self
        # Only a host that has GF(p^k) itself can make its elements.
        if self.field.degree > 1 and field != self.field:
            return self
        if type(host) is type(self.host) and not self.host.integral:
            return self
        return Context(self.field, host)

    def adopted(self, reading: Reading) -> Reading:
        """Data that takes its field from other data. In GF(p^k), a host says what its integers mean."""
        interpreter = self.host if reading.host == PLAIN else reading.host
        if self.field.degree == 1 or reading.field is not None or interpreter.integers_are_codes:
            return reading
        entries = reading.entries.mapped(lambda value: subfield_code(value, self.field))
        return Reading(entries, reading.host, self.field, reading.is_vector)

    def operand(self, reading: Reading, name: str) -> View:
        """A dense operand of the matrix."""
        try:
            return self.entries(reading, name).view()
        except MemoryError:
            raise dense_memory_error(reading.entries.shape) from None

    def entries(self, reading: Reading, name: str) -> Dense:
        require_subfield(reading.field, self.field, name)
        return self.adopted(reading).entries.dense()

    def factor(self, value: object) -> View | None:
        """A number to multiply the matrix by, or None if `value` is no number."""
        scalar = _hosts.read_scalar(value)
        if scalar is None:
            return None
        require_subfield(scalar.field, self.field, "the factor")
        is_multiple = self.field.degree > 1 and scalar.field is None
        number = subfield_code(scalar.value, self.field) if is_multiple else scalar.value
        return View.of_numbers([number], (1, 1))

    def reciprocal(self, value: object) -> View | None:
        """`factor` for a number to divide the matrix by. The library inverts it, as a 1 x 1 matrix."""
        divisor = self.factor(value)
        if divisor is None:
            return None
        matrix = create(lib.qs_build, self.field_handle, lib.QS_CB, divisor.struct)
        if count(lib.qs_rank, matrix) == 0:
            raise ZeroDivisionError(f"the divisor is zero in {self.field}")
        inverse = Context(self.field, PLAIN).scalar(lib.qs_trace, create(lib.qs_inverse, matrix))
        return View.of_numbers([inverse], (1, 1))

    def scalar(self, function: Function, *arguments: Any) -> Any:
        """Makes a call whose last argument is a 1 x 1 output."""
        with Output((1, 1), output_type(self.field)) as out:
            call(function, *arguments, out.struct)
            return self.host.scalar(out.numbers()[0], self.field)

    def polynomial(self, length: int, function: Function, *arguments: Any) -> Any:
        """Makes a call whose last argument is a column of coefficients."""
        with Output((length, 1), output_type(self.field)) as out:
            call(function, *arguments, out.struct)
            try:
                return self.host.polynomial(out, self.field)
            except MemoryError:
                raise dense_memory_error(out.shape) from None

    def array(self, shape: Shape, fill: Callable[[Any], int], is_vector: bool = False) -> Any:
        """A matrix or a vector. `fill` writes it to a qs_view_mut, and returns the status."""
        with Output(shape, output_type(self.field)) as out:
            check(fill(out.struct))
            return self._convert(out, is_vector)

    def cheap_array(self, shape: Shape, fill: Callable[[Any], int], is_vector: bool = False) -> Any:
        """`array` for a result that is quicker to compute than to convert from limbs, so words get a try."""
        if self.field == RATIONALS:
            with Output(shape, lib.QS_I64) as out:
                status = fill(out.struct)
                if status != lib.QS_ERR_RANGE:
                    check(status)
                    return self._convert(out, is_vector)
        return self.array(shape, fill, is_vector)

    def _convert(self, out: Output, is_vector: bool) -> Any:
        try:
            return self.host.vector(out, self.field) if is_vector else self.host.matrix(out, self.field)
        except MemoryError:
            raise dense_memory_error(out.shape) from None

    def solution(self, function: Function, handle: Handle, unknowns: int, b: Reading, transpose: bool = False) -> Any:
        """Calls qs_solve or qs_factorization_solve."""
        view = self.operand(b, "b")
        shape = (unknowns, b.entries.shape[1])
        context = self.joined(b.host, b.field).with_fractions()
        return context.array(shape, lambda x: attempt(function, handle, c_op(transpose), view.struct, x), b.is_vector)


def read_operand(data: object, name: str) -> Reading:
    reading = _hosts.read(data)
    if reading is None:
        raise TypeError(f"{name} must be a matrix or a vector, and is of type {type(data).__name__}")
    return reading


def read_matrix(data: object) -> Reading:
    reading = data if isinstance(data, Reading) else _hosts.read(data)
    if reading is None:
        raise TypeError(f"expected a matrix or the path of a file, and got the type {type(data).__name__}")
    if not reading.is_vector:
        return reading
    length = reading.entries.shape[0]
    if length > 0:
        raise ValueError(f"expected a matrix, and got a vector of length {length}")
    return Reading(Numbers((0, 0), []), reading.host, reading.field)


def require_square(shape: Shape) -> None:
    rows, cols = shape
    if rows != cols:
        raise ValueError(f"the matrix is {rows} x {cols}, and must be square")
