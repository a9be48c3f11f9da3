"""What a strategy asks of the conflict loop, and what comes of it."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from fzn_backend.engine.branching.brancher import Brancher

NO_LIMIT = 2**60


class Turn(NamedTuple):
    """One stretch of search. It goes on from where the last one paused if `assumptions` is the same object."""

    branchers: Sequence[Brancher] = ()  # asked in order for each decision
    completes: bool = True  # whether VSIDS decides what they leave open; otherwise that counts as solved
    bumps_activity: bool = True  # whether conflicts raise the VSIDS scores
    follows_best: bool = True  # whether VSIDS takes values from the incumbent, or else from the saved phases
    follows_longest: bool = False  # whether, for want of an incumbent, it takes them from the longest trail
    postpones_broad: bool = False  # whether VSIDS leaves broad domains to a later brancher
    restarts_by_lbd: bool = False  # whenever recent nogoods are worse than usual
    assumptions: Sequence[tuple[int, int]] = ()
    is_neighbourhood: bool = False  # whether false assumptions are skipped, and nogoods on the rest die with them
    is_proposal: bool = False  # whether they give a whole solution, and so are all set before any is propagated
    is_subproblem: bool = False  # whether the assumptions are few and last long, so that LBDs count in full
    failures: int = NO_LIMIT  # the budgets
    work: int = NO_LIMIT


class Outcome(Enum):
    PAUSED = 0  # a budget is spent
    SOLVED = 1
    REFUTED = 2  # no solution agrees with the assumptions
    EXHAUSTED = 3  # no solution is left at all
