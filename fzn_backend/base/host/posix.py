"""Linux and macOS."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from fzn_backend.base.host.control_groups import limited_cores, limited_memory

if TYPE_CHECKING:
    import signal
else:
    import _signal as signal  # the same without its enumerations, which take long to import

OWN_PROCESS = "/proc/self"
CAN_FORK = sys.platform == "linux"  # the libraries of macOS are not safe in a fork of a process that has threads
PROGRAM_SUFFIX = ""
STOP_SIGNALS = signal.SIGINT, signal.SIGTERM
OWN_GROUP: dict[str, Any] = {"start_new_session": True}  # for a child that Ctrl-C must not reach


def cores() -> int:
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return limited_cores(count, OWN_PROCESS)


def memory() -> int:
    return limited_memory(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), OWN_PROCESS)


def peak_memory() -> int:
    """Of this process, in bytes."""
    import resource

    # On Linux, the figure of getrusage starts from that of the parent process.
    with suppress(OSError, IndexError), open(f"{OWN_PROCESS}/status", "rb") as status:
        return int(status.read().partition(b"VmHWM:")[2].split()[0]) << 10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss << (0 if sys.platform == "darwin" else 10)


def solver_folder() -> str:
    """Where MiniZinc looks for the current user's solvers."""
    return os.path.join(os.environ.get("HOME") or os.path.expanduser("~"), ".minizinc", "solvers")


def minizinc_folders() -> list[str]:
    """Where the IDE's installer puts MiniZinc, without adding it to the PATH."""
    bundle = "Applications/MiniZincIDE.app/Contents/Resources"
    return [f"/{bundle}", os.path.expanduser(f"~/{bundle}")] if sys.platform == "darwin" else []


def python() -> str:
    """The interpreter, for a child that is told where to import from."""
    return sys.executable


def parent_words() -> list[str]:
    """The command line of the process that has asked for this one; empty if that is hidden."""
    if sys.platform == "linux":  # where every run is spared the import of psutil
        with suppress(OSError), open(f"/proc/{os.getppid()}/cmdline", "rb") as words:
            return os.fsdecode(words.read()).split("\0")[:-1]
        return []
    import psutil

    with suppress(psutil.Error):
        return psutil.Process(os.getppid()).cmdline()
    return []


def parent_input() -> bytes | None:
    """All that is left on the standard input of that process. Only Linux lets us read it."""
    # Opening a named pipe would wait for a writer, who may have finished.
    with suppress(OSError), open(os.open(f"/proc/{os.getppid()}/fd/0", os.O_RDONLY | os.O_NONBLOCK), "rb") as stream:
        os.set_blocking(stream.fileno(), True)
        return stream.read()
    return None


def on_request_to_stop(note: Callable[[], None]) -> None:
    for number in STOP_SIGNALS:
        signal.signal(number, lambda *_: note())


def watch_writes(watch: Callable[[], None], seconds: float) -> None:
    """Calls `watch` that often, by a timer's signal, which the main thread answers even while it waits to write."""

    def tick(*_: object) -> None:
        watch()
        signal.setitimer(signal.ITIMER_REAL, seconds)

    signal.signal(signal.SIGURG, lambda *_: None)
    signal.signal(signal.SIGALRM, tick)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGURG, signal.SIGALRM])
    tick()


def write(descriptor: int, data: bytes | memoryview) -> int:
    """Writes some of the data, which are UTF-8, and returns how much."""
    return os.write(descriptor, data)


def has_room(descriptor: int, seconds: float) -> bool:
    """Whether, within that time, it is known that a write would not wait."""
    from select import select

    return bool(select([], [descriptor], [], seconds)[1])


def unread_bytes(descriptor: int) -> int:
    """In a pipe; 0 if that is not known."""
    from fcntl import ioctl
    from termios import FIONREAD

    try:
        return int.from_bytes(ioctl(descriptor, FIONREAD, bytes(4)), sys.byteorder)
    except OSError:
        return 0


def wait_for_reader(descriptor: int, seconds: float) -> None:
    """Until all that was written to a pipe has been read, or for that long."""
    import time

    end = time.monotonic() + seconds
    while unread_bytes(descriptor) and time.monotonic() < end:
        time.sleep(0.01)


def wake_writer(thread: int) -> None:
    """Its write returns how far it has come, or is tried again."""
    signal.pthread_kill(thread, signal.SIGURG)


def abandon_writes(descriptor: int) -> None:
    """A write that waits gives up, at the latest when its thread is woken."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


# Only where there is a fork.


def fork() -> int:
    """The child's number in the parent, and 0 in the child."""
    return os.fork()


def kill(process: int) -> None:
    with suppress(ProcessLookupError):  # where SIGCHLD is ignored, the system reaps them
        os.kill(process, signal.SIGKILL)


def reap(process: int) -> None:
    with suppress(ChildProcessError):
        os.waitpid(process, 0)
