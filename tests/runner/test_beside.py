"""Two lines of work on one runner."""

import itertools
import threading
from contextlib import closing

import numpy as np
import pytest

from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.runner.runner import Threads
from uncertain_ypr.runner.store import ChunkStore


def total(runner, factor):
    chunks = runner.map(Stage.DRAWS, lambda shared, i: {"x": np.array([shared * i])}, factor, range(5))
    return sum(chunk["x"][0] for chunk in chunks)


def test_each_finds_its_own_chunks_again_with_any_number_of_workers(tmp_path):
    for workers, reused in ((2, 0), (1, 15)):
        store = ChunkStore(tmp_path, "digest")
        with closing(Threads(workers)) as backend:
            runner = Runner(backend, store)
            with runner.beside(lambda other: total(other, 100)) as result:
                assert (total(runner, 1), result(), total(runner, 2)) == (10, 1000, 20)
        assert store.reused == reused


def test_a_failure_stops_the_work_beside_it():
    started = threading.Event()

    def endless(runner):
        for _ in itertools.count():
            total(runner, 1)
            started.set()

    with closing(Threads(2)) as backend, pytest.raises(KeyError), Runner(backend).beside(endless):
        assert started.wait(60)
        raise KeyError
    assert not any("beside" in thread.name for thread in threading.enumerate())
