"""Russian doll search, which bounds the partial sums of the cost from the last one to the first.

To bound a sum, it assumes a value for it and branches only on the variables that come after it.
If those cannot make up a better solution, the value goes for good. Each such bound prunes the
next and larger search, and in the end the searches that follow the whole order.

Source: Verfaillie, Lemaître and Schiex, "Russian doll search for solving constraint optimization problems", AAAI 1996.
"""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.branching.brancher import Brancher
from fzn_backend.kernel.signs import opposite
from fzn_backend.search.sharing import Solution
from fzn_backend.search.turn import Outcome, Turn
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.strategy import Strategy
from fzn_backend.strategies.sum_order import decisions_in_order


class RussianDollSearch(Strategy):
    follows_order = serves_sums = True

    def __init__(self, worker: Worker, share: float) -> None:
        super().__init__(worker, share)
        chain = worker.summation.of_cost()
        assert chain
        self.full_share = share
        self.chain = chain
        self.terms, self.sums, self.starts = chain.terms, chain.sums, chain.starts
        self.decisions = decisions_in_order(worker)
        self.rival: Solution | None = None  # the solution that this sweep's bounds were worked out against
        self.block = -1  # whose sum is being bounded
        self.ceiling = 0  # of that sum, by the bound on the next one
        self.reached = 0  # a value of it that could not be refuted

    @staticmethod
    def applies(worker: Worker) -> bool:
        return worker.problem.optimises and worker.summation.of_cost() is not None

    def is_ready(self) -> bool:
        """A new solution starts the sweep again, so it waits until they have become rare."""
        worker = self.worker
        has_stood = worker.engine.work() > tuning.DOLL_WAIT * worker.incumbent_since
        is_due = self.block >= 0 if self.rival is worker.incumbent else has_stood
        return is_due and not worker.payoff.has_retired(self.chain)

    def take_turn(self, work: int) -> None:
        worker = self.worker
        end = worker.engine.work() + work
        if self.rival is not worker.incumbent:
            self.rival, self.block, self.ceiling = worker.incumbent, len(self.sums), self.chain.limit
            self._open_next()
        while self.block >= 0 and (left := end - worker.engine.work()) > 0:
            total = self.sums[self.block]
            branchers, assumed = [self._suffix_brancher()], [(total, self.reached + 1)]
            self.chain.start_at(self.block + 1)
            outcome = worker.loop.run(
                Turn(branchers, completes=False, bumps_activity=False, assumptions=assumed, work=left)
            )
            if outcome is Outcome.SOLVED:
                self.reached = max(self.chain.limit - self._span(self.block + 1, len(self.sums))[0], self.reached + 1)
            worker.loop.return_to_root()
            self.chain.start_at(0)
            if outcome is Outcome.REFUTED:
                worker.require([(opposite(total), -self.reached)])
                self.advances += 1
            worker.catch_up()
            self.ceiling = min(self.ceiling, worker.engine.bounds(total)[1])
            if self.reached >= self.ceiling:
                self._open_next()
        self.share = self.full_share * (tuning.LEAST_DOLL_SHARE + (1 - (self.block + 1) / len(self.sums)) ** 2)

    def _open_next(self) -> None:
        least, most = self._span(self.block, self.block)
        self.block -= 1
        self.ceiling, self.reached = self.ceiling - least, self.ceiling - max(most, least + 1)
        if self.block >= 0:
            self.reached = max(self.reached, self.worker.engine.bounds(self.sums[self.block])[0] - 1)

    def _span(self, first: int, last: int) -> tuple[int, int]:
        """The least and the greatest value of the blocks."""
        return self.worker.encoder.span(self.terms[self.starts[first] : self.starts[last + 1]])

    def _suffix_brancher(self) -> Brancher:
        worker, start = self.worker, self.starts[self.block + 1]
        passed = worker.summation.rank(self.terms[start - 1][1])
        views = [view for view in self.decisions if worker.summation.rank(view[1]) > passed]
        views += [(1, variable, 0) for _, variable in self.terms[start:-1]]
        worker.engine.add_effort(tuning.DOLL_WORK[0] + tuning.DOLL_WORK[1] * (len(self.decisions) + len(self.terms)))
        return worker.brancher(views, "input_order", "indomain_min")
