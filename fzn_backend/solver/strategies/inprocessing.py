"""Turns that simplify instead of searching: vivification of nogoods."""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.search.vivification import Vivifier
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import Strategy, Sums


class Vivification(Strategy):
    sums = Sums.AS_BEFORE

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.vivifier = Vivifier(search.loop)
        self.nogoods = 0  # that had been learned at its last turn

    def is_ready(self) -> bool:
        return self.loop.nogoods >= self.nogoods + tuning.VIVIFYING_INTERVAL

    def take_turn(self, work: int) -> None:
        self.nogoods = self.loop.nogoods
        self.search.catch_up()
        self.vivifier.run(work)
        self.search.catch_up()
