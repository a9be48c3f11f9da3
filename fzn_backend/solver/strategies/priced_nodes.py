"""Solves the master problem of the blocks under some literals. The kernel propagates those, and the networks keep to
the options that it leaves. `solve` yields after each round of column generation, so that a turn can end there.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Generator, Iterator

from fzn_backend.base import tuning
from fzn_backend.posting.encoder import Literal, negation
from fzn_backend.solver.worker.interface import Search
from fzn_backend.solver.worker.strategy import UnsuitedError
from fzn_backend.specialists.blocks.decomposition import Decomposition
from fzn_backend.specialists.blocks.lagrangian import Lagrangian
from fzn_backend.specialists.blocks.master import Master

ROUND_WORK = 2000  # This much work is charged for each round, besides what the master counts.
DECIDING_WORK = 100  # This much work is charged for each literal that is assumed.
MASTER_SPEED = 2.5  # The master's steps run this many times as fast as the kernel's.
Column = tuple[float, int, list[int]]  # its amount, its family and its options


class PricedNodes:
    def __init__(self, search: Search, decomposition: Decomposition) -> None:
        self.search, self.engine, self.families = search, search.encoder.engine, decomposition.families
        kinds = [family.kind for family in self.families]
        self.master = Master(Lagrangian(kinds, decomposition.limits, decomposition.constant), decomposition.is_equation)
        sizes = [len(family.literals) for family in self.families if family.decisions]
        self.has_equals = sum(sizes) > 2 * len(sizes)  # whether most blocks are like others
        self.charged = 0  # of the master's work
        self.held: list[Literal] = []  # that the kernel assumes, unless it has returned to the root since
        self.levels: list[int] = []  # before each of them

    def assume(self, literals: list[Literal]) -> bool:
        """False if the kernel refutes them."""
        engine, kept = self.engine, min(len(self.held), len(literals)) if self.engine.trail.level else 0
        if self.held[:kept] != literals[:kept]:
            kept = next(place for place in range(kept) if self.held[place] != literals[place])
        self._retract(kept)
        engine.add_effort(len(literals) + DECIDING_WORK * (len(literals) - kept))
        for literal in literals[kept:]:
            self.held.append(literal)
            self.levels.append(engine.trail.level)
            if (truth := engine.truth(literal)) is None:
                engine.decide(literal)
            if not (engine.propagate() if truth is None else truth):
                self._retract(len(self.held) - 1)
                return False
        return True

    def _retract(self, kept: int) -> None:
        if kept < len(self.held) and self.engine.trail.level > self.levels[kept]:
            self.engine.backtrack(self.levels[kept])
        del self.held[kept:], self.levels[kept:]

    def return_to_root(self) -> None:
        self._retract(0)
        self.search.catch_up()

    def solve(self, literals: list[Literal], most: int, tolerance: float = 0) -> Generator[None, None, bool]:
        """False if no better solution meets these literals and costs no more. Otherwise the kernel assumes them.

        It may end once the master's cost is within that part of its bound, and nearer to that than to the most.
        """
        master = self.master
        if not self.assume(literals):
            return False
        if not master.restrict(self.engine.trail):
            raise UnsuitedError("its numbers are too large")
        while master.least <= (most := min(most, self.search.cost_bounds()[1])) and not master.is_over:
            master.step(10 * tuning.SIMPLEX_WORK, 1e-6 + min(tolerance * abs(master.least), (most - master.least) / 2))
            self._charge()
            yield
        return master.least <= most and self.assume(literals)

    def _charge(self) -> None:
        self.engine.add_effort(ROUND_WORK + int((self.master.work() - self.charged) / MASTER_SPEED))
        self.charged = self.master.work()

    def solve_root(self) -> Iterator[None]:
        """It gives the kernel the bound as it rises, and in the end the values that are too dear."""
        search = self.search
        self.return_to_root()
        for _ in self.solve([], search.cost_bounds()[1]):
            if self.master.least > search.cost_bounds()[0]:
                self.raise_bound(self.master.least)
            yield
        self.master.keep_box()
        for literal in self.exclusions(search.cost_bounds()[1]):
            search.require([literal])
            search.encoder.applied["values that blocks rule out"] += 1
        search.catch_up()

    def raise_bound(self, least: int) -> None:
        self.return_to_root()
        self.search.require([self.search.encoder.at_least(self.search.cost, least)])
        self.search.catch_up()

    def exclusions(self, most: int) -> list[Literal]:
        """What the reduced costs of the last node rule out."""
        dear = self.master.dear_options(most)
        literals = [block[option] for number, option in dear for block in self.families[number].literals]
        self._charge()
        return [negation(literal) for literal in literals if self.engine.truth(literal) is None]

    def columns(self) -> list[Column]:
        """Of the blocks that have decisions, the greatest amounts first. Those that load no row come last."""
        return [column for column in self.master.columns() if self.families[column[1]].decisions]

    def amounts(self, columns: list[Column]) -> dict[Literal, float]:
        """Of the open values of decisions. Equal blocks share their columns evenly, and the first stands for them."""
        amounts = defaultdict[Literal, float](float)
        for amount, number, options in columns:
            kind, blocks, decisions = self.families[number]
            if kind.count:
                literals = blocks[kind.is_settled.index(0)]
                for option in decisions.intersection(options):
                    amounts[literals[option]] += amount / kind.count
                self.engine.add_effort(tuning.LITERAL_WORK * len(options))
        return {literal: amount for literal, amount in amounts.items() if self.engine.truth(literal) is None}

    def placed(self, literals: list[Literal], columns: list[Column]) -> list[list[Literal]]:
        """For each column that the kernel allows after these literals, those that give it to an open block."""
        groups, truth = [], self.engine.truth
        for _, number, options in columns:
            self.assume(literals)
            for block in self.families[number].literals:
                self.engine.add_effort(tuning.LITERAL_WORK * len(options))
                wanted = [block[option] for option in sorted(options) if not truth(block[option])]
                if wanted and all(truth(literal) is None for literal in wanted):
                    if self.assume(literals + wanted):
                        groups.append(wanted)
                        literals = literals + wanted
                    break
        return groups
