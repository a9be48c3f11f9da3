"""The local search of one model: its greedy start, and its rounds, each longer than the last.

A round sets out from the best solution, and cools down. Its style is the one that has lately done best.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from random import Random

from fzn_backend import tuning
from fzn_backend.forward.inputs import Input
from fzn_backend.forward.model import ForwardModel
from fzn_backend.forward.sums import UnknownFormError
from fzn_backend.light_typing import NamedTuple
from fzn_backend.local_search.arcs import find_arcs
from fzn_backend.local_search.balance import Balance
from fzn_backend.local_search.best import Best
from fzn_backend.local_search.costs import cost_terms
from fzn_backend.local_search.dice import Dice
from fzn_backend.local_search.greedy import greedy_order
from fzn_backend.local_search.moves import Moves
from fzn_backend.local_search.order_moves import OrderMoves
from fzn_backend.local_search.value_moves import ValueMoves
from fzn_backend.local_search.walk import Walk
from fzn_backend.model.data import Term
from fzn_backend.model.search_plan import SearchPlan
from fzn_backend.presolve.simplify import Simplified


class Style(NamedTuple):
    first_rate: float  # of the moves uphill that are accepted
    last_rate: float
    weight_step: float
    rebuilding_part: float  # of the work


ANNEALING = Style(tuning.HOT_RATE, tuning.COLD_RATE, tuning.ANNEALING_WEIGHT_STEP, tuning.ANNEALING_REBUILDS)
WEIGHTING = Style(tuning.WARM_RATE, tuning.COLD_RATE, tuning.WEIGHT_STEP, tuning.WEIGHTING_REBUILDS)


def rounds_for(simplified: Simplified, plan: SearchPlan, random: Random) -> Rounds | None:
    """None if the graph cannot hold the model, or there is nothing to decide."""
    try:
        model = ForwardModel(simplified, plan)
    except UnknownFormError:
        return None
    return Rounds(model, random) if model.decisions or model.orderings else None


class Rounds:
    def __init__(self, model: ForwardModel, random: Random) -> None:
        self.model, self.graph, self.random = model, model.graph, random
        self.balance = balance = Balance(model)
        dice, terms = Dice(random.getrandbits(60)), cost_terms(model)
        self.orders: list[OrderMoves] = []
        families: list[Moves] = [ValueMoves(model, balance, dice, terms)] if model.decisions else []
        for ordering in model.orderings:
            model.simplified.checkpoint()
            arcs = find_arcs(model, ordering, terms)
            if ordering.places and not arcs:
                ordering.transpose()
                arcs = find_arcs(model, ordering, terms)
            moves = OrderMoves(balance, dice, ordering, arcs, None)
            moves.load(greedy_order(arcs) if arcs else list(range(moves.size)))
            self.orders.append(moves)
            families.append(moves)
            if ordering.slots and not arcs:
                families.append(OrderMoves(balance, dice, ordering, None, moves))
        for node in model.decisions:
            self.graph.assign(node.number, _cheapest_value(node, terms.get(node, 0)))
        cells = [
            first + place for own in self.orders for first in (own.items, own.positions) for place in range(own.size)
        ]
        self.best = Best(model, cells)
        self.walk = Walk(balance, self.best, dice, families)
        self.walk.accept()
        self.size = sum(moves.size for moves in families)
        self.successes = 0  # the stretches in which it has found a better solution
        self.repeats = 0  # the rounds that have come back to the best cost, a sign that there is little left to find
        self.stretches = self._stretches()
        self.left = 0  # of the present stretch's work

    def run(self, work: int) -> bool:
        """Whether it has found a better solution. It stops at the first of all."""
        graph, walk = self.graph, self.walk
        end, before = graph.work + work, self.successes
        while (start := graph.work) < end:
            if self.left <= 0:
                self.left = next(self.stretches)
            length = min(self.left, end - start)
            if walk.run(length):
                self.successes += 1
            self.left -= graph.work - start
            if graph.work < start + length:
                break
        return self.successes > before

    def _stretches(self) -> Iterator[int]:
        """It prepares the walk for each, and gives its work."""
        walk, length = self.walk, float(tuning.FIRST_ROUND_WORK)
        scores = {WEIGHTING: 1.0, ANNEALING: 1.0}
        waits = dict.fromkeys(scores, 0.0)
        while True:
            if tuning.STYLE:
                scores = {[ANNEALING, WEIGHTING][tuning.STYLE - 1]: 1.0}
            for style, score in scores.items():
                waits[style] += score + tuning.LEAST_STYLE_SCORE
            style, before = max(scores, key=waits.__getitem__), self.successes
            waits[style] = 0.0
            if self.best.exists() and tuning.RETURNS:
                self.best.assume()
                walk.accept()
            self.balance.weight_step, walk.rebuilding_part = style.weight_step, style.rebuilding_part
            walk.weighing_work = int(
                min(
                    max(length / tuning.WEIGHINGS, tuning.LEAST_WEIGHING_WORK),
                    tuning.LEAST_WEIGHING_WORK + tuning.WEIGHING_MEMBER_WORK * self.size,
                )
            )
            for stretch in range(tuning.STRETCHES):
                progress = stretch / (tuning.STRETCHES - 1)
                walk.rate = style.first_rate * (style.last_rate / style.first_rate) ** progress
                self.balance.tolerance = (
                    tuning.TOLERANCE * self.size * max(1 - progress / tuning.TOLERANT_PART, 0) ** 2
                    if self.best.exists()
                    else 0
                )
                self.best.is_matched &= 2 * stretch > tuning.STRETCHES
                yield int(length / tuning.STRETCHES) + 1
            self.repeats += 1 if self.best.is_matched and self.successes == before else 0
            scores[style] += ((1 if self.successes > before else 0) - scores[style]) * tuning.STYLE_RATE
            length *= tuning.ROUND_GROWTH

    def adopt(self, value_of: Callable[[Term], int], cost: int) -> None:
        """Take another's solution as the best. The walk goes there when its round ends, or now if it has had none."""
        values = self.model.input_values(value_of)
        for node, value in values.items():
            self.graph.restore(node.number, value)
        for moves in self.orders:
            moves.load(moves.ordering.order_in(lambda node: values.get(node, node.low)))
        self.graph.work += tuning.LITERAL_WORK * len(values)
        self.graph.propagate()
        had_best = self.best.exists()
        self.best.record(cost)
        if had_best:
            self.graph.revert()
        self.walk.accept()

    def best_values(self) -> dict[int, int]:
        """Of the roots that are not fixed, in the last solution that it has found."""
        self.best.assume()
        values = self.model.root_values()
        self.graph.revert()
        return values


def _cheapest_value(node: Input, weight: int) -> int:
    """Or else, if that is far out, the nearest to zero."""
    value = node.high if weight < 0 else node.low
    return value if abs(value) <= tuning.SMALL_VALUE else min(max(0, node.low), node.high)
