"""The assumptions of a turn. They all share decision level 1, so a conflict there refutes them.

A nogood that rests on assumptions names them, and so holds for good. Those of a neighbourhood are too many for
that: one activation literal stands for them all, and is made false when they are dropped.

Source: Eén and Sörensson, "An extensible SAT-solver", SAT 2003, where each assumption has a level of its own.
"""

from __future__ import annotations

from collections.abc import Sequence

from cython.cimports.fzn_backend.engine.kernel.native import DECISION, LARGEST, Literal, Vector, opposite

from fzn_backend.engine.kernel.analysis import Analysis
from fzn_backend.engine.kernel.engine import Engine
from fzn_backend.engine.search.turn import Turn


class Assumptions:
    literals: Vector[Literal]
    is_neighbourhood: bool
    activation: int  # a variable: `activation <= n` is the activation literal of the n-th neighbourhood

    def __init__(self, engine: Engine, analysis: Analysis) -> None:
        self.engine = engine
        self.trail = self.engine.trail
        self.analysis = analysis
        self.given: Sequence[Literal] = ()  # the turn's object, by which a turn with the same ones is recognised

    def are_empty(self) -> bool:
        return self.literals.empty()

    def take(self, turn: Turn) -> None:
        """Take on new assumptions, at the root and after `drop`. `open_level` sets them when search leaves it."""
        self.given, self.is_neighbourhood, self.is_proposal = turn.assumptions, turn.is_neighbourhood, turn.is_proposal
        if self.is_neighbourhood:
            self.activation = self.activation or self.engine.add_extension(0, 0, LARGEST)
            self.literals.push_back((opposite(self.activation), -self.trail.lower[self.activation]))
        for literal in turn.assumptions:
            self.literals.push_back(literal)

    def drop(self) -> None:
        """Give up the assumptions. Only at the root."""
        if self.is_neighbourhood:
            self.trail.conclude((self.activation, self.trail.lower[self.activation] + 1))
        self.literals.clear()
        self.given, self.is_neighbourhood = (), False
        self.analysis.assumed_entries = 0

    def open_level(self) -> bool:
        """Set the assumptions at level 1, and propagate. False on a conflict, which `core` can explain."""
        self.trail.open_level()
        left = self.literals.size()
        due = 0 if self.is_proposal else left  # A neighbourhood is propagated in batches, which shrink towards the end.
        for literal in self.literals:
            left -= 1
            is_skipped = self.is_neighbourhood and self.trail.is_false(literal)
            if not is_skipped and not self.trail.assign(literal, DECISION, 0):
                return False
            if left <= due:
                if not self.engine.propagate():
                    return False
                due = left - (left >> 3) if self.is_neighbourhood else left
        self.analysis.assumed_entries = self.trail.entries.size() if self.is_neighbourhood else 0
        return True

    def are_refuted(self) -> bool:
        """Whether the current conflict needs no decision beyond level 1."""
        if self.literals.empty():
            return False
        if self.trail.level <= 1:
            return self.trail.level == 1
        self.engine.explain_failure()  # a propagator that rested may report an older conflict
        return 0 <= self.analysis.begin() < self.trail.levels[1].entries

    def core(self) -> list[Literal]:
        """Some assumptions that cannot hold together. Call it straight after they were refuted."""
        failed = self.trail.failed
        if failed.cause == DECISION:
            self.analysis.reduce_false_literal((failed.variable, failed.bound))
        else:
            self.engine.explain_failure()
            self.analysis.reduce_to_decisions()
        return list(self.analysis.nogood)
