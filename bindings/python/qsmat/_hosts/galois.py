"""galois. Its arrays are NumPy's, and hold the codes that the library uses."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import galois
import numpy as np

from .._field import Field
from .._views import Number, Output
from . import arrays, numpy
from .base import Host, Reading, Scalar


@dataclass(frozen=True)
class GaloisHost(Host):
    array_class: type[galois.FieldArray]

    integers_are_codes = True

    def scalar(self, value: Number, field: Field) -> Any:
        return self.array_class(int(value))

    def matrix(self, out: Output, field: Field) -> Any:
        widest = self.array_class.dtypes[-1]
        return arrays.as_array(out, field).astype(widest, copy=False).view(self.array_class)

    def vector(self, out: Output, field: Field) -> Any:
        return self.matrix(out, field).reshape(-1)


def _field_of(array_class: type[galois.FieldArray]) -> Field:
    p = int(array_class.characteristic)
    if array_class.degree == 1:
        return Field(p)
    leading_first = array_class.irreducible_poly.coeffs.tolist()
    return Field(p, tuple(reversed(leading_first)))


def read(data: object) -> Reading | None:
    if not isinstance(data, galois.FieldArray):
        return None
    codes = numpy.read(data.view(np.ndarray))
    if codes is None:
        return None
    return Reading(codes.entries, GaloisHost(type(data)), _field_of(type(data)), codes.is_vector)


def read_scalar(value: object) -> Scalar | None:
    if not isinstance(value, galois.FieldArray) or value.ndim != 0:
        return None
    return Scalar(int(value), _field_of(type(value)), GaloisHost(type(value)))
