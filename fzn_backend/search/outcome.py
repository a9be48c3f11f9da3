"""How a stretch of search ends."""

from enum import Enum, auto


class Outcome(Enum):
    PAUSED = auto()  # a budget is spent
    SOLVED = auto()
    REFUTED = auto()  # no solution agrees with the assumptions
    EXHAUSTED = auto()  # no solution is left at all
