"""`executor=`, with threads, processes, and a Dask cluster on loopback."""

import itertools
import multiprocessing
import signal
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction

import distributed
import flint
import numpy as np
import pytest
import sympy
from interrupt import assert_interrupted
from samples import band, dense, fraction, huge, run_manual_page, shuffled, squares

import qsmat


class Recorder(Executor):
    """Runs the first `limit` tasks at once, and lets the others wait."""

    def __init__(self, limit=None):
        self.limit = limit
        self.futures = []
        self.sizes = []

    def submit(self, function, *arguments):
        future = Future()
        if self.limit is None or len(self.futures) < self.limit:
            future.set_result(function(*arguments))
        self.futures.append(future)
        self.sizes.append(arguments[-1])
        return future


def as_flint(rows):
    return flint.fmpq_mat([[flint.fmpq(x.numerator, x.denominator) for x in row] for row in rows])


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.mark.parametrize("entry", [huge, fraction])
def test_a_process_pool_agrees_with_flint(entry, processes):
    for m in map(as_flint, squares(entry)):
        assert qsmat.det(m, executor=processes) == m.det()
        assert qsmat.charpoly(m, executor=processes) == m.charpoly()


def test_results_have_the_usual_types():
    with ThreadPoolExecutor(2) as pool:
        for m in ([], [[0]], dense(3, 3, huge), dense(3, 3, fraction), sympy.Matrix(dense(3, 3, huge))):
            for modulus, function in itertools.product((None, 101), (qsmat.det, qsmat.charpoly)):
                assert repr(function(m, modulus, executor=pool)) == repr(function(m, modulus))
        inverse = qsmat.Matrix(band(30, 1, huge, seed=3)).shift(1).inv()
        assert inverse.det(executor=pool) == inverse.det()
    with pytest.raises(TypeError, match="get_executor"):
        qsmat.det([[1]], executor=2)


def test_results_at_the_bound():
    """A diagonal matrix meets Hadamard's bound, here on both sides of each multiple of a prime's size."""
    for bits, sign in itertools.product([*range(44, 52), *range(92, 100)], (1, -1)):
        value = sign * (2**bits - 1)
        assert qsmat.det([[value]], executor=Recorder()) == value
    assert qsmat.charpoly(np.eye(200), executor=Recorder())[100] == sympy.binomial(200, 100)


def test_primes_that_divide_a_denominator_are_passed_over():
    first_primes = sympy.prod(p for p in range(2**48 - 9000, 2**48) if flint.fmpz(p).is_prime())
    assert qsmat.det([[Fraction(3, first_primes), 1], [1, 1]], executor=Recorder()) == Fraction(3, first_primes) - 1


def test_the_matrix_travels_once_for_many_primes_and_progress_is_told():
    rows = shuffled(band(100, 1, lambda rng: rng.getrandbits(200)))
    pool = Recorder()
    reports = []
    with qsmat.progress(lambda *report: reports.append(report)):
        assert qsmat.det(rows, executor=pool) == flint.fmpz_mat(rows).det()
    assert 4 * len(pool.sizes) < sum(pool.sizes)
    assert reports[-1][0] == "determinant"
    assert 0 < reports[-1][1] < 1


def test_ctrl_c_withdraws_the_tasks_that_wait():
    pool = Recorder(limit=1)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert_interrupted(lambda: qsmat.det([[3**1000]], executor=pool))
    finally:
        signal.signal(signal.SIGINT, handler)
    assert len(pool.futures) > 2
    assert all(future.cancelled() for future in pool.futures[1:])


def test_the_failure_of_a_task_is_raised():
    class Failing(Recorder):
        def submit(self, *arguments):
            future = super().submit(*arguments)
            if len(self.futures) == 2:
                future.set_exception(MemoryError("on a worker"))
            return future

    pool = Failing(limit=1)
    with pytest.raises(MemoryError, match="on a worker"):
        qsmat.det([[3**1000]], executor=pool)
    assert pool.futures[-1].cancelled()


def test_a_dask_cluster_that_loses_a_worker():
    a = qsmat.Matrix.from_bands(np.random.default_rng(1).integers(-(2**40), 2**40, (9, 1500)), 4, 4)
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        victim = next(iter(cluster.workers.values()))
        stopped_at = []

        def stop_one_midway(stage, fraction):
            if 0.2 < fraction < 1 and not stopped_at and cluster.scheduler.workers[victim.worker_address].processing:
                stopped_at.append(fraction)
                cluster.sync(victim.kill)

        with qsmat.progress(stop_one_midway):
            determinant = a.det(executor=client.get_executor())
        assert stopped_at
    assert determinant == a.det()


def test_the_manual():
    variables = run_manual_page("cluster.md")
    assert variables["shared"] == variables["a"].det()
