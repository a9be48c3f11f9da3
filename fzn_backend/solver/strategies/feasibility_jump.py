"""Feasibility jump as one of the strategies. It sees only the rows and the clauses, and the kernel checks the rest."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.engine.kernel.signs import index_of, opposite
from fzn_backend.posting.constraints.inequalities import NARROW
from fzn_backend.posting.encoder import Literal, negation
from fzn_backend.posting.recognition.lags import posted_inequalities
from fzn_backend.solver.strategies.specialist import Specialist
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import UnsuitedError

if TYPE_CHECKING:
    from fzn_backend.specialists.jumping.jump import Jump

JUMP_VARIABLE_WORK = 300  # This much work is charged for each variable when the rows are read.
HOPEFUL_BUILDINGS = 10  # It has all its promise until it has run for this many times that work.


class FeasibilityJump(Specialist):
    jump: Jump

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        if not self.problem.is_nearly_linear:
            raise UnsuitedError("the model is not nearly linear")
        self.building_work = JUMP_VARIABLE_WORK * self.engine.variable_count()
        self.spent = 1

    def is_ready(self) -> bool:
        return not self.search.solution_count() and super().is_ready()

    def leads(self) -> bool:
        return self.promise() == 1 and not self.problem.plan.hints

    def promise(self) -> float:
        return min(HOPEFUL_BUILDINGS * self.building_work / self.spent, 1) ** 2

    def build(self) -> None:
        from fzn_backend.specialists.jumping.jump import Jump

        engine, cost = self.engine, index_of(self.search.cost.variable)
        spans = [engine.bounds(2 * index) for index in range(engine.variable_count())]
        self.jump = Jump(spans, [min(max(0, low), high) for low, high in spans], self.search.random.getrandbits(60))
        for terms, limit, condition in posted_inequalities(self.encoder):
            spend(1 + len(terms) // 8)
            fits = self.encoder.inequalities.magnitude(terms) + abs(limit) < NARROW
            if fits and all(index_of(variable) != cost for _, variable in terms):
                self.jump.add_linear(terms, limit, condition)
        for nogood in chain(engine.nogoods.permanent(bytes(len(spans))), self._domains()):
            spend()
            self.jump.add_nogood(nogood)

    def _domains(self) -> Iterator[list[Literal]]:
        """The nogoods that the kernel does without: for gaps, and for the Booleans that stand for values."""
        engine = self.engine
        for variable in range(2, 2 * engine.variable_count(), 2):
            if engine.has_marks(variable):
                yield from ([(variable, low), (opposite(variable), -high)] for low, high in engine.gaps(variable))
            if owner := engine.owner(variable):
                value, flag = engine.flagged_value(variable), (variable, 1)
                bounds = (owner, value), (opposite(owner), -value)
                yield from ([flag, negation(bounds[0])], [flag, negation(bounds[1])], [negation(flag), *bounds])

    def take_turn(self, work: int) -> None:
        self.search.catch_up()
        violated = self.jump.run(work)
        self.engine.add_effort(1 + self.jump.work - self.spent)
        self.spent = 1 + self.jump.work
        if not violated:
            values, variables = self.jump.values, self.encoder.variables
            roots = [root for root in self.problem.skeleton.primary if variables[root] > 0]
            if not self.propose_values({root: values[index_of(variables[root])] for root in roots}):
                self.loop.aim_at(values)
            raise UnsuitedError("it has met all the rows")
