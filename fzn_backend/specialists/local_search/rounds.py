"""The local search of one model: its greedy start, and its rounds, each longer than the last.

A round sets out from the best solution, and cools down. The styles take turns, and one that finds a better
solution has its next round grow faster than the others'.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import cycle
from random import Random
from typing import NamedTuple

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Term
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.local_search.arcs import find_arcs
from fzn_backend.specialists.local_search.balance import Balance
from fzn_backend.specialists.local_search.best import Best
from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.local_search.flow_moves import FlowMoves
from fzn_backend.specialists.local_search.greedy import greedy_order
from fzn_backend.specialists.local_search.moves import Moves
from fzn_backend.specialists.local_search.order_moves import OrderMoves
from fzn_backend.specialists.local_search.recurrence import find_recurrence
from fzn_backend.specialists.local_search.value_moves import ValueMoves
from fzn_backend.specialists.local_search.walk import Walk

ROUND_GROWTH = 2.0  # After a round that finds a better solution, the next of its style is this many times as long.
FRUITLESS_ROUND_GROWTH = 1.3  # After a round that finds none, the next of its style is this many times as long.
LEAST_ROUND_PART = 0.15  # No round is shorter than this part of the longest so far.
STRETCHES = 30  # A round cools down in this many steps.
HOT_RATE = 0.1  # A round of annealing starts by accepting this part of the moves uphill.
WARM_RATE = 0.005  # A round of weighting starts by accepting this part of the moves uphill.
COLD_RATE = 0.0007  # Every round ends by accepting this part of the moves uphill.
HEAT_GROWTH = 1.6  # A hot round that comes back to the best cost multiplies the first rate of the next by this.
HOTTEST_RATE = 0.5  # No round accepts more than this part of the moves uphill.
REBUILDING_PART = 0.5  # A round of rebuilding spends this part of its work on ruin and recreate.
LEAST_WEIGHING_WORK = 2000  # At least this much work lies between two weighings of the violations.
WEIGHINGS = 1500  # The work between two weighings is longer by that of the round over this.
WEIGHING_MEMBER_WORK = 50  # The work between two weighings is longer by at most this for each decision.
WEIGHT_STEP = 0.07  # In a round of weighting, a weighing makes each violation heavier by this part.
ANNEALING_WEIGHT_STEP = 0.02  # In a round of annealing, a weighing makes each violation heavier by this part.
TOLERANCE = 0.01  # A round starts by putting up with this many violations for each decision.
TOLERANT_PART = 0.7  # A round puts up with no violations once this part of it is over.


class Style(NamedTuple):
    first_rate: float  # the part of the moves uphill that it accepts at first
    weight_step: float
    last_rate: float = COLD_RATE
    fruitless_growth: float = FRUITLESS_ROUND_GROWTH
    rebuilding_part: float = 0.0  # the part of the work that goes into ruin and recreate


ANNEALING = Style(HOT_RATE, ANNEALING_WEIGHT_STEP)
WEIGHTING = Style(WARM_RATE, WEIGHT_STEP)
REBUILDING = WEIGHTING._replace(rebuilding_part=REBUILDING_PART)


class Rounds:
    def __init__(self, model: ForwardModel, random: Random) -> None:
        self.model, self.graph, self.random = model, model.graph, random
        self.recurrence = None if model.levels else find_recurrence(model)
        if self.recurrence:
            model.drop_goal()  # so that the walk weighs moves in the units in which they are priced
        self.balance = balance = Balance(model)
        dice, terms = Dice(random.getrandbits(60)), model.cost_terms
        self.orders: list[OrderMoves] = []
        self.order_cells: list[int] = []  # where their families keep the orders
        values = ValueMoves(model, balance, dice, terms) if model.decisions else None
        self.styles = [WEIGHTING, REBUILDING, ANNEALING] if model.orderings else [WEIGHTING, ANNEALING]  # hot last
        if self.recurrence or (values and values.needs_rebuilds()):
            self.styles = [REBUILDING, ANNEALING._replace(rebuilding_part=REBUILDING_PART)]
        families = [values, *self._orders(dice)] if values else self._orders(dice)
        for node in model.decisions:
            self.graph.assign(node.number, _cheapest_value(node, terms.get(node, 0)))
        for moves in self.orders:
            for first in (moves.items, moves.positions):
                self.order_cells += range(first, first + moves.size)
        self.best = Best(model, self.order_cells)
        self.walk = Walk(balance, self.best, dice, families)
        self.walk.accept()
        self.size = sum(moves.size for moves in families)
        self.successes = 0  # the stretches in which it has found a better solution
        self.stretches = self._stretches()
        self.left = 0  # the work that is left of the present stretch

    def _orders(self, dice: Dice) -> list[Moves]:
        """The families of the orderings that are no lists."""
        model, families = self.model, list[Moves]()
        lists = model.levels.lists.circuits if model.levels else []
        for ordering in [ordering for ordering in model.orderings if ordering not in lists]:
            spend(ordering.size())
            arcs = find_arcs(model, ordering, model.cost_terms)
            if self.recurrence and ordering is self.recurrence.ordering:
                self.orders.append(FlowMoves(self.balance, dice, self.recurrence, arcs))
                families.append(self.orders[-1])
                continue
            if ordering.places and not arcs:
                ordering.transpose()
                arcs = find_arcs(model, ordering, model.cost_terms)
            moves = OrderMoves(self.balance, dice, ordering, arcs, None)
            moves.load(greedy_order(arcs) if arcs else list(range(moves.size)))
            self.orders.append(moves)
            families.append(moves)
            if ordering.slots and not arcs:
                families.append(OrderMoves(self.balance, dice, ordering, None, moves))
        return families

    def _load(self, value: Callable[[Node], int]) -> None:
        for moves in self.orders:
            moves.load(moves.ordering.order_in(value))

    def run(self, work: int) -> bool:
        """Returns whether it has found a better solution. It stops early when it finds the very first."""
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
        """Prepare the walk for one stretch after another, and yield the work of each."""
        lengths, heat = dict.fromkeys(self.styles, float(tuning.FIRST_ROUND_WORK)), 1.0
        for style in cycle(self.styles):
            is_hot, before = style is self.styles[-1], self.successes
            length = max(lengths[style], LEAST_ROUND_PART * max(lengths.values()))
            first_rate = min(style.first_rate * (heat if is_hot else 1), HOTTEST_RATE)
            yield from self._round(style._replace(first_rate=first_rate), length)
            if is_hot and self.best.is_matched and self.successes == before:
                heat = min(heat * HEAT_GROWTH, 1 / style.first_rate)
            lengths[style] = length * (ROUND_GROWTH if self.successes > before else style.fruitless_growth)

    def _round(self, style: Style, length: float) -> Iterator[int]:
        """Yield the work of each stretch. Early ones put up with some violations, so that their price rises slowly."""
        walk, balance, best = self.walk, self.balance, self.best
        if best.exists():
            best.assume()
            walk.accept()
        balance.weight_step, walk.rebuilding_part = style.weight_step, style.rebuilding_part
        walk.weighing_work = LEAST_WEIGHING_WORK + int(min(length / WEIGHINGS, WEIGHING_MEMBER_WORK * self.size))
        for stretch in range(STRETCHES):
            progress = stretch / (STRETCHES - 1)
            walk.rate = style.first_rate * (style.last_rate / style.first_rate) ** progress
            leniency = max(1 - progress / TOLERANT_PART, 0) if best.exists() else 0
            balance.tolerance = TOLERANCE * self.size * leniency**2
            best.is_matched &= 2 * stretch > STRETCHES
            yield int(length / STRETCHES) + 1

    def starts_below(self, cost: int) -> bool:
        """Whether its greedy start, which it has yet to report, is a solution that costs less."""
        return not self.best.exists() and not self.graph.violated and self.best.present_cost() < cost

    def adopt(self, value_of: Callable[[Term], int], cost: int) -> None:
        """Take a solution from elsewhere as the best. The walk goes there after its round, or now if it had none."""
        values = self.model.input_values(value_of)
        for node, value in values.items():
            self.graph.restore(node.number, value)
        self._load(lambda node: values.get(node, node.low))
        self.graph.work += tuning.LITERAL_WORK * len(values)
        self.graph.propagate()
        had_best = self.best.exists()
        self.best.record(cost)
        if had_best:
            self.graph.revert()
        self.walk.accept()

    def best_values(self) -> dict[int, int]:
        """The values of the roots that are not fixed, in the best solution."""
        self.best.assume()
        values = self.model.root_values()
        self.graph.revert()
        return values


def _cheapest_value(node: Input, weight: int) -> int:
    """The bound that costs least or, if that is far out, the value nearest to zero."""
    value = node.high if weight < 0 else node.low
    return value if abs(value) <= tuning.SMALL_VALUE else min(max(0, node.low), node.high)
