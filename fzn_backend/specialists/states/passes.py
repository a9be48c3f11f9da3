"""How wide each pass of the beam is, and how much work is expected of one that drops nothing."""

from __future__ import annotations

from collections.abc import Callable
from math import log2

from fzn_backend.base import tuning
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.states.beam import Beam, greatest_width
from fzn_backend.specialists.states.programme import Programme

WIDTH_GROWTH = 4  # Each pass keeps this many times as many states as the last.
WIDTH_LEAP = 64  # If at most this many times as many states are expected to suffice, the next pass keeps them all.
REACHED_BITS = 0.8  # The states that are reached are expected to have this part of the estimated bits.


class Passes:
    def __init__(self, programme: Programme) -> None:
        programme.complete()
        self.programme, self.greatest = programme, greatest_width(programme)
        self.beam: Beam | None = None
        self.width = min(tuning.FIRST_WIDTH, self.greatest)  # the width of the next pass
        self.bits = REACHED_BITS * max(programme.bits)  # the logarithm of the width that is expected to suffice
        self.work_by_width = 0.0  # the work of the last pass, divided by its width
        self.last: tuple[int, float] | None = None  # the width and the loss of the last pass
        self.stale_limit: int | None = None  # the last pass's limit on the cost, if its width was the greatest

    def is_worth_running(self, most: int) -> bool:
        """Once a pass has had the greatest width, another is worth running only for a lower limit on the cost."""
        return self.beam is not None or self.stale_limit is None or most < self.stale_limit

    def expected_work(self) -> float:
        """The work of a pass that drops nothing. It is vast if such a pass would not fit in memory."""
        if self.stale_limit is not None and not self.beam:
            return 2.0**100
        return 1 + self.work_by_width * 2 ** max(self.bits, log2(self.width))

    def begin(self, is_allowed: Callable[[Node, int], bool], most: int) -> Beam:
        self.programme.allow(is_allowed)
        self.beam = Beam(self.programme, self.width)
        self.stale_limit = most if self.width == self.greatest else None
        return self.beam

    def end(self) -> Beam:
        """End a pass, and choose the next width. The losses of the last two passes show where loss would vanish."""
        beam, self.beam = self.beam, None
        assert beam
        self.work_by_width = beam.work / self.width
        self.bits = REACHED_BITS * max(self.programme.bits)
        if self.last and beam.loss < self.last[1]:
            slope = log2(self.width / self.last[0]) / (self.last[1] - beam.loss)
            self.bits = min(self.bits, log2(self.width) + slope * beam.loss)
        self.last = self.width, beam.loss
        is_near = 2**self.bits <= WIDTH_LEAP * self.width
        leap = int(WIDTH_GROWTH * 2**self.bits) if is_near else 0
        self.width = min(max(WIDTH_GROWTH * self.width, leap), self.greatest)
        return beam
