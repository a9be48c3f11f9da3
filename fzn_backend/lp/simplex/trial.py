"""A few pivots under a tighter bound, which are then undone: the step of strong branching."""

from __future__ import annotations

from cython.cimports.fzn_backend.engine.kernel.native import LARGEST, Vector
from cython.cimports.fzn_backend.lp.simplex.verdicts import INFEASIBLE

from fzn_backend.lp.simplex.dual import DualSimplex

TRIAL_PIVOTS = 20  # Strong branching makes at most this many pivots on each side.


class Trial:
    values: Vector[float]
    reduced: Vector[float]
    weights: Vector[float]
    basics: Vector[int]
    places: Vector[int]

    def __init__(self, simplex: DualSimplex) -> None:
        self.simplex = simplex
        self.basis = self.simplex.basis

    def objective(self, column: int, low: float, high: float, cutoff: float) -> float:
        """With the basic column within these bounds. It is at most the cutoff."""
        self.values.copy_from(self.simplex.values)
        self.reduced.copy_from(self.simplex.reduced)
        self.weights.copy_from(self.simplex.weights)
        self.basics.copy_from(self.basis.basics)
        self.places.copy_from(self.basis.places)
        objective, pivots, updates = (
            self.simplex.objective,
            self.simplex.pivots,
            self.basis.inverse.updates.pivots.size(),
        )
        old_low, old_high = self.simplex.lows[column], self.simplex.highs[column]
        self.simplex.lows[column], self.simplex.highs[column] = max(low, old_low), min(high, old_high)
        verdict = self.simplex.iterate(LARGEST, cutoff, pivots + TRIAL_PIVOTS)
        reached = cutoff if verdict == INFEASIBLE else min(self.simplex.objective, cutoff)
        self.simplex.lows[column], self.simplex.highs[column] = old_low, old_high
        self.simplex.objective, self.simplex.pivots = objective, pivots
        self.basis.inverse.updates.keep(updates)
        self.basis.basics.copy_from(self.basics)
        self.basis.places.copy_from(self.places)
        self.simplex.values.copy_from(self.values)
        self.simplex.reduced.copy_from(self.reduced)
        self.simplex.weights.copy_from(self.weights)
        self.simplex.add_effort(self.values.size() >> 1)
        return reached
