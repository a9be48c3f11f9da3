"""All that a strategy may ask of its worker."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from random import Random
from typing import TYPE_CHECKING, NamedTuple, Protocol

from fzn_backend.base.state import Solution
from fzn_backend.engine.branching.brancher import Brancher
from fzn_backend.engine.search.conflict_loop import ConflictLoop
from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.posting.encoder import Encoder, Literal, View
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.extensions.control import Extensions
from fzn_backend.solver.worker.role import Role

if TYPE_CHECKING:
    from fzn_backend.specialists.forward.model import ForwardModel


class AnsweredError(Exception):
    """Ends the turn that has answered an inquiry."""


class Inquiry:
    """A question for all of a worker's strategies: is there a solution under these assumptions? It is not reported."""

    def __init__(self, assumptions: Iterable[Literal] = ()) -> None:
        self.assumptions = tuple(assumptions)
        self.solution: Solution | None = None
        self.core: list[Literal] | None = None  # assumptions that cannot hold together

    def is_open(self) -> bool:
        return self.solution is None and self.core is None


class Repair(NamedTuple):
    """What the search of a neighbourhood has come to."""

    best: Solution | None
    is_exhausted: bool


class Search(Protocol):
    problem: Problem
    encoder: Encoder
    loop: ConflictLoop
    extensions: Extensions
    random: Random
    cost: View  # the objective, turned so that less is better
    incumbent: Solution | None  # the solution that this kernel has been told to beat
    incumbent_since: int  # the work done when it was told
    inquiry: Inquiry | None
    role: Role
    symmetry_guards: tuple[Literal, ...]  # to assume them loses no cost that a solution can have, if nothing else is
    forward: ForwardModel | None  # the graph of local search, once that has been built
    fewest_broken: int | None  # the constraints that the best plan of local search breaks, while there is no solution
    states: int  # of the dynamic programme, so far

    def cost_bounds(self) -> tuple[int, int]: ...

    def solution_count(self) -> int:
        """Of all workers."""

    def brancher(self, views: list[View], selector: str, chooser: str, degree: int = 0) -> Brancher:
        """As `int_search` over the views."""

    def advance(self, turn: Turn) -> Outcome:
        """Run the turn. A solution is reported and ruled out; a verdict ends the search, by an exception."""

    def repair(self, kept: Sequence[Literal], most: int, turn: Turn) -> Repair:
        """Seek solutions that keep these literals and cost `most` at most, with the turn's branchers and budgets."""

    def catch_up(self) -> None:
        """Return to the root, with the best solution and the bound of any worker."""

    def require(self, clause: list[Literal]) -> None:
        """Return to the root and add a clause that every better solution satisfies."""

    def standing_assumptions(self) -> tuple[Literal, ...]:
        """Those of the inquiry or of the subproblem, under which every complete search runs."""

    def learn_core(self) -> None:
        """Straight after a turn under the standing assumptions was refuted. If they alone clash, they are dropped."""
