"""One kernel with the model posted to it, and the steps that all search strategies are made of."""

from __future__ import annotations

from random import Random

from fzn_backend import tuning
from fzn_backend.branching.activity import ActivityBrancher
from fzn_backend.branching.brancher import Brancher, Preferences
from fzn_backend.errors import VerificationError
from fzn_backend.kernel.propagator import Propagator
from fzn_backend.kernel.signs import opposite
from fzn_backend.light_typing import NamedTuple, Protocol
from fzn_backend.model.data import Term
from fzn_backend.posting.constraints import post_constraints
from fzn_backend.posting.disjunctions import recover_disjunctives
from fzn_backend.posting.encoder import Encoder, Literal, View, constant, transformed
from fzn_backend.posting.groups import strengthen_linears
from fzn_backend.search.conflict_loop import ConflictLoop
from fzn_backend.search.enumeration import Enumeration
from fzn_backend.search.forest import Forest
from fzn_backend.search.inquiry import AnsweredError, Inquiry
from fzn_backend.search.payoff import Payoff
from fzn_backend.search.plan_branchers import annotated_search, hinted_literals, integer_brancher, small_value_literals
from fzn_backend.search.problem import Problem
from fzn_backend.search.restated_cost import RestatedCost
from fzn_backend.search.sharing import SharedState, Solution
from fzn_backend.search.subproblems import Subproblems
from fzn_backend.search.summation import Summation
from fzn_backend.search.turn import NO_LIMIT, Outcome, Turn

HELPER_NUMBERS = 500  # added to a worker's number, to give its helper's


class Observer(Protocol):
    def summed(self, worker: Worker) -> None: ...

    def retired(self, propagators: list[Propagator]) -> None: ...

    def say(self, text: str) -> None: ...


class Role(NamedTuple):
    number: int = 0
    workers: int = 1  # that there were when it began
    is_remote: bool = False  # so that others may join, however few they are
    takes_batches: bool = False  # whether an enumeration may submit many solutions at once
    is_helper: bool = False  # a second kernel in a worker's thread: no extensions, and never told what cost to beat
    observer: Observer | None = None

    @property
    def has_company(self) -> bool:
        return self.workers > 1 or self.is_remote


class Worker:
    """Construction posts the model, unless it is given a fresh result of `post`, and propagates it at the root."""

    def __init__(self, problem: Problem, shared: SharedState, role: Role, posted: Encoder | None = None) -> None:
        self.problem = problem
        self.shared = shared
        self.role = role
        self.random = Random(problem.options.random_seed * 1000 + role.number)
        self.improvements = 0
        self.raised = 0  # how far it has raised the bound on the cost beyond what the others knew
        self.incumbent: Solution | None = None  # the solution that this kernel has been told to beat
        self.incumbent_since = 0  # the work done when it was told
        self.inquiry: Inquiry | None = None
        self.held: Solution | None = None  # one that is reported only if the search ends without any
        self.is_opening = problem.becomes_free and role.number == 0 and not role.is_helper
        self.helpers: list[Worker] = []
        self.spent: dict[str, int] = {}  # work, by the name of the strategy

        self.encoder = encoder = posted or post(problem)
        self.engine = encoder.engine
        self.cost = transformed(encoder.view(problem.model.objective), problem.sign)
        searched = [encoder.view(variable) for variable in problem.plan.variables()]
        self.shown = shown = _shown_views(problem, encoder)
        hints = Preferences(self.engine, hinted_literals(problem, encoder))
        is_consistent = self.engine.propagate()
        self.summation = Summation(problem, encoder, self.cost, self.is_opening)
        if is_consistent:
            recover_disjunctives(encoder)
        if is_consistent and self.engine.propagate():
            strengthen_linears(encoder)
            self.engine.propagate()
        self.forest = Forest(self.summation)
        encoder.made.clear()
        self.posted_variables = self.engine.variable_count()

        first, last = [view[1] for view in searched + shown], [view[1] for view in encoder.totals]
        self.activity = ActivityBrancher(self.engine, first, last)
        self.annotated = annotated_search(problem, encoder, self.activity, self.random)
        hinted: list[Brancher] = [] if role.is_helper else [hints]
        keeps_order = problem.keeps_order and (role.number == 0 or problem.enumerates)
        opener = Preferences(self.engine, small_value_literals(problem, encoder))
        self.loop = ConflictLoop(self.activity, hinted, opener, problem.learns, keeps_order)
        self.enumeration = Enumeration(self.loop, shown)
        self.payoff = Payoff(self.loop, problem.options.learning == "auto")
        self.fingerprint = self.posted_variables, len(self.engine.propagators), self.engine.nogoods.posted
        self.subproblems = Subproblems(encoder, self.loop, shared, role.number, self.posted_variables)
        self.restated = RestatedCost(encoder)
        self.trade = None
        if role.has_company:
            from fzn_backend.search.trade import Trade

            self.trade = Trade(self.restated, self.loop.exchange, self.posted_variables, role.number, role.workers)
        if role.is_helper:
            for propagator in self.engine.propagators:
                propagator.retire()
        elif self.is_opening or not problem.defers_order or problem.options.learning == "extended":
            self._extend_linears()

    def become_free(self) -> None:
        """Give up what was kept for the annotation's sake: its way of keeping nogoods, and the dominated solutions."""
        self.is_opening = self.loop.reduction.ordered = False
        self.loop.return_to_root()
        for root, value in () if self.problem.keeps_all else self.problem.polarity.unlocked.items():
            view = self.encoder.root_view(root)
            self.engine.add_clause([self.encoder.at_least(view, value)])
            self.engine.add_clause([self.encoder.at_most(view, value)])
        self.catch_up()
        self.incumbent_since = self.engine.work()  # the heuristics have yet to try it

    def add_sums(self) -> None:
        """Give partial sums, in the order of the strategies, to the linears that lack those. Only at the root."""
        self.summation.end_opening()
        if self._extend_linears() and self.role.observer:
            self.role.observer.summed(self)

    def _extend_linears(self) -> bool:
        if not (self.summation.waiting and self.engine.propagate()):
            return False
        self.summation.extend()
        self.payoff.adopt(self.summation.chains)
        return True

    def set_extensions(self, uses_sums: bool, uses_trees: bool) -> None:
        """Retire those that have not paid, and let the sums work or rest. Only at the root."""
        retired = self.payoff.apply(uses_sums)
        self.forest.set_active(uses_trees)
        if retired and self.role.observer:
            self.role.observer.retired(retired)

    def new_helper(self) -> Worker:
        self.helpers.append(Worker(self.problem, self.shared, Role(self.role.number + HELPER_NUMBERS, is_helper=True)))
        return self.helpers[-1]

    def brancher(self, views: list[View], selector: str, chooser: str, degree: int = 0) -> Brancher:
        """As `int_search` over the views."""
        return integer_brancher(self.activity, [(view, degree) for view in views], selector, chooser, self.random)

    def standing_assumptions(self) -> tuple[Literal, ...]:
        """Those of the inquiry or of the subproblem, under which every complete search runs."""
        return self.inquiry.assumptions if self.inquiry else self.subproblems.literals

    def refute_standing(self, core: list[Literal]) -> None:
        """These, of the standing assumptions, cannot hold together. Only at the root."""
        if self.inquiry:
            self.inquiry.core = core
            raise AnsweredError
        self.subproblems.replace([])

    def advance(self, turn: Turn) -> Outcome:
        """Run the turn. A solution is reported and ruled out; a verdict ends the search, by an exception."""
        in_batches = self.problem.enumerates and self.role.takes_batches and not self.problem.options.verify
        outcome = self._collect(turn) if in_batches else self.loop.run(turn)
        if outcome is Outcome.SOLVED:
            self.submit(self.solution())
            if self.problem.optimises:
                self.catch_up()
            elif self.problem.enumerates and not self.enumeration.exclude_solution():
                outcome = Outcome.EXHAUSTED
        if outcome is Outcome.EXHAUSTED and not self.loop.floor_level:
            self.shared.conclude()
        return outcome

    def _collect(self, turn: Turn) -> Outcome:
        enumeration, limit = self.enumeration, self.problem.solution_limit
        try:
            return enumeration.run(turn, min(limit - self.shared.solutions, NO_LIMIT) if limit else NO_LIMIT)
        finally:  # whatever has ended the batch
            if enumeration.count:
                self.submit(Solution([], 0, self.role.number, enumeration.values, enumeration.count))

    def solution(self) -> Solution:
        """The one that the last turn has found."""
        problem, values = self.problem, self.loop.values()
        return Solution(values, problem.sign * self.encoder.value_of(problem.model.objective, values), self.role.number)

    def value_of(self, term: Term, solution: Solution) -> int:
        return self.encoder.value_of(term, solution.values)

    def output_of(self, solution: Solution) -> list[int]:
        """The values of all output terms, one solution after another."""
        if solution.batch is not None:
            return solution.batch
        value_of, values = self.encoder.value_of, solution.values
        return [value_of(term, values) for output in self.problem.model.outputs for term in output.terms]

    def submit(self, solution: Solution) -> None:
        problem = self.problem
        if problem.optimises and self.shared.best and self.shared.best.cost <= solution.cost:
            return
        if problem.options.verify:
            self.verify(solution)
        self.loop.note_solution()
        if self.inquiry:
            self.inquiry.solution = solution
            raise AnsweredError
        self.improvements += 1
        self.shared.submit(solution, problem.optimises, problem.solution_limit)

    def verify(self, solution: Solution) -> None:
        from fzn_backend.model.meaning import find_violation

        problem = self.problem
        value_of = problem.polarity.restored(lambda term: self.value_of(term, solution))
        model = problem.model
        violation = find_violation(model, value_of)
        if solution.cost != problem.sign * value_of(model.objective):
            violation = "its objective is not the one that it claims"
        # What was checked must be what is printed, and what the later goals have to beat.
        for term in [*model.goal_terms, *(term for output in model.outputs for term in output.terms)]:
            if value_of(term) != self.value_of(term, solution):
                violation = f"{term} does not have the value that its definition gives it"
        if violation:
            raise VerificationError(f"sber found a wrong solution, and withheld it: {violation}; please report this")

    def exchange(self) -> None:
        """Trade nogoods, bounds and cuts with the other workers, and take a subproblem. It ends at the root."""
        self.catch_up()
        if self.trade:
            self.trade.unpack(self.shared.exchange(self.role.number, self.trade.pack()))
            self.catch_up()
            self.loop.exchange.note_bounds(False)
            if self.problem.enumerates or (self.role.number + 1) % tuning.UNSPLIT_PERIOD:
                self.subproblems.claim()

    def catch_up(self) -> None:
        """Return to the root, with the best solution and the bound of any worker."""
        problem, shared = self.problem, self.shared
        if problem.learns:
            self.loop.return_to_root()
        best = shared.best
        if best is not self.incumbent and best is not None and problem.optimises:
            self._beat(best)
        if not problem.learns:
            return
        if problem.optimises and shared.bound is not None:
            self.engine.add_clause([self.encoder.at_least(self.cost, shared.bound)])
        if not self.engine.propagate():
            shared.conclude()
        if problem.optimises:
            known, least = shared.bound, self.encoder.bounds(self.cost)[0]
            self.raised += 0 if known is None else max(least - known, 0)
            shared.raise_bound(least)

    def aim_at(self, solution: Solution) -> None:
        """Make its values the ones that VSIDS tries first."""
        is_own = solution.finder == self.role.number
        self.loop.aim_at(solution.values if is_own else solution.values[: self.posted_variables])

    def _beat(self, best: Solution) -> None:
        self.incumbent, self.incumbent_since = best, self.engine.work()
        self.aim_at(best)
        self.loop.drop_hints()
        if self.problem.learns:
            self.engine.add_clause([self.encoder.at_most(self.cost, best.cost - 1)])
        else:
            scale, variable, offset = self.cost
            self.loop.impose((opposite(variable), 1 - (best.cost - offset) // scale))

    def require(self, clause: list[Literal]) -> None:
        """Return to the root and add a clause that every better solution satisfies."""
        self.loop.return_to_root()
        self.engine.add_clause(clause)


def post(problem: Problem) -> Encoder:
    """Afterwards every variable of the model has its place in the kernel."""
    encoder = Encoder(problem.simplified, problem.options.learning, problem.stop.check)
    problem.stop.watch(encoder.engine)
    encoder.ranks_by_bounds = any(
        phase.selector.startswith(("smallest", "largest")) for phase in problem.plan.all_phases()
    )
    post_constraints(encoder)
    for root, variable in enumerate(encoder.variables):
        if variable < 0 and root not in encoder.aliases and root not in encoder.literals:
            encoder.root_view(root)
    return encoder


def _shown_views(problem: Problem, encoder: Encoder) -> list[View]:
    """Those by which an enumeration tells solutions apart."""
    terms = [term for output in problem.model.outputs for term in output.terms] if problem.enumerates else []
    # A fixed view may have a scale that no machine word holds.
    return [
        view if len(set(encoder.bounds(view))) > 1 else constant(encoder.bounds(view)[0])
        for view in encoder.views(terms)
    ]
