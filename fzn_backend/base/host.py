"""All that depends on the platform: cores, memory, signals, pipes, the parent process and folders.

psutil, loky and pathlib would slow the start of every run, so they are imported only where they are used.
"""

from __future__ import annotations

import os
import re
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import product
from select import select

MOST_WORKERS = 256
CAN_FORK = sys.platform == "linux"  # The libraries of macOS are not safe in a fork of a process that has threads.
CONTROL_GROUPS = "/proc/self/cgroup"
# A control group has its limit on memory in one of these files, by its version.
MEMORY_LIMITS = "/sys/fs/cgroup{group}/memory.max", "/sys/fs/cgroup/memory{group}/memory.limit_in_bytes"

# MiniZinc looks for the user's solvers in SOLVER_FOLDER, and the IDE's installer puts it in one of MINIZINC_FOLDERS.
if sys.platform == "win32":
    PROGRAM_SUFFIX = ".exe"
    # This Python has no console, so Ctrl-C cannot interrupt a worker that is still starting.
    WORKER_PYTHON = getattr(sys, "_base_executable", sys.executable).replace("python.exe", "pythonw.exe")
    STOP_SIGNALS = signal.SIGINT, signal.SIGBREAK
    SOLVER_FOLDER = "%APPDATA%/MiniZinc/solvers"
    MINIZINC_FOLDERS = "%ProgramFiles%/MiniZinc", "%LOCALAPPDATA%/Programs/MiniZinc"
else:
    PROGRAM_SUFFIX = ""
    WORKER_PYTHON = sys.executable
    STOP_SIGNALS = signal.SIGINT, signal.SIGTERM
    SOLVER_FOLDER = "~/.minizinc/solvers"
    MINIZINC_FOLDERS = (
        "/Applications/MiniZincIDE.app/Contents/Resources",
        "~/Applications/MiniZincIDE.app/Contents/Resources",
    )


def _read(path: str) -> str:
    with open(path, "rb") as file:  # noqa: PTH123
        return os.fsdecode(file.read())


def usable_cores() -> int:
    """The number of cores in this process's affinity, or a container's quota if that is less."""
    from loky import cpu_count

    return min(int(cpu_count()), MOST_WORKERS)


@cache
def usable_memory() -> int:
    """The bytes that are installed, or a container's or a job's limit if less. What is free would vary by the run."""
    from pathlib import Path

    import psutil

    memory = psutil.virtual_memory().total
    with suppress(OSError):
        for path in re.findall(r"(?m)^\d+:(?:memory)?:(.*)", _read(CONTROL_GROUPS)):
            for group, file in product([path, *Path(path).parents], MEMORY_LIMITS):
                with suppress(OSError, ValueError):  # The file says `max` if there is no limit.
                    memory = min(memory, int(_read(file.format(group=group))))
    return memory


def peak_memory() -> int:
    """The most bytes that this process has held."""
    if sys.platform == "win32":
        import psutil

        return int(psutil.Process().memory_info().peak_wset)
    if sys.platform == "linux":  # There the figure of getrusage starts from that of the parent process.
        return int(_read("/proc/self/status").partition("VmHWM:")[2].split()[0]) << 10
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def on_request_to_stop(handler: Callable[..., object]) -> None:
    """MiniZinc asks by a signal at its time limit, and when Stop is pressed in the IDE."""
    for number in STOP_SIGNALS:
        signal.signal(number, handler)


def parent_words() -> list[str]:
    """The command line of the MiniZinc that has started this process. It is empty if the system hides it."""
    if sys.platform == "linux":  # Every run under MiniZinc asks this, so it does without psutil.
        with suppress(OSError):
            return _read(f"/proc/{os.getppid()}/cmdline").split("\0")[:-1]
        return []
    import psutil

    with suppress(psutil.Error):
        for process in psutil.Process().parents():  # On Windows, launchers stand between the two.
            if process.name().lower().startswith("minizinc"):
                return process.cmdline()
    return []


def parent_input() -> bytes | None:
    """All that is left on the standard input of the parent process. Only Linux lets us read it."""
    if sys.platform == "linux":
        # Without O_NONBLOCK, opening a named pipe would wait for a writer, who may have finished.
        with suppress(OSError), os.fdopen(os.open(f"/proc/{os.getppid()}/fd/0", os.O_NONBLOCK), "rb") as stream:
            os.set_blocking(stream.fileno(), True)
            return stream.read()
    return None


def has_room(descriptor: int, seconds: float) -> bool:
    """Waits up to that long until a short write would not block. Windows cannot tell, so there the write waits."""
    return sys.platform == "win32" or bool(select([], [descriptor], [], seconds)[1])


def wait_for_reader(descriptor: int, seconds: float) -> None:
    """Waits up to that long until MiniZinc has read all that is in a pipe. On Windows it reads to the end anyway."""
    if sys.platform != "win32":
        from fcntl import ioctl
        from termios import FIONREAD

        end = time.monotonic() + seconds
        with suppress(OSError):  # It may be no pipe.
            while any(ioctl(descriptor, FIONREAD, bytes(4))) and time.monotonic() < end:
                time.sleep(0.01)
