"""Python's own lists, dicts and numbers. The entries of a list may be the numbers of any host."""

from __future__ import annotations

import itertools
import numbers
import operator
import reprlib
from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from .. import _hosts
from .._entries import Numbers, Sparse
from .._field import Field
from .._limits import MAX_DIGITS, check_shape
from .._views import Number, Output, Shape
from .base import Host, Listing, Reading, Scalar, has_numpy, subfield_code


@dataclass(frozen=True)
class PlainHost(Host):
    """Gives int, Fraction and NumPy arrays. Where NumPy is not installed, it gives lists for the arrays."""

    integers_are_codes = True

    def scalar(self, value: Number, field: Field) -> Number:
        return value

    def matrix(self, out: Output, field: Field) -> Any:
        if not has_numpy():
            return out.nested_numbers()
        from .arrays import as_array

        return as_array(out, field)

    def sparse_matrix(self, listing: Listing, field: Field) -> Any:
        from .scipy import as_sparse_array

        return as_sparse_array(listing, field)

    def vector(self, out: Output, field: Field) -> Any:
        if not has_numpy():
            return out.numbers()
        return self.matrix(out, field).reshape(-1)


PLAIN = PlainHost()


def read_scalar(value: object) -> Scalar | None:
    if isinstance(value, numbers.Rational):
        return Scalar(exact(int(value.numerator), int(value.denominator)))
    if isinstance(value, float):
        if not value.is_integer():
            raise ValueError(f"{value} is not an integer")
        return Scalar(int(value))
    if isinstance(value, Decimal) and value.is_finite():
        return Scalar(_from_decimal(value))
    return None


def _from_decimal(value: Decimal) -> Number:
    if value.is_zero():
        return 0
    if abs(int(value.as_tuple().exponent)) > MAX_DIGITS:
        raise ValueError(f"the exponent of {value:.6g} is past the limit of {MAX_DIGITS}")
    return exact(*value.as_integer_ratio())


def exact(numerator: int, denominator: int) -> Number:
    return numerator if denominator == 1 else Fraction(numerator, denominator)


@dataclass(frozen=True)
class Shaped:
    """A dict of entries, with the shape that the caller gave."""

    entries: Mapping[Any, Any]
    shape: Shape


def shaped(data: Any, shape: Shape | None) -> Any:
    if shape is None:
        return data
    if not isinstance(data, Mapping):
        raise TypeError(f"`shape` goes with a dict of entries, and the matrix is of type {type(data).__name__}")
    return Shaped(data, _pair(shape, "the shape"))


def _pair(item: Any, name: str) -> tuple[int, int]:
    try:
        first, second = map(operator.index, item if isinstance(item, tuple | list) else ())
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a pair of integers, and is {reprlib.repr(item)}") from None
    if first < 0 or second < 0:
        raise ValueError(f"{name} is {item}, and may not be negative")
    return first, second


def _read_dict(by_position: Mapping[Any, Any], shape: Shape | None) -> Reading:
    positions = [_pair(key, "a key of the dict") for key in by_position]
    if len(set(positions)) < len(positions):
        raise ValueError("two keys of the dict stand for one position")
    height = 1 + max((row for row, _ in positions), default=-1)
    width = 1 + max((col for _, col in positions), default=-1)
    shape = shape or (height, width)
    if height > shape[0] or width > shape[1]:
        raise ValueError(f"the keys of the dict need the shape {(height, width)}, and the given one is {shape}")
    check_shape(*shape)
    values = read_items(list(by_position.values()), (len(positions), 1), lambda k: f"entry {positions[k]}")
    return Reading(Sparse.at(shape, positions, values.entries.dense()), values.host, values.field)


def read(data: object) -> Reading | None:
    if isinstance(data, Shaped):
        return _read_dict(data.entries, data.shape)
    if isinstance(data, Mapping):
        return _read_dict(data, None)
    if not isinstance(data, Sequence) or isinstance(data, str | bytes):
        return None
    check_shape(len(data))
    if len(data) == 0 or not _is_row(data[0]):
        reading = read_items(list(data), (len(data), 1), lambda k: f"entry {k}")
        reading.is_vector = True
        return reading

    width = len(data[0])
    check_shape(width)
    for i, row in enumerate(data):
        if not _is_row(row):
            raise ValueError(f"the list is ragged: row 0 has {width} entries, and row {i} is no list")
        if len(row) != width:
            raise ValueError(f"the list is ragged: row 0 has {width} entries, and row {i} has {len(row)}")
    items = list(itertools.chain.from_iterable(data))
    if len(items) != len(data) * width:
        raise ValueError("a row does not have as many entries as its length says")
    return read_table(items, (len(data), width))


def _is_row(item: object) -> bool:
    if isinstance(item, list | tuple):
        return True
    # A NumPy scalar or an element of galois has a `__len__` that fails.
    if not hasattr(item, "__len__") or getattr(item, "ndim", 1) == 0 or isinstance(item, str | bytes):
        return False
    if not _yields_its_entries(item):
        raise ValueError(f"a row must list its entries in order, which this {type(item).__name__} does not")
    return True


def _yields_its_entries(row: object) -> bool:
    """A mapping yields its keys, a set has no order, and a table is more than a row."""
    if isinstance(row, Mapping | Set) or getattr(row, "ndim", 1) > 1:
        return False
    if sum(size > 1 for size in getattr(row, "shape", ())) > 1:
        return False
    # The sets and mappings of Sage and SymPy are known by their methods, which pandas' arrays have too.
    return hasattr(row, "__array__") or not (hasattr(row, "keys") or hasattr(row, "union"))


def read_table(items: list[Any], shape: Shape) -> Reading:
    """The entries of a matrix, row by row."""
    return read_items(items, shape, lambda k: f"entry {divmod(k, shape[1])}")


def read_items(items: list[Any], shape: Shape, place: Callable[[int], str]) -> Reading:
    """Objects of any kind. `place` names the k-th for a message."""
    if set(map(type, items)) <= {int, bool, Fraction}:
        return Reading(Numbers(shape, items), PLAIN)

    scalars = [_read_item(item, k, place) for k, item in enumerate(items)]
    first_element = next((scalar for scalar in scalars if scalar.field is not None), None)
    if first_element is None or first_element.field is None:
        return Reading(Numbers(shape, [scalar.value for scalar in scalars]), PLAIN)

    field = first_element.field
    host = first_element.host or PLAIN
    takes_multiples = field.degree > 1 and not host.integers_are_codes
    values = []
    for k, scalar in enumerate(scalars):
        if scalar.field not in (None, field):
            raise ValueError(f"{place(k)} is in {scalar.field}, and an earlier one in {field}")
        is_multiple = takes_multiples and scalar.field is None
        values.append(subfield_code(scalar.value, field) if is_multiple else scalar.value)
    return Reading(Numbers(shape, values), host, field)


def _read_item(item: object, k: int, place: Callable[[int], str]) -> Scalar:
    try:
        scalar = _hosts.read_scalar(item)
    except ValueError as error:
        raise ValueError(f"{place(k)}: {error}") from None
    if scalar is None:
        raise ValueError(f"{place(k)}: {reprlib.repr(item)} is no integer, fraction or finite-field element")
    return scalar
