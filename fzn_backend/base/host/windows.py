"""Windows. posix.py says what each name is for.

At its time limit, and when the IDE's Stop is pressed, MiniZinc sends Ctrl-C to all the processes of its console.
A second later it kills the solver and all that the solver has started.
"""

from __future__ import annotations

import ctypes
import errno
import io
import msvcrt
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from ctypes import byref, c_int, c_size_t, c_uint32, c_uint64, c_void_p, sizeof
from functools import cache
from typing import Any

assert sys.platform == "win32"

KERNEL = ctypes.WinDLL("kernel32", use_last_error=True)
OWN_PROCESS = c_void_p(-1)
CREATE_NEW_PROCESS_GROUP = 0x200
ERROR_BROKEN_PIPE, ERROR_NO_DATA, ERROR_PIPE_NOT_CONNECTED, ERROR_OPERATION_ABORTED = 109, 232, 233, 995
PIPE_BYTES = 4096  # a longer write would hide the progress of a slow reader
LAUNCHERS = "python", "sber", "fzn-sber"  # of a virtual environment, and of the commands themselves

CAN_FORK = False
PROGRAM_SUFFIX = ".exe"
STOP_SIGNALS = signal.SIGINT, signal.SIGBREAK
OWN_GROUP: dict[str, Any] = {"creationflags": CREATE_NEW_PROCESS_GROUP}

_handlers: list[object] = []  # Windows does not keep them alive


class _MemoryStatus(ctypes.Structure):
    _fields_ = (("size", c_uint32), ("load", c_uint32), ("installed", c_uint64), ("others", c_uint64 * 6))


class _MemoryCounters(ctypes.Structure):
    _fields_ = (("size", c_uint32), ("faults", c_uint32), ("peak", c_size_t), ("others", c_size_t * 7))


def cores() -> int:
    """An affinity speaks of one group of at most 64 cores, so it counts only if it leaves some of them out."""
    own, group = c_size_t(), c_size_t()
    KERNEL.GetProcessAffinityMask(OWN_PROCESS, byref(own), byref(group))
    return own.value.bit_count() if own.value != group.value else os.cpu_count() or 1


def memory() -> int:
    status = _MemoryStatus(sizeof(_MemoryStatus))
    KERNEL.GlobalMemoryStatusEx(byref(status))
    return int(status.installed)


def peak_memory() -> int:
    counters = _MemoryCounters(sizeof(_MemoryCounters))
    KERNEL.K32GetProcessMemoryInfo(OWN_PROCESS, byref(counters), counters.size)
    return int(counters.peak)


def solver_folder() -> str:
    return os.path.join(os.environ.get("APPDATA") or os.path.expanduser(r"~\AppData\Roaming"), "MiniZinc", "solvers")


def minizinc_folders() -> list[str]:
    return [os.path.expandvars(folder) for folder in (r"%ProgramFiles%\MiniZinc", r"%LOCALAPPDATA%\Programs\MiniZinc")]


def python() -> str:
    """That of a virtual environment only launches the real one, which may hang for good if its launcher is killed."""
    return getattr(sys, "_base_executable", sys.executable)


def parent_words() -> list[str]:
    import psutil

    with suppress(psutil.Error, OSError, IndexError):
        process = psutil.Process().parent()
        while process and os.path.basename(process.cmdline()[0]).lower().removesuffix(".exe") in LAUNCHERS:
            process = process.parent()
        return process.cmdline() if process else []
    return []


def parent_input() -> bytes | None:
    return None


def on_request_to_stop(note: Callable[[], None]) -> None:
    """In a thread of its own: Python's handlers would wait for the main thread, which may be stuck in a write."""

    def handle(_: int) -> bool:
        note()
        return True

    _handlers.append(ctypes.WINFUNCTYPE(c_int, c_uint32)(handle))
    KERNEL.SetConsoleCtrlHandler(_handlers[-1], True)


def watch_writes(watch: Callable[[], None], seconds: float) -> None:
    def repeat() -> None:
        while True:
            time.sleep(seconds)
            watch()

    threading.Thread(target=repeat, daemon=True).start()


def _handle(descriptor: int) -> c_void_p:
    return c_void_p(msvcrt.get_osfhandle(descriptor))


@cache
def _console(descriptor: int) -> io.RawIOBase | None:
    """Python's raw file for a console takes UTF-8, whatever the console's code page is."""
    return open(descriptor, "wb", buffering=0, closefd=False) if os.isatty(descriptor) else None


def write(descriptor: int, data: bytes | memoryview) -> int:
    if console := _console(descriptor):
        return console.write(data) or 0
    part, count = bytes(data[:PIPE_BYTES]), c_uint32()
    if KERNEL.WriteFile(_handle(descriptor), part, len(part), byref(count), None):
        return count.value
    if (error := ctypes.get_last_error()) == ERROR_OPERATION_ABORTED:
        return 0
    if error in (ERROR_BROKEN_PIPE, ERROR_NO_DATA, ERROR_PIPE_NOT_CONNECTED):
        raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE))
    raise ctypes.WinError(error)


def has_room(descriptor: int, seconds: float) -> bool:
    """The writing end of a pipe does not tell."""
    return False


def unread_bytes(descriptor: int) -> int:
    """The writing end of a pipe does not tell."""
    return 0


def wait_for_reader(descriptor: int, seconds: float) -> None:
    flush = threading.Thread(target=KERNEL.FlushFileBuffers, args=(_handle(descriptor),), daemon=True)
    flush.start()
    flush.join(seconds)


def wake_writer(thread: int) -> None:
    """There is no need: writes are short, and one that is abandoned returns at once."""


def abandon_writes(descriptor: int) -> None:
    KERNEL.CancelIoEx(_handle(descriptor), None)
