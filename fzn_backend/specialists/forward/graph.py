"""Incremental forward evaluation: after a change, only the nodes that depend on it are computed again, in order.

Source: Van Hentenryck and Michel, "Constraint-Based Local Search", 2005, where the nodes are called invariants. Here
the order is fixed. Where it has cycles, as loads along a circuit do, their nodes are computed until they come to rest.
"""

from __future__ import annotations

from collections.abc import Callable

import cython
from cython.cimports.fzn_backend.engine.kernel.native import Vector, lowest_bit, narrow, single_bit, widen
from cython.cimports.fzn_backend.specialists.forward.records import NODE_CELLS, TOTAL, VIOLATION

from fzn_backend.specialists.forward.cells import Cells
from fzn_backend.specialists.forward.checks import Opaque
from fzn_backend.specialists.forward.node import Node, Operand

MOST_REVISIONS = 64  # A follower that changes more often than this in one move is taken to lie on a cycle.


class Graph:
    """A move is some calls of `assign`, then `propagate` and perhaps `check_opaque`, and then `commit` or `revert`.

    Node 0 is the constant zero. Its cell for a violation counts the violated nodes.
    """

    by_number: Vector[object]
    by_rank: Vector[object]
    pending: Vector[int]  # a bit for each rank
    pending_words: Vector[int]  # a bit for each word of those
    first_word: int  # of `pending_words`: the earlier ones are zero
    revisions: Vector[int]  # for the rank of each follower, how often this propagation has changed it
    revised: Vector[int]
    touched: Vector[int]  # the nodes that the move may have mended or broken
    violated: Vector[int]  # as of the last commit
    places: Vector[int]  # of each node there, or -1
    weights: Vector[float]  # of the violation of each node
    penalty: float  # the weighted violations, as changed since the last commit
    work: int

    # Inlined in the .pxd.
    borrow: Callable[[Node], None]
    change_number: Callable[[int, int], None]
    evaluate_rank: Callable[[int], None]
    penalty_at: Callable[[int], float]
    rank_of: Callable[[int], int]
    cell_of_rank: Callable[[int], int]

    def __init__(self, nodes: list[Node], ordered: list[Node], opaque: list[Opaque]) -> None:
        """The last two give the order of evaluation. Any other node is idle: it is computed only for `values`."""
        self.nodes, self.ordered, self.opaque = nodes, [*ordered, *opaque], opaque
        self.first_opaque = len(ordered)
        self.cells = Cells()
        self.cells.allocate(NODE_CELLS * len(nodes))
        self.by_number.resize(len(nodes))
        self.by_rank.resize(len(self.ordered))
        self.revisions.resize(len(self.ordered))
        self.weights.assign(len(nodes), 1.0)
        self.places.assign(len(nodes), -1)
        self.pending.resize(len(self.ordered) // 64 + 1)
        self.pending_words.resize(self.pending.size() // 64 + 1)
        self.wire()
        self.settle()

    def wire(self) -> None:
        node: Node
        for node in self.nodes:
            node.attach(self.cells)
            node.rank = -1
        for rank, node in enumerate(self.ordered):
            node.rank = rank
        self.idle = []
        for node in self.nodes:
            self.borrow(node)
            if node.rank < 0:
                self.idle.append(node)
            else:
                node.subscribe()
                node.reset()
                self.wake(node.rank)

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

    def penalty_of(self, node: Node, violation: int) -> float:
        return self.weights[node.number] * (0.5 + 0.5 * violation / node.unit) if violation else 0.0

    def assign(self, number: int, value: int) -> None:
        """Of an input, within its bounds."""
        if self.cells.values[NODE_CELLS * number] != value:
            self.change_number(number, value)

    def restore(self, number: int, value: int) -> None:
        """As `assign`, but the input may be a follower, which then sets out from this value."""
        self.assign(number, value)
        self.wake(self.rank_of(number))

    def change(self, node: Node, value: int) -> None:
        values = self.cells.values.data()
        old = values[node.cell]
        self.cells.put(node.cell, value)
        for listener in node.readers:
            if values[listener.cell] == listener.number:
                self.wake(listener.rank)
        for listener in node.sums:
            self.cells.put(listener.cell, values[listener.cell] + listener.number * (value - old))
            self.wake(listener.rank)
        for listener in node.links:
            if values[values[listener.cell] + listener.number]:
                self.wake(values[values[listener.cell] + listener.number] - 1)
        self.work += 1 + (node.readers.size() >> 2) + node.sums.size() + node.links.size()
        if not node.value_readers.empty():
            for rank in node.value_readers[old - node.low]:
                self.wake(rank)
            for rank in node.value_readers[value - node.low]:
                self.wake(rank)
        if not node.tallies.empty():
            self.change_counts(node, old, value)

    def change_counts(self, node: Node, old: int, value: int) -> None:
        values = self.cells.values.data()
        for listener in node.tallies:
            left, entered = listener.cell + listener.number * old, listener.cell + listener.number * value
            repeats = self.cell_of_rank(listener.rank) + TOTAL
            self.cells.put(
                repeats, values[repeats] + (1 if values[entered] > 0 else 0) - (1 if values[left] > 1 else 0)
            )
            self.cells.put(left, values[left] - 1)
            self.cells.put(entered, values[entered] + 1)
            self.wake(listener.rank)

    def propagate(self) -> None:
        """Bring all nodes up to date, except the opaque ones."""
        rank = self.next_pending()
        while rank < self.first_opaque:
            self.pending[rank >> 6] &= self.pending[rank >> 6] - 1
            self.evaluate_rank(rank)
            rank = self.next_pending()
        for rank in self.revised:
            self.revisions[rank] = 0
        self.revised.clear()

    def evaluate(self, node: Node) -> None:
        result, old = node.compute(), self.cells.values[node.cell]
        value = max(min(result, node.high), node.low)
        self.work += node.effort
        if value != old and node.is_follower:
            self.revised.push_back(node.rank)
            self.revisions[node.rank] += 1
            if self.revisions[node.rank] > MOST_REVISIONS:  # the cycle may never rest, so it stays broken here
                value = old
        if value != old:
            self.change(node, value)
        if result != value:
            self.violate(node, narrow(widen(max(result, value)) - min(result, value)))
        elif self.cells.values[node.cell + VIOLATION]:
            self.violate(node, 0)

    def violate(self, node: Node, violation: int) -> None:
        old = self.cells.values[node.cell + VIOLATION]
        self.cells.put(node.cell + VIOLATION, violation)
        self.penalty += self.penalty_of(node, violation) - self.penalty_of(node, old)
        if (old == 0) != (violation == 0):
            self.cells.put(VIOLATION, self.violations() + (1 if violation else -1))
            self.touched.push_back(node.number)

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
        self.violate(node, 0 if node.holds([node.read(place) for place in range(node.reads.size())]) else 1)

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
        for node in self.idle:
            node.reset()
            self.cells.values[node.cell] = node.compute()
        return [self.cells.values[NODE_CELLS * number] for number in range(self.by_number.size())]
