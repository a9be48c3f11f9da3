"""One kernel with the model posted to it, and the steps that all search strategies are made of."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import TYPE_CHECKING

from fzn_backend.base.state import SharedState, Solution
from fzn_backend.engine.branching.activity import ActivityBrancher
from fzn_backend.engine.branching.brancher import Brancher, Preferences
from fzn_backend.engine.kernel.reduction import Reduction
from fzn_backend.engine.kernel.signs import opposite
from fzn_backend.engine.search.conflict_loop import ConflictLoop
from fzn_backend.engine.search.enumeration import Enumeration
from fzn_backend.engine.search.turn import NO_LIMIT, Outcome, Turn
from fzn_backend.model.data import Term
from fzn_backend.posting.constraints.catalogue import post_constraints
from fzn_backend.posting.encoder import Derived, Encoder, Literal, View, constant, negation, transformed
from fzn_backend.posting.objective import RestatedCost
from fzn_backend.posting.plan_branchers import (
    annotated_search,
    hinted_literals,
    integer_brancher,
    small_value_literals,
)
from fzn_backend.posting.problem import Problem
from fzn_backend.posting.recognition.recognisers import recognise
from fzn_backend.solver.extensions.control import Extensions, described
from fzn_backend.solver.extensions.summation import Summation
from fzn_backend.solver.sharing.subproblems import Subproblems
from fzn_backend.solver.worker.interface import AnsweredError, Inquiry, Repair
from fzn_backend.solver.worker.role import Role

if TYPE_CHECKING:
    from fzn_backend.reals.posting import PostedReals
    from fzn_backend.specialists.forward.model import ForwardModel

UNSPLIT_PERIOD = 8  # One in this many workers searches the whole problem, in case the split is poor.
LNS_EXTRA_FAILURES = 20  # After each solution, a neighbourhood gets at least this many more failures.


class Worker:
    """To its strategies it is a `Search`, whose methods interface.py describes.

    Construction posts the model, unless it is given a fresh result of `post`, and propagates it at the root.
    """

    def __init__(self, problem: Problem, shared: SharedState, role: Role, posted: Encoder | None = None) -> None:
        self.problem = problem
        self.shared = shared
        self.role = role
        self.random = Random(problem.options.random_seed * 1000 + role.number)
        self.improvements = self.states = 0
        self.raised = 0  # how far it has raised the bound on the cost beyond what the others knew
        self.incumbent: Solution | None = None
        self.incumbent_since = 0
        self.inquiry: Inquiry | None = None
        self.symmetry_guards: tuple[Literal, ...] = ()
        self.held: Solution | None = None  # one that is reported only if the search ends without any
        is_opening = problem.becomes_free and role.number == 0 and not role.is_reader
        self.forward: ForwardModel | None = None
        self.fewest_broken: int | None = None
        self.strategy = ""  # the name of the one whose turn it is
        self.spent: dict[str, int] = {}  # work, by the name of the strategy

        self.encoder = encoder = posted or post(problem)
        self.engine = encoder.engine
        self.cost = transformed(encoder.view(problem.model.objective), problem.sign)
        searched = [encoder.view(variable) for variable in problem.plan.variables()]
        self.shown = shown = _shown_views(problem, encoder)
        hints = Preferences(self.engine, hinted_literals(problem, encoder))
        reals = _post_reals(problem, encoder, self.cost)
        self.engine.propagate()
        summation = Summation(problem, encoder, self.cost, is_opening)
        recognise(encoder)
        encoder.derived = Derived()  # search needs none of it
        encoder.posted_variables = self.engine.variable_count()

        first, last = [view.variable for view in searched + shown], [view.variable for view in encoder.totals]
        self.activity = ActivityBrancher(self.engine, first, last)
        self.annotated = annotated_search(
            problem, encoder, self.activity, self.random, reals.splitter if reals else None
        )
        keeps_order = problem.keeps_order and (role.number == 0 or problem.enumerates)
        opener = Preferences(self.engine, small_value_literals(problem, encoder))
        reduction = Reduction(self.engine.nogoods, keeps_order)
        self.loop = ConflictLoop(self.activity, [hints], opener, problem.learns, reduction)
        self.completion = reals.completion(self.loop, shared) if reals else None
        self.real_enumeration = reals.enumeration(self.completion, shown) if reals and self.completion else None
        self.enumeration = Enumeration(self.loop, shown)
        self.extensions = Extensions(summation, self.loop, role.say)
        self.fingerprint = encoder.posted_variables, len(self.engine.propagators), self.engine.nogoods.posted
        self.subproblems = Subproblems(encoder, self.loop, shared, role.number)
        self.restated = RestatedCost(encoder)
        self.messenger = None
        if role.has_company:
            from fzn_backend.solver.sharing.messenger import Messenger

            self.messenger = Messenger(self.restated, self.loop.exchange, role.number, role.workers)
        role.say(f"posted: {self.engine.variable_count()} variables, {len(self.engine.propagators)} propagators")
        role.say(f"structure: {encoder.structures.summary()}")
        if not role.is_reader and (is_opening or not problem.defers_order or problem.options.learning == "extended"):
            self.extensions.add_sums()
        extended = [*(item for item in self.engine.propagators if item.extended), *summation.waiting]
        role.say(f"extended: {described(extended) or 'nothing'}")

    def become_free(self) -> None:
        """Give up the way of keeping nogoods that suits the annotation."""
        self.loop.reduction.ordered = False  # from now on, search restarts
        self.loop.return_to_root()
        self.catch_up()
        self.incumbent_since = self.engine.work()  # the heuristics have yet to try it

    def cost_bounds(self) -> tuple[int, int]:
        return self.encoder.bounds(self.cost)

    def solution_count(self) -> int:
        return self.shared.solutions

    def brancher(self, views: list[View], selector: str, chooser: str, degree: int = 0) -> Brancher:
        return integer_brancher(self.activity, [(view, degree) for view in views], selector, chooser, self.random)

    def standing_assumptions(self) -> tuple[Literal, ...]:
        return self.inquiry.assumptions if self.inquiry else self.subproblems.literals

    def learn_core(self) -> None:
        core, standing = self.loop.core(), self.standing_assumptions()
        self.loop.exchange.send(core)
        self.require([negation(literal) for literal in core])
        self.catch_up()
        if self.inquiry:
            self.inquiry.core = core
            raise AnsweredError
        if set(core) <= set(standing):
            self.subproblems.replace([])

    def run(self, turn: Turn) -> Outcome:
        return (self.completion or self.loop).run(turn)

    def advance(self, turn: Turn) -> Outcome:
        in_batches = self.problem.enumerates and self.role.takes_batches and not self.problem.options.verify
        if self.problem.enumerates and self.real_enumeration:
            outcome = self.real_enumeration.run(turn, lambda: self.submit(self.solution()))
        elif (outcome := self._collect(turn) if in_batches else self.run(turn)) is Outcome.SOLVED:
            self.submit(self.solution())
            if self.problem.optimises:
                self.catch_up()
            elif self.problem.enumerates and not self.enumeration.exclude_solution():
                outcome = Outcome.EXHAUSTED
        if outcome is Outcome.EXHAUSTED and not self.loop.backtracker.floor_level:
            self.shared.conclude()
        return outcome

    def repair(self, kept: Sequence[Literal], most: int, turn: Turn) -> Repair:
        """Each solution doubles the step to the next."""
        loop, found, step = self.loop, None, 1
        last_failure, deadline = loop.failures + turn.failures, self.engine.work() + turn.work
        while (low := self.cost_bounds()[0]) <= most:
            target = max(most + 1 - step, (low + most) // 2)
            outcome = self.run(
                turn._replace(
                    assumptions=[self.encoder.at_most(self.cost, target), *kept],
                    is_neighbourhood=True,
                    failures=last_failure - loop.failures,
                    work=deadline - self.engine.work(),
                )
            )
            solution = self.solution() if outcome is Outcome.SOLVED else None
            loop.return_to_root()
            if solution:
                self.submit(solution)
            if solution is None or solution.cost > target or not self.problem.optimises:
                return Repair(found, is_exhausted=outcome is not Outcome.PAUSED)
            found, step, most = solution, 2 * max(step, most + 1 - solution.cost), self.problem.cutoff(solution.cost)
            last_failure = max(last_failure, loop.failures + LNS_EXTRA_FAILURES)
        return Repair(found, is_exhausted=True)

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
        if self.completion:
            self.completion.fill(values)
        cost = problem.sign * self.encoder.value_of(problem.model.objective, values)
        return Solution(values, cost, self.role.number, strategy=self.strategy)

    def value_of(self, term: Term, solution: Solution) -> int:
        return self.encoder.value_of(term, solution.values)

    def output_of(self, solution: Solution) -> list[int]:
        """The values of all output terms, one solution after another."""
        if solution.batch is not None:
            return solution.batch
        value_of, values = self.encoder.value_of, solution.values
        return [value_of(term, values) for term in self.problem.output_terms]

    def submit(self, solution: Solution) -> None:
        problem = self.problem
        if problem.optimises and self.shared.best and self.shared.best.cost <= solution.cost:
            return
        if problem.options.verify:
            self.verify(solution)
        self.loop.creep.note_solution()
        if self.inquiry:
            self.inquiry.solution = solution
            raise AnsweredError
        self.improvements += 1
        self.shared.submit(solution, problem.optimises, problem.solution_limit)

    def verify(self, solution: Solution) -> None:
        from fzn_backend.solver.worker.verification import verify

        verify(self.problem, lambda term: self.value_of(term, solution), solution.cost)

    def exchange(self) -> None:
        """Share nogoods, bounds and cuts with the other workers, and take a subproblem. It ends at the root."""
        self.catch_up()
        if self.messenger:
            self.messenger.unpack(self.shared.exchange(self.role.number, self.messenger.pack()))
            self.catch_up()
            self.loop.exchange.note_bounds(False)
            if self.problem.enumerates or (self.role.number + 1) % UNSPLIT_PERIOD:
                self.subproblems.claim()

    def catch_up(self) -> None:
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
        if not self.engine.propagate_freely():
            shared.conclude()
        if problem.optimises:
            known, least = shared.bound, self.cost_bounds()[0]
            self.raised += 0 if known is None else max(least - known, 0)
            shared.raise_bound(least)

    def aim_at(self, solution: Solution) -> None:
        """Make its values the ones that VSIDS tries first."""
        is_mine = solution.finder == self.role.number
        self.loop.aim_at(solution.values if is_mine else solution.values[: self.encoder.posted_variables])

    def _beat(self, best: Solution) -> None:
        self.incumbent, self.incumbent_since = best, self.engine.work()
        self.aim_at(best)
        self.loop.drop_hints()
        if self.problem.learns:
            self.engine.add_clause([self.encoder.at_most(self.cost, self.problem.cutoff(best.cost))])
        else:
            scale, variable, offset = self.cost
            self.loop.imposed = opposite(variable), 1 - (best.cost - offset) // scale

    def require(self, clause: list[Literal]) -> None:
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


def _post_reals(problem: Problem, encoder: Encoder, cost: View) -> PostedReals | None:
    if problem.model.reals is None:
        return None
    from fzn_backend.reals.posting import PostedReals

    return PostedReals(problem, encoder, cost)


def _shown_views(problem: Problem, encoder: Encoder) -> list[View]:
    """Those by which an enumeration tells solutions apart."""
    terms = problem.output_terms if problem.enumerates else []
    # A fixed view may have a scale that no machine word holds.
    return [
        view if len(set(encoder.bounds(view))) > 1 else constant(encoder.bounds(view)[0])
        for view in encoder.views(terms)
    ]
