"""The limits that Linux's control groups, of version 1 or 2, set on a process. It is given by its folder in /proc."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress


def limited_cores(cores: int, process: str) -> int:
    """That many, or fewer if there is a quota. Part of a core counts as one."""
    with suppress(OSError, ValueError, IndexError):
        for group in _control_groups(process, "cpu"):
            cores = min(cores, _quota(group) or cores)
    return cores


def limited_memory(memory: int, process: str) -> int:
    """That many bytes, or fewer if there is a limit."""
    with suppress(OSError, ValueError, IndexError):
        for group in _control_groups(process, "memory"):
            for name in ("memory.max", "memory.limit_in_bytes"):
                with suppress(OSError, ValueError):  # version 2 writes `max` for no limit
                    memory = min(memory, int(_read(group, name)))
    return memory


def _read(folder: str, name: str) -> str:
    with open(os.path.join(folder, name), "rb") as file:
        return os.fsdecode(file.read())


def _control_groups(process: str, controller: str) -> Iterator[str]:
    """The folders of the process's own groups and of those above them, whose limits bind it too."""
    own = {}  # by the type of the file system
    for line in _read(process, "cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = path
    for line in _read(process, "mountinfo").splitlines():
        mount, _, system = (part.split(" ") for part in line.partition(" - "))
        if (group := own.get(system[0])) and (system[0] == "cgroup2" or controller in system[2].split(",")):
            root, folder = map(_unescaped, mount[3:5])
            levels = os.path.relpath(group, root).split("/")
            # A container may have just its own group mounted, under another name.
            depth = 0 if levels[0] in (".", "..") else len(levels)
            yield from (os.path.join(folder, *levels[:count]) for count in range(depth + 1))


def _unescaped(path: str) -> str:
    """A space or a backslash stands as a backslash and three octal digits."""
    first, *others = path.split("\\")
    return first + "".join(chr(int(part[:3], 8)) + part[3:] for part in others)


def _quota(group: str) -> int:
    """In cores, or 0 for none. Version 2 has one file and writes that as `max`; version 1 has two and writes -1."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError, ZeroDivisionError):
            quota, period = (int(word) for name in names for word in _read(group, name).split())
            return -(-max(quota, 0) // period)
    return 0
