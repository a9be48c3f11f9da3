"""The skeleton of a model: its decisions, the terms of its objective, and the order for sums and search."""

from __future__ import annotations

import random
from collections.abc import Callable
from functools import cache, cached_property
from typing import NamedTuple

from fzn_backend.model.data import Variable
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.model.ordering.graph import ConstraintGraph
from fzn_backend.model.ordering.width import Hypergraph
from fzn_backend.model.presolve.linear_form import linear_form
from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.model.search_plan import SearchPlan

LOCAL_SCOPE = 256  # A constraint on more variables than this says nothing about which of them belong together.
ORDERED_CONSTRAINTS = 20_000  # A narrow order is sought only in a model with at most this many constraints.
WIDTH_MARGIN = 0.8  # A narrow order replaces the annotation's if it has at most this part of its width.


class Order(NamedTuple):
    kind: str  # as `--sum-order` names it
    decisions: list[int]


class Skeleton:
    """Everything here is over the indices of root variables, and is worked out when first asked for."""

    def __init__(self, simplified: Simplified, plan: SearchPlan, checkpoint: Callable[[], None]) -> None:
        self.simplified = simplified
        self.plan = plan
        self.checkpoint = checkpoint
        self.objective = simplified.root_of(simplified.model.objective)
        self.is_large = len(simplified.constraints) > ORDERED_CONSTRAINTS  # Its order is then that of the model.

    @cached_property
    def graph(self) -> ConstraintGraph:
        return ConstraintGraph(self.simplified, self.checkpoint)

    @cached_property
    def searched(self) -> list[int]:
        roots = dict.fromkeys(map(self.simplified.root_of, self.plan.variables()))
        return [root for root in roots if root != self.objective]

    @cached_property
    def primary(self) -> list[int]:
        """The variables that no constraint defines: those that the model is about."""
        derived = {self.objective, *self.graph.defined, *self.simplified.aliases}.difference(self.searched)
        derived.update(real.index for real in self.plan.reals)
        domains = self.simplified.domains
        return [root for root, domain in enumerate(domains) if root not in derived and domain.low < domain.high]

    @cached_property
    def expansion(self) -> tuple[dict[int, int], int] | None:
        """Weights and a constant whose sum is the cost to minimise, with linear definitions written out."""
        model = self.simplified.model
        if not isinstance(model.objective, Variable):
            return None
        sign = 1 if model.goal == "minimize" else -1
        scale, _, offset = self.simplified.resolve(model.objective.index)
        weights, constant = {self.objective: sign * scale}, sign * offset
        queue, used = [self.objective], set()
        equations_of = cache(self._defining_equations)
        for root in queue:  # along a chain of definitions the weights may grow without limit
            if not 0 < abs(weights[root]) <= LIMIT:
                continue
            for index, terms, total in equations_of(root):
                if index in used or weights[root] % terms[root]:
                    continue
                used.add(index)
                multiple = weights[root] // terms[root]
                constant += multiple * total
                for other, weight in terms.items():
                    weights[other] = weights.get(other, 0) - multiple * weight
                queue += terms
                break
        return {root: weight for root, weight in weights.items() if weight}, constant

    def _defining_equations(self, root: int) -> list[tuple[int, dict[int, int], int]]:
        """The index, the weights and the right side of each. Any equation on the objective will do."""
        is_objective, equations = root == self.objective, []
        for index in self.graph.constraints_of(root):
            if is_objective or self.graph_defines[index] == root:
                terms, total = self._linear(index, equation=True)
                if terms.get(root) and (is_objective or len(terms) > 2):
                    equations.append((index, terms, total))
        return equations

    @cached_property
    def costs(self) -> dict[int, int]:
        return self.expansion[0] if self.expansion else {}

    @cached_property
    def graph_defines(self) -> list[int]:
        return list(self.graph.defined)

    def _linear(self, index: int, equation: bool) -> tuple[dict[int, int], int]:
        """The weights by root and the right side of a constraint, if it is a linear equation, or else inequality."""
        form = linear_form(self.simplified.constraints[index])
        if not form or form.is_equation != equation:
            return {}, 0
        return self.simplified.over_roots(form)

    def choose_order(self, kind: str, follows_annotation: bool, seed: int) -> Order:
        if kind == "random":
            return Order(kind, random.Random(seed).sample(self.primary, len(self.primary)))
        if kind == "coeff":
            return Order(kind, sorted(self.primary, key=lambda root: -abs(self.costs.get(root, 0.0))))
        # Sums are of use only in the order in which search fixes their terms.
        if kind == "search" or (kind == "auto" and (self.is_large or (follows_annotation and self.searched))):
            return Order("search", self.searched or self.primary)
        places = {root: place for place, root in enumerate(self.primary)}
        edges = self._edges(places)
        hypergraph = Hypergraph(len(places), edges)
        narrow = hypergraph.narrow_order([places[root] for root in self._by_density()])
        if kind == "auto" and self.searched:
            annotated = [places[root] for root in self.graph.complete_order(self.searched) if root in places]
            if hypergraph.cost(narrow) >= WIDTH_MARGIN * hypergraph.cost(annotated):
                return Order("search", self.searched)
        return Order("width", [self.primary[place] for place in narrow])

    def completed(self, order: Order) -> list[int]:
        """All the roots: each as soon as the decisions before it decide it, and the objective last."""
        return sorted(self.graph.complete_order(order.decisions), key=lambda root: root == self.objective)

    def _by_density(self) -> list[int]:
        """Where the graph says nothing, the most objective for the least room goes first."""
        if not self.costs:
            return self.primary
        loads = dict.fromkeys(self.primary, 0.0)
        for index in range(len(self.simplified.constraints)):
            weights, _ = self._linear(index, equation=False)
            total = sum(map(abs, weights.values())) or 1
            for root in weights.keys() & loads.keys():
                loads[root] += abs(weights[root]) / total
        return sorted(self.primary, key=lambda root: -abs(self.costs.get(root, 0.0)) / (loads[root] + 1e-12))

    def _edges(self, places: dict[int, int]) -> list[list[int]]:
        """Each constraint's primary variables, looking through the variables that are defined by others."""
        largest = min(LOCAL_SCOPE, 3 * len(self.primary) // 4)
        definitions = {root: index for index, root in enumerate(self.graph_defines) if root >= 0}
        supports: dict[int, frozenset[int] | None] = {root: frozenset([place]) for root, place in places.items()}

        def support_of(scope: list[int]) -> frozenset[int] | None:
            parts = [supports.get(root, frozenset()) for root in scope]
            union = frozenset[int]().union(*filter(None, parts))
            return None if None in parts or len(union) > largest else union

        for root in self.graph.complete_order(list(places)):
            if root in definitions and root not in supports:
                supports[root] = support_of(self.graph.scope(definitions[root]))
        edges = {}
        for index in range(len(self.simplified.constraints)):
            self.checkpoint()
            edges[support_of(self.graph.scope(index))] = True
        return [sorted(edge) for edge in edges if edge and len(edge) > 1]
