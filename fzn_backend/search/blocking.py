"""Nogoods that keep an enumeration from finding a solution twice."""

from __future__ import annotations

from cython.cimports.fzn_backend.kernel.native import PERMANENT, Literal, Vector

from fzn_backend.search.descent import Descent


class Blocking:
    nogood: Vector[Literal]

    def __init__(self, descent: Descent, variables: list[int]) -> None:
        """Solutions count as the same if these variables are."""
        self.descent = descent
        self.engine = self.descent.engine
        self.trail = self.engine.trail
        self.signed_variables = [variable ^ side for variable in variables for side in (0, 1)]
        self.unsigned_variables = {variable >> 1 for variable in variables}

    def exclude_solution(self) -> bool:
        """Rule out the present values for good. False if no others are left.

        If the decisions that fixed them are all on these variables, the decisions serve instead.
        """
        if not self.descent.learns:
            return self.descent.flip()
        literals = [(variable, self.trail.lower[variable]) for variable in self.signed_variables]
        dated = sorted((self.trail.position_of(literal), literal) for literal in literals)
        if not dated or dated[-1][0] < 0:
            return False
        decisions = [self.trail.levels[level].entries for level in range(self.trail.entries[dated[-1][0]].level)]
        if self.unsigned_variables.issuperset([self.subject_of(position) for position in decisions]):
            dated = [(position, self.engine.literal_at(position)) for position in decisions]
        newest = {
            literal[0]: (self.trail.entries[position].level, literal) for position, literal in dated if position >= 0
        }
        nogood = sorted(newest.values(), reverse=True)
        self.nogood = [literal for _, literal in nogood]
        self.engine.nogoods.learned += 1  # so that rounds of forgetting come, and drop the ones that are covered
        if len(nogood) > 1 and nogood[0][0] == nogood[1][0]:
            self.descent.backtrack(nogood[0][0] - 1)
            self.engine.nogoods.attach(self.nogood, PERMANENT)
        else:
            self.descent.backtrack(nogood[1][0] if len(nogood) > 1 else 0)
            self.engine.nogoods.add_asserting(self.nogood, PERMANENT, 1)
        return True

    def subject_of(self, position: int) -> int:
        """The unsigned variable that an entry speaks of."""
        index = self.trail.entries[position].variable >> 1
        return self.engine.equalities.owners[index] >> 1 or index
