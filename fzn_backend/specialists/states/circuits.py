"""A circuit as a walk from a depot. The state is the set of visited items, the last of them, and what it carries.

Source: Bellman, "Dynamic programming treatment of the travelling salesman problem", JACM 9(1), 1962; and Dumas,
Desrosiers, Gélinas and Solomon, "An optimal algorithm for the traveling salesman problem with time windows", 1995.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from itertools import pairwise

from fzn_backend.base import tuning
from fzn_backend.engine.kernel.budget import spend
from fzn_backend.specialists.forward.algebra import difference, sum_of
from fzn_backend.specialists.forward.functions import Maximum
from fzn_backend.specialists.forward.node import Node, Operand
from fzn_backend.specialists.forward.orderings import Ordering
from fzn_backend.specialists.forward.statement import Statement
from fzn_backend.specialists.forward.sums import Sum, span_of
from fzn_backend.specialists.states.arcs import Arc, Arcs, sums_of
from fzn_backend.specialists.states.chains import Chain, Chains
from fzn_backend.specialists.states.draft import Draft
from fzn_backend.specialists.states.layered import HopelessError
from fzn_backend.specialists.states.used_sets import UsedSet


class CircuitWalk(Draft):
    """A stop is the decision of a layer, or None for the depot. A carried number is the least that its arcs allow."""

    def __init__(self, statement: Statement, ordering: Ordering, name_of: Callable[[Node], str]) -> None:
        super().__init__()
        size, algebra = len(ordering.labels), self.algebra
        if ordering.has_loops or size > tuning.MOST_SET_MEMBERS:
            raise HopelessError("its circuit is too long, or may leave items out")
        self.ordering, self.arcs = ordering, Arcs(statement, ordering)
        self.chains = Chains(self.arcs.demands(), self.arcs.forbidden)
        gaps = [arc for chain in self.chains.found for arc in chain.gaps]
        tails, heads = Counter(tail for tail, _ in gaps), Counter(head for _, head in gaps)
        self.depot = min(range(size), key=lambda item: min(tails[item], heads[item]))
        self.others = [item for item in range(size) if item != self.depot]
        self.used = UsedSet(algebra, list(range(size - 1)), 0, size - 2, "the set of visited places")
        for _ in self.others:
            self.used.add_distinct(Operand(1, algebra.decide(range(size - 1), 0, size - 2)))
            algebra.descriptions[algebra.decisions[-1]] = "the last place"
        self.legs: list[tuple[Operand | None, Operand | None]] = list(pairwise([None, *self.used.members, None]))
        for is_forbidden in self._along(lambda arc: int(arc in self.chains.forbidden)):
            algebra.within(is_forbidden, 0, 0)
        self.carried = [self._carry(chain, name_of) for chain in self.chains.found]
        self._add_cost(statement.expanded_cost())

    def _along(self, entry_of: Callable[[Arc], int]) -> list[Operand]:
        """The entry of each leg's arc."""
        tables: dict[tuple[bool, bool], list[int]] = {}
        found = []
        for tail, head in self.legs:
            tails, heads = (self.others if stop else [self.depot] for stop in (tail, head))
            key = tail is None, head is None
            if key not in tables:
                arcs = [(one, other) for one in tails for other in heads]
                spend(len(arcs) // 2)
                entries = {arc: entry_of(arc) for arc in arcs if arc[0] != arc[1]}
                tables[key] = [entries.get(arc, next(iter(entries.values()))) for arc in arcs]
            terms = [(stride, stop) for stride, stop in ((len(heads), tail), (1, head)) if stop]
            is_constant = min(tables[key]) == max(tables[key])
            found.append(
                self.algebra.constant(tables[key][0])
                if is_constant
                else self.algebra.lookup(self.algebra.linear(sum_of(terms, 1)), tables[key])
            )
        return found

    def _carry(self, chain: Chain, name_of: Callable[[Node], str]) -> list[Operand]:
        """Its value at the end of each leg. An arc that cannot be taken gets whatever makes for the best bounds."""
        algebra, forbidden, span = self.algebra, self.chains.forbidden, chain.high - chain.low
        gaps = self._along(lambda arc: span if arc in forbidden else chain.gaps.get(arc, -span))
        releases, deadlines = self._along(chain.release), self._along(chain.deadline)
        departures = self._along(lambda arc: chain.departures.get(arc, chain.high))
        start = chain.inputs.get(self.depot)
        values = [algebra.constant(start.low if start else chain.low)]
        for gap, release, deadline, departure in zip(gaps, releases, deadlines, departures, strict=True):
            algebra.check(difference(departure, values[-1]), 0, span)
            reached = algebra.maximum([algebra.linear(sum_of([(1, values[-1]), (1, gap)])), release])
            values.append(algebra.within(reached, chain.low, chain.high))
            algebra.check(difference(deadline, values[-1]), 0, span)
            name = name_of(next(iter(chain.inputs.values()))).partition("[")[0]
            algebra.descriptions.setdefault(values[-1].node, f"its {name or 'running total'}")
        return values[1:]

    def _add_cost(self, cost: Sum) -> None:
        """A term counts if one arc decides it, or if it grows with one carried number. Others count as their bounds."""
        terms = [Operand(weight, node) for node, weight in cost.weights.items()]
        if len(terms) == 1 and isinstance(terms[0].node, Maximum) and terms[0].scale > 0:
            pieces = self.arcs.pieces(terms[0]._replace(offset=cost.constant), None)
            self.peaks = [self.algebra.constant(max(map(_least, pieces)))]
            for chain, values in zip(self.chains.found, self.carried, strict=True):
                spend(len(pieces) * len(chain.inputs) // 4)
                owned = {item: [own for own in pieces if _grows_with(own, node)] for item, node in chain.inputs.items()}
                self.peaks += self._charges(owned, values, min(map(_least, pieces)))
            return
        tolls: Counter[Arc] = Counter()
        charges: dict[Node, list[list[Sum]]] = {
            node: [] for chain in self.chains.found for node in chain.inputs.values()
        }
        constant = cost.constant
        for term in terms:
            if term.node in self.arcs.links:
                for link in self.arcs.links_for(term.node):
                    tolls[self.chains.walked(self.arcs.arc_of(link))] += max(map(_least, self.arcs.pieces(term, link)))
                continue
            pieces = self.arcs.pieces(term, None)
            node = next((node for own in pieces for node in own.weights), None)
            if node in charges and all(not own.weights or _grows_with(own, node) for own in pieces):
                charges[node].append(pieces)
            else:
                constant += max(map(_least, pieces))
        steps = self._along(tolls.__getitem__)
        for chain, values in zip(self.chains.found, self.carried, strict=True):
            steps += self._charges({item: sums_of(charges[node]) for item, node in chain.inputs.items()}, values, 0)
        self.cost = sum_of([(1, step) for step in steps], constant)

    def _charges(self, pieces: dict[int, list[Sum]], values: list[Operand], default: int) -> list[Operand]:
        """For each leg, the greatest of the pieces of its head at the carried value."""
        algebra, lines = self.algebra, []
        for place in range(max(map(len, pieces.values()))):
            own = {item: found[place % len(found)] for item, found in pieces.items() if found}
            slopes = {item: sum(piece.weights.values()) for item, piece in own.items()}
            constants = {item: piece.constant for item, piece in own.items()}
            parts = zip(self._at_heads(slopes, 0), values, self._at_heads(constants, default), strict=True)
            lines.append([sum_of([(1, algebra.product(slope, value)), (1, offset)]) for slope, value, offset in parts])
        return [algebra.maximum(list(map(algebra.linear, leg))) for leg in zip(*lines, strict=True)]

    def _at_heads(self, entries: dict[int, int], default: int) -> list[Operand]:
        return self._along(lambda arc: entries.get(arc[1], default))

    def decode(self, values: list[int]) -> dict[Node, int]:
        tour = [self.depot, *(self.others[value] for value in values), self.depot]
        arcs = map(self.chains.walked, pairwise(tour))
        return {self.ordering.successors[tail]: self.ordering.labels[head] for tail, head in arcs}


def _least(total: Sum) -> int:
    return span_of(total)[0]


def _grows_with(piece: Sum, node: Node) -> bool:
    return len(piece.weights) == 1 and piece.weights.get(node, 0) > 0
