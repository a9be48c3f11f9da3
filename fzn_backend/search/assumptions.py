"""Satisfiability under changing assumptions, on one kernel that keeps its nogoods."""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend import tuning
from fzn_backend.model.data import Term
from fzn_backend.search.minimal_sets import Verdict
from fzn_backend.search.turn import Outcome, Turn
from fzn_backend.search.worker import Worker


def test_assumptions(worker: Worker, terms: list[Term], goes_on: Callable[[], bool]) -> Verdict[Term]:
    """Whether these Booleans can all be true. `goes_on` is asked after every few milliseconds of search."""
    loop, literals = worker.loop, {worker.encoder.literal(term): term for term in terms}
    loop.return_to_root()
    turn = Turn(restarts_by_lbd=True, assumptions=list(literals), work=tuning.FIRST_TURN[0])
    while (outcome := loop.run(turn)) is Outcome.PAUSED:
        if not goes_on():
            return Verdict(None)
    if outcome is Outcome.SOLVED:
        return Verdict(True)
    if outcome is Outcome.EXHAUSTED:
        return Verdict(False, [])
    core = loop.core()
    return Verdict(False, [literals[own] for own in core] if literals.keys() >= set(core) else terms)
