"""Branching on a variable that the linear relaxation leaves between two integers."""

from __future__ import annotations

from cython.cimports.fzn_backend.kernel.native import index_of, negated, truncate
from cython.cimports.libc.math import floor

from fzn_backend.branching.activity import ActivityBrancher
from fzn_backend.branching.brancher import Brancher
from fzn_backend.propagators.relaxation import Relaxation


class FractionalBrancher(Brancher):
    """Takes the one with the most conflicts. When there is none, activity search tries the relaxation's values."""

    def __init__(self, activity: ActivityBrancher, relaxation: Relaxation) -> None:
        self.activity = activity
        self.relaxation = relaxation
        super().__init__(self.activity.engine)

    def choose(self) -> bool:
        best = 0.0
        self.engine.effort += self.relaxation.variables.size()
        if self.activity.conflicts.size() < self.trail.phases.size():
            self.activity.grow()
        for column in range(self.relaxation.variables.size()):
            variable, value = self.relaxation.variables[column], self.relaxation.program.value(column)
            if not self.trail.lower[variable] - 0.1 < value < self.trail.upper(variable) + 0.1:
                continue
            nearest, below = truncate(floor(value + 0.5)), truncate(floor(value))
            self.trail.phases[index_of(variable)] = nearest
            distance = min(value - below, below + 1 - value)
            score = (0.5 + distance) * (1 + self.activity.conflicts[index_of(variable)])
            if distance > 1e-3 and score > best and self.trail.is_open((variable, below + 1)):
                best = score
                self.choice = (variable, below + 1)
                if nearest <= below:
                    self.choice = negated(self.choice)
        return best > 0
