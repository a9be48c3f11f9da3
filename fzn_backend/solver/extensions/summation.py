"""A worker's partial sums: the linears that are to have them, and the order of their terms."""

from __future__ import annotations

from fzn_backend.engine.kernel.signs import index_of, side_of, variable_of
from fzn_backend.engine.propagators.partial_sums import PartialSums
from fzn_backend.model.ordering.orders import Order
from fzn_backend.posting.encoder import Encoder, View, negation
from fzn_backend.posting.problem import Problem
from fzn_backend.posting.sums import add_partial_sums, extensible_linears


class Summation:
    def __init__(self, problem: Problem, encoder: Encoder, cost: View, is_opening: bool) -> None:
        self.problem = problem
        self.encoder = encoder
        self.cost = cost
        self.is_opening = is_opening  # whether the sums are still the annotation's alone
        self.linears = [] if encoder.engine.trail.refuted else extensible_linears(encoder, cost)
        self.waiting = self.linears
        self.partial_sums: list[PartialSums] = []
        self.ranks: dict[int, int] = {}  # by unsigned variable
        self.ranked = 0  # how many roots have a rank

    def order(self) -> Order:
        return self.problem.opening_order if self.is_opening else self.problem.order

    def end_opening(self) -> None:
        """If the strategies have another order than the annotation, the linears wait for new sums. Only at the root."""
        problem = self.problem
        if self.is_opening and self.partial_sums and problem.order.decisions != problem.opening_order.decisions:
            for sums in self.partial_sums:
                sums.set_active(False)
            self.waiting, self.partial_sums, self.ranks = self.linears, [], {}
        self.is_opening = False

    def extend(self) -> None:
        """Give the waiting linears their sums. Only at the root."""
        options = self.problem.options
        if options.sum_order != "coeff":
            self._rank_variables()
        self.partial_sums = add_partial_sums(self.encoder, self.waiting, self._sort_key, options.sum_interval)
        self.waiting = []

    def _rank_variables(self) -> None:
        encoder, roots = self.encoder, self.problem.skeleton.completed(self.order())
        self.ranked = len(roots)
        for rank, root in enumerate(roots):
            variable = encoder.variables[root]
            if root in encoder.literals:
                literal = encoder.literals[root]
                positive = negation(literal) if side_of(variable_of(literal)) else literal
                variable = encoder.booleans.get(positive, variable_of(literal))
            self.ranks.setdefault(index_of(variable), rank)

    def _sort_key(self, term: tuple[int, int]) -> float:
        if self.problem.options.sum_order == "coeff":
            return 1 if index_of(term[1]) == index_of(self.cost.variable) else -term[0]
        return self.rank(term[1])

    def rank(self, variable: int) -> float:
        """The place of a variable in the order. One that the model does not have comes just before the objective."""
        return self.ranks.get(index_of(variable), self.ranked - 1.5)
