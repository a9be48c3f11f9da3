"""Lets a worker's strategies take turns, by stride scheduling with weights that follow their progress.

Each has a pass: the virtual time at which its last turn began, plus that turn's work over its present weight.
The one with the least pass goes next.

Source: Waldspurger and Weihl, "Stride scheduling: deterministic proportional-share resource management", 1995.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from math import inf

from fzn_backend.base import tuning
from fzn_backend.solver.strategies.model_search import model_strategies
from fzn_backend.solver.worker.inquiry import AnsweredError
from fzn_backend.solver.worker.strategy import Strategy
from fzn_backend.solver.worker.worker import Worker

LONGEST_TURN = 60_000_000  # A turn has at most this much work.
REWARD_WEIGHT = 4.0  # Steady progress adds this many times its share to a strategy. More would starve the others.
REWARD_RATE = 0.35  # The latest turn makes up this part of a strategy's reward.
LEAST_REWARD = 0.5  # Any better solution earns this reward, where the most is 1.
GAP_REWARD = 6.0  # Closing a part of the gap earns that part of this reward.
MOST_BOUNDING_PART = 0.7  # A strategy whose bounds are about to close the gap gets this part of all work.
CLOSING_DOUBLINGS = 3.0  # They are about to if this many doublings of its work would close the gap, at its recent pace.
NOGOOD_MEMORY = 0.7  # Each turn keeps this part of the record of its strategy's earlier nogoods.
LEAST_NOGOODS = 5  # A strategy's nogoods are compared with those of VSIDS once both have this many.
ORDERED_LBD_RATIO = 1.8  # A fixed order has LBDs this many times lower than VSIDS without being any better.
LBD_POWER = 4.0  # A complete search is weighted by how much lower its LBDs are than those of VSIDS, to this power.
SPEED_POWER = 0.4  # A complete search that is slower than VSIDS is weighted by its relative speed, to this power.
LEAST_NOGOOD_WEIGHT = 0.15  # A complete search keeps this part of its share however poor its nogoods are.
LEAST_SUM_NOGOOD_WEIGHT = 0.1  # A search along the sums keeps this part of its share however long its nogoods are.
MOST_NOGOOD_WEIGHT = 1.5  # While solutions still come, good nogoods multiply a share by at most this.
HOPEFUL_LBD = 12.0  # Nogoods of a higher LBD than this promise no proof, so they earn less of the next weight.
SETTLED_NOGOOD_WEIGHT = 12.0  # Once solutions have stopped coming, good nogoods multiply a share by at most this.


class Account:
    """What the scheduler remembers of a strategy."""

    def __init__(self, strategy: Strategy) -> None:
        self.strategy = strategy
        self.is_retired = False
        self.began = 0.0
        self.charge = 0.0
        self.reward = 0.0  # how often its recent turns moved the cost or its bound
        self.nogoods = self.literals = self.lbds = self.work = 0.0  # of its recent turns
        self.bounding = deque([(0, 0)])  # its work and how far it had raised the bound, over the later half of its work

    def note_bounding(self, work: int, raised: int) -> None:
        history = self.bounding
        history.append((history[-1][0] + work, history[-1][1] + raised))
        while 2 * history[1][0] <= history[-1][0] and len(history) > 2:
            history.popleft()

    def reserved_part(self, gap: int) -> float:
        """Bounds get dearer as they rise, so each doubling of its work is expected to gain what the last one did."""
        raised = self.bounding[-1][1] - self.bounding[0][1]
        hope: float = 2 ** min(CLOSING_DOUBLINGS - gap / raised, 0) if raised else 0
        return max(self.strategy.reserved_part(), MOST_BOUNDING_PART * hope)

    def weight(self, accounts: list[Account]) -> float:
        weight = self.strategy.share * (1 + REWARD_WEIGHT * self.reward) * self.strategy.urgency()
        return weight * _nogood_weight(self, accounts)


def _passes(accounts: list[Account], gap: int) -> dict[Account, float]:
    """Of the strategies that want a turn."""
    ready = [account for account in accounts if not account.is_retired and account.strategy.is_ready()]
    weights = {account: account.weight(accounts) for account in ready}
    for account, weight in weights.items():
        if part := account.reserved_part(gap):
            weights[account] = max(weight, (sum(weights.values()) - weight) * part / (1 - part))
    return {account: account.began + account.charge / weight for account, weight in weights.items()}


def turns(worker: Worker) -> Iterator[Strategy]:
    """Each step is a turn, or a slice of one. It goes on until a verdict, or a request to stop, raises."""
    problem = worker.problem
    worker.catch_up()
    if problem.enumerates or not (problem.is_free or worker.role.number):
        end = worker.engine.work() + problem.opening_work if problem.becomes_free else inf
        yield from _alternate(worker, list(map(Account, model_strategies(worker))), end)
        worker.role.say("the model's own search has not finished, so the other strategies join in")
    if problem.becomes_free:
        worker.become_free()
    if problem.becomes_free and not (problem.optimises or worker.role.has_company):
        from fzn_backend.solver.strategies.first_solution import FirstSolution, static_order

        if order := static_order(worker):
            yield from FirstSolution(worker, order).steer(_free_turns(worker))
    yield from _free_turns(worker)


def _free_turns(worker: Worker) -> Iterator[Strategy]:
    from fzn_backend.solver.strategies.portfolio import free_strategies, set_first_values

    problem = worker.problem
    set_first_values(worker)
    accounts = list(map(Account, free_strategies(worker, needs_order=False)))
    if problem.defers_order:
        constraints = len(problem.simplified.constraints)
        yield from _alternate(worker, accounts, tuning.ORDERING_WORK + tuning.ORDERING_CONSTRAINT_WORK * constraints)
        worker.catch_up()
    yield from _alternate(worker, accounts + list(map(Account, free_strategies(worker, needs_order=True))))


def search(worker: Worker) -> None:
    for _ in turns(worker):
        pass


def _alternate(worker: Worker, accounts: list[Account], end: float = inf) -> Iterator[Strategy]:
    worker.role.say(f"strategies: {', '.join(type(account.strategy).__name__ for account in accounts)}")
    current = None
    payoff, least_turn = worker.extensions.payoff, tuning.LEAST_TURN
    if len(accounts) > 1:
        least_turn += tuning.TURN_VARIABLE_WORK * worker.engine.variable_count()
    for account in accounts:  # search may well be over before a small share is due its first turn
        account.began, account.charge = 0, least_turn * max(1 - account.strategy.share / tuning.UNDELAYED_SHARE, 0)
        account.charge *= 0 if account.strategy.is_eager else 1
    now = 0.0
    may_split_cases = not worker.completion and all(account.strategy.admits_case_splitting for account in accounts)
    while worker.engine.work() < end:
        if worker.loop.creep.is_creeping and may_split_cases:
            from fzn_backend.solver.strategies.case_splitting import CaseSplitting

            may_split_cases = False
            accounts.append(Account(CaseSplitting(worker, 1)))
        passes = _passes(accounts, _gap(worker))
        due = min(passes, key=passes.__getitem__)
        now = due.began = max(now, passes[due])  # one that has had to wait saves nothing up
        start = worker.engine.work()
        if payoff.review() or due.strategy is not current or worker.role.has_company:
            with _within_budget(worker, due):
                _hand_over(worker, current, due.strategy)
            current = due.strategy
        length = min(worker.engine.work() // tuning.TURNS_SO_FAR, LONGEST_TURN, payoff.turn_limit())
        name = type(due.strategy).__name__
        worker.spent.setdefault(name, 0)  # its first turn may be the one that ends the search
        work = yield from _run_turn(worker, due, max(least_turn, length), max(least_turn, tuning.SHARED_SLICE))
        worker.spent[name] += work
        due.charge, due.strategy.savings = max(worker.engine.work() - start - due.strategy.savings, 1), 0
    if current:
        current.leave()


@contextmanager
def _within_budget(worker: Worker, account: Account) -> Iterator[None]:
    """Whatever a strategy sets up, it does so in here. If that takes too many steps, it gets no more turns."""
    with worker.encoder.budget() as budget:
        yield
    if budget.is_overdrawn():
        account.is_retired = True
        worker.role.say(f"{type(account.strategy).__name__} is left out: it takes too long to set up")
        worker.engine.add_effort(tuning.SET_UP_STEP_WORK * int(budget.steps))
        worker.catch_up()


def _hand_over(worker: Worker, last: Strategy | None, strategy: Strategy) -> None:
    if last and last is not strategy:
        last.leave()
    worker.exchange()
    strategy.enter()
    if not strategy.keeps_extensions:
        worker.set_extensions(strategy.follows_order, strategy.uses_trees)


def _take_turn(worker: Worker, strategy: Strategy, work: int) -> None:
    loop = worker.loop
    while True:  # to cut short a descent that has not failed yet might mean that none ever reaches a solution
        nodes, failures = loop.nodes, loop.failures
        strategy.take_turn(work)
        if worker.shared.solutions or loop.failures > failures or loop.nodes == nodes:
            break
        work *= 2  # some strategies start their descent over with each turn
    if strategy.is_branch_and_bound:
        worker.subproblems.split(worker.cost.variable, max(worker.role.workers, 2))


def _cost(worker: Worker) -> int:
    return worker.cost_bounds()[1] if worker.incumbent is None else worker.incumbent.cost


def _gap(worker: Worker) -> int:
    bound = worker.shared.bound
    return 1 if bound is None else max(_cost(worker) - bound, 1)


def _run_turn(worker: Worker, account: Account, work: int, slice_work: int) -> Generator[Strategy, None, int]:
    """Returns the work that it took. In company it is cut into slices, with an exchange between them."""
    loop, shared, strategy = worker.loop, worker.shared, account.strategy
    start, improvements, cost, gap = worker.engine.work(), worker.improvements, _cost(worker), _gap(worker)
    nogoods, literals, lbds = loop.nogoods, loop.nogood_literals, loop.lbd_total
    raised = worker.raised
    slices = max(work // slice_work, 1) if worker.role.has_company and strategy.is_sliced else 1
    for count in range(1, slices + 1):
        if (left := start + work * count // slices - worker.engine.work()) > 0 and not account.is_retired:
            if count > 1:
                worker.exchange()
            with suppress(AnsweredError), _within_budget(worker, account):
                _take_turn(worker, strategy, left)
            yield strategy
    work, progress = worker.engine.work() - start, 0.0
    if worker.improvements > improvements and shared.best:
        progress = LEAST_REWARD + GAP_REWARD * (cost - shared.best.cost) / gap
    progress += GAP_REWARD * (worker.raised - raised) / gap
    account.note_bounding(work, worker.raised - raised)
    account.reward += (min(max(progress, 0), 1) - account.reward) * REWARD_RATE
    account.nogoods = NOGOOD_MEMORY * account.nogoods + loop.nogoods - nogoods
    account.literals = NOGOOD_MEMORY * account.literals + loop.nogood_literals - literals
    account.lbds = NOGOOD_MEMORY * account.lbds + loop.lbd_total - lbds
    account.work = NOGOOD_MEMORY * account.work + work
    return work


def _nogood_weight(account: Account, accounts: list[Account]) -> float:
    """A search whose nogoods span fewer levels than those of VSIDS is nearer to a proof, and gets more."""
    strategy = account.strategy
    vsids = next((other for other in accounts if other.strategy.is_yardstick), account)
    if not strategy.is_branch_and_bound or min(account.nogoods, vsids.nogoods) < LEAST_NOGOODS:
        return 1.0
    pace = account.nogoods / vsids.nogoods
    ratio = pace * vsids.lbds / account.lbds / (ORDERED_LBD_RATIO if strategy.follows_order else 1)
    if strategy.serves_sums:  # there, short nogoods are the sign that the sums work
        ratio = pace * vsids.literals / account.literals
    weight: float = ratio**LBD_POWER * min(pace * vsids.work / account.work, 1) ** SPEED_POWER
    least = LEAST_SUM_NOGOOD_WEIGHT if strategy.serves_sums else LEAST_NOGOOD_WEIGHT
    hope = min(HOPEFUL_LBD * account.nogoods / account.lbds, 1) ** 3 if strategy.is_incumbent_settled() else 0
    most = max(SETTLED_NOGOOD_WEIGHT * hope, MOST_NOGOOD_WEIGHT)
    return min(max(weight, least), most)
