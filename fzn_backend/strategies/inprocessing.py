"""Turns that simplify instead of searching: vivification of nogoods, and probing."""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.search.probing import Prober
from fzn_backend.search.vivification import Vivifier
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.strategy import Strategy


class Vivification(Strategy):
    keeps_extensions = True

    def __init__(self, worker: Worker, share: float) -> None:
        super().__init__(worker, share)
        self.vivifier = Vivifier(worker.loop)
        self.nogoods = 0  # that had been learned at its last turn

    def is_ready(self) -> bool:
        return self.worker.loop.nogoods >= self.nogoods + tuning.VIVIFYING_INTERVAL

    def take_turn(self, work: int) -> None:
        self.nogoods = self.worker.loop.nogoods
        self.worker.catch_up()
        self.vivifier.run(work)
        self.worker.catch_up()


class Probing(Strategy):
    """Its share halves with each round, and once more if that gained nothing."""

    keeps_extensions = True

    def __init__(self, worker: Worker, share: float) -> None:
        super().__init__(worker, share)
        self.prober = Prober(worker.engine)
        self.gains = 0  # before this round

    def take_turn(self, work: int) -> None:
        prober, rounds = self.prober, self.prober.rounds
        self.worker.catch_up()
        prober.run(work)
        self.worker.catch_up()
        if prober.rounds > rounds:
            self.share = max(self.share / (2 if prober.gains > self.gains else 4), 1e-3)
            self.gains = prober.gains
