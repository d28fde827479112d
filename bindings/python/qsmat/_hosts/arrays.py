"""Results as NumPy's arrays, which several hosts give."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._field import RATIONALS, Field
from .._library import lib
from .._views import Output


def as_array(out: Output, field: Field) -> NDArray[Any]:
    """Over Q the array holds Python's numbers whatever their size, so that sums of them cannot overflow."""
    array: NDArray[Any]
    if out.element_type == lib.QS_LIMBS:
        array = np.array(out.numbers(), dtype=object)
    else:
        array = np.frombuffer(out.words(), dtype=np.int64 if out.element_type == lib.QS_I64 else np.uint64)
    if field == RATIONALS:
        array = array.astype(object, copy=False)
    return array.reshape(out.shape)
