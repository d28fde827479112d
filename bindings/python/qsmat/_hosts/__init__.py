"""Finds the host of the caller's data. A host's module, and with it the host, is imported only then."""

from __future__ import annotations

import functools
import importlib
from numbers import Number
from types import ModuleType
from typing import Any

from .._errors import reading_memory_error
from .base import Reading, Scalar

# Each has a module of its name here.
_PACKAGES = ("flint", "galois", "numpy", "sage", "scipy", "sympy")


@functools.lru_cache(maxsize=256)
def _module_for(kind: type) -> ModuleType:
    # A subclass goes first: an array of galois is also one of NumPy.
    packages = (str(ancestor.__module__).partition(".")[0] for ancestor in kind.__mro__)
    name = next((package for package in packages if package in _PACKAGES), "plain")
    return importlib.import_module(f"{__name__}.{name}")


def read(data: object) -> Reading | None:
    """None unless `data` is a matrix or a vector."""
    kind: type = type(data)
    try:
        reading: Reading | None = _module_for(kind).read(data)
    except MemoryError:
        raise reading_memory_error(data) from None
    return reading


def is_known(value: object) -> bool:
    """Whether `value` belongs to a host, or is one of Python's own numbers or collections."""
    kind: type = type(value)
    return not _module_for(kind).__name__.endswith(".plain") or isinstance(value, Number | list | tuple | dict)


def read_field(ring: Any) -> Scalar | None:
    """The 1 of a host's finite field, such as Sage's GF(7). None if `ring` is no such thing."""
    if not callable(ring) or not is_known(ring):
        return None
    try:
        one = read_scalar(ring(1))
    except (TypeError, ValueError):
        return None
    return None if one is None or one.field is None else one


def read_scalar(value: object) -> Scalar | None:
    """None unless `value` is a number. A float that is no integer is a ValueError."""
    kind: type = type(value)
    scalar: Scalar | None = _module_for(kind).read_scalar(value)
    return scalar
