"""One kernel with the model posted to it, and the steps that all search strategies are made of."""

from __future__ import annotations

import random

from fzn_backend.errors import VerificationError
from fzn_backend.model.data import Variable
from fzn_backend.posting.constraints import post_constraints
from fzn_backend.posting.encoder import Encoder, Literal, View, negation, transformed
from fzn_backend.posting.groups import strengthen_linears
from fzn_backend.posting.sums import add_partial_sums, extensible_linears
from fzn_backend.propagators.linear import Linear
from fzn_backend.propagators.partial_sums import PartialSums
from fzn_backend.search.activity import ActivityBrancher
from fzn_backend.search.annotated import AnnotatedBrancher
from fzn_backend.search.board import Board, Solution
from fzn_backend.search.brancher import Brancher, Preferences
from fzn_backend.search.descent import Descent
from fzn_backend.search.outcome import Outcome
from fzn_backend.search.payoff import Payoff
from fzn_backend.search.problem import Problem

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
        self.shares = False
        self.improvements = 0
        self.seen: set[tuple[int, ...]] = set()  # without learning, the solutions so far
        self.known: Solution | None = None  # the solution that this kernel has been told to beat

    def post(self) -> None:
        problem, encoder = self.problem, self.encoder
        post_constraints(encoder)
        for root, variable in enumerate(encoder.variables):
            if variable < 0 and root not in encoder.aliases and root not in encoder.literals:
                encoder.root_view(root)
        self.cost = transformed(encoder.view(problem.model.objective), problem.sign)
        searched = [[encoder.view(variable) for variable in phase.variables] for phase in problem.plan.phases]
        shown = [term for output in problem.model.outputs for term in output.terms] if problem.enumerates else []
        self.shown = [view[1] for view in encoder.views(shown)]
        self.hints = self._hints()
        consistent = self.engine.propagate()
        linears = extensible_linears(encoder, self.cost) if consistent else []
        if consistent:
            strengthen_linears(encoder)
        self.chains = self._extend_linears(linears) if linears and self.engine.propagate() else []
        encoder.made.clear()
        self.posted_variables = self.engine.variable_count()
        self.activity = ActivityBrancher(self.engine, [view[1] for views in searched for view in views] + self.shown)
        self.descent = Descent(self.activity, problem.learns)
        self.payoff = Payoff(self.descent, problem.options.learning == "auto")
        self.annotated: list[Brancher] = [
            self.brancher(
                list(zip(views, self._degrees(phase.variables, phase.selector), strict=True)),
                phase.selector,
                phase.chooser,
            )
            for phase, views in zip(problem.plan.phases, searched, strict=True)
        ]
        roots = [encoder.variables[root] for root in problem.unbounded if encoder.variables[root] >= 0]
        self.modesty = Preferences(self.engine, [(variable ^ side, -MODEST) for variable in roots for side in (0, 1)])

    def _hints(self) -> Brancher:
        literals: list[Literal] = []
        for variable, value in self.problem.plan.hints:
            view = self.encoder.view(variable)
            low, high = self.encoder.bounds(view)
            if low <= value <= high:
                literals += self.encoder.at_least(view, value), self.encoder.at_most(view, value)
        return Preferences(self.engine, literals)

    def _degrees(self, variables: list[Variable], selector: str) -> list[int]:
        if selector not in BY_DEGREE:
            return [0] * len(variables)
        graph = self.problem.structure.graph
        return [graph.degree(graph.root(variable)) for variable in variables]

    def brancher(self, members: list[tuple[View, int]], selector: str, chooser: str) -> Brancher:
        terms = [(variable, scale, offset, degree) for (scale, variable, offset), degree in members]
        return AnnotatedBrancher(self.activity, terms, selector, chooser, self.random.getrandbits(62))

    def _extend_linears(self, linears: list[Linear]) -> list[PartialSums]:
        options, encoder = self.problem.options, self.encoder
        if options.sum_order == "coeff":
            last = self.cost[1] >> 1
            return add_partial_sums(
                encoder, linears, lambda term: 1 if term[1] >> 1 == last else -term[0], options.sum_interval
            )
        ranks: dict[int, int] = {}
        for rank, root in enumerate(self.problem.complete_order):
            variable = encoder.variables[root]
            if root in encoder.literals:
                literal = encoder.literals[root]
                positive = negation(literal) if literal[0] & 1 else literal
                variable = encoder.booleans.get(positive, literal[0])
            ranks.setdefault(variable >> 1, rank)
        unranked = len(self.problem.complete_order) - 1.5
        return add_partial_sums(encoder, linears, lambda term: ranks.get(term[1] >> 1, unranked), options.sum_interval)

    def start_sharing(self) -> None:
        self.shares = True
        self.descent.shared_variables = 2 * self.posted_variables

    def branch_by(self, branchers: list[Brancher]) -> None:
        self.descent.branch_by([self.hints] * (self.known is None) + [self.modesty, *branchers])

    def advance(self, failures: int, work: int) -> Outcome:
        """Search on within the budgets. A solution is reported and ruled out; a verdict ends the search."""
        outcome = self.descent.run(failures, work)
        if outcome is Outcome.EXHAUSTED:
            self.board.conclude()
        if outcome is Outcome.SOLVED:
            self._report()
            if self.problem.optimises:
                self.catch_up()
            elif not self.descent.exclude_solution(self.shown):
                self.board.conclude()
        return outcome

    def _report(self) -> None:
        problem = self.problem
        values = self.descent.values()
        solution = Solution(self.encoder, values, problem.sign * self.encoder.value_of(problem.model.objective, values))
        if problem.options.verify:
            from fzn_backend.model.meaning import find_violation

            if violation := find_violation(problem.model, solution.value_of):
                raise VerificationError(
                    f"sber found a wrong solution, and withheld it: {violation}; please report this"
                )
        if problem.enumerates and not problem.learns:
            shown = tuple([values[variable >> 1] for variable in self.shown])
            if shown in self.seen:
                return
            self.seen.add(shown)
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
        if self.shares:
            self.descent.adopt(self.board.exchange(self.number, self.descent.exports))
            self.descent.exports = []
        if self.problem.optimises and self.board.bound is not None:
            self.require([self.encoder.at_least(self.cost, self.board.bound)])
        if not self.engine.propagate():
            self.board.conclude()
        if self.problem.optimises:
            self.board.raise_bound(self.encoder.bounds(self.cost)[0])

    def _beat(self, best: Solution) -> None:
        self.known = best
        self.activity.targets = best.values if best.encoder is self.encoder else best.values[: self.posted_variables]
        if self.problem.learns:
            self.require([self.encoder.at_most(self.cost, best.cost - 1)])
        else:
            scale, variable, offset = self.cost
            self.descent.demand = variable ^ 1, 1 - (best.cost - offset) // scale

    def require(self, clause: list[Literal]) -> None:
        """Only at the root."""
        self.engine.add_clause(clause)
