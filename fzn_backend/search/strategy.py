"""What a way of searching is to the scheduler, and the complete searches."""

from __future__ import annotations

from fzn_backend.model.search_plan import Restart
from fzn_backend.search.brancher import Brancher
from fzn_backend.search.outcome import Outcome
from fzn_backend.search.restarts import schedule
from fzn_backend.search.worker import Worker

FRUITLESS_FAILURES = 1000  # with no solution, before a search of another kind joins in


class Strategy:
    least_brevity = 0.4  # how much of its share a fixed order keeps, however long its nogoods

    def __init__(self, worker: Worker, share: float) -> None:
        self.worker = worker
        self.share = share  # of the effort, before progress is taken into account
        self.merit = 0.0  # how often its recent turns moved the cost or its bound
        self.debt = 0.0  # the work it has had, over its weight
        self.is_ordered = False
        self.advances = 0  # steps forward that move neither the cost nor its bound
        self.nogoods = self.literals = 0.0  # that it learned lately

    def is_ready(self) -> bool:
        return True

    def weight(self) -> float:
        return self.share * (1 + 8 * self.merit)

    def enter(self) -> None:
        """Take over the kernel, which is at the root."""

    def leave(self) -> None:
        """Undo `enter`."""

    def turn(self, work: int) -> None:
        raise NotImplementedError

    def configure(self, branchers: list[Brancher], ordered: bool) -> None:
        """An ordered search leaves the activities alone, and is the one that partial sums serve."""
        self.is_ordered = ordered
        descent = self.worker.descent
        self.worker.branch_by(branchers)
        self.worker.payoff.apply(ordered)
        self.worker.activity.follows_targets = True
        descent.scoring = not ordered
        descent.restarts_by_glue = False


class Heuristic(Strategy):
    """A strategy that proves nothing. It gives way when the best solution has stood for long."""

    def weight(self) -> float:
        return super().weight() * (0.25 + self.worker.known_since / (self.worker.engine.work() + 1))


class TreeSearch(Strategy):
    """Branch and bound. When solutions come in a stream of small gains, it asks for ever larger ones."""

    def __init__(
        self, worker: Worker, share: float, branchers: list[Brancher], restart: Restart | None, patience: int
    ) -> None:
        """Steps grow once there have been `patience` solutions."""
        super().__init__(worker, share)
        self.branchers = branchers
        self.restarts = schedule(restart if worker.problem.learns else None)
        self.until_restart = next(self.restarts)
        self.patience = patience
        self.step = 1
        self.target: int | None = None  # the cost that is assumed within reach
        self.allowance = 0  # of failures, for reaching it

    def enter(self) -> None:
        self.configure(self.branchers, ordered=bool(self.branchers))
        self.target = None

    def turn(self, work: int) -> None:
        worker, descent = self.worker, self.worker.descent
        end = worker.engine.work() + work
        while (left := end - worker.engine.work()) > 0:
            failures, previous = descent.failures, worker.known
            budget = self.until_restart if self.target is None else min(self.until_restart, self.allowance)
            outcome = worker.advance(budget, left)
            self.until_restart -= descent.failures - failures
            self.allowance -= descent.failures - failures
            if outcome is Outcome.SOLVED and worker.known:
                if previous is None:
                    worker.branch_by(self.branchers)
                self._aim(previous.cost - worker.known.cost if previous else 0, descent.failures - failures)
            elif self.target is not None and (outcome is Outcome.REFUTED or self.allowance <= 0):
                self._fall_back(self.target if outcome is Outcome.REFUTED else None)
            if self.until_restart <= 0:
                descent.restart()
                self.until_restart = next(self.restarts)

    def _aim(self, gain: int, failures: int) -> None:
        worker = self.worker
        self.target = None
        if worker.problem.learns and worker.board.solutions > self.patience:
            self.step = 2 * max(self.step, min(gain, 4 * self.step)) if failures < 200 else max(self.step // 2, 1)
            self._assume_step()

    def _assume_step(self) -> None:
        worker = self.worker
        low, high = worker.encoder.bounds(worker.cost)
        self.step = min(self.step, (high - low) // 2 + 1)
        if self.step > 1:
            self.target, self.allowance = high + 1 - self.step, 300
            worker.descent.assume([worker.encoder.at_most(worker.cost, self.target)])

    def _fall_back(self, refuted: int | None) -> None:
        worker = self.worker
        worker.descent.assume([])
        if refuted is not None:
            worker.require([worker.encoder.at_least(worker.cost, refuted + 1)])
        worker.catch_up()
        self.target = None
        self.step = max(self.step // (8 if refuted is None else 2), 1)
        self._assume_step()


class StructuralSearch(TreeSearch):
    """Along the order of the partial sums."""

    least_brevity = 0.1

    def __init__(self, worker: Worker, share: float, brancher: Brancher) -> None:
        super().__init__(worker, share, [brancher], None, patience=4)

    def weight(self) -> float:
        """Sums of the cost prune nothing until there is a solution to beat."""
        return super().weight() * (0.1 if self.worker.problem.optimises and self.worker.known is None else 1)


class ActivitySearch(TreeSearch):
    """VSIDS. A focused one restarts whenever its nogoods get worse; the other follows Luby's sequence."""

    def __init__(self, worker: Worker, share: float, focused: bool, follows_best: bool = True) -> None:
        restart = Restart("luby", 100 if not focused else 2000)
        super().__init__(worker, share, [], restart, patience=2)
        self.focused = focused
        self.follows_best = follows_best

    def enter(self) -> None:
        super().enter()
        self.worker.descent.restarts_by_glue = self.focused and self.worker.problem.learns
        self.worker.activity.follows_targets = self.follows_best


class WeightedSearch(TreeSearch):
    """Fixes whole decisions by dom_w_deg, while the other searches cannot find a first solution."""

    def __init__(self, worker: Worker, share: float) -> None:
        super().__init__(worker, share, [], Restart("luby", 100), patience=2)

    def is_ready(self) -> bool:
        return self.worker.known is None and self.worker.descent.failures > FRUITLESS_FAILURES

    def enter(self) -> None:
        worker, structure = self.worker, self.worker.problem.structure
        if not self.branchers:
            members = [(worker.encoder.root_view(root), 1) for root in structure.searched or structure.primary]
            self.branchers = [worker.brancher(members, "dom_w_deg", "indomain_min")]
        self.configure(self.branchers, ordered=False)
        worker.descent.scoring = False
