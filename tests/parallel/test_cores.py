"""How many workers `-p 0` runs, and when each of many starts."""

import os
import time
from unittest.mock import patch

import pytest
from hard_models import pigeons, queens

from fzn_backend import Status, solutions, solve
from fzn_backend.parallel import cores, threads

VERSION_1 = "4:cpu,cpuacct:/jobs/own\n3:cpuset:/other\n0::/", "cgroup cgroup rw,cpu,cpuacct"
VERSION_2 = "0::/jobs/own", "cgroup2 cgroup2 rw"


@pytest.mark.parametrize(
    ("version", "root", "files", "expected"),
    [
        (VERSION_2, "/", {}, 8),
        (VERSION_2, "/", {"jobs/own/cpu.max": "max 100000"}, 8),
        (VERSION_2, "/", {"jobs/own/cpu.max": "250000 100000"}, 3),
        (VERSION_2, "/", {"jobs/own/cpu.max": "1000 100000"}, 1),
        (VERSION_2, "/", {"jobs/own/cpu.max": "2000000 100000"}, 8),
        (VERSION_2, "/", {"jobs/own/cpu.max": "400000 100000", "jobs/cpu.max": "200000 100000"}, 2),
        (VERSION_2, "/jobs", {"own/cpu.max": "200000 100000"}, 2),
        (VERSION_2, "/", {"jobs/own/cpu.max": "nonsense"}, 8),
        (VERSION_1, "/", {"jobs/own/cpu.cfs_quota_us": "-1", "jobs/own/cpu.cfs_period_us": "100000"}, 8),
        (VERSION_1, "/", {"jobs/cpu.cfs_quota_us": "100000", "jobs/cpu.cfs_period_us": "50000"}, 2),
        (VERSION_1, "/jobs/own", {"cpu.cfs_quota_us": "300000", "cpu.cfs_period_us": "100000"}, 3),
        (("nonsense", ""), "/", {}, 8),
    ],
)
def test_quotas(tmp_path, version, root, files, expected):
    (tmp_path / "cgroup").write_text(version[0])
    mounts = f"1 0 8:1 / / rw - ext4 /dev/sda rw\n2 1 0:9 {root} {tmp_path}/a\\040b rw shared:4 - {version[1]}\n"
    (tmp_path / "mountinfo").write_text(mounts)
    for name, text in files.items():
        (tmp_path / "a b" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "a b" / name).write_text(text + "\n")
    with patch.object(os, "sched_getaffinity", lambda _: range(8), create=True):
        assert cores.usable_cores(tmp_path) == expected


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
    with patch.object(cores, "DOUBLING_SECONDS", 1000):
        assert solve(pigeons(6), parallel=64).status is Status.OPTIMAL
    assert posted.call_count <= cores.FEW_WORKERS


def test_threads_that_start_late_share_an_enumeration(posted):
    found = []
    with patch.object(cores, "DOUBLING_SECONDS", 0.01):
        for result in solutions(queens(9), parallel=8, time_limit=60_000):
            end = time.monotonic() + 30
            while not found and posted.call_count < 8 and time.monotonic() < end:
                time.sleep(0.01)
            found.append(tuple(result.solution.values()))
    assert len(found) == len(set(found)) == 352
    assert posted.call_count == 8
