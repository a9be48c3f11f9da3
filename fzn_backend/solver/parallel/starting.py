"""When each of many workers starts on the cores."""

from __future__ import annotations

from math import log2

FEW_WORKERS = 4  # so many start at once, whatever the cores
DOUBLING_SECONDS = 1.0


def start_delay(number: int, workers: int, cores: int) -> float:
    """In seconds. Workers that must share a core join by degrees, so that an easy model is solved before they do."""
    return 0 if workers <= FEW_WORKERS or number < cores else DOUBLING_SECONDS * log2((number + 1) / cores)
