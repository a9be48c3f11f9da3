"""Running out of memory: how to tell that it has happened, and how to keep enough for the report."""

from __future__ import annotations

import threading
from mmap import mmap

PROBE_BYTES = 128 << 20  # more than an allocator keeps at hand; they are never touched
THREAD_BYTES = 9 << 20  # the usual stack, and what a thread needs before it says that it has started
LEAST_RESERVE = 8 << 20
VALUE_BYTES = 200  # what it takes to print a value
SIGNS_OF_SHORTAGE = ImportError, OSError, RuntimeError, SystemError
NAME_COPIES = 5  # how often a name is copied on its way out


def is_out_of_memory(error: Exception) -> bool:
    """Python has other errors for a library that it cannot load, or a lock that it cannot make, for want of memory."""
    if isinstance(error, SIGNS_OF_SHORTAGE):
        try:
            bytes(PROBE_BYTES)
        except MemoryError:
            return True
    return isinstance(error, MemoryError)


def start_thread(thread: threading.Thread) -> bool:
    """Returns whether there was room for the thread. One that got only its stack would block `start` for ever."""
    try:
        mmap(-1, THREAD_BYTES).close()
        thread.start()
    except (OSError, RuntimeError):
        return False
    return True


def new_reserve(outputs: list[tuple[str, int]]) -> mmap:
    """Room to print a solution with these names and numbers of values. It takes only address space.

    An allocator might keep a freed object for the thread that made it, and another thread prints.
    """
    return mmap(-1, LEAST_RESERVE + sum(VALUE_BYTES * (count + 1) + NAME_COPIES * len(name) for name, count in outputs))
