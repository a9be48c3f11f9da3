"""Large neighbourhood search on the worker's own kernel: most of the best solution is assumed.

Nogoods mention the assumptions that they rest on, so they stay valid. Each kind of neighbourhood
grows when it is exhausted and shrinks when it runs out of failures.
"""

from __future__ import annotations

from collections.abc import Callable

from fzn_backend.posting.encoder import Literal
from fzn_backend.search.board import Solution
from fzn_backend.search.brancher import Brancher
from fzn_backend.search.outcome import Outcome
from fzn_backend.search.strategy import Strategy
from fzn_backend.search.worker import NO_LIMIT, Worker

FAILURES = 60  # for one neighbourhood, at first


class Kind:
    def __init__(self, pick: Callable[[int, Solution], list[int]], fraction: float) -> None:
        self.pick = pick  # that many variables to set free
        self.fraction = fraction
        self.gains = 1.0
        self.work = 1.0


class NeighbourhoodSearch(Strategy):
    def __init__(
        self, worker: Worker, share: float, roots: list[int], branchers: list[Brancher], kept_percent: int = 0
    ) -> None:
        """With a percentage, this is the plain `relax_and_reconstruct`."""
        super().__init__(worker, share)
        self.variables = {root: worker.encoder.variables[root] for root in roots if worker.encoder.variables[root] > 0}
        self.roots = list(self.variables)
        self.branchers = branchers
        self.adapts = not kept_percent
        self.kinds = [Kind(self._at_random, 1 - kept_percent / 100 if kept_percent else 0.15)]
        if self.adapts:
            self.kinds += [Kind(pick, 0.15) for pick in (self._in_graph, self._in_order, self._by_value)]
        self.fruitless = 0

    def is_ready(self) -> bool:
        return self.worker.known is not None and len(self.roots) > 1

    def enter(self) -> None:
        self.configure(self.branchers, ordered=False)

    def turn(self, work: int) -> None:
        worker = self.worker
        end = worker.engine.work() + work
        while worker.engine.work() < end:
            kind = worker.random.choices(self.kinds, [(kind.gains / kind.work) ** 0.5 for kind in self.kinds])[0]
            start = worker.engine.work()
            outcome = self._explore(kind)
            kind.work = 0.98 * kind.work + worker.engine.work() - start + 1
            kind.gains = 0.98 * kind.gains + (outcome is Outcome.SOLVED) + 0.005
            self.fruitless = 0 if outcome is Outcome.SOLVED else self.fruitless + 1
            if self.adapts and outcome is not Outcome.SOLVED:
                kind.fraction = (
                    min(kind.fraction * 1.06 + 0.001, 0.95) if outcome is Outcome.REFUTED else kind.fraction / 1.1
                )
            worker.catch_up()

    def _explore(self, kind: Kind) -> Outcome:
        worker, best = self.worker, self.worker.known
        assert best
        free = set(kind.pick(max(round(kind.fraction * len(self.roots)), 2), best))
        kept = [variable for root, variable in self.variables.items() if root not in free]
        worker.random.shuffle(kept)
        assumptions: list[Literal] = []
        for variable in kept:
            value = best.values[variable >> 1]
            assumptions += (variable, value), (variable ^ 1, -value)
        worker.descent.assume(assumptions, lenient=True)
        worker.engine.add_effort(10_000 + 100 * len(self.roots))
        return worker.advance(FAILURES + min(self.fruitless // 4, 500), NO_LIMIT)

    def _at_random(self, count: int, _: Solution) -> list[int]:
        return self.worker.random.sample(self.roots, count)

    def _in_graph(self, count: int, _: Solution) -> list[int]:
        graph, random = self.worker.problem.structure.graph, self.worker.random
        found: list[int] = []
        centres = random.randint(1, 3)
        for _attempt in range(centres):
            found += graph.surroundings(
                random.choice(self.roots), self.roots, count // centres + 1, random.getrandbits(40)
            )
        return found + random.sample(self.roots, max(count - len(found), 0))

    def _in_order(self, count: int, _: Solution) -> list[int]:
        return self._windows(self.roots, count)

    def _by_value(self, count: int, best: Solution) -> list[int]:
        """Neighbours in value: the tasks of one period, say, or the items of a few bins."""
        shuffled = self.worker.random.sample(self.roots, len(self.roots))
        return self._windows(sorted(shuffled, key=lambda root: best.values[self.variables[root] >> 1]), count)

    def _windows(self, roots: list[int], count: int) -> list[int]:
        pieces = self.worker.random.choice((1, 1, 2, 3))
        length = count // pieces + 1
        starts = [self.worker.random.randrange(-length // 2, len(roots) - length // 2) for _ in range(pieces)]
        return [roots[place % len(roots)] for start in starts for place in range(start, start + length)]
