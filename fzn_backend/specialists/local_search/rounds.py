"""The local search of one model: its families of moves, its greedy start, and the styles of its rounds."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.model.data import Term
from fzn_backend.specialists.forward.inputs import Input
from fzn_backend.specialists.forward.model import ForwardModel
from fzn_backend.specialists.forward.node import Node
from fzn_backend.specialists.local_search.arcs import find_arcs, sorted_orders
from fzn_backend.specialists.local_search.balance import Balance
from fzn_backend.specialists.local_search.best import Best
from fzn_backend.specialists.local_search.block_moves import BlockMoves
from fzn_backend.specialists.local_search.chain_moves import ChainMoves
from fzn_backend.specialists.local_search.cooling import (
    ANNEALING,
    FREEZING,
    REBUILDING,
    REBUILDING_PART,
    WEIGHTING,
    Cooling,
)
from fzn_backend.specialists.local_search.decisions import Decisions
from fzn_backend.specialists.local_search.dice import Dice
from fzn_backend.specialists.local_search.flow_moves import FlowMoves
from fzn_backend.specialists.local_search.grids import find_grids
from fzn_backend.specialists.local_search.item_moves import ItemMoves
from fzn_backend.specialists.local_search.moves import Moves
from fzn_backend.specialists.local_search.order_moves import OrderMoves
from fzn_backend.specialists.local_search.recurrence import find_recurrence
from fzn_backend.specialists.local_search.value_moves import ValueMoves
from fzn_backend.specialists.local_search.walk import Walk

SORTED_PRICE = 1e6  # From a sorted order, a violation first costs this much, so that short arcs do not undo it.
LEAST_PRICE = 1.0  # Where trades keep the counts true, a violation costs at least this many times the temperature.


class Rounds:
    def __init__(self, model: ForwardModel, random: Random) -> None:
        self.model, self.random = model, random
        self.recurrence = None if model.levels else find_recurrence(model)
        if self.recurrence:
            model.drop_goal()  # so that the walk weighs moves in the units in which they are priced
        elif not model.levels:
            model.fuse()
        self.graph = model.graph
        self.balance = balance = Balance(model)
        dice, terms = Dice(random.getrandbits(60)), model.cost_terms
        self.orders: list[OrderMoves] = []
        self.order_cells: list[int] = []  # where their families keep the orders
        decisions = Decisions(model)
        values = ValueMoves(model, decisions, balance, dice) if model.decisions else None
        self.styles = [WEIGHTING, REBUILDING, ANNEALING] if model.orderings else [WEIGHTING, ANNEALING]  # hot last
        if self.recurrence:
            self.styles = [REBUILDING, ANNEALING._replace(rebuilding_part=REBUILDING_PART)]
        elif values and not model.orderings:
            self.styles = [REBUILDING if values.needs_rebuilds() else WEIGHTING, FREEZING]
        orders = self._orders(dice)
        families = [values, *_compound_moves(model, decisions, balance, dice), *orders] if values else orders
        for node in model.decisions:
            self.graph.assign(node.number, _cheapest_value(node, terms.get(node, 0)))
        for moves in self.orders:
            for first in (moves.items, moves.positions):
                self.order_cells += range(first, first + moves.size)
        self.best = Best(model, self.order_cells)
        self.walk = Walk(balance, self.best, dice, families)
        self.walk.least_price = LEAST_PRICE if any(decisions.groups.values()) else 0
        self.walk.accept()
        size = len(model.decisions) + sum(moves.size for moves in orders)
        self.cooling = Cooling(self.walk, self.best, self.styles, size)
        if self.balance.price == SORTED_PRICE:  # Weights belong to positions, and would only push lateness along.
            self.cooling.descent_work = size**2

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
            first = arcs.greedy_order() if arcs else list(range(ordering.size()))
            moves = OrderMoves(self.balance, dice, ordering, arcs, None)
            best = self._best_order(moves, [first, *sorted_orders(model, ordering)])
            moves.load(best)
            if best is not first:
                self.balance.price = SORTED_PRICE
            self.orders.append(moves)
            families.append(moves)
            if ordering.slots and not arcs:
                families.append(OrderMoves(self.balance, dice, ordering, None, moves))
        return families

    def _best_order(self, moves: OrderMoves, orders: list[list[int]]) -> list[int]:
        """The one that breaks least, and then costs least."""

        def faults(order: list[int]) -> tuple[int, int]:
            moves.load(order)
            self.graph.propagate()
            self.graph.commit()
            scale, node, _ = self.model.cost
            return len(self.graph.violated), scale * self.graph.values()[node.number]

        return min(orders, key=faults) if len(orders) > 1 else orders[0]

    def _load(self, value: Callable[[Node], int]) -> None:
        for moves in self.orders:
            moves.load(moves.ordering.order_in(value))

    def run(self, work: int) -> bool:
        """Returns whether it has found a better solution. It stops early when it finds the very first."""
        return self.cooling.run(work)

    def replan(self, value_of: Callable[[Term], int]) -> None:
        """The search is near an earlier plan, which has these values."""
        self.cooling.keep_cool()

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


def _compound_moves(model: ForwardModel, decisions: Decisions, balance: Balance, dice: Dice) -> list[Moves]:
    grids = find_grids(model, decisions.groups)
    items = ItemMoves(model, decisions, balance, dice, grids)
    families: list[Moves] = [BlockMoves(decisions, balance, dice, grids), ChainMoves(decisions, balance, dice)]
    return [*families, items] if items.kinds else families


def _cheapest_value(node: Input, weight: int) -> int:
    """The bound that costs least or, if that is far out, the value nearest to zero."""
    value = node.high if weight < 0 else node.low
    return value if abs(value) <= tuning.SMALL_VALUE else min(max(0, node.low), node.high)
