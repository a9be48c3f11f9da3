"""Dives: fractional variables are rounded a batch at a time, with propagation, and the relaxation is solved again.

A batch is a part of all that are fractional, so a large model takes few more solves than a small one.

Sources: Berthold, "Primal heuristics for mixed integer programs", 2006; Gamrath, Berthold, Heinz and Winkler,
"Structure-driven fix-and-propagate heuristics for mixed integer programming", Mathematical Programming Computation 11,
2019.
"""

from __future__ import annotations

from math import ceil, floor
from typing import TYPE_CHECKING, NamedTuple

from fzn_backend.engine.kernel.signs import opposite
from fzn_backend.engine.search.turn import Turn
from fzn_backend.lp.simplex.fractional import FractionalBrancher
from fzn_backend.posting.encoder import Literal, fixing, negation
from fzn_backend.solver.worker.interface import Search

if TYPE_CHECKING:
    from fzn_backend.lp.simplex.relaxation import Relaxation
    from fzn_backend.reals.relaxation.propagator import RealRelaxation

DIVE_FAILURES = 20  # A dive gets this many failures, and so does the completion of its point.
RANKING_WORK = 150  # This much work is charged for ranking a fractional variable, and a fifth of it for any other.
NOISE = 0.1  # The ranks of the roundings are blurred by up to this.


class Style(NamedTuple):
    fixes_integral: bool  # whether the Booleans that the root leaves at a bound stay there (RENS)
    threshold: float  # A Boolean is rounded up from this value on.
    batch: float = 0.3  # the part of the fractional variables that it rounds at a time


HASTY = Style(True, 0.0, 1.0)  # for a first solution
STYLES = [Style(True, 0.5), Style(False, 0.0), Style(True, 0.0), Style(False, 0.5)]


class Diver:
    def __init__(self, search: Search, relaxation: Relaxation | RealRelaxation, brancher: FractionalBrancher) -> None:
        self.search, self.engine, self.brancher = search, search.encoder.engine, brancher
        self.relaxation, self.program = relaxation, relaxation.program
        self.decisions = {search.encoder.variables[root] for root in search.problem.skeleton.primary}
        self.dives = 0

    def dive(self, work: int) -> bool:
        """From the root, and back. Returns whether it has ended within the work."""
        search, end = self.search, self.engine.work() + work
        search.catch_up()
        if not self._solve(end):
            return False
        self.program.keep_basis()
        style = STYLES[self.dives % len(STYLES)] if self.dives or search.incumbent else HASTY
        try:
            point = self._point() if self._descend(style, end) else None
        finally:
            self.relaxation.is_paused = False
            self.engine.backtrack(0)
        is_over = point is not None or self.engine.work() < end
        self.dives += is_over
        if point is not None:
            turn = Turn([self.brancher], follows_best=False, is_proposal=True, failures=DIVE_FAILURES)
            search.repair(point, search.cost_bounds()[1], turn)
        search.loop.return_to_root()
        self.program.restore_basis()
        search.catch_up()
        return is_over

    def _descend(self, style: Style, end: int) -> bool:
        """Up to an integral point. A batch that fails is tried again at half its size."""
        engine, failures, is_settled = self.engine, 0, False
        if style.fixes_integral and not self._round(self._integral_booleans()):
            return False
        while (fractions := self.brancher.fractions()) or not is_settled:
            roundings = self._roundings(fractions, style)
            # Unless they are fixed, Booleans become fractional again, or break a constraint that has no row.
            if not is_settled and not (roundings and self._is_boolean(roundings[0][0])):
                is_settled = True
                if not (self._round(self._integral_booleans()) and self._solve(end)):
                    return False
                continue
            level, count = engine.trail.level, ceil(style.batch * len(roundings))
            while not (self._round(roundings[:count]) and self._solve(end)):
                engine.backtrack(level)
                failures += 1
                if failures > DIVE_FAILURES or engine.work() >= end or not count:
                    return False
                if count == 1 and self._round([negation(roundings[0])]):
                    level = engine.trail.level
                count //= 2
        return True

    def _is_boolean(self, variable: int) -> bool:
        low, high = self.engine.bounds(variable)
        return high == low + 1

    def _integers(self) -> list[tuple[int, float]]:
        self.engine.add_effort(RANKING_WORK * len(variables := self.program.variables) // 5)
        columns = zip(variables, self.program.values(), self.program.is_real, strict=False)
        return [(variable, value) for variable, value, is_real in columns if not is_real]

    def _integral_booleans(self) -> list[Literal]:
        """Those that are true go first."""
        pairs = [
            pair for pair in self._integers() if abs(pair[1] - round(pair[1])) < 1e-6 and self._is_boolean(pair[0])
        ]
        rises = [(variable, round(value)) for variable, value in pairs]
        return rises + [(opposite(variable), -value) for variable, value in rises]

    def _point(self) -> list[Literal]:
        """The other variables follow from the decisions, and the rows may have left them too much room."""
        return fixing((variable, round(value)) for variable, value in self._integers() if variable in self.decisions)

    def _roundings(self, fractions: list[tuple[int, float]], style: Style) -> list[Literal]:
        """Of the Booleans if any is fractional, and of those the decisions. The nearest go first."""
        random, ranked = self.search.random.random, []
        for variable, value in fractions:
            below, is_boolean = floor(value), self._is_boolean(variable)
            rise, distance = (variable, below + 1), below + 1 - value
            if value - below < (style.threshold if is_boolean else 0.5):
                rise, distance = negation(rise), 1 - distance
            ranked.append((not is_boolean, variable not in self.decisions, distance + NOISE * random(), rise))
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
            if not self.engine.propagate_freely():
                return False
            if self.program.is_solved():
                return self.program.is_optimal()
        return False
