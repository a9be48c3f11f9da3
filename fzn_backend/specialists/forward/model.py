"""A simplified model as a graph: its decisions, its permutations and its cost."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

from fzn_backend.model.data import Term, Variable
from fzn_backend.model.integer_set import IntegerSet
from fzn_backend.model.presolve.simplify import Simplified
from fzn_backend.model.search_plan import SearchPlan
from fzn_backend.posting.structures import Structures
from fzn_backend.specialists.forward.algebra import difference
from fzn_backend.specialists.forward.checks import Opaque
from fzn_backend.specialists.forward.cones import ancestry, dependants, postorder
from fzn_backend.specialists.forward.functions import Maximum
from fzn_backend.specialists.forward.fusion import Fusion
from fzn_backend.specialists.forward.graph import Graph
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.levels import Levels
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.opaque import PAIRWISE, checking_work
from fzn_backend.specialists.forward.pushes import Pushes
from fzn_backend.specialists.forward.statement import Statement
from fzn_backend.specialists.forward.sums import UnknownFormError


class ForwardModel(Statement):
    """While the inputs of each ordering agree with some order and no node is violated, the values are a solution.

    Construction raises UnknownFormError if the model has numbers that no node can hold, or is too slow to check.
    """

    def __init__(
        self, simplified: Simplified, structures: Structures, plan: SearchPlan, has_routes: bool = True
    ) -> None:
        model = simplified.model
        for constraint in simplified.constraints:  # to give up before anything is built
            if constraint.name in PAIRWISE:
                checking_work(constraint)
        shown = [term for output in model.outputs for term in output.terms] + list(plan.variables())
        visible = {simplified.root_of(term) for term in shown if isinstance(term, Variable)}
        super().__init__(simplified, structures, visible, may_guess=True)
        translation, algebra = self.translation, self.algebra
        self.levels = self._find_levels() if has_routes else None
        assigned = set(self.levels.owners if self.levels else ())
        unbound = {node for node in translation.free if node not in assigned}
        hidden = {node for node, root in translation.free.items() if root not in visible}
        pushes = Pushes(algebra, unbound, hidden, self.cost, may_guess=not self.levels)
        self.cost_terms = self.expanded_cost().weights
        for relation in pushes.unimplied():
            algebra.enforce(relation, self.cost_terms)
        self.goal = None if self.levels else self._add_goal()

        self.order = self._order()
        self.barred: dict[Node, set[int]] = {}  # as far as fusion has seen, the values that break a constraint
        assigned.update(self.levels.choices if self.levels else ())
        read = {self.cost.node}.union(*(node.sources() for node in [*self.order, *self._opaque()]))
        free = sorted(translation.free, key=translation.free.__getitem__)
        # The decisions that no ordering has, in the model's order.
        self.decisions = [node for node in free if node in read and not node.operands and node not in assigned]
        self.decisions += [node for node in self.choices if node.side is None]

    def _find_levels(self) -> Levels | None:
        """None unless the routes are to be lists. A plain tour, or one with no depot, does better as an ordering."""
        lists = self.translation.lists
        if not lists.circuits:
            return None
        levels, first = Levels(lists, self.translation.free), lists.circuits[0]
        is_sure = [
            label not in self.domain_of(node) for label, node in zip(first.labels, first.successors, strict=True)
        ]
        has_vehicles = len(lists.circuits) > 1 or first.vehicles or (first.has_loops and any(is_sure))
        return levels if levels.owners or has_vehicles else None

    def peaks(self) -> list[Operand]:
        """If the cost is the greatest of several, those."""
        scale, node, offset = self.cost
        if isinstance(node, Input) and node.operands:
            scale, node, offset = node.operands[0].scaled(scale, offset)
        is_maximum = isinstance(node, Maximum) and scale > 0
        return [operand.scaled(scale, offset) for operand in node.operands] if is_maximum else []

    def _add_goal(self) -> Operand | None:
        """A maximum says little about progress. So each of its operands is to stay within an input, the goal."""
        if not self.peaks():
            return None
        algebra = self.algebra
        with suppress(UnknownFormError):
            goal = Operand(1, algebra.new_input(*self.cost.bounds()))
            first = len(algebra.relations)
            for peak in self.peaks():
                algebra.require(difference(goal, peak))
            for relation in algebra.relations[first:]:
                algebra.enforce(relation)
            return goal
        return None

    def drop_goal(self) -> None:
        """Let the cost count as it is, by putting the goal where nothing can pass it."""
        if self.goal:
            self.graph.assign(self.goal.node.number, self.goal.node.high)
            self.goal = None

    def _order(self) -> list[Node]:
        """The nodes that matter in the order of their making, but what depends on a follower last."""
        nodes = self.algebra.nodes
        rules = self.levels.rules if self.levels else []
        read = {self.cost.node, *(guard.node for rule in rules for guard in rule.premises)}
        needed = ancestry(node for node in nodes if node in read or node.can_fail() or isinstance(node, Input))
        live = [node for node in needed if node is not self.algebra.zero and not isinstance(node, Opaque)]
        late = dependants([node for node in live if isinstance(node, Input) and node.operands], live)
        order = [node for node in live if node not in late]
        return order + postorder({node: node.sources() for node in live if node in late})

    def _opaque(self) -> list[Opaque]:
        return [node for node in self.algebra.nodes if isinstance(node, Opaque)]

    @cached_property
    def graph(self) -> Graph:
        return Graph(self.algebra.nodes, self.order, self._opaque())

    def fuse(self) -> None:
        """Make the graph a fused one, in which only the inputs and the cost are sure to have their values."""
        opaque = self._opaque()
        results = [self.cost.node, *(source for node in opaque for source in node.sources())]
        fusion = Fusion(self.algebra.nodes, self.order, results)
        nodes = list(dict.fromkeys([self.algebra.zero, *self.order, *self.algebra.nodes]))
        self.graph, self.barred = Graph(nodes, fusion.order, opaque), fusion.barred

    def domain_of(self, node: Input) -> IntegerSet:
        """The values that the model allows an input."""
        if node in self.terms:
            return self.translation.domain_of(self.terms[node])
        if node in self.choices:
            return IntegerSet.of(self.choices[node])
        return IntegerSet.between(node.low, node.high)

    def input_values(self, value_of: Callable[[Term], int]) -> dict[Node, int]:
        """In a solution, of the inputs that stand for something in the model."""
        values: dict[Node, int] = {node: value_of(term) for node, term in self.terms.items()}
        for node, options in self.choices.items():
            values[node] = max(value for value, variable in options.items() if value_of(variable))
        return values

    def root_values(self) -> dict[int, int]:
        """As the graph stands, of the roots that are not fixed."""
        values = self.graph.values()
        return {
            root: scale * values[node.number] + offset for root, (scale, node, offset) in self.translation.roots.items()
        }
