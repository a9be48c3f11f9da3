"""One kernel with the model posted to it, and the steps that all search strategies are made of."""

from __future__ import annotations

import random
from collections.abc import Callable

from fzn_backend.errors import VerificationError
from fzn_backend.model.data import Variable
from fzn_backend.model.search_plan import Phase
from fzn_backend.posting.constraints import post_constraints
from fzn_backend.posting.encoder import Encoder, Literal, View, constant, transformed
from fzn_backend.posting.groups import strengthen_linears
from fzn_backend.search.activity import ActivityBrancher
from fzn_backend.search.annotated import AnnotatedBrancher
from fzn_backend.search.board import Board, Solution
from fzn_backend.search.brancher import Brancher, Preferences, Sequence
from fzn_backend.search.descent import Descent
from fzn_backend.search.enumeration import Enumeration
from fzn_backend.search.outcome import Outcome
from fzn_backend.search.payoff import Payoff
from fzn_backend.search.problem import Problem
from fzn_backend.search.summation import Summation

NO_LIMIT = 2**60
MODEST = 2**31 - 1  # unbounded variables are tried within this first
BY_DEGREE = ("occurrence", "most_constrained", "dom_w_deg")


class Worker:
    """Posting is deterministic, so all workers number the variables of the model alike."""

    def __init__(self, problem: Problem, board: Board, number: int) -> None:
        self.problem = problem
        self.board = board
        self.number = number
        self.random = random.Random(problem.options.random_seed * 1000 + number)
        self.encoder = Encoder(problem.simplified, problem.options.learning, problem.checkpoint)
        self.engine = self.encoder.engine
        self.on_sums: Callable[[], None] = lambda: None
        self.is_sharing = False
        self.improvements = 0
        self.known: Solution | None = None  # the solution that this kernel has been told to beat
        self.known_since = 0  # the work done when it was told
        self.companion: Worker | None = None

    def post(self) -> None:
        self._post_model()
        if not self.problem.defers_order or self.problem.options.learning == "extended":
            self.add_sums()

    def _post_model(self) -> None:
        problem, encoder = self.problem, self.encoder
        encoder.ranks_by_bounds = any(phase.selector in ("smallest", "largest") for phase in problem.plan.phases)
        post_constraints(encoder)
        for root, variable in enumerate(encoder.variables):
            if variable < 0 and root not in encoder.aliases and root not in encoder.literals:
                encoder.root_view(root)
        self.cost = transformed(encoder.view(problem.model.objective), problem.sign)
        searched = [[encoder.view(variable) for variable in phase.variables] for phase in problem.plan.phases]
        shown = [term for output in problem.model.outputs for term in output.terms] if problem.enumerates else []
        # A fixed view may have a scale that no machine word holds.
        views = [
            view if len(set(encoder.bounds(view))) > 1 else constant(encoder.bounds(view)[0])
            for view in encoder.views(shown)
        ]
        self.hints = self._hints()
        consistent = self.engine.propagate()
        self.summation = Summation(problem, encoder, self.cost)
        if consistent:
            strengthen_linears(encoder)
            self.engine.propagate()
        encoder.made.clear()
        self.posted_variables = self.engine.variable_count()
        first = [view[1] for own in [*searched, views] for view in own]
        self.activity = ActivityBrancher(self.engine, first, [view[1] for view in encoder.totals])
        self.descent = Descent(self.activity, problem.learns)
        self.enumeration = Enumeration(self.descent, views)
        self.payoff = Payoff(self.descent, problem.options.learning == "auto")
        phases = [self._follow(phase, own) for phase, own in zip(problem.plan.phases, searched, strict=True)]
        self.annotated: list[Brancher] = [Sequence(self.engine, phases)] if len(phases) > 1 else phases
        roots = [encoder.variables[root] for root in problem.unbounded if encoder.variables[root] >= 0]
        self.modesty = Preferences(self.engine, [(variable ^ side, -MODEST) for variable in roots for side in (0, 1)])

    def add_sums(self) -> None:
        """Only at the root."""
        if self.summation.waiting and self.engine.propagate():
            self.summation.extend()
            self.payoff.adopt(self.summation.chains)
            self.on_sums()

    def post_companion(self) -> Worker:
        """A second kernel for this worker's thread, with no extensions, that is never told what cost to beat."""
        companion = Worker(self.problem, self.board, self.number + 500)
        companion._post_model()
        for propagator in companion.engine.propagators:
            propagator.retire()
        companion.descent.scoring = True
        companion.descent.branch_by([companion.modesty])
        self.companion = companion
        self.problem.checkpoint()  # a request to stop may have missed it
        return companion

    def _hints(self) -> Brancher:
        literals: list[Literal] = []
        for variable, value in self.problem.plan.hints:
            view = self.encoder.view(variable)
            low, high = self.encoder.bounds(view)
            if low <= value <= high:
                literals += self.encoder.at_least(view, value), self.encoder.at_most(view, value)
        return Preferences(self.engine, literals)

    def _follow(self, phase: Phase, views: list[View]) -> Brancher:
        degrees = self._degrees(phase.variables, phase.selector)
        if not phase.members:
            return self.brancher(list(zip(views, degrees, strict=True)), phase.selector, phase.chooser)
        from fzn_backend.search.sets import SetBrancher

        members = [
            (self.encoder.at_least(view, 1), *member, degree)
            for view, member, degree in zip(views, phase.members, degrees, strict=True)
        ]
        return SetBrancher(self.activity, members, phase.selector, phase.chooser, self.random.getrandbits(62))

    def _degrees(self, variables: list[Variable], selector: str) -> list[int]:
        if selector not in BY_DEGREE:
            return [0] * len(variables)
        graph = self.problem.structure.graph
        return [graph.degree(graph.root(variable)) for variable in variables]

    def brancher(self, members: list[tuple[View, int]], selector: str, chooser: str) -> Brancher:
        terms = [(variable, scale, offset, degree) for (scale, variable, offset), degree in members]
        return AnnotatedBrancher(self.activity, terms, selector, chooser, self.random.getrandbits(62))

    def stop(self) -> None:
        """From any thread."""
        self.engine.stopping = True
        if self.companion:
            self.companion.stop()

    def start_sharing(self, workers: int) -> None:
        """The more workers there are to hear from, the better a nogood must be."""
        self.is_sharing = True
        self.descent.shared_variables = 2 * self.posted_variables
        self.descent.shared_glue = max(16 // workers, 3)

    def branch_by(self, branchers: list[Brancher]) -> None:
        self.descent.branch_by([self.hints] * (self.known is None) + [self.modesty, *branchers])

    def advance(self, failures: int, work: int) -> Outcome:
        """Search on within the budgets. A solution is reported and ruled out; a verdict ends the search."""
        in_batches = self.problem.enumerates and self.board.takes_batches and not self.problem.options.verify
        outcome = self._collect(failures, work) if in_batches else self.descent.run(failures, work)
        if outcome is Outcome.EXHAUSTED:
            self.board.conclude()
        if outcome is Outcome.SOLVED:
            self.submit(self.solution())
            if self.problem.optimises:
                self.catch_up()
            elif not self.enumeration.exclude_solution():
                self.board.conclude()
        return outcome

    def _collect(self, failures: int, work: int) -> Outcome:
        enumeration, limit = self.enumeration, self.problem.solution_limit
        try:
            return enumeration.run(failures, work, min(limit - self.board.solutions, NO_LIMIT) if limit else NO_LIMIT)
        finally:  # whatever has ended the batch
            if enumeration.count:
                self.submit(Solution(self.encoder, [], 0, enumeration.values, enumeration.count))

    def solution(self) -> Solution:
        problem, values = self.problem, self.descent.values()
        return Solution(self.encoder, values, problem.sign * self.encoder.value_of(problem.model.objective, values))

    def submit(self, solution: Solution) -> None:
        problem = self.problem
        if problem.optimises and self.board.best and self.board.best.cost <= solution.cost:
            return
        if problem.options.verify:
            from fzn_backend.model.meaning import find_violation

            if violation := find_violation(problem.model, solution.value_of):
                raise VerificationError(
                    f"sber found a wrong solution, and withheld it: {violation}; please report this"
                )
        self.descent.forgive_slivers()
        self.improvements += 1
        self.board.submit(solution, problem.optimises, problem.solution_limit)

    def catch_up(self) -> None:
        """Return to the root, and trade solutions, bounds and nogoods with the board."""
        if self.problem.learns:
            self.descent.assume([])
        best = self.board.best
        if best is not self.known and best is not None and self.problem.optimises:
            self._beat(best)
        if not self.problem.learns:
            return
        if self.is_sharing:
            self.descent.adopt(self.board.exchange(self.number, self.descent.exports))
            self.descent.exports = []
        if self.problem.optimises and self.board.bound is not None:
            self.require([self.encoder.at_least(self.cost, self.board.bound)])
        if not self.engine.propagate():
            self.board.conclude()
        if self.problem.optimises:
            self.board.raise_bound(self.encoder.bounds(self.cost)[0])

    def aim_at(self, solution: Solution) -> None:
        own = solution.encoder is self.encoder
        self.activity.targets = solution.values if own else solution.values[: self.posted_variables]

    def _beat(self, best: Solution) -> None:
        self.known, self.known_since = best, self.engine.work()
        self.aim_at(best)
        if self.problem.learns:
            self.require([self.encoder.at_most(self.cost, best.cost - 1)])
        else:
            scale, variable, offset = self.cost
            self.descent.demand = variable ^ 1, 1 - (best.cost - offset) // scale

    def require(self, clause: list[Literal]) -> None:
        """Only at the root."""
        self.engine.add_clause(clause)
