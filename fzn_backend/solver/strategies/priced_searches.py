"""The trees of branch and price that take turns, each with an equal part of the work."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle

from fzn_backend.base import tuning
from fzn_backend.base.state import Solution
from fzn_backend.engine.kernel.signs import index_of, variable_of
from fzn_backend.posting.encoder import Literal, holds_in
from fzn_backend.solver.strategies.branch_and_price import Branching, PricedTree
from fzn_backend.solver.strategies.priced_nodes import PricedNodes

AIMS = 1.0, 0.1, 0.4  # Dives take turns to allow these parts of the gap above the bound.
DIVE_FAILURES = 10
FIRST_FREE = 4  # The first neighbourhood frees this many blocks.
FREE_GROWTH = 1.15  # After one that is searched to its end, the next frees this many times as many.
Node = Iterator[None]


class PricedSearches:
    """Each search is a series of nodes. A node must be over before the next begins, since they share the master."""

    def __init__(self, nodes: PricedNodes) -> None:
        self.nodes, self.search = nodes, nodes.search
        families = [family for family in nodes.families if family.decisions]
        self.blocks = [
            [block[option] for option in sorted(item.decisions)] for item in families for block in item.literals
        ]
        # To rule out a value in one of several equal blocks would only move it to the next.
        self.diving = Branching.COLUMNS if self.nodes.has_equals else Branching.VALUES

    def first_dive(self) -> Iterator[None]:
        """With equal blocks it aims at the bound, as their cost may be only the last one that is used."""
        for node in self._dive(0.0 if self.nodes.has_equals else 1.0):
            yield from node

    def rounds(self) -> Iterator[None]:
        """Without end."""
        spent = dict.fromkeys([self._proofs(), self._dives(), self._neighbourhoods()], 0)
        while True:
            due, start = min(spent, key=spent.__getitem__), self.nodes.master.work()
            yield from next(due)
            spent[due] += tuning.NEIGHBOURHOOD_WORK + self.nodes.master.work() - start
            self.nodes.engine.add_effort(tuning.NEIGHBOURHOOD_WORK)
            yield

    def _bounds(self) -> tuple[int, int]:
        self.nodes.return_to_root()
        return self.search.cost_bounds()

    def _nodes(self, tree: PricedTree, failures: float) -> Iterator[Node]:
        while not tree.is_over() and tree.failures < failures:
            yield tree.visit()

    def _conclude(self, tree: PricedTree) -> bool:
        """Of a tree that was given nothing. Returns whether it has raised the bound."""
        if is_proof := tree.is_over() and tree.is_exact:
            self.nodes.raise_bound(tree.most + 1)
        return is_proof

    def _dive(self, aim: float) -> Iterator[Node]:
        low, high = self._bounds()
        tree = PricedTree(self.nodes, [], low + int(aim * (high - low)), self.diving)
        yield from self._nodes(tree, DIVE_FAILURES)
        self._conclude(tree)

    def _dives(self) -> Iterator[Node]:
        for aim in cycle(AIMS[1:] + AIMS[:1]):
            yield from self._dive(aim)

    def _proofs(self) -> Iterator[Node]:
        """Each tree that is refuted at once doubles the step above the bound."""
        step = 0
        while True:
            low, high = self._bounds()
            most = low + min(step, (high - low) // 2)
            tree = PricedTree(self.nodes, [], most, Branching.COLUMNS if self.nodes.has_equals else Branching.FRACTIONS)
            yield from self._nodes(tree, DIVE_FAILURES if self.nodes.has_equals else float("inf"))
            step = 2 * step + 1 if self._conclude(tree) and tree.failures <= DIVE_FAILURES else step // 2

    def _neighbourhoods(self) -> Iterator[Node]:
        """The master finds the best of the free blocks, given all the others."""
        free = float(FIRST_FREE)
        while True:
            high, incumbent = self._bounds()[1], self.search.incumbent
            if not incumbent:
                yield from self._dive(1.0)
                continue
            tree = PricedTree(self.nodes, self._kept(incumbent, int(free)), high, self.diving)
            yield from self._nodes(tree, DIVE_FAILURES)
            free = min(free * FREE_GROWTH, len(self.blocks)) if tree.is_over() else max(free / FREE_GROWTH, 1)

    def _kept(self, solution: Solution, free: int) -> list[Literal]:
        """Its decisions, in all but so many blocks. Only the posted variables are the same in all workers."""
        search = self.search
        known = len(solution.values) if solution.finder == search.role.number else search.encoder.posted_variables
        blocks = search.random.sample(self.blocks, max(len(self.blocks) - free, 0))
        literals = [literal for block in blocks for literal in block if index_of(variable_of(literal)) < known]
        self.nodes.engine.add_effort(tuning.LITERAL_WORK * len(literals))
        return [literal for literal in literals if holds_in(solution.values, literal)]
