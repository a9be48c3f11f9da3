"""All that a worker knows of the others. Only integers, bytes and containers of them pass through it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Protocol


class Solution(NamedTuple):
    """Posting is deterministic, so any worker can read the model's variables off the values."""

    values: list[int]  # of the kernel's variables
    cost: int
    finder: int  # the number of that worker; its kernel may have further variables, which mean nothing to others
    batch: list[int] | None = None  # instead of the values, the output of several solutions of an enumeration
    number: int = 1  # of solutions
    strategy: str = ""  # the name of the one that found it


class Caveat(NamedTuple):
    """Search has left out a part of a model with reals, without refuting it."""

    bound: int  # no solution there costs less
    reason: int


UNBOUNDED = 0  # the cost falls without end
HUGE = 1  # the cost seems to fall without end
UNDECIDED = 2  # a box can be neither refuted nor solved
DOUBTFUL = 3  # a constant can be read in two ways, and only one of them refutes it
CROWDED = 4  # a box lies too close to a solution to be told apart from it

Name = tuple[int, ...]  # of a variable that search has added, by its definition
AT_LEAST, EQUAL, DIFFERENT = range(3)
Restriction = tuple[int, int, int]  # a variable, one of those relations, and a value
Subproblem = tuple[Restriction, ...]


Inequality = tuple[Sequence[tuple[int, int]], int]  # (weight, variable) terms, and their limit


class Total(NamedTuple):
    variable: int
    parts: list[int]  # whose sum it is
    least: int
    most: int


class Restatement(NamedTuple):
    """The cost as core-guided search has restated it. It is complete, so a worker may miss the earlier ones."""

    author: int
    totals: list[Total]  # each after those among its parts
    inequality: Inequality


class Message(NamedTuple):
    """What holds for all solutions that are still wanted, in the sender's variables."""

    nogoods: bytes  # as engine/kernel/exchange.py writes them
    cuts: list[Inequality]
    names: dict[int, Name]  # of the variables here that posting did not make
    restatement: Restatement | None = None

    def is_empty(self) -> bool:
        return not (self.nogoods or self.cuts or self.restatement)


class SearchOverError(Exception):
    """Unwinds a worker once there is a verdict, or enough solutions."""


class SharedState(Protocol):
    best: Solution | None
    bound: int | None  # no solution costs less
    caveat: Caveat | None  # the one with the least bound that this worker knows of
    solutions: int
    demand: int  # idle workers for which no subproblem waits

    def submit(self, solution: Solution, must_improve: bool, limit: int) -> None:
        """Raises SearchOverError once there are `limit` solutions, unless that is zero."""

    def raise_bound(self, bound: int) -> None:
        """The bound need only hold for solutions that are better than the best."""

    def add_caveat(self, caveat: Caveat) -> None:
        """Call it before reporting anything that rests on leaving that part out."""

    def conclude(self) -> None:
        """No further solution exists. Raises SearchOverError."""

    def exchange(self, worker: int, message: Message) -> list[Message]:
        """Sends a message to the other workers, and collects theirs."""

    def claim(self, worker: int) -> Subproblem | None:
        """Asks for a subproblem for a worker that has none. Until it gets one, it counts as idle."""

    def settle(self, worker: int, kept: list[Subproblem], given: list[Subproblem]) -> None:
        """These are all that is left of the worker's subproblems. When nobody has any left, the search concludes."""

    def pause(self) -> None:
        """Lets a worker with nothing to do wait a moment for news."""
