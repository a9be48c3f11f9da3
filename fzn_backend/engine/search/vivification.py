"""Shortens learned nogoods: their literals are decided one by one, until some of them conflict already.

Source: Luo, Li, Xiao, Manyà and Lü, "An effective learnt clause minimization approach for CDCL SAT solvers", IJCAI
2017.
Here the nogoods with the most activity for their LBD go first, within a budget of work, and the literals of each are
decided in the order of their variables' counts of conflicts.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_backend.engine.kernel.native import (
    HEADER_CELLS,
    PERMANENT,
    REPLACED,
    VIVIFIED,
    Literal,
    Pair,
    Vector,
    bound_of,
    index_of,
    opposite,
    sort_pairs,
    truncate,
    variable_of,
)

from fzn_backend.engine.search.conflict_loop import ConflictLoop

VIVIFIED_LBD = 12  # Only nogoods of at most this LBD are vivified.
VIVIFIED_LENGTH = 100  # Only nogoods of at most this length are vivified.


class Vivifier:
    candidates: Vector[Pair]  # (minus its worth, reference)
    ranked: Vector[Pair]
    literals: Vector[Literal]  # of the nogood in hand, those in the most conflicts first
    phases: Vector[int]  # as search left them
    removed: int  # how many literals it has removed

    def __init__(self, loop: ConflictLoop) -> None:
        self.activity = loop.activity
        self.analysis = loop.analysis
        self.exchange = loop.exchange
        self.engine = self.activity.engine
        self.trail = self.engine.trail
        self.nogoods = self.engine.nogoods

    def run(self, work: int) -> None:
        """Vivify for about this much work. It starts at a propagated root, and may leave something to propagate."""
        with cython.nogil:
            self.vivify_all(self.engine.work() + work)

    def vivify_all(self, end: int) -> None:
        self.phases.copy_from(self.trail.phases)
        self.analysis.updates_lbd = False
        self.choose_candidates()
        for candidate in self.candidates:
            if self.engine.work() >= end:
                break
            reference = candidate[1]
            self.nogoods.header(reference)[0].marks |= VIVIFIED
            self.arrange(reference)
            if self.finds_shorter():
                self.removed += self.literals.size() - self.analysis.nogood.size()
                self.engine.backtrack(0)
                self.nogoods.header(reference)[0].marks |= REPLACED
                lbd = max(min(self.nogoods.header(reference)[0].lbd, self.analysis.nogood.size() - 1), 1)
                self.exchange.offer(self.analysis.nogood, lbd)
                self.nogoods.add_vivified(self.analysis.nogood, lbd)
                if not self.engine.propagate():
                    break
        self.engine.backtrack(0)
        for index in range(self.phases.size()):
            self.trail.phases[index] = self.phases[index]

    def choose_candidates(self) -> None:
        """List the nogoods to vivify. The most active for their LBD come first."""
        self.candidates.clear()
        reference = 0
        while reference < self.nogoods.arena.size():
            header = self.nogoods.header(reference)[0]
            is_wanted = PERMANENT < header.lbd <= VIVIFIED_LBD and header.size <= VIVIFIED_LENGTH
            if is_wanted and not header.marks & VIVIFIED:
                worth = 1e6 * header.activity / self.nogoods.increment / header.lbd
                self.candidates.push_back((-truncate(worth), reference))
            reference += HEADER_CELLS + header.size
        self.engine.effort += 20 * self.candidates.size() + self.nogoods.learned
        sort_pairs(self.candidates)

    def arrange(self, reference: int) -> None:
        body = self.nogoods.body(reference)
        self.ranked.clear()
        for place in range(self.nogoods.header(reference)[0].size):
            index = index_of(body[place].variable)
            conflicts = self.activity.conflicts[index] if index < self.activity.conflicts.size() else 0
            self.ranked.push_back((-conflicts, place))
        sort_pairs(self.ranked)
        self.literals.clear()
        for item in self.ranked:
            literal = self.nogoods.watches.unpack(body[item[1]])
            if bound_of(literal) > self.trail.root[variable_of(literal)]:
                self.literals.push_back(literal)

    def finds_shorter(self) -> bool:
        """Whether deciding the literals leaves a shorter nogood in the analysis. It reuses the last decisions."""
        kept = 0
        while kept < min(self.trail.level, self.literals.size()):
            decision = self.trail.entries[self.trail.levels[kept].entries]
            if decision.variable != variable_of(self.literals[kept]) or decision.bound != bound_of(self.literals[kept]):
                break
            kept += 1
        self.engine.backtrack(kept)
        for literal in self.literals:
            if self.trail.is_false(literal):
                if self.trail.root[opposite(variable_of(literal))] > -bound_of(literal):
                    return False
                self.analysis.reduce_false_literal(literal)
                return self.analysis.nogood.size() < self.literals.size()
            if not self.trail.holds(literal):
                self.engine.decide(literal)
                if not self.engine.propagate():
                    self.engine.explain_failure()
                    self.analysis.reduce_to_decisions()
                    self.engine.backtrack(self.trail.level - 1)
                    return self.analysis.nogood.size() < self.literals.size()
        return False
