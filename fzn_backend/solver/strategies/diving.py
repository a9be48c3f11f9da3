"""Dives: fractional variables are rounded a batch at a time, with propagation, and the relaxation is solved again.

A batch is a part of all that are fractional, so a large model takes few more solves than a small one. Nothing is learned.

Sources: Berthold, "Primal heuristics for mixed integer programs", 2006; Gamrath, Berthold, Heinz and Winkler,
"Structure-driven fix-and-propagate heuristics for mixed integer programming", Mathematical Programming Computation 11,
2019.
"""

from __future__ import annotations

from math import floor
from typing import TYPE_CHECKING

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.signs import index_of, opposite
from fzn_backend.engine.search.turn import Turn
from fzn_backend.lp.simplex.fractional import FractionalBrancher
from fzn_backend.posting.encoder import Literal, negation
from fzn_backend.solver.worker.interface import Search

if TYPE_CHECKING:
    from fzn_backend.lp.simplex.relaxation import Relaxation
    from fzn_backend.reals.relaxation.propagator import RealRelaxation

FIRST_BATCH = 0.3  # The first dive rounds this part of the fractional variables at a time.
BATCH_DECAY = 0.6  # Each dive multiplies that part by this,
LEAST_BATCH = 0.03  # down to this.
DIVE_FAILURES = 20  # A dive gets this many failures, and so does the completion of its point.
RANKING_WORK = 150  # This much work is charged for ranking a fractional variable.
NOISE = 0.2  # After the first dive, the ranks of the roundings are blurred by up to this.


class Diver:
    def __init__(self, search: Search, relaxation: Relaxation | RealRelaxation, brancher: FractionalBrancher) -> None:
        self.search, self.engine, self.brancher = search, search.encoder.engine, brancher
        self.relaxation, self.program = relaxation, relaxation.program
        self.variables = self.program.variables
        self.decisions = {search.encoder.variables[root] for root in search.problem.skeleton.primary}
        self.batch, self.dives = FIRST_BATCH, 0

    def dive(self, work: int) -> bool:
        """From the root, and back. Returns whether it has ended within the work."""
        search, end = self.search, self.engine.work() + work
        search.catch_up()
        try:
            point = self._descend(end)
        finally:
            self.relaxation.is_paused = False
            self.engine.backtrack(0)
        if is_over := bool(point) or self.engine.work() < end:
            self.batch, self.dives = max(self.batch * BATCH_DECAY, LEAST_BATCH), self.dives + 1
        if point:
            self.engine.add_effort(tuning.LITERAL_WORK * len(point))
            turn = Turn([self.brancher], follows_best=False, is_proposal=True, failures=DIVE_FAILURES)
            search.repair(point, search.cost_bounds()[1], turn)
        search.catch_up()
        return is_over

    def _descend(self, end: int) -> list[Literal]:
        """The decisions' values in an integral point, or none. A batch that fails is tried again at half its size."""
        engine, failures = self.engine, 0
        if not self._solve(end):
            return []
        while roundings := self._roundings():
            level, count = engine.trail.level, max(int(self.batch * len(roundings)), 1)
            while not (self._round(roundings[:count]) and self._solve(end)):
                engine.backtrack(level)
                if (failures := failures + 1) > DIVE_FAILURES or engine.work() >= end:
                    return []
                if count == 1:
                    if not (self._round([negation(roundings[0])]) and self._solve(end)):
                        return []
                    break
                count //= 2
        values = zip(self.variables, self.program.values(), self.program.is_real, strict=False)
        pairs = [(variable, round(value)) for variable, value, is_real in values if variable in self.decisions and not is_real]
        return [bound for variable, value in pairs for bound in ((variable, value), (opposite(variable), -value))] or [(0, 0)]

    def _roundings(self) -> list[Literal]:
        """Booleans go first, and of those the decisions. They go up, or every other time towards the incumbent."""
        incumbent, random, ranked = self.search.incumbent, self.search.random.random, []
        guide = incumbent.values if incumbent and self.dives % 2 else None
        for variable, value in self.brancher.fractions():
            below, (low, high) = floor(value), self.engine.bounds(variable)
            is_up = high == low + 1 or value - below >= 0.5
            if guide and index_of(variable) < self.search.encoder.posted_variables:
                is_up = guide[index_of(variable)] > below
            distance = (below + 1 - value if is_up else value - below) + (NOISE * random() if self.dives else 0)
            rise = variable, below + 1
            ranked.append((high > low + 1, variable not in self.decisions, distance, rise if is_up else negation(rise)))
        self.engine.add_effort(RANKING_WORK * len(ranked))
        ranked.sort()
        return [entry[-1] for entry in ranked if entry[:2] == ranked[0][:2]]

    def _round(self, literals: list[Literal]) -> bool:
        """One that propagation refutes is rounded the other way. False if neither holds."""
        engine, self.relaxation.is_paused = self.engine, True
        for literal in literals:
            if engine.truth(literal) is None:
                engine.decide(literal)
                if not engine.propagate():
                    engine.backtrack(engine.trail.level - 1)
                    engine.decide(negation(literal))
                    if not engine.propagate():
                        return False
        return True

    def _solve(self, end: int) -> bool:
        self.relaxation.is_paused = False
        while self.engine.work() < end:
            self.relaxation.wake()
            if not self.engine.propagate():
                return False
            if self.program.is_solved():
                return self.program.is_optimal()
        return False
