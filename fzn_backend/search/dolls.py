"""Russian doll search, which bounds the partial sums of the cost from the last one to the first.

To bound a sum, it assumes a value for it and branches only on the variables that come after it.
If those cannot make up a better solution, the value goes for good. Each such bound prunes the
next and larger search, and in the end the searches that follow the whole order.
"""

from __future__ import annotations

from fzn_backend.posting.encoder import View
from fzn_backend.propagators.partial_sums import PartialSums
from fzn_backend.search.board import Solution
from fzn_backend.search.outcome import Outcome
from fzn_backend.search.strategy import Strategy
from fzn_backend.search.worker import NO_LIMIT, Worker


class DollSearch(Strategy):
    least_brevity = 0.1

    def __init__(self, worker: Worker, share: float, chain: PartialSums, decisions: list[View]) -> None:
        super().__init__(worker, share)
        self.full_share = share
        self.chain = chain
        self.terms, self.sums, self.starts = chain.terms, chain.sums, chain.starts
        self.decisions = decisions
        self.rival: Solution | None = None  # the solution that this sweep's bounds were worked out against
        self.block = -1  # whose sum is being bounded
        self.ceiling = 0  # of that sum, by the bound on the next one
        self.reached = 0  # a value of it that could not be refuted

    def is_ready(self) -> bool:
        """A new solution starts the sweep again, so it waits until they have become rare."""
        worker = self.worker
        is_due = self.block >= 0 if self.rival is worker.known else worker.engine.work() > 1.3 * worker.known_since
        return is_due and not worker.payoff.has_retired(self.chain)

    def turn(self, work: int) -> None:
        worker, descent = self.worker, self.worker.descent
        end = worker.engine.work() + work
        if self.rival is not worker.known:
            self.rival, self.block, self.ceiling = worker.known, len(self.sums), self.chain.limit
            self._open_next()
        while self.block >= 0 and (left := end - worker.engine.work()) > 0:
            total = self.sums[self.block]
            self._branch_on_suffix()
            descent.assume([(total, self.reached + 1)])
            outcome = descent.run(NO_LIMIT, left)
            if outcome is Outcome.SOLVED:
                self.reached = max(self.chain.limit - self._span(self.block + 1, len(self.sums))[0], self.reached + 1)
            descent.assume([])
            self.chain.start_at(0)
            if outcome is Outcome.REFUTED:
                worker.require([(total ^ 1, -self.reached)])
                self.advances += 1
            worker.catch_up()
            self.ceiling = min(self.ceiling, worker.engine.bounds(total)[1])
            if self.reached >= self.ceiling:
                self._open_next()
        self.share = self.full_share * (0.1 + (1 - (self.block + 1) / len(self.sums)) ** 2)

    def enter(self) -> None:
        self.configure([], ordered=True)

    def _open_next(self) -> None:
        least, most = self._span(self.block, self.block)
        self.block -= 1
        self.ceiling, self.reached = self.ceiling - least, self.ceiling - max(most, least + 1)
        if self.block >= 0:
            self.reached = max(self.reached, self.worker.engine.bounds(self.sums[self.block])[0] - 1)

    def _span(self, first: int, last: int) -> tuple[int, int]:
        """The least and the greatest value of the blocks."""
        least = most = 0
        for weight, variable in self.terms[self.starts[first] : self.starts[last + 1]]:
            low, high = self.worker.engine.bounds(variable)
            least, most = least + weight * low, most + weight * high
        return least, most

    def _branch_on_suffix(self) -> None:
        worker, start = self.worker, self.starts[self.block + 1]
        passed = worker.summation.rank(self.terms[start - 1][1])
        views = [view for view in self.decisions if worker.summation.rank(view[1]) > passed]
        views += [(1, variable, 0) for _, variable in self.terms[start:-1]]
        worker.engine.add_effort(5000 + 60 * (len(self.decisions) + len(self.terms)))
        brancher = worker.brancher([(view, 0) for view in views], "input_order", "indomain_min")
        worker.descent.branch_by([brancher], completes=False)
        self.chain.start_at(self.block + 1)
