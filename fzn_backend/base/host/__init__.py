"""All that depends on the platform: cores, memory, signals, streams, processes and folders.

`system` is posix.py or windows.py, which offer the same names. Every run imports one, so they import little.
"""

from __future__ import annotations

import sys
from functools import cache

if sys.platform == "win32":
    from fzn_backend.base.host import windows as system
else:
    from fzn_backend.base.host import posix as system

__all__ = ["MOST_WORKERS", "system", "usable_cores", "usable_memory"]

MOST_WORKERS = 256


def usable_cores() -> int:
    return min(system.cores(), MOST_WORKERS)


@cache
def usable_memory() -> int:
    """In bytes: all that is installed, or less if there is a limit. What is free would vary by the run."""
    return system.memory()
