"""Neighbourhoods as small models: most of a solution is fixed, and the rest is presolved and solved by all strategies.

That puts the relaxation and the search over states to work on models that are too large for them. A tie is accepted
too, and the last few solutions all serve as centres.

Source: Perron, Didier and Gay, "The CP-SAT-LP solver", CP 2023.
"""

from __future__ import annotations

import gc
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import inf
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.base.errors import InputError
from fzn_backend.base.options import Options
from fzn_backend.base.state import SearchOverError, Solution
from fzn_backend.engine.kernel.budget import Budget
from fzn_backend.engine.kernel.stopping import StopSignal
from fzn_backend.model.data import Annotation, Constraint, Model, Output
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.sharing.shared_state import LockedState
from fzn_backend.solver.strategies.neighbourhoods import Kind, draw_kind
from fzn_backend.solver.strategies.scheduler import turns
from fzn_backend.solver.strategies.specialist import Specialist
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.role import Role
from fzn_backend.solver.worker.strategy import UnsuitedError
from fzn_backend.solver.worker.worker import Worker

MOST_PART = 0.5  # A small model has at most this part of the decisions.
SUBMODELS_SO_FAR = 64  # One gets the work that has been done so far, divided by this.
CENTRES = 4  # This many solutions are kept.
LATEST_PART = 0.8  # This part of the small models are around the latest of the best.
TIE_PART = 0.3  # This part of the small models ask for a different solution that is no worse, not for a better one.
POSTING_WORK = 400_000  # This much work is charged for making, presolving and posting one,
POSTING_CONSTRAINT_WORK = 4000  # and this much more for each of its constraints.


class Centre(NamedTuple):
    """A solution of the kernel, with new values for some roots."""

    solution: Solution
    changes: dict[int, int]
    cost: int


class Result(NamedTuple):
    values: list[int] | None  # of the best solution, for the first variables of the small model
    cost: int
    is_complete: bool
    work: int


class SubmodelSearch(Specialist):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        if not self.problem.optimises:
            raise UnsuitedError("there is no objective")
        self.building_work = self.problem.graph_work // 4
        self.centres: deque[Centre] = deque(maxlen=CENTRES)
        self.known: Solution | None = None  # the last incumbent that it has seen
        self.members: list[int] = []

    def is_ready(self) -> bool:
        """It takes the decisions from the graph of local search. Each try is too long for a short run."""
        model = self.search.forward
        if model is None or model.levels or MOST_PART * len(model.decisions) < tuning.SUBMODEL_DECISIONS:
            return False
        return self.age() == 1 and self.search.incumbent is not None and super().is_ready()

    def build(self) -> None:
        from fzn_backend.model.presolve.submodel import Submodels
        from fzn_backend.specialists.local_search.regions import Regions

        assert self.search.forward
        self.regions, self.size = Regions(self.search.forward, self.search.random), len(self.search.forward.decisions)
        self.submodels = Submodels(self.problem.simplified, self.problem.skeleton.graph.constraints_of)
        self.kinds = [
            Kind(partial(self._choose, way), tuning.SUBMODEL_DECISIONS / self.size) for way in self.regions.choosers
        ]

    def _choose(self, chooser: Callable[[int], list[int]], count: int) -> None:
        self.members = chooser(count)

    def take_turn(self, work: int) -> None:
        search, end = self.search, self.engine.work() + work
        while self.engine.work() < end:
            search.catch_up()
            if search.incumbent and search.incumbent is not self.known:
                self.known = search.incumbent
                self.centres.append(Centre(self.known, {}, self.known.cost))
            with Budget(inf, self.problem.stop.check):
                self._try_neighbourhood()
            gc.collect(0)  # The command runs without the collector, and a worker is full of cycles.

    def _try_neighbourhood(self) -> None:
        random, kind = self.search.random, draw_kind(self.kinds, self.search.random)
        centre = self.centres[-1] if random.random() < LATEST_PART else random.choice(self.centres)
        kind.free(round(min(kind.fraction, MOST_PART) * self.size))
        roots, value_of = self.regions.roots_of(self.members), partial(self._value_in, centre)
        model = self.submodels.make(roots, value_of)
        self._ask(model, centre.cost, list(map(value_of, roots)), len(self.members))
        try:
            result = solve_submodel(model, len(roots), random.getrandbits(30), self.engine.work() // SUBMODELS_SO_FAR)
        except InputError:
            raise UnsuitedError("its small models pass a limit") from None
        self.engine.add_effort(result.work)
        self.encoder.applied["small models"] += 1
        kind.record(result.values is not None and result.cost < centre.cost, result.is_complete, result.work)
        if result.values is not None:
            self._keep(
                Centre(centre.solution, centre.changes | dict(zip(roots, result.values, strict=True)), result.cost)
            )

    def _value_in(self, centre: Centre, root: int) -> int:
        if root in centre.changes:
            return centre.changes[root]
        return self.encoder.value_of(self.problem.model.variables[root], centre.solution.values)

    def _ask(self, model: Model, cost: int, values: list[int], shown: int) -> None:
        """For a better solution, or else for one that differs in a decision. The search sets out from the centre."""
        random, variables, constraints = self.search.random, model.variables[:shown], model.constraints
        if variables and random.random() < TIE_PART:
            variable = random.choice(variables)
            constraints.append(Constraint("int_ne", (variable, values[variable.index])))
        else:
            cost -= 1
        constraints.append(Constraint("int_lin_le", ([self.problem.sign], [model.objective], cost)))
        model.outputs.append(Output("decisions", list(variables), [(1, len(variables))], False))
        model.search.append(Annotation("warm_start", [variables, values[:shown]]))

    def _keep(self, centre: Centre) -> None:
        if centre.cost <= self.search.cost_bounds()[1]:
            domains = self.problem.simplified.domains
            roots = [
                root
                for root, variable in enumerate(self.encoder.variables)
                if variable > 0 and domains[root].low < domains[root].high
            ]
            self.propose_values({root: self._value_in(centre, root) for root in roots})
        elif centre.cost <= self.centres[-1].cost:
            self.centres.append(centre)
        else:
            self.centres[0] = centre


def solve_submodel(model: Model, count: int, seed: int, allowed: int) -> Result:
    problem = Problem(model, Options({"free_search": True, "random_seed": seed}), StopSignal())
    shared, work = LockedState(lambda _: None), POSTING_WORK + POSTING_CONSTRAINT_WORK * len(model.constraints)
    worker = Worker(problem, shared, Role())
    with suppress(SearchOverError):
        for _ in turns(worker):
            if worker.engine.work() > allowed:
                break
    work += worker.engine.work()
    if (best := shared.best) is None:
        return Result(None, 0, shared.complete, work)
    value_of = problem.polarity.restored(lambda term: worker.value_of(term, best))
    return Result(list(map(value_of, model.variables[:count])), best.cost, shared.complete, work)
