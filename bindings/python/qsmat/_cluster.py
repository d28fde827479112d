"""Determinants and characteristic polynomials over Q, with the primes shared out through an Executor.

1. The library proves a bound: every minor, times a denominator d, is an integer below 2^bits.
2. A task gets the saved matrix and its own range of primes. It gives the result modulo their product.
3. Chinese remaindering gives d times the result, once the product of all their primes is past the bound.

A task is a pure function of its arguments, so the executor may run it again anywhere.
"""

from __future__ import annotations

import itertools
import math
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias

from ._calls import attempt, call, create
from ._compressed import Compressed
from ._field import RATIONALS
from ._library import Handle, check, ffi, lib
from ._progress import current_observer
from ._views import Computed, Number, Output

Question: TypeAlias = Literal["determinant", "charpoly"]

# The primes lie just under 2^48, where the vector kernels give the most bits for their time. Each task has this
# many integers to search for each prime that it needs, of which about one in 33 is a prime.
FIRST_CANDIDATE = 2**48 - 1
PRIME_BITS = 48
CANDIDATES_PER_PRIME = 2**12

# A task should be short, since Ctrl-C cannot stop one that runs, and yet far longer than the loading of its matrix,
# which takes about as long as the saving.
TASK_SECONDS = 0.5
TASK_PER_SAVE = 20
# The last tasks shrink, so that the workers end together. Each takes a share of the primes that are left, but not
# less than a share of the usual size.
SHARE_OF_THE_REST = 1 / 8
SHARE_OF_A_TASK = 1 / 4

# Each task that waits holds a copy of the matrix somewhere.
MOST_WAITING_BYTES = 2**30
FEWEST_WAITING = 32
MOST_WAITING = 2048

SECONDS_BETWEEN_REPORTS = 0.05


class Residues(NamedTuple):
    modulus: int
    values: list[int]


def det(matrix: Compressed, executor: Executor) -> Any:
    return matrix._context.host.scalar(_answer("determinant", matrix, executor)[0], RATIONALS)


def charpoly(matrix: Compressed, executor: Executor) -> Any:
    return matrix._context.host.polynomial(Computed(_answer("charpoly", matrix, executor)), RATIONALS)


def _answer(question: Question, matrix: Compressed, executor: Executor) -> list[Number]:
    if not isinstance(executor, Executor):
        raise TypeError(
            f"the executor must be a concurrent.futures.Executor, and is of type {type(executor).__name__}; "
            "for a Client of Dask, pass client.get_executor()"
        )
    denominator, bits = matrix.minor_bound()
    if question == "charpoly":
        # A coefficient is a sum of at most 2^n minors.
        bits += matrix.shape[0]
    # One more bit tells the sign.
    parts = _gather(question, matrix, bits + 1, executor)
    modulus, values = _joined(parts, denominator)
    numerators = (value - modulus if 2 * value > modulus else value for value in values)
    if denominator == 1:
        return list(numerators)
    fractions = (Fraction(numerator, denominator) for numerator in numerators)
    return [value.numerator if value.denominator == 1 else value for value in fractions]


def run_task(question: Question, saved: bytes, top: int, count: int) -> Residues:
    """The result modulo `count` primes from `top` down. There are fewer only if nearly all divide denominators."""
    return _images(question, create(lib.qs_load_memory, saved, len(saved)), top, count)


def _gather(question: Question, matrix: Compressed, bits: int, executor: Executor) -> list[Residues]:
    """Residues whose moduli are coprime, and have a product of at least 2^bits."""
    saved, first, task_size = _prepare(question, matrix, bits)
    most_waiting = min(max(MOST_WAITING_BYTES // len(saved), FEWEST_WAITING), MOST_WAITING)
    parts = [first]
    known_bits = _sure_bits(first)
    top = FIRST_CANDIDATE - CANDIDATES_PER_PRIME
    # Each with the bits that it should bring.
    waiting: dict[Future[Residues], int] = {}
    observer = current_observer.get()
    try:
        while known_bits < bits:
            unasked_bits = bits - known_bits - sum(waiting.values())
            while unasked_bits > 0 and len(waiting) < most_waiting:
                count = _next_size(task_size, unasked_bits // PRIME_BITS + 1)
                expected_bits = count * PRIME_BITS - 1
                waiting[executor.submit(run_task, question, saved, top, count)] = expected_bits
                top -= count * CANDIDATES_PER_PRIME
                unasked_bits -= expected_bits
            if observer is not None:
                observer(question, known_bits / bits)
            for future in wait(waiting, SECONDS_BETWEEN_REPORTS, FIRST_COMPLETED).done:
                del waiting[future]
                parts.append(future.result())
                known_bits += _sure_bits(parts[-1])
    finally:
        for future in waiting:
            future.cancel()
    return [part for part in parts if part.modulus > 1]


def _next_size(task_size: int, unasked: int) -> int:
    shrunk = math.ceil(max(SHARE_OF_THE_REST * unasked, SHARE_OF_A_TASK * task_size))
    return min(shrunk, task_size, unasked)


def _sure_bits(part: Residues) -> int:
    return part.modulus.bit_length() - 1


def _prepare(question: Question, matrix: Compressed, bits: int) -> tuple[bytes, Residues, int]:
    """Saves the matrix and does one prime. Their times decide the size of a task, which does not change the result."""
    started = time.perf_counter()
    saved = matrix._saved()
    saved_at = time.perf_counter()
    first = _images(question, matrix._handle, FIRST_CANDIDATE, 1)
    seconds_per_prime = max(time.perf_counter() - saved_at, 1e-6)
    task_seconds = max(TASK_SECONDS, TASK_PER_SAVE * (saved_at - started))
    return saved, first, math.ceil(min(task_seconds / seconds_per_prime, SHARE_OF_THE_REST * bits / PRIME_BITS))


def _images(question: Question, matrix: Handle, top: int, count: int) -> Residues:
    function = lib.qs_det if question == "determinant" else lib.qs_charpoly
    length = 1 if question == "determinant" else lib.qs_dim(matrix) + 1
    parts = []
    for p, image in itertools.islice(_reductions(matrix, range(top, top - count * CANDIDATES_PER_PRIME, -2)), count):
        with Output((length, 1), lib.QS_U64) as out:
            call(function, image, out.struct)
            parts.append(Residues(p, list(ffi.unpack(out.cells, length))))
    return _joined(parts, 1) if parts else Residues(1, [])


def _reductions(matrix: Handle, candidates: range) -> Iterator[tuple[int, Handle]]:
    """The primes among the candidates that divide no denominator, each with the image of the matrix."""
    out = ffi.new("qs_field **")
    for p in candidates:
        status = attempt(lib.qs_field_prime, p, out)
        if status == lib.QS_ERR_NOT_PRIME:
            continue
        check(status)
        field = ffi.gc(out[0], lib.qs_free)
        try:
            image = create(lib.qs_reduce, matrix, field)
        except ValueError:
            continue
        yield p, image


def _joined(parts: list[Residues], factor: int) -> Residues:
    """`factor` times the values, modulo the product M of the moduli.

    That is the sum of (factor v / (M / m) mod m) M / m over the parts. Both the cofactors M / m modulo m and
    the sum are found by halves, so that the long products are few.
    """
    tree = _product_tree([part.modulus for part in parts])
    cofactors = [1]
    factors = [factor % tree[0][0]]
    for level in tree[1:]:
        siblings = [level[k ^ 1] if k ^ 1 < len(level) else 1 for k in range(len(level))]
        cofactors = [cofactors[k // 2] % m * siblings[k] % m for k, m in enumerate(level)]
        factors = [factors[k // 2] % m for k, m in enumerate(level)]

    sums = []
    for (m, values), cofactor, own_factor in zip(parts, cofactors, factors, strict=True):
        weight = own_factor * pow(cofactor, -1, m) % m
        sums.append([value * weight % m for value in values])
    for level in reversed(tree[1:]):
        unpaired = sums[-1:] if len(sums) % 2 else []
        sums = [
            [x * level[k + 1] + y * level[k] for x, y in zip(sums[k], sums[k + 1], strict=True)]
            for k in range(0, len(sums) - 1, 2)
        ] + unpaired
    modulus = tree[0][0]
    return Residues(modulus, [value % modulus for value in sums[0]])


def _product_tree(moduli: list[int]) -> list[list[int]]:
    """From the product of all down to the moduli. Item k of a level is that of items 2 k and 2 k + 1 of the next."""
    levels = [moduli]
    while len(levels[0]) > 1:
        levels.insert(0, [math.prod(levels[0][k : k + 2]) for k in range(0, len(levels[0]), 2)])
    return levels
