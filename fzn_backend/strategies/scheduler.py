"""Lets a worker's strategies take turns, by stride scheduling with weights that follow their progress.

Each has a pass, the work that it has had over its weight, and the one with the least pass goes next.

Source: Waldspurger and Weihl, "Stride scheduling: deterministic proportional-share resource management", 1995.
"""

from __future__ import annotations

from fzn_backend import tuning
from fzn_backend.search.worker import Worker
from fzn_backend.strategies.case_splitting import CaseSplitting
from fzn_backend.strategies.portfolio import free_strategies, model_strategies, set_first_values
from fzn_backend.strategies.strategy import Strategy
from fzn_backend.strategies.vsids import ActivitySearch


class Account:
    """What the scheduler remembers of a strategy."""

    def __init__(self, strategy: Strategy) -> None:
        self.strategy = strategy
        self.stride_pass = 0.0
        self.reward = 0.0  # how often its recent turns moved the cost or its bound
        self.nogoods = self.literals = 0.0  # that it learned lately

    def weight(self) -> float:
        return self.strategy.share * (1 + tuning.REWARD_WEIGHT * self.reward) * self.strategy.urgency()


def search(worker: Worker) -> None:
    """Runs until a verdict, or a request to stop, raises."""
    problem = worker.problem
    worker.catch_up()
    if not (problem.is_free or worker.role.number):
        _alternate(worker, list(map(Account, model_strategies(worker))))
    set_first_values(worker)
    accounts = list(map(Account, free_strategies(worker, needs_order=False)))
    if problem.defers_order:
        least, each = tuning.ORDERING_WORK
        _alternate(worker, accounts, least + each * len(problem.simplified.constraints))
        worker.catch_up()
    _alternate(worker, accounts + list(map(Account, free_strategies(worker, needs_order=True))))


def _alternate(worker: Worker, accounts: list[Account], end: float = float("inf")) -> None:
    if worker.role.observer:
        worker.role.observer.say(f"strategies: {', '.join(type(account.strategy).__name__ for account in accounts)}")
    current = None
    least_turn = tuning.FIRST_TURN[0] + tuning.FIRST_TURN[1] * worker.engine.variable_count() * (len(accounts) > 1)
    for account in accounts:  # search may well be over before a small share is due its first turn
        account.stride_pass = least_turn * max(1 / account.strategy.share - 2, 0)
    while worker.engine.work() < end:
        if worker.loop.is_creeping and not any(isinstance(account.strategy, CaseSplitting) for account in accounts):
            accounts.append(Account(CaseSplitting(worker, 1)))
        due = min((account for account in accounts if account.strategy.is_ready()), key=lambda own: own.stride_pass)
        for account in accounts:  # one that has to wait saves nothing up
            account.stride_pass = max(account.stride_pass, due.stride_pass)
        if worker.payoff.review() or due.strategy is not current or worker.role.workers > 1:
            _hand_over(worker, current, due.strategy)
            current = due.strategy
        length = min(worker.engine.work() // tuning.TURNS_SO_FAR, tuning.LONGEST_TURN, worker.payoff.turn_limit())
        work = _run_turn(worker, due, max(least_turn, length))
        due.stride_pass += work / (due.weight() * _length_factor(due, accounts))
    if current:
        current.leave()


def _hand_over(worker: Worker, last: Strategy | None, strategy: Strategy) -> None:
    if last and last is not strategy:
        last.leave()
    worker.catch_up()
    strategy.enter()
    if not strategy.has_own_kernel:
        worker.set_extensions(uses_sums=strategy.follows_order)


def _run_turn(worker: Worker, account: Account, work: int) -> int:
    """Returns the work that it took."""
    loop, shared, strategy = worker.loop, worker.shared, account.strategy
    start, improvements, bound = worker.engine.work(), worker.improvements, shared.bound
    nogoods, literals, advances = loop.nogoods, loop.nogood_literals, strategy.advances
    while True:  # to cut short a descent that has not failed yet might mean that none ever reaches a solution
        nodes, failures = loop.nodes, loop.failures
        strategy.take_turn(work)
        if shared.solutions or loop.failures > failures or loop.nodes == nodes:
            break
    progress = 1.0 if worker.improvements > improvements else tuning.BOUND_REWARD * (strategy.advances > advances)
    if bound is not None and shared.bound is not None:
        gap = (worker.incumbent.cost if worker.incumbent else worker.encoder.bounds(worker.cost)[1]) - bound
        progress = max(progress, min(tuning.GAP_REWARD * (shared.bound - bound) / max(gap, 1), tuning.BOUND_REWARD))
    account.reward += (progress - account.reward) * tuning.REWARD_RATE
    account.nogoods = tuning.LENGTH_MEMORY * account.nogoods + loop.nogoods - nogoods
    account.literals = tuning.LENGTH_MEMORY * account.literals + loop.nogood_literals - literals
    return worker.engine.work() - start


def _length_factor(account: Account, accounts: list[Account]) -> float:
    """A fixed order whose nogoods are much shorter than those of VSIDS is on the way to a proof, and gets more."""
    strategy, worker = account.strategy, account.strategy.worker
    vsids = next((other for other in accounts if isinstance(other.strategy, ActivitySearch)), account)
    if not strategy.follows_order or min(account.nogoods, vsids.nogoods) < tuning.LEAST_NOGOODS:
        return 1.0
    ratio = (vsids.literals / vsids.nogoods) / (account.literals / account.nogoods)
    is_settled = worker.incumbent is not None and worker.engine.work() > 2 * worker.incumbent_since
    least, most = tuning.LEAST_LENGTH_FACTOR[strategy.serves_sums], tuning.MOST_LENGTH_FACTOR[is_settled]
    return min(max(ratio * ratio, least), most)
