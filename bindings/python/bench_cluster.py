"""Times `executor=` on a random band over Z: python bench_cluster.py det|charpoly N alone|pool|dask WORKERS..."""

from __future__ import annotations

import multiprocessing
import sys
import time
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

import numpy as np

import qsmat

WIDTH = 16


@contextmanager
def started(kind: str, workers: int) -> Iterator[Executor | None]:
    if kind == "alone":
        yield None
    elif kind == "pool":
        with ProcessPoolExecutor(workers, multiprocessing.get_context("fork")) as pool:
            yield pool
    else:
        import distributed

        options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
        with distributed.Client(n_workers=workers, **options) as client:
            yield client.get_executor()


def main(question: str, n: str, kind: str, *workers: str) -> None:
    bands = np.random.default_rng(1).integers(-999, 1000, (2 * WIDTH + 1, int(n)))
    for count in map(int, workers):
        a = qsmat.Matrix.from_bands(bands, WIDTH, WIDTH)
        with started(kind, count) as executor:
            start = time.perf_counter()
            result = getattr(a, question)(executor=executor)
            seconds = time.perf_counter() - start
        print(f"{question}, n = {n}, {kind} {count}: {seconds:.2f} s, check {np.sum(result) % 1_000_003}")


if __name__ == "__main__":
    main(*sys.argv[1:])
