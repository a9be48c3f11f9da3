"""Going back up the search tree, and reversing the decisions that no nogood rules out.

An enumeration reverses the decisions whose solutions it has all seen. Nothing else records that, so search
never jumps below the last such level, the enumeration level, until that is exhausted too.

The source is that of engine/search/enumeration.py.
"""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import DECISION, PERMANENT, Literal, Vector, negated

from fzn_backend.engine.branching.activity import ActivityBrancher
from fzn_backend.engine.kernel.analysis import Analysis


class Backtracker:
    floor_level: int  # 1 while that level holds the subproblem of an enumeration
    scratch: Vector[Literal]

    def __init__(self, activity: ActivityBrancher, analysis: Analysis) -> None:
        self.activity = activity
        self.analysis = analysis
        self.engine = self.activity.engine
        self.trail = self.engine.trail
        self.nogoods = self.engine.nogoods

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
        """No new solution lies below the decisions through this level: reverse its own. False at the floor."""
        if level <= self.floor_level:
            self.trail.refuted = self.trail.refuted or level == 0
            return False
        self.backtrack(level)
        self.analysis.enumeration_level = level - 1
        return self.flip()

    def end_enumeration(self) -> None:
        """Return to the root, with a nogood for each decision that an enumeration has reversed."""
        decisions: list[Literal] = []
        nogoods = []
        for position in range(self.trail.entries.size() if self.analysis.enumeration_level else 0):
            entry = self.trail.entries[position]
            if entry.cause == DECISION and entry.level <= self.analysis.enumeration_level:
                if entry.level > len(decisions):
                    decisions.append((entry.variable, entry.bound))
                else:
                    nogoods.append([*decisions, negated((entry.variable, entry.bound))])
        self.backtrack(0)
        for nogood in nogoods:
            self.scratch = nogood
            self.nogoods.add_at_root(self.scratch, PERMANENT)

    def enter_subproblem(self, literals: list[Literal]) -> bool:
        """From the root, after propagation: confine an enumeration to them. False if one is false already."""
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
