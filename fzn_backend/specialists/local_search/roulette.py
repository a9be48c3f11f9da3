"""Gives each kind of move a part of the time that follows what it has lately achieved for its work.

Source: Ropke and Pisinger, "An adaptive large neighborhood search heuristic for the pickup and delivery problem with
time windows", Transportation Science 40(4), 2006. There the weights take no account of time.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import Vector

from fzn_backend.specialists.local_search.dice import Dice

EXPLORING_PART = 0.15  # All kinds of move share this part of the time alike, whatever they achieve.
MOVE_MEMORY = 0.9  # Each review keeps this part of the record of each kind of move.


class Roulette:
    gains: Vector[float]
    work: Vector[float]
    tries: Vector[float]
    edges: Vector[float]  # arm n lies between edges n and n + 1

    def __init__(self, dice: Dice, arms: int) -> None:
        self.dice = dice
        self.gains, self.work, self.tries = [0.0] * arms, [1.0] * arms, [0.1] * arms
        self.edges = range(arms + 1)

    def draw(self, first: int, end: int) -> int:
        """Draw one of the arms from `first` up to `end`."""
        point = self.edges[first] + self.dice.fraction() * (self.edges[end] - self.edges[first])
        count = end - first
        while count > 1:
            half = count >> 1
            first += half if self.edges[first + half] <= point else 0
            count -= half
        return first

    def record(self, arm: int, gain: float, work: int) -> None:
        self.gains[arm] += gain
        self.work[arm] += work
        self.tries[arm] += 1

    def review(self) -> None:
        arms, total = self.gains.size(), 1e-300
        for arm in range(arms):
            total += self.gains[arm] / self.work[arm]
        for arm in range(arms):
            part = EXPLORING_PART / arms + (1 - EXPLORING_PART) * self.gains[arm] / self.work[arm] / total
            self.edges[arm + 1] = self.edges[arm] + part * self.tries[arm] / self.work[arm]
            self.gains[arm] *= MOVE_MEMORY
            self.work[arm] = MOVE_MEMORY * self.work[arm] + 1
            self.tries[arm] = MOVE_MEMORY * self.tries[arm] + 0.1
