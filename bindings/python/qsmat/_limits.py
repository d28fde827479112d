"""The library's limits, for refusing data before the time and the memory go into converting it."""

from __future__ import annotations

# As in src/runtime/limits.rs.
MAX_DIMENSION = 2**27
MAX_DIGITS = 1_000_000
MAX_INTEGER_BITS = 2**28


def check_shape(*sizes: int) -> None:
    for size in sizes:
        if size > MAX_DIMENSION:
            raise ValueError(f"the dimension {size} is above the limit of {MAX_DIMENSION}")


def check_bits(value: object, bits: int) -> None:
    """For a floating-point number, which takes a few bytes however long an integer it stands for."""
    if bits > MAX_INTEGER_BITS:
        raise ValueError(f"{value} has more than {MAX_INTEGER_BITS} bits, the limit for an integer")
