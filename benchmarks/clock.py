"""Processor time, corrected for how fast the core is at the moment.

A shared or throttled core changes its speed by a third within minutes, so runs that were made at different times could
not be compared. A short fixed loop is therefore timed again and again, on the core that the solver runs on.
"""

from __future__ import annotations

import math
import os
import time
from collections import deque
from pathlib import Path
from statistics import fmean, median

LOOP_STEPS = 3000
RECENT_LOOPS = 8
SENSITIVITY = 0.8  # when the loop takes 10% longer, the solver takes about 8% longer


def time_loop() -> float:
    start, total = time.thread_time(), 0
    for step in range(LOOP_STEPS):
        total += step * step % 7
    return time.thread_time() - start


def usual_loop_seconds(cache: Path) -> float:
    """The reference speed is measured once, and is then the unit of all the runs in this cache."""
    path = cache / "loop-seconds"
    if not path.exists():
        cache.mkdir(parents=True, exist_ok=True)
        path.write_text(str(median(time_loop() for _ in range(1000))))
    return float(path.read_text())


def _speed(usual: float, loop_seconds: float) -> float:
    return math.pow(usual / loop_seconds, SENSITIVITY)


def present_speed(usual: float) -> float:
    """For a program that must know its limit before it starts, and so cannot follow a Clock."""
    return _speed(usual, fmean(time_loop() for _ in range(500)))


def core_numbers() -> list[int]:
    return sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else list(range(os.cpu_count() or 1))


def keep_to_core(core: int) -> None:
    """Pins this thread, and the processes that it starts, to a core. Not every system can do so."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {core})


class Clock:
    def __init__(self, usual: float) -> None:
        self.usual = usual
        self.loops: deque[float] = deque(maxlen=RECENT_LOOPS)
        self.uncorrected = 0.0
        self.seconds = 0.0

    def advance_to(self, processor_seconds: float) -> float:
        """Call it often. It returns the corrected time."""
        self.loops.append(time_loop())
        speed = _speed(self.usual, fmean(self.loops))
        self.seconds += (processor_seconds - self.uncorrected) * speed
        self.uncorrected = processor_seconds
        return self.seconds
