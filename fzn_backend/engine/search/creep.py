"""Notices when search creeps: nogood after nogood moves one bound of a broad domain by a tiny part of its width."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import BROAD, Literal, Map, index_of, widen

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.trail import Trail


class CreepDetector:
    small_steps: Map  # for each variable, how many it has taken since the last solution
    is_creeping: bool

    def __init__(self, trail: Trail) -> None:
        self.trail = trail
        self.most_steps = tuning.CREEPING_STEPS

    def note_step(self, literal: Literal) -> None:
        """Count the step, if it is small, that a new nogood is about to assert."""
        variable, bound = literal
        if (widen(bound) - self.trail.lower[variable]) * BROAD <= self.trail.width(variable):
            self.small_steps[index_of(variable)] += 1
            self.is_creeping = self.is_creeping or self.small_steps[index_of(variable)] >= self.most_steps

    def note_solution(self) -> None:
        self.small_steps.clear()
