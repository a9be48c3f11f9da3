"""Going back up the search tree, and reversing the decisions that no nogood rules out.

An enumeration reverses the decisions whose solutions it has all seen. Nothing else records that, so search
never jumps below the last such level, the enumeration level, until that is exhausted too.

The source is that of engine/search/enumeration.py.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import DECISION, Literal, negated

from fzn_backend.engine.branching.activity import ActivityBrancher
from fzn_backend.engine.kernel.analysis import Analysis


class Backtracker:
    floor_level: int  # 1 while that level holds the subproblem of an enumeration

    def __init__(self, activity: ActivityBrancher, analysis: Analysis) -> None:
        self.activity = activity
        self.analysis = analysis
        self.engine = self.activity.engine
        self.trail = self.engine.trail

    def backtrack(self, level: int) -> None:
        self.engine.backtrack(level)
        self.activity.restore()
        self.analysis.enumeration_level = min(self.analysis.enumeration_level, level)

    def flip(self) -> bool:
        """Take the other branch of the last decision, as plain depth-first search does."""
        if self.trail.level == 0:
            return False
        entry = self.trail.entries[self.trail.levels.back().entries]
        self.backtrack(self.trail.level - 1)
        return self.trail.assign(negated((entry.variable, entry.bound)), DECISION, 0)

    def close_branch(self, level: int) -> bool:
        """Reverse the decision of a level below which no new solution lies. False at the floor level."""
        if level <= self.floor_level:
            self.trail.refuted = self.trail.refuted or level == 0
            return False
        self.backtrack(level)
        self.analysis.enumeration_level = level - 1
        return self.flip()

    def end_enumeration(self) -> None:
        """Return to the root, with a nogood for each decision that an enumeration has reversed."""
        reversals = []
        if self.analysis.enumeration_level:
            undone: list[Literal] = []  # the negations of the decisions that open the levels
            for entry in self.trail.entries:
                if entry.cause == DECISION and entry.level <= self.analysis.enumeration_level:
                    if entry.level > len(undone):
                        undone.append(negated((entry.variable, entry.bound)))
                    else:
                        reversals.append([*undone, (entry.variable, entry.bound)])
        self.backtrack(0)
        for clause in reversals:
            self.engine.add_clause(clause)

    def enter_subproblem(self, literals: list[Literal]) -> bool:
        """Confine an enumeration to these literals, from a propagated root. False if one is false already."""
        self.trail.open_level()
        self.floor_level = self.analysis.enumeration_level = 1
        for literal in literals:
            if not self.trail.assign(literal, DECISION, 0):
                return False
        return True

    def leave_subproblem(self) -> list[list[Literal]]:
        """Return to the root. The result is what has not been enumerated, in disjoint parts, the largest first."""
        path: list[Literal] = []
        parts = []
        for position in range(self.trail.entries.size()):
            entry = self.trail.entries[position]
            if entry.cause == DECISION and entry.level <= self.analysis.enumeration_level:
                if entry.level > 1 and position == self.trail.levels[entry.level - 1].entries:
                    parts.append([*path, negated((entry.variable, entry.bound))])
                path.append((entry.variable, entry.bound))
        self.floor_level = 0
        self.backtrack(0)
        return [*parts, path]
