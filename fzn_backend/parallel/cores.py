"""How many cores this process may use, and when each of many workers starts on them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from math import log2
from pathlib import Path, PurePosixPath

MOST_WORKERS = 256
FEW_WORKERS = 4  # so many start at once, whatever the cores
DOUBLING_SECONDS = 1.0


def usable_cores(process: Path = Path("/proc/self")) -> int:
    """Those of its CPU affinity, or fewer if a control group has a quota. Part of a core counts as one."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError, IndexError):
        for group in _control_groups(process):
            cores = min(cores, _quota(group) or cores)
    return min(cores, MOST_WORKERS)


def start_delay(number: int, workers: int, cores: int) -> float:
    """In seconds. Workers that must share a core join by degrees, so that an easy model is solved before they do."""
    return 0 if workers <= FEW_WORKERS or number < cores else DOUBLING_SECONDS * log2((number + 1) / cores)


def _control_groups(process: Path) -> Iterator[Path]:
    """The folders of the process's own groups and of those above them, whose quotas bind it too."""
    own = {}  # by the type of the file system
    for line in os.fsdecode((process / "cgroup").read_bytes()).splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    for line in os.fsdecode((process / "mountinfo").read_bytes()).splitlines():
        mount, _, system = (part.split(" ") for part in line.partition(" - "))
        if (group := own.get(system[0])) and (system[0] == "cgroup2" or "cpu" in system[2].split(",")):
            root, folder = map(_unescaped, mount[3:5])
            # A container may have just its own group mounted, under another name.
            inner = group.relative_to(root) if group.is_relative_to(root) else PurePosixPath()
            yield from (Path(folder, level) for level in (inner, *inner.parents))


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), path)


def _quota(group: Path) -> int:
    """In cores, or 0 for none. Version 2 has one file and writes that as `max`; version 1 has two and writes -1."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError, ZeroDivisionError):
            quota, period = (int(word) for name in names for word in (group / name).read_text().split())
            return -(-max(quota, 0) // period)
    return 0
