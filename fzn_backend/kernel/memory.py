"""Running out of memory: how to tell that it has happened, and how to keep enough for the report."""

from __future__ import annotations

PROBE_BYTES = 128 << 20  # more than an allocator keeps at hand; they are never touched
LEAST_RESERVE = 8 << 20
VALUE_BYTES = 200  # that it takes to print a value
NAME_COPIES = 5  # that are made on the way


def is_out_of_memory(error: Exception) -> bool:
    """Python has other errors for a library that it cannot load, or a lock that it cannot make, for want of memory."""
    if isinstance(error, ImportError | OSError | RuntimeError | SystemError):
        try:
            bytes(PROBE_BYTES)
        except MemoryError:
            return True
    return isinstance(error, MemoryError)


def new_reserve(names: list[str], values: int) -> bytes:
    """Room to print a solution with these, for its holder to give up at the end. It takes only address space."""
    return bytes(LEAST_RESERVE + VALUE_BYTES * (len(names) + values) + NAME_COPIES * sum(map(len, names)))
