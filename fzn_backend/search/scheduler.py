"""Chooses a worker's strategies, and lets them take turns by their progress."""

from __future__ import annotations

from fzn_backend.posting.encoder import transformed
from fzn_backend.search.brancher import Brancher
from fzn_backend.search.cores import CoreSearch
from fzn_backend.search.neighbourhoods import NeighbourhoodSearch
from fzn_backend.search.strategy import ActivitySearch, Strategy, TreeSearch
from fzn_backend.search.worker import Worker

FIRST_TURN = 300_000  # in units of Engine.work
LONGEST_TURN = 20_000_000
MODEL_PATIENCE = 300  # solutions, before the model's own search takes larger steps


def search(worker: Worker) -> None:
    """Runs until the board, or a request to stop, raises."""
    worker.catch_up()
    strategies = _free_strategies(worker) if worker.problem.is_free or worker.number else _model_strategies(worker)
    current = None
    least_turn = FIRST_TURN + 200 * worker.engine.variable_count() * (len(strategies) > 1)
    while True:
        strategy = min((strategy for strategy in strategies if strategy.is_ready()), key=lambda ready: ready.debt)
        for other in strategies:  # one that has to wait saves nothing up
            other.debt = max(other.debt, strategy.debt)
        if worker.payoff.review() or strategy is not current or worker.shares:
            worker.catch_up()
            strategy.enter()
            current = strategy
        length = min(worker.engine.work() // 16, LONGEST_TURN, worker.payoff.turn_limit())
        work = _take_turn(worker, strategy, max(least_turn, length))
        strategy.debt += work / (strategy.share * (1 + 4 * strategy.merit) * _brevity(strategy, strategies))


def _take_turn(worker: Worker, strategy: Strategy, work: int) -> int:
    descent = worker.descent
    start, improvements, bound = worker.engine.work(), worker.improvements, worker.board.bound
    nogoods, literals = descent.nogoods, descent.nogood_literals
    strategy.turn(work)
    progress = 1.0 if worker.improvements > improvements else 0.4 if worker.board.bound != bound else 0.0
    strategy.merit += (progress - strategy.merit) * 0.35
    strategy.nogoods = 0.7 * strategy.nogoods + descent.nogoods - nogoods
    strategy.literals = 0.7 * strategy.literals + descent.nogood_literals - literals
    return worker.engine.work() - start


def _brevity(strategy: Strategy, strategies: list[Strategy]) -> float:
    """A fixed order whose nogoods are much shorter than those of activity search is on the way to a proof."""
    activity = next((other for other in strategies if isinstance(other, ActivitySearch)), strategy)
    if not isinstance(strategy, TreeSearch) or min(strategy.nogoods, activity.nogoods) < 10:
        return 1.0
    ratio = (activity.literals / activity.nogoods) / (strategy.literals / strategy.nogoods)
    return min(max(ratio * ratio, 0.4), 30.0)


def _model_strategies(worker: Worker) -> list[Strategy]:
    problem, plan = worker.problem, worker.problem.plan
    if problem.options.branching == "vsids" or not (plan.phases or plan.relaxed):
        return [ActivitySearch(worker, 1, focused=False)]
    worker.descent.forgetting.ordered = plan.restart is None
    patience = 0 if problem.unbounded else MODEL_PATIENCE
    strategies: list[Strategy] = [TreeSearch(worker, 1, worker.annotated, plan.restart, patience)]
    if plan.relaxed and problem.optimises and problem.learns:
        strategies.append(_requested_neighbourhoods(worker, 4))
    return strategies


def _requested_neighbourhoods(worker: Worker, share: float) -> Strategy:
    plan = worker.problem.plan
    roots = [worker.problem.simplified.resolve(variable.index)[1] for variable in plan.relaxed]
    return NeighbourhoodSearch(worker, share, roots, worker.annotated, max(plan.kept_percent, 1))


def _free_strategies(worker: Worker) -> list[Strategy]:
    problem, plan = worker.problem, worker.problem.plan
    _set_first_values(worker)
    role = worker.number % 2
    strategies: list[Strategy] = []
    if plan.phases and problem.options.branching == "model":
        strategies.append(TreeSearch(worker, 0.1 if role else 0.5, worker.annotated, plan.restart, 4))
    strategies.append(ActivitySearch(worker, 1, focused=bool(role), follows_best=worker.number % 4 < 2))
    kind, order = problem.order
    if worker.chains and not role and (kind != "search" or not plan.phases):
        strategies.append(TreeSearch(worker, 0.4, [_structural_brancher(worker, order)], None, 4))
    if problem.optimises:
        strategies.append(NeighbourhoodSearch(worker, 1 if role else 0.4, order, []))
        strategies.append(CoreSearch(worker, 0.25))
        if plan.relaxed:
            strategies.append(_requested_neighbourhoods(worker, 0.3))
    return strategies


def _set_first_values(worker: Worker) -> None:
    """Terms of the cost start at their cheapest. From the third worker on, other decisions start at random."""
    structure, unbounded = worker.problem.structure, set(worker.problem.unbounded)
    for root in [*(structure.primary if worker.number > 1 else ()), *structure.costs]:
        variable = worker.encoder.variables[root]
        if variable > 0 and root not in unbounded:
            low, high = worker.engine.bounds(variable)
            cost = structure.costs.get(root, 0)
            worker.activity.prefer(variable, low if cost > 0 else high if cost else worker.random.randint(low, high))


def _structural_brancher(worker: Worker, order: list[int]) -> Brancher:
    """Along the order, each variable at the value that suits the objective."""
    costs = worker.problem.structure.costs
    views = [transformed(worker.encoder.root_view(root), -1 if costs.get(root, 0) < 0 else 1) for root in order]
    return worker.brancher([(view, 0) for view in views], "input_order", "indomain_min")
