"""The cores and the memory that a process may use."""

import os
from unittest.mock import patch

import pytest

from fzn_backend import machine

VERSION_1 = "4:cpu,cpuacct:/jobs/own\n3:cpuset:/other\n0::/", "cgroup cgroup rw,cpu,cpuacct"
MEMORY_1 = "4:cpu:/other\n3:memory:/jobs/own\n0::/", "cgroup cgroup rw,memory"
VERSION_2 = "0::/jobs/own", "cgroup2 cgroup2 rw"


def process_in(folder, version, root, files):
    (folder / "cgroup").write_text(version[0])
    mounts = f"1 0 8:1 / / rw - ext4 /dev/sda rw\n2 1 0:9 {root} {folder}/a\\040b rw shared:4 - {version[1]}\n"
    (folder / "mountinfo").write_text(mounts)
    for name, text in files.items():
        (folder / "a b" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "a b" / name).write_text(text + "\n")
    return str(folder)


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
        (VERSION_1, "/elsewhere", {"cpu.cfs_quota_us": "300000", "cpu.cfs_period_us": "100000"}, 3),
        (("nonsense", ""), "/", {}, 8),
    ],
)
def test_quotas(tmp_path, version, root, files, expected):
    with patch.object(os, "sched_getaffinity", lambda _: range(8), create=True):
        assert machine.usable_cores(process_in(tmp_path, version, root, files)) == expected


@pytest.mark.parametrize(
    ("version", "files", "expected"),
    [
        (VERSION_2, {}, 4096**2),
        (VERSION_2, {"jobs/own/memory.max": "max"}, 4096**2),
        (VERSION_2, {"jobs/own/memory.max": "max", "jobs/memory.max": "5000"}, 5000),
        (MEMORY_1, {"jobs/own/memory.limit_in_bytes": "9223372036854771712"}, 4096**2),
        (MEMORY_1, {"jobs/own/memory.limit_in_bytes": "7000"}, 7000),
        (VERSION_1, {"jobs/own/memory.limit_in_bytes": "7000"}, 4096**2),
    ],
)
def test_limits_on_memory(tmp_path, version, files, expected):
    with patch.object(os, "sysconf", lambda _: 4096):
        assert machine.usable_memory(process_in(tmp_path, version, "/", files)) == expected
