"""Lets a worker's strategies take turns, by stride scheduling with the parts of the work that accounts.py gives them.

Each has a pass: the virtual time at which its last turn began, plus that turn's work over its present part.
The one with the least pass goes next.

Source: Waldspurger and Weihl, "Stride scheduling: deterministic proportional-share resource management", 1995.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import inf

from fzn_backend.base import tuning
from fzn_backend.base.state import Solution
from fzn_backend.solver.strategies.accounts import Account, parts
from fzn_backend.solver.strategies.branch_and_bound import BranchAndBound
from fzn_backend.solver.strategies.model_search import model_accounts
from fzn_backend.solver.strategies.specialist import Specialist
from fzn_backend.solver.worker.interface import AnsweredError
from fzn_backend.solver.worker.strategy import Strategy, Sums, UnsuitedError
from fzn_backend.solver.worker.worker import Worker

BARREN_CALM = 4  # Search that has no solution at all counts this many times towards a calm.
LONGEST_TURN = 60_000_000  # A turn has at most this much work.


def turns(worker: Worker) -> Iterator[Strategy]:
    """Each step is a turn, or a slice of one. It goes on until a verdict, or a request to stop, raises."""
    problem = worker.problem
    worker.catch_up()
    if problem.enumerates or not (problem.is_free or worker.role.number):
        end = worker.engine.work() + problem.opening_work if problem.becomes_free else inf
        yield from Scheduler(worker).alternate(model_accounts(worker), end)
        worker.role.say("the model's own search has not finished, so the other strategies join in")
    if problem.becomes_free:
        worker.become_free()
    if problem.becomes_free and not (problem.optimises or worker.role.has_company):
        from fzn_backend.solver.strategies.first_solution import FirstSolution, static_order

        if order := static_order(worker):
            yield from FirstSolution(worker, order).steer(_free_turns(worker))
    yield from _free_turns(worker)


def _free_turns(worker: Worker) -> Iterator[Strategy]:
    from fzn_backend.solver.strategies.portfolio import free_accounts, set_first_values

    problem, scheduler = worker.problem, Scheduler(worker)
    set_first_values(worker)
    accounts = free_accounts(worker, needs_order=False)
    if problem.defers_order:
        ordering_work = tuning.ORDERING_WORK + tuning.ORDERING_CONSTRAINT_WORK * len(problem.simplified.constraints)
        yield from scheduler.alternate(accounts, tuning.BUILDING_PATIENCE * ordering_work)
        accounts = []
        worker.catch_up()
    yield from scheduler.alternate(accounts + free_accounts(worker, needs_order=True))


def search(worker: Worker) -> None:
    for _ in turns(worker):
        pass


class Scheduler:
    def __init__(self, worker: Worker) -> None:
        self.worker = worker
        self.engine = worker.engine
        self.accounts: list[Account] = []
        self.current: Strategy | None = None
        self.known: Solution | None = None  # the incumbent after the last turn
        self.time = 0.0  # virtual
        self.built = 0  # the work that has gone into building
        self.least_turn = tuning.LEAST_TURN
        self.stride_at, self.stride_gap = self.engine.work(), inf  # the work and the gap when a calm last ended

    def alternate(self, newcomers: list[Account], end: float = inf) -> Iterator[Strategy]:
        """Until the work done reaches `end`. Each strategy has its first turn as soon as it is ready."""
        worker, payoff = self.worker, self.worker.extensions.payoff
        self.accounts += newcomers
        worker.role.say(f"strategies: {', '.join(account.name for account in self.accounts)}")
        if sum(account.strategy.is_ready() for account in self.accounts) > 1:  # each change of strategy starts over
            self.least_turn = tuning.LEAST_TURN + tuning.TURN_VARIABLE_WORK * self.engine.variable_count()
        while self.engine.work() < end:
            due = self._due()
            with self._watching(due):
                if not due.is_built:
                    self._build(due)
                start = self.engine.work()
                if payoff.review() or due.strategy is not self.current or worker.role.has_company:
                    self._hand_over(due.strategy)
            if due in self.accounts:
                length = min(self.engine.work() // tuning.TURNS_SO_FAR, LONGEST_TURN, payoff.turn_limit())
                least = due.strategy.stretch if isinstance(due.strategy, Specialist) else self.least_turn
                yield from self._run_turn(due, max(least, length))
                due.charge = max(self.engine.work() - start, 1)
        self._leave()

    def _due(self) -> Account:
        now = self.engine.work() + 1
        calm = (now - self.stride_at) * (1 if self.worker.incumbent else BARREN_CALM)
        ready = [
            account
            for account in self.accounts
            if account.strategy.is_ready() and (account.is_built or account.may_build(now, self.built, calm))
        ]
        ready = [account for account in ready if account.strategy.leads()] or ready
        ready = self._without_hasty_builders(ready)
        is_settled = self.worker.incumbent is not None and now > 2 * self.worker.incumbent_since
        # On a large model a first turn is long. It can wait while a promising specialist has solutions to improve.
        promises = [account.strategy.promise() for account in ready if isinstance(account.strategy, Specialist)]
        first = (self.least_turn - tuning.LEAST_TURN) * max(promises, default=0) if self.worker.incumbent else 0
        passes = {
            account: account.began + (account.charge or first * (not isinstance(account.strategy, Specialist))) / part
            for account, part in zip(ready, parts(ready, now, is_settled), strict=True)
        }
        due = min(passes, key=passes.__getitem__)
        self.time = due.began = max(self.time, passes[due])  # one that has had to wait saves nothing up
        return due

    def _without_hasty_builders(self, ready: list[Account]) -> list[Account]:
        """A dear building that is not sure waits for one that is.

        After an annotation that has found no solution, it also waits for all first turns, which use its nogoods.
        """
        dear = [item for item in ready if item.strategy.building_work > tuning.LARGE_BUILDING and not item.is_built]
        unsure = [account for account in dear if account.strategy.promise() < 1]
        is_opening = self.worker.problem.becomes_free and not self.worker.incumbent
        is_opening = is_opening and any(not item.charge for item in ready if item not in dear)
        return [item for item in ready if item not in unsure] if is_opening or unsure != dear else ready

    @contextmanager
    def _watching(self, account: Account) -> Iterator[None]:
        """A strategy runs only in here. It gets no more turns if it says so, or if a set-up takes too many steps."""
        try:
            with self.worker.encoder.budget() as budget:
                yield
            if budget.is_overdrawn():
                self.engine.add_effort(tuning.SET_UP_STEP_WORK * int(budget.steps))
                raise UnsuitedError("it takes too long to set up")
        except UnsuitedError as reason:
            self.accounts.remove(account)
            self.worker.role.say(f"staying out: {account.name} ({reason})")
            self.worker.catch_up()

    def _build(self, account: Account) -> None:
        self._leave()
        self.worker.catch_up()
        self.engine.add_effort(account.strategy.building_work)
        self.built += account.strategy.building_work
        self.stride_at += account.strategy.building_work  # Building is no calm.
        account.is_built = True
        account.strategy.build()

    def _leave(self) -> None:
        if self.current:
            self.current.leave()
        self.current = None

    def _hand_over(self, strategy: Strategy) -> None:
        if strategy is not self.current:
            self._leave()
        self.current = strategy
        self.worker.exchange()
        strategy.enter()
        if strategy.sums is not Sums.AS_BEFORE:
            self.worker.extensions.set_active(strategy.sums is Sums.PARTIAL, strategy.sums is Sums.TREES)

    def _run_turn(self, account: Account, work: int) -> Iterator[Strategy]:
        """In company it is cut into slices, with an exchange between them. A large structure needs long slices."""
        worker, loop, strategy = self.worker, self.worker.loop, account.strategy
        start, nogoods, lbds = self.engine.work(), loop.nogoods, loop.lbd_total
        improvements, raised, cost, gap = worker.improvements, worker.raised, self._cost(), self._gap()
        slice_work = max(self.least_turn, tuning.SHARED_SLICE, strategy.building_work)
        slices = max(work // slice_work, 1) if worker.role.has_company else 1
        worker.strategy = account.name
        worker.spent.setdefault(account.name, 0)  # its first turn may be the one that ends the search
        for count in range(1, slices + 1):
            if (left := start + work * count // slices - self.engine.work()) > 0 and account in self.accounts:
                if count > 1:
                    worker.exchange()
                with suppress(AnsweredError), self._watching(account):
                    self._take_turn(strategy, left)
                yield strategy
        now = self.engine.work()
        worker.spent[account.name] += now - start
        account.note_nogoods(loop.nogoods - nogoods, loop.lbd_total - lbds, now - start)
        memory = (start / (now + 1)) ** tuning.FORGETTING
        for other in self.accounts:
            other.improving.record(0, 0, memory)
            other.bounding.record(0, 0, memory)
        has_improved = worker.improvements > improvements
        account.improved_at = now if has_improved else account.improved_at
        account.improving.record(min(max(cost - self._cost(), 0) / gap, 1) if has_improved else 0, now - start, 1)
        account.bounding.record(min((worker.raised - raised) / gap, 1), now - start, 1)
        self._credit_others(now - start)
        if worker.incumbent and self._gap() <= (1 - tuning.STRIDE_PART) * self.stride_gap:
            self.stride_at, self.stride_gap = now, self._gap()

    def _credit_others(self, work: int) -> None:
        """What a strategy gains in another worker counts here too, so that all run what succeeds."""
        known, incumbent = self.known, self.worker.incumbent
        self.known = incumbent
        if known and incumbent and incumbent is not known and incumbent.finder != self.worker.role.number:
            gain = known.cost - incumbent.cost
            for account in self.accounts:
                if account.name == incumbent.strategy:
                    account.improved_at = self.engine.work()
                    account.improving.record(gain / (gain + self._gap()), work, 1)

    def _take_turn(self, strategy: Strategy, work: int) -> None:
        worker, loop = self.worker, self.worker.loop
        while True:  # to cut short a descent that has not failed yet might mean that none ever reaches a solution
            nodes, failures = loop.nodes, loop.failures
            strategy.take_turn(work)
            if worker.shared.solutions or loop.failures > failures or loop.nodes == nodes or not strategy.ends_descents:
                break
            work *= 2  # some strategies start their descent over with each turn
        if isinstance(strategy, BranchAndBound):
            worker.subproblems.split(worker.cost.variable, max(worker.role.workers, 2))

    def _cost(self) -> int:
        incumbent = self.worker.incumbent
        return self.worker.cost_bounds()[1] if incumbent is None else incumbent.cost

    def _gap(self) -> int:
        bound = self.worker.shared.bound
        return 1 if bound is None else max(self._cost() - bound, 1)
