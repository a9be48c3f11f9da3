"""Rewrites the outline of a model so that each node is worked out as early in a sweep as it can be."""

from __future__ import annotations

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.integer_set import LIMIT
from fzn_backend.model.presolve.polarity import FALL, RISE
from fzn_backend.specialists.forward.algebra import sum_of
from fzn_backend.specialists.forward.catalogue import element
from fzn_backend.specialists.forward.cones import ancestry
from fzn_backend.specialists.forward.functions import Element, Maximum, Product, Quotient, Repeats
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.sums import Ceiling, Conditional, Equality, Linear, Lookup, Sum, Threshold
from fzn_backend.specialists.states.diagrams import add_diagram
from fzn_backend.specialists.states.draft import Draft
from fzn_backend.specialists.states.folds import Folds
from fzn_backend.specialists.states.outline import Outline, is_decision
from fzn_backend.specialists.states.positions import Positions
from fzn_backend.specialists.states.sweeps import Sweep
from fzn_backend.specialists.states.used_sets import UsedSet

WRAPPED_PART = 0.75  # A local constraint wraps around if it spans this part of all the layers.
MOST_WRAPPED = 2  # Constraints that wrap around are postponed if there are at most this many.


class Rewriting(Draft):
    """The image of a node of the outline is a sum of new nodes. A position gets one only when it is needed."""

    def __init__(self, outline: Outline, sweep: Sweep, restored: set[Node], order_name: str) -> None:
        """The restored checks are not to be postponed."""
        super().__init__()
        self.outline, self.sweep, self.restored = outline, sweep, restored
        self.images: dict[Node, Sum] = {outline.algebra.zero: Sum({})}
        self.decided: dict[Node, Input] = {}
        self.folds: Folds | None = None
        self.positions: Positions | None = None
        self.checks = {node: sides for node, sides in outline.checks.items() if node is not sweep.distinctness}
        self._add_decisions(order_name)
        self._add_diagrams()
        cost = self._unwrapped_cost()
        is_peak = isinstance(cost.node, Maximum) and cost.scale > 0
        peaks = [operand.scaled(cost.scale, cost.offset) for operand in cost.node.operands] if is_peak else []
        needed = set(ancestry([*self.checks, *(operand.node for operand in peaks or [cost])]))
        for node in outline.nodes:
            if node in needed and not is_decision(node):
                self._rewrite(node)
        self.peaks = [self._value(peak) for peak in peaks]
        self.cost = Sum({}) if peaks else self._sum([cost])

    def _add_decisions(self, order_name: str) -> None:
        algebra, ordering = self.algebra, self.sweep.ordering
        permutations = self.outline.distinctness.values()
        others: dict[Node, list[int]] = {slot: other.labels for other in permutations for slot in other.slots}
        slots: list[Node | None] = []
        if ordering:
            labels, slots = ordering.labels, [*ordering.slots] or [None] * len(ordering.ranks)
            self.used = UsedSet(algebra, labels, min(labels), max(labels), order_name)
        for place, layer in enumerate(self.sweep.layers):
            if self.used and place < len(slots):
                slot = algebra.decide(labels, min(labels), max(labels))
                self.used.add_distinct(Operand(1, slot))
                algebra.descriptions[slot] = "the last item"
                if node := slots[place]:
                    self.decided[node] = slot
            for node in layer:
                values = others.get(node, range(node.low, node.high + 1))
                opens_layer = node is layer[0] and place >= len(slots)
                self.decided[node] = algebra.decide(values, node.low, node.high, opens_layer)
        self.images |= {node: sum_of([(1, Operand(1, decision))]) for node, decision in self.decided.items()}
        self.inputs = {decision: node for node, decision in self.decided.items()}
        self.origins = dict(self.inputs)
        if ordering and self.used:
            self.folds = Folds(self.outline, list(ordering.slots), self.used) if ordering.slots else None
            self.positions = Positions(ordering, self.used) if ordering.places else None

    def _add_diagrams(self) -> None:
        """Turn local checks into narrower values or diagrams. Postpone one that would stay open nearly throughout."""
        outline, algebra = self.outline, self.algebra
        for scope, members in outline.scopes.items():
            inputs = outline.inputs_in(scope) if scope.bit_count() <= tuning.LOCAL_INPUTS else []
            checks = [node for node in members if node in self.checks]
            if not (inputs and checks and all(node in self.decided for node in inputs)):
                continue
            inputs.sort(key=lambda node: self.decided[node].number)
            decisions: list[Node] = [self.decided[node] for node in inputs]
            layers = {algebra.layer_of(node) for node in decisions}
            if len(layers) == 2 and max(layers) - min(layers) > max(WRAPPED_PART * algebra.layers[-1], 1):
                self.wrapped.update(checks)
            truths = outline.truth_table(inputs, checks) if len(inputs) == 1 or len(layers) > 2 else []
            if not truths:
                continue
            if len(inputs) == 1:
                values = algebra.values[algebra.steps[decisions[0].number]]
                values[:] = [value for value in values if truths[value - inputs[0].low]]
            elif not all(truths):
                add_diagram(algebra, decisions, truths)
            for node in checks:
                del self.checks[node]
        self.wrapped = self.wrapped - self.restored if len(self.wrapped) <= MOST_WRAPPED else set()
        for node in self.wrapped:
            self._postpone(node)

    def _postpone(self, node: Node) -> None:
        if node not in self.restored and self.checks.pop(node, 0):
            self.postponed.add(node)

    def _unwrapped_cost(self) -> Operand:
        """The cost without the copies on its way. Their checks can wait, as the kernel knows the objective's domain."""
        cost = self.outline.cost
        self._postpone(cost.node)
        while len(cost.node.operands) == 1 and type(cost.node) in (Input, Linear):
            constant = cost.node.constant if isinstance(cost.node, Linear) else 0
            cost = cost.node.operands[0].scaled(cost.scale, cost.offset + cost.scale * constant)
            self._postpone(cost.node)
        return cost

    def _sum(self, operands: list[Operand], constant: int = 0) -> Sum:
        terms = []
        for scale, node, offset in operands:
            if node not in self.images:
                position = self.positions and self.positions.found.get(node)
                self.images[node] = (
                    self.positions.value_of(position) if self.positions and position else self._image(node)
                )
            weights, image_constant = self.images[node]
            spend(1 + len(weights))
            terms += [(scale * weight, Operand(1, source)) for source, weight in weights.items()]
            constant += scale * image_constant + offset
        return sum_of(terms, constant)

    def _value(self, operand: Operand) -> Operand:
        return self.algebra.value_of(self._sum([operand]))

    def _bounds(self, node: Node) -> tuple[int, int]:
        sides = self.checks.get(node, 0)
        if node in self.outline.contrary and node not in self.restored and sides:
            sides &= ~self.outline.contrary[node]
            self.postponed.add(node)
        return node.low if sides & FALL else -LIMIT, node.high if sides & RISE else LIMIT

    def _rewrite(self, node: Node) -> None:
        algebra, readers, positions = self.algebra, self.outline.readers[node], self.positions
        if not readers:
            self._check(node, *self._bounds(node))
            return
        if positions and (positions.recognise(node) or positions.is_part(node)):
            self._postpone(node)
            if node in self.checks:
                algebra.check(self._sum([Operand(1, node)]), *self._bounds(node))
            return
        folded = self.folds.image_of(node) if self.folds else None
        image = self._image(node) if folded is None else folded
        if len(algebra.by_layer(image)) > 2:
            self._postpone(node)
        low, high = self._bounds(node)
        if readers > 1 or (low, high) != (-LIMIT, LIMIT):  # otherwise its one reader takes over its terms
            gathered = algebra.linear(algebra.gathered(image, allowed=(low, high)))
            image = sum_of([(1, algebra.within(gathered, low, high))])
        self.images[node] = image
        if len(image.weights) == 1:
            self.origins.setdefault(next(iter(image.weights)), node)

    def _check(self, node: Node, low: int, high: int) -> None:
        """Keep a node that nothing reads within these bounds."""
        if type(node) is Linear and high == LIMIT:
            self.algebra.check(self._slack(node, -low), 0, LIMIT)
        elif type(node) is Threshold and low == 1:
            self.algebra.check(self._slack(node, 0), 0, LIMIT)
        else:
            self.algebra.check(self._image(node), low, high)

    def _slack(self, node: Linear, constant: int) -> Sum:
        """A sum that is at least zero exactly when the node's sum, plus the constant, is."""
        compared = self.positions and self.positions.comparison(node.operands, node.constant + constant)
        return compared or self._sum(node.operands, node.constant + constant)

    def _image(self, node: Node) -> Sum:
        if isinstance(node, Input):
            return self._sum(node.operands)
        if type(node) is Linear:
            return self._sum(node.operands, node.constant)
        if isinstance(node, Repeats):
            return self._repeats(node)
        if isinstance(node, Conditional):
            return self._conditional(node)
        return sum_of([(1, self._function(node))])

    def _function(self, node: Node) -> Operand:
        algebra = self.algebra
        if isinstance(node, Threshold):
            return algebra.truth(algebra.gathered(self._slack(node, 0), (-1, 0)))
        if isinstance(node, Equality):
            return algebra.truth(algebra.gathered(self._sum(node.operands, node.constant), (-1, 1)), is_equation=True)
        if isinstance(node, Ceiling):
            return algebra.add(Ceiling(algebra.gathered(self._sum(node.operands, node.constant)), node.divisor))
        if isinstance(node, Lookup):
            return algebra.lookup(algebra.value_of(self._sum(node.operands, node.constant + 1)), node.table.entries)
        operands = [self._value(operand) for operand in node.operands]
        if isinstance(node, Maximum):
            return algebra.running_maximum(operands)
        if isinstance(node, Element):
            return element(algebra, self._value(Operand(1, node.index, 1 - node.first)), operands)
        assert isinstance(node, Product | Quotient)
        return algebra.product(*operands) if isinstance(node, Product) else algebra.add(Quotient(*operands))

    def _conditional(self, node: Conditional) -> Sum:
        algebra, positions = self.algebra, self.positions
        if positions and node.guard in positions.found:
            truth = algebra.truth(positions.equals(positions.found[node.guard], node.wanted).scaled(1, -1))
        else:
            test = algebra.gathered(self._sum([Operand(1, node.guard, -node.wanted)]), (-1, 1))
            truth = algebra.truth(test, is_equation=True)
        total = self._sum(node.operands, node.constant)
        if (value := truth.value_if_fixed()) is not None:
            return total if value else Sum({}, node.otherwise)
        return sum_of([(1, algebra.conditional(algebra.guard_of(truth), algebra.gathered(total), node.otherwise))])

    def _repeats(self, node: Repeats) -> Sum:
        low, high = node.first_value, node.first_value + node.value_count - 1
        labels = sorted(set(range(low, high + 1)) - set(node.exceptions))
        used = UsedSet(self.algebra, labels, low, high, "a set of used values")
        members = sorted(map(self._value, node.operands), key=lambda member: self.algebra.steps[member.node.number])
        return sum_of((1, Operand(1, repeat)) for member in members for repeat in used.add(member).weights)

    def decode(self, values: list[int]) -> dict[Node, int]:
        steps, ordering = self.algebra.steps, self.sweep.ordering
        found = {node: values[steps[decision.number]] for node, decision in self.decided.items()}
        if ordering and ordering.places and self.used:
            for rank, member in zip(ordering.ranks, self.used.members, strict=True):
                found[ordering.places[ordering.labels.index(values[steps[member.node.number]])]] = rank
        return found
