"""Keeps the first solution of a static search annotation, although other strategies take part.

Such a search finds the solution that is first in a lexicographic order. Any other solution is held back. It bounds the
first variable that is still open, and all the strategies then ask whether that variable could have an earlier value.
Each refutation fixes it for good, so they work towards the first solution while the annotation looks for it directly.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from fzn_backend.base.state import Solution
from fzn_backend.engine.kernel.signs import opposite
from fzn_backend.model.data import Variable
from fzn_backend.model.search_plan import Phase
from fzn_backend.posting.encoder import Literal, View, holds_in, value_in
from fzn_backend.posting.plan_branchers import degrees_of, hinted_literals, small_value_literals
from fzn_backend.solver.strategies.annotation import AnnotatedSearch
from fzn_backend.solver.worker.interface import Inquiry
from fzn_backend.solver.worker.strategy import Strategy
from fzn_backend.solver.worker.worker import Worker

ASCENDING = ("indomain", "indomain_min", "indomain_split", "indomain_interval", "outdomain_max")
DESCENDING = ("indomain_max", "indomain_reverse_split", "outdomain_min")


def static_order(worker: Worker) -> list[int]:
    """The signed variables that the annotation makes as great as it can, one after another. Only at the root.

    The list ends at the first phase whose order or values depend on the state of the search.
    """
    order: list[int] = []
    for phase in worker.problem.plan.phases:
        wishes = _wishes_of_sets(phase) if phase.members else _wishes_of_integers(worker, phase)
        if wishes is None:
            break
        for variable, is_maximised in wishes:
            signed = worker.encoder.view(variable).variable
            order.append(signed if is_maximised else opposite(signed))
    return order


def _wishes_of_integers(worker: Worker, phase: Phase) -> list[tuple[Variable, bool]] | None:
    is_static = phase.selector in ("input_order", "occurrence") or len(phase.variables) <= 1
    if phase.searches or phase.precision is not None or not is_static or phase.chooser not in ASCENDING + DESCENDING:
        return None
    degrees = dict(zip(phase.variables, degrees_of(worker.problem, phase.variables, phase.selector), strict=True))
    return [
        (variable, phase.chooser in DESCENDING)
        for variable in sorted(phase.variables, key=lambda variable: -degrees[variable])
    ]


def _wishes_of_sets(phase: Phase) -> list[tuple[Variable, bool]] | None:
    if phase.selector != "input_order" or phase.chooser not in ASCENDING + DESCENDING:
        return None
    step = -1 if phase.chooser.endswith(("max", "reverse_split")) else 1
    sets = groupby(zip(phase.variables, phase.members, strict=True), key=lambda pair: pair[1][0])
    is_included = phase.chooser.startswith("in")
    return [(variable, is_included) for _, members in sets for variable, _ in list(members)[::step]]


class FirstSolution:
    def __init__(self, worker: Worker, order: list[int]) -> None:
        self.worker = worker
        self.order = order
        # Search decides these before it turns to the annotation.
        self.preferences = hinted_literals(worker.problem, worker.encoder)
        self.preferences += small_value_literals(worker.problem, worker.encoder)
        self.values: list[int] = []  # of the earliest solution so far

    def steer(self, turns: Iterator[Strategy]) -> Iterator[Strategy]:
        """Runs the turns, and reports the first solution as soon as it is known to be that."""
        worker, questions = self.worker, self._questions()
        worker.inquiry = inquiry = Inquiry()
        for strategy in turns:
            if inquiry.solution:
                self._hold(inquiry.solution)
            if not inquiry.is_open():
                is_first = inquiry.solution and isinstance(strategy, AnnotatedSearch)
                question = None if is_first else next(questions, None)
                worker.inquiry = None if question is None else Inquiry([question])
                if worker.inquiry is None:
                    assert worker.held
                    worker.submit(worker.held)
                    return
                inquiry = worker.inquiry
            yield strategy

    def _hold(self, solution: Solution) -> None:
        worker = self.worker
        if worker.held is None:
            worker.role.say("a solution is held back, until it is known which one the annotation finds first")
        worker.held, self.values = solution, solution.values
        worker.aim_at(solution)

    def _questions(self) -> Iterator[Literal]:
        """Each has been refuted, or holds in a new solution, before the next is asked for."""
        worker, engine = self.worker, self.worker.engine
        worker.catch_up()
        for literal in self.preferences:
            if not holds_in(self.values, literal) and engine.truth(literal) is None:
                yield literal
            if holds_in(self.values, literal):
                worker.require([literal])
            worker.catch_up()
        for variable in self.order:
            while True:
                worker.require([(variable, value := value_in(self.values, View(1, variable)))])
                worker.catch_up()
                if (most := engine.bounds(variable)[1]) == value:
                    break
                yield variable, (value + most + 1) // 2
