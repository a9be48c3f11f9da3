"""Incremental forward evaluation: after a change, only the nodes that depend on it are computed again, in order.

Source: Van Hentenryck and Michel, "Constraint-Based Local Search", 2005, where the nodes are called invariants. Here
the order is fixed. Where it has cycles, as loads along a circuit do, their nodes are computed until they come to rest.
"""

from __future__ import annotations

from collections.abc import Callable
from operator import attrgetter

import cython
from cython.cimports.fzn_backend.engine.kernel.native import Vector, lowest_bit, narrow, single_bit, widen
from cython.cimports.fzn_backend.specialists.forward.records import (
    NODE_CELLS,
    TOTAL,
    VIOLATION,
    Addend,
    Shape,
    Wiring,
    result_by,
)

from fzn_backend.specialists.forward.cells import Cells
from fzn_backend.specialists.forward.checks import Opaque
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.ramps import Ramp

NO_PENALTY_LIMIT = float("inf")
MOST_REVISIONS = 64  # A follower that changes more often than this in one move is taken to lie on a cycle.


class Graph:
    """A move is some calls of `assign`, then `propagate` and perhaps `check_opaque`, and then `commit` or `revert`.

    Node 0 is the constant zero. Its cell for a violation counts the violated nodes.
    """

    by_number: Vector[object]
    by_rank: Vector[object]
    ranks: Vector[int]  # by number, or -1
    wirings: Vector[Wiring]  # by rank
    addends: Vector[Addend]
    starts: Vector[int]  # of the addends of each value of a node
    pending: Vector[int]  # a bit for each rank
    pending_words: Vector[int]  # a bit for each word of those
    first_word: int  # of `pending_words`: the earlier ones are zero
    revisions: Vector[int]  # for the rank of each follower, how often this propagation has changed it
    revised: Vector[int]
    touched: Vector[int]  # the nodes that the move may have mended or broken
    violated: Vector[int]  # as of the last commit
    places: Vector[int]  # of each node there, or -1
    weights: Vector[float]  # of the violation of each node
    units: Vector[float]  # what each step of a node's violation counts
    penalty: float  # the weighted violations, as changed since the last commit
    work: int

    # Inlined in the .pxd.
    borrow: Callable[[Node], None]
    tell_rank: Callable[[int, int, int], None]
    compute_rank: Callable[[int], int]
    may_revise_rank: Callable[[int], bool]

    def __init__(self, nodes: list[Node], ordered: list[Node], opaque: list[Opaque]) -> None:
        """The last two give the order of evaluation, in which a ramp may stand in for the node of its number.

        Any other node is idle: it is computed only for `values`, in the order of the first list.
        """
        self.nodes, self.ordered, self.opaque = sorted(nodes, key=attrgetter("number")), [*ordered, *opaque], opaque
        self.first_opaque = len(ordered)
        self.cells = Cells()
        self.cells.allocate(NODE_CELLS * len(nodes))
        self.by_number.resize(len(nodes))
        self.by_rank.resize(len(self.ordered))
        self.revisions.resize(len(self.ordered))
        self.weights.assign(len(nodes), 1.0)
        self.units.resize(len(nodes))
        self.ranks.assign(len(nodes), -1)
        self.places.assign(len(nodes), -1)
        self.pending.resize(len(self.ordered) // 64 + 1)
        self.pending_words.resize(self.pending.size() // 64 + 1)
        self.wire()
        self.idle = [node for node in nodes if not self.is_computed(node)]
        self.settle()

    def wire(self) -> None:
        node: Node
        for node in self.nodes:
            node.attach(self.cells)
            node.rank = -1
            self.borrow(node)
        for rank, node in enumerate(self.ordered):
            if isinstance(node, Ramp):
                node.attach(self.cells)
            node.rank = self.ranks[node.number] = rank
            self.units[node.number] = 0.5 / node.unit
            self.borrow(node)
            self.wake(rank)
        for node in self.ordered:
            node.subscribe()
            node.reset()
        for node in self.ordered:
            self.add_wiring(node, self.nodes[node.number])

    def is_computed(self, node: Node) -> bool:
        return node.rank >= 0

    def add_wiring(self, node: Node, original: Node) -> None:
        """Sorts the addends of the values by counting."""
        first, has_listeners = self.addends.size(), node.take_listeners(original)
        for addend in original.sums:
            self.addends.push_back(addend)
        end, by_value = self.addends.size(), -1
        if not original.value_sums.empty():
            by_value = self.starts.size()
            self.starts.resize(by_value + node.high - node.low + 2)
            self.starts[by_value] = end
            for value in original.summed_values:
                self.starts[by_value + value - node.low] += 1
            for place in range(by_value + 1, self.starts.size()):
                self.starts[place] += self.starts[place - 1]
            self.addends.resize(self.starts.back())
            for place in range(original.value_sums.size()):
                self.starts[by_value + original.summed_values[place] - node.low] -= 1
                self.addends[self.starts[by_value + original.summed_values[place] - node.low]] = original.value_sums[
                    place
                ]
        self.wirings.push_back(
            Wiring(node.cell, first, end, by_value, False, has_listeners, node.low, node.high, Shape(False, 0, 0, 0))
        )
        if isinstance(node, Ramp):
            ramp: Ramp = node
            self.wirings.back().is_ramp, self.wirings.back().shape = True, ramp.shape

    def wake(self, rank: int) -> None:
        self.pending[rank >> 6] |= single_bit(rank & 63)
        self.pending_words[rank >> 12] |= single_bit(rank >> 6 & 63)
        self.first_word = min(self.first_word, rank >> 12)

    def next_pending(self) -> int:
        """The least rank that waits, or one beyond all."""
        while self.first_word < self.pending_words.size():
            if not self.pending_words[self.first_word]:
                self.first_word += 1
                continue
            word = 64 * self.first_word + lowest_bit(self.pending_words[self.first_word])
            if self.pending[word]:
                return 64 * word + lowest_bit(self.pending[word])
            self.pending_words[self.first_word] &= self.pending_words[self.first_word] - 1
        return self.by_rank.size()

    def violations(self) -> int:
        """The number of violated nodes."""
        return self.cells.values[VIOLATION]

    def penalty_of(self, number: int, violation: int) -> float:
        return self.weights[number] * (0.5 + self.units[number] * violation) if violation else 0.0

    def penalty_at(self, number: int) -> float:
        return self.penalty_of(number, self.cells.values[NODE_CELLS * number + VIOLATION])

    def assign(self, number: int, value: int) -> None:
        """Of an input, within its bounds."""
        if self.cells.values[NODE_CELLS * number] != value:
            self.change(self.ranks[number], value)

    def restore(self, number: int, value: int) -> None:
        """As `assign`, but the input may be a follower, which then sets out from this value."""
        if self.ranks[number] >= 0:
            self.assign(number, value)
            self.wake(self.ranks[number])

    def change(self, rank: int, value: int) -> None:
        wiring = cython.address(self.wirings[rank])
        old = self.cells.values[wiring.cell]
        self.cells.put(wiring.cell, value)
        self.add(wiring.first, wiring.end, value - old if wiring.first < wiring.end else 0)
        if wiring.by_value >= 0:
            left, entered = wiring.by_value + old - wiring.low, wiring.by_value + value - wiring.low
            self.add(self.starts[left], self.starts[left + 1], -1)
            self.add(self.starts[entered], self.starts[entered + 1], 1)
        if wiring.has_listeners:
            self.tell_rank(rank, old, value)

    def add(self, first: int, end: int, factor: int) -> None:
        """Add these addends, times the factor, to their totals."""
        self.cells.reserve(end - first)
        values, log, logged = self.cells.values.data(), self.cells.log.data(), self.cells.logged
        for place in range(first, end):
            addend = self.addends[place]
            total = values[addend.cell]
            log[logged + place - first] = (addend.cell, total)
            values[addend.cell] = total + factor * addend.weight
            if max(total, total + factor * addend.weight) > 0:
                self.wake(addend.rank)
        self.cells.logged = logged + end - first
        self.work += end - first + 2 >> 2

    def tell(self, node: Node, old: int, value: int) -> None:
        """The listeners that are no sums."""
        values = self.cells.values.data()
        for listener in node.readers:
            if values[listener.cell] == listener.number:
                self.wake(listener.rank)
        for listener in node.links:
            if values[values[listener.cell] + listener.number]:
                self.wake(values[values[listener.cell] + listener.number] - 1)
        self.work += 1 + (node.readers.size() >> 2) + node.links.size() + node.tallies.size()
        if not node.value_readers.empty():
            for rank in node.value_readers[old - node.low]:
                self.wake(rank)
            for rank in node.value_readers[value - node.low]:
                self.wake(rank)
        for listener in node.tallies:
            left, entered = listener.cell + listener.number * old, listener.cell + listener.number * value
            more = (1 if values[entered] > 0 else 0) - (1 if values[left] > 1 else 0)
            self.cells.put(left, values[left] - 1)
            self.cells.put(entered, values[entered] + 1)
            if more:
                repeats = self.wirings[listener.rank].cell + TOTAL
                self.cells.put(repeats, values[repeats] + more)
                self.wake(listener.rank)

    def propagate(self) -> None:
        """Bring all nodes up to date, except the opaque ones."""
        self.propagate_within(NO_PENALTY_LIMIT)

    def propagate_within(self, limit: float) -> bool:
        """As `propagate`, but it gives up, and returns False, once the penalty is over the limit. Then `revert`."""
        rank = self.next_pending()
        while rank < self.first_opaque and self.penalty <= limit:
            self.pending[rank >> 6] &= self.pending[rank >> 6] - 1
            self.evaluate(rank)
            rank = self.next_pending()
        for revised in self.revised:
            self.revisions[revised] = 0
        self.revised.clear()
        return rank >= self.first_opaque

    def evaluate(self, rank: int) -> None:
        wiring, values = cython.address(self.wirings[rank]), self.cells.values.data()
        result = result_by(wiring.shape, values[wiring.cell + TOTAL]) if wiring.is_ramp else self.compute_rank(rank)
        value = max(min(result, wiring.high), wiring.low)
        self.work += 1
        if value != values[wiring.cell]:
            if wiring.is_ramp or self.may_revise_rank(rank):
                self.change(rank, value)
            else:
                value = values[wiring.cell]
        if result != value or values[wiring.cell + VIOLATION]:
            self.violate(wiring.cell // NODE_CELLS, narrow(widen(max(result, value)) - min(result, value)))

    def compute(self, node: Node) -> int:
        self.work += node.effort - 1
        return node.compute()

    def may_revise(self, node: Node) -> bool:
        """A cycle of followers may never rest, and then stays broken at one of them."""
        if node.is_follower:
            self.revised.push_back(node.rank)
            self.revisions[node.rank] += 1
        return self.revisions[node.rank] <= MOST_REVISIONS if node.is_follower else True

    def violate(self, number: int, violation: int) -> None:
        old = self.cells.values[NODE_CELLS * number + VIOLATION]
        self.cells.put(NODE_CELLS * number + VIOLATION, violation)
        self.penalty += self.penalty_of(number, violation) - self.penalty_of(number, old)
        if (old == 0) != (violation == 0):
            self.cells.put(VIOLATION, self.violations() + (1 if violation else -1))
            self.touched.push_back(number)

    def check_opaque(self) -> None:
        """After `propagate`. It is slow, and so best left until a move looks good."""
        rank = self.next_pending()
        while rank < self.by_rank.size():
            self.pending[rank >> 6] &= self.pending[rank >> 6] - 1
            with cython.gil:
                self.ask(self.opaque[rank - self.first_opaque])
            rank = self.next_pending()

    def ask(self, node: Opaque) -> None:
        self.work += node.work
        self.violate(node.number, 0 if node.holds([node.read(place) for place in range(node.reads.size())]) else 1)

    def commit(self) -> None:
        """After `check_opaque`."""
        for number in self.touched:
            place = self.places[number]
            if self.cells.values[NODE_CELLS * number + VIOLATION]:
                if place < 0:
                    self.places[number] = self.violated.size()
                    self.violated.push_back(number)
            elif place >= 0:
                self.violated[place] = self.violated.back()
                self.places[self.violated.back()] = place
                self.places[number] = -1
                self.violated.pop_back()
        self.touched.clear()
        self.cells.logged, self.penalty = 0, 0.0

    def settle(self) -> None:
        """Commit whatever has been assigned."""
        self.propagate()
        self.check_opaque()
        self.commit()

    def revert(self) -> None:
        """Go back to the last commit."""
        self.work += self.cells.logged >> 3
        self.cells.undo(0)
        self.touched.clear()
        self.penalty = 0.0
        rank = self.next_pending()
        while rank < self.by_rank.size():
            self.pending[rank >> 6] = 0
            rank = self.next_pending()

    def result_of(self, operand: Operand) -> int:
        """Its value before its node's bounds clamp it. After `propagate`."""
        node: Node = operand[1]
        return operand[0] * node.compute() + operand[2]

    def values(self) -> list[int]:
        """Of all nodes, by their numbers. After `propagate`."""
        node: Node
        mark = self.cells.logged
        for node in self.idle:
            self.cells.put(node.cell + TOTAL, 0)
            node.reset()
            self.cells.put(node.cell, max(min(node.compute(), node.high), node.low))
        values = [self.cells.values[NODE_CELLS * number] for number in range(self.by_number.size())]
        self.cells.undo(mark)
        return values
