"""A worker's part of the shared tree: the subproblems that it has taken, and how it splits the one in hand.

Source: Heule, Kullmann, Wieringa and Biere, "Cube and conquer: guiding CDCL SAT solvers by lookaheads", HVC 2011.
Unlike there, no lookahead solver makes the cubes beforehand. A worker splits its subproblem when another is idle, and
looks ahead only on the first decisions of its own search.
"""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.base.state import AT_LEAST, DIFFERENT, EQUAL, Restriction, SharedState, Subproblem
from fzn_backend.engine.kernel.signs import index_of, side_of, variable_of
from fzn_backend.engine.search.conflict_loop import ConflictLoop
from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.posting.encoder import Encoder, Literal, negation

SPLIT_CANDIDATES = 6  # This many decisions are tried for a split.


class Subproblems:
    def __init__(self, encoder: Encoder, loop: ConflictLoop, shared: SharedState, number: int) -> None:
        self.engine = encoder.engine
        self.loop = loop
        self.backtracker = loop.backtracker
        self.shared = shared
        self.number = number
        self.posted_variables = encoder.posted_variables
        self.stack: list[Subproblem] = []  # the last is in hand
        self.literals: tuple[Literal, ...] = ()  # of the one in hand; a new object whenever that changes

    def claim(self) -> None:
        """Takes a waiting subproblem, if the worker has none. Call it only at the root."""
        if not self.stack and (subproblem := self.shared.claim(self.number)) is not None:
            self.stack.append(subproblem)
            self.literals = tuple(map(self._literal, subproblem))

    def replace(self, parts: list[list[Literal]]) -> None:
        """Replaces the subproblem in hand by these parts, and gives the oldest to idle workers. Only for the root."""
        self.stack[-1:] = [self._subproblem(part) for part in parts]
        count = max(min(self.shared.demand, len(self.stack) - 1), 0)
        given, self.stack = self.stack[:count], self.stack[count:]
        self.shared.settle(self.number, list(self.stack), given)
        self.literals = tuple(map(self._literal, self.stack[-1])) if self.stack else ()
        self.claim()

    def split(self, cost: int, workers: int) -> None:
        """If a worker is idle, splits on the early decision whose two sides both imply the most."""
        loop, engine = self.loop, self.engine
        # A few workers do well enough by sharing nogoods, at first.
        patience = tuning.SPLIT_PATIENCE + tuning.FEW_WORKERS_PATIENCE // workers**2
        if not self.stack or self.shared.demand <= 0 or engine.work() < patience:
            return
        candidates = [
            literal
            for literal in loop.decisions(SPLIT_CANDIDATES)
            if index_of(engine.owner(variable_of(literal)) or variable_of(literal)) < self.posted_variables
            and index_of(variable_of(literal)) != index_of(cost)
        ]
        loop.return_to_root()
        is_open = loop.run(Turn(assumptions=self.literals, work=0)) is Outcome.PAUSED
        scores = {
            literal: self._implied(literal) * self._implied(negation(literal)) for literal in candidates if is_open
        }
        loop.return_to_root()
        if any(scores.values()):
            best = max(scores, key=scores.__getitem__)
            self.replace([[*self.literals, negation(best)], [*self.literals, best]])

    def _implied(self, literal: Literal) -> int:
        """How many bounds it moves; 0 if it is decided already, or fails."""
        engine = self.engine
        if engine.truth(literal) is not None:
            return 0
        level, before = engine.trail.level, engine.entry_count()
        engine.decide(literal)
        count = engine.entry_count() - before if engine.propagate() else 0
        self.backtracker.backtrack(level)
        return count

    def _subproblem(self, literals: list[Literal]) -> Subproblem:
        """Keeps the strongest bound on each variable. Other kernels may lack a flag `x = v`, so it is spelt out."""
        engine = self.engine
        restrictions: list[Restriction] = []
        for variable, bound in dict(sorted(literals)).items():
            if owner := engine.owner(variable):
                restrictions.append((owner, DIFFERENT if side_of(variable) else EQUAL, engine.flagged_value(variable)))
            else:
                restrictions.append((variable, AT_LEAST, bound))
        return tuple(restrictions)

    def _literal(self, restriction: Restriction) -> Literal:
        variable, relation, value = restriction
        if relation == AT_LEAST:
            return variable, value
        literal = self.engine.equality(variable, value)
        return literal if relation == EQUAL else negation(literal)
