"""How many workers `-p 0` runs, and when each of many starts."""

import os
import time
from unittest.mock import patch

import pytest
from hard_models import pigeons, queens

from fzn_backend import Status, solutions, solve
from fzn_backend.solver.parallel import starting, threads


@pytest.fixture
def posted():
    with patch.object(threads, "Worker", wraps=threads.Worker) as worker:
        yield worker


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs CPU affinity")
def test_one_worker_for_each_core_of_the_affinity(posted):
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(allowed)])
    try:
        solve(pigeons(4), parallel=0)
    finally:
        os.sched_setaffinity(0, allowed)
    assert [call.args[2].workers for call in posted.call_args_list] == [1]


def test_an_easy_model_is_solved_before_most_threads_start(posted):
    with patch.object(starting, "DOUBLING_SECONDS", 1000):
        assert solve(pigeons(6), parallel=64).status is Status.OPTIMAL
    assert posted.call_count <= starting.FEW_WORKERS


def test_threads_that_start_late_share_an_enumeration(posted):
    found = []
    with patch.object(starting, "DOUBLING_SECONDS", 0.01):
        for result in solutions(queens(9), parallel=8, time_limit=60_000):
            end = time.monotonic() + 30
            while not found and posted.call_count < 8 and time.monotonic() < end:
                time.sleep(0.01)
            found.append(tuple(result.solution.values()))
    assert len(found) == len(set(found)) == 352
    assert posted.call_count == 8
