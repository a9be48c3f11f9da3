"""Finding each solution once, over the output variables, by reversing decisions instead of adding nogoods.

Memory thus does not grow with the solutions. A decision on a hidden variable cannot be reversed, as its
other side may show the same values, so the way to such a solution is taken again by decisions on the shown ones.

Source: Gebser, Kaufmann, Neumann and Schaub, "Conflict-driven answer set enumeration", LPNMR 2007.
The paper enumerates whole assignments; the projection onto the output variables is an addition.
"""

from __future__ import annotations

from collections.abc import Sequence

import cython
from cython.cimports.fzn_backend.engine.kernel.native import Literal, Offer, Vector, index_of, narrow, on_side, widen
from cython.cimports.fzn_backend.engine.search.outcomes import EXHAUSTED, PAUSED, SOLVED

from fzn_backend.engine.search.conflict_loop import OUTCOMES, ConflictLoop
from fzn_backend.engine.search.turn import Outcome, Turn

BATCH_WORK = 200_000  # A solution of an enumeration waits for at most this much work before it is printed.


class Enumeration:
    views: Vector[Offer]  # of the output terms: `weight * variable + bound`
    is_shown: Vector[int]  # for each unsigned variable
    literals: Vector[Literal]
    values: Vector[int]  # the values of the views in each solution of the last batch
    count: int  # how many solutions that batch has

    def __init__(self, loop: ConflictLoop, views: Sequence[tuple[int, int, int]]) -> None:
        self.loop = loop
        self.engine = self.loop.engine
        self.trail = self.engine.trail
        self.is_shown.resize(self.trail.phases.size())
        for scale, variable, offset in views:
            self.views.push_back(Offer(variable, scale, offset))
            self.is_shown[index_of(variable)] = True

    def run(self, turn: Turn, most: int) -> Outcome:
        """As `ConflictLoop.run`, but it goes on past solutions, and collects a batch of at most `most`."""
        self.loop.begin(turn)
        with cython.nogil:
            outcome = self.collect(most)
        return OUTCOMES[outcome]

    def collect(self, most: int) -> int:
        self.values.clear()
        self.count = 0
        while self.count < most:
            outcome = self.loop.explore()
            if outcome != SOLVED:
                return outcome
            for view in self.views:
                self.values.push_back(narrow(widen(view.weight) * self.trail.lower[view.variable] + view.bound))
            self.count += 1
            self.engine.effort += 20 + 4 * self.views.size()
            if not self.exclude_solution():
                return EXHAUSTED
            # No solution waits for more than about a millisecond.
            self.loop.work_limit = min(self.loop.work_limit, self.engine.work() + BATCH_WORK)
        return PAUSED

    def exclude_solution(self) -> bool:
        """Rule out the present values for good. False if no others are left."""
        level = self.loop.analysis.enumeration_level
        while level < self.trail.level and self.is_on_shown(level):
            level += 1
        if level < self.trail.level:
            self.literals.clear()
            for view in self.views:
                for side in range(2):
                    variable = on_side(view.variable, side)
                    self.literals.push_back((variable, self.trail.lower[variable]))
            self.loop.backtracker.backtrack(level)
            for literal in self.literals:
                if self.trail.is_open(literal):
                    self.loop.decide(literal)
                    self.engine.propagate()
        return self.loop.backtracker.close_branch(self.trail.level)

    def is_on_shown(self, level: int) -> bool:
        """Whether the decision that leaves this level speaks of an output variable."""
        index = index_of(self.trail.entries[self.trail.levels[level].entries].variable)
        owner = index_of(self.engine.equalities.owner(2 * index))
        count = self.is_shown.size()
        return (0 < owner < count and self.is_shown[owner] > 0) or (index < count and self.is_shown[index] > 0)
