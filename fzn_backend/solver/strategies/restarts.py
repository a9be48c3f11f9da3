"""Restart schedules, as endless streams of failure counts.

Source: Luby, Sinclair and Zuckerman, "Optimal speedup of Las Vegas algorithms", Information Processing Letters 47(4),
1993.
Only the Luby schedule comes from there.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from fzn_backend.model.search_plan import Restart

NEVER = 2**60


def schedule(restart: Restart | None) -> Iterator[int]:
    length = float(restart.scale if restart else NEVER)
    for index in count(1):
        if restart is None:
            yield NEVER
        elif restart.kind == "luby":
            yield min(restart.scale * _luby(index), NEVER)
        elif restart.kind == "linear":
            yield min(restart.scale * index, NEVER)
        else:
            yield int(min(length, NEVER))
            length *= restart.base


def _luby(index: int) -> int:
    while index + 1 != 1 << index.bit_length():
        index -= (1 << (index.bit_length() - 1)) - 1
    return (index + 1) // 2
