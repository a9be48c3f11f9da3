"""Lets a worker's strategies take turns by their progress."""

from __future__ import annotations

from fzn_backend.search.cases import CaseSearch
from fzn_backend.search.roster import model_strategies, opening_strategies, ordered_strategies
from fzn_backend.search.strategy import ActivitySearch, Strategy
from fzn_backend.search.worker import Worker

FIRST_TURN = 300_000, 200  # in units of Engine.work: at least, and for each variable when strategies alternate
LONGEST_TURN = 20_000_000
ORDERING_WORK = 2_000_000, 500  # to find an order: at least, and for each constraint


def search(worker: Worker) -> None:
    """Runs until the board, or a request to stop, raises."""
    worker.catch_up()
    if not (worker.problem.is_free or worker.number):
        _alternate(worker, model_strategies(worker))
    strategies = opening_strategies(worker)
    if worker.problem.defers_order:
        _alternate(worker, strategies, ORDERING_WORK[0] + ORDERING_WORK[1] * len(worker.problem.simplified.constraints))
        worker.catch_up()
    _alternate(worker, strategies + ordered_strategies(worker))


def _alternate(worker: Worker, strategies: list[Strategy], end: float = float("inf")) -> None:
    current = None
    least_turn = FIRST_TURN[0] + FIRST_TURN[1] * worker.engine.variable_count() * (len(strategies) > 1)
    for strategy in strategies:  # search may well be over before a small share is due its first turn
        strategy.debt = least_turn * max(1 / strategy.share - 2, 0)
    while worker.engine.work() < end:
        if worker.descent.is_creeping and not any(isinstance(strategy, CaseSearch) for strategy in strategies):
            strategies.append(CaseSearch(worker, 1))
        strategy = min((strategy for strategy in strategies if strategy.is_ready()), key=lambda ready: ready.debt)
        for other in strategies:  # one that has to wait saves nothing up
            other.debt = max(other.debt, strategy.debt)
        if worker.payoff.review() or strategy is not current or worker.is_sharing:
            if current and current is not strategy:
                current.leave()
            worker.catch_up()
            strategy.enter()
            current = strategy
        length = min(worker.engine.work() // 16, LONGEST_TURN, worker.payoff.turn_limit())
        work = _take_turn(worker, strategy, max(least_turn, length))
        strategy.debt += work / (strategy.weight() * _brevity(strategy, strategies))
    if current:
        current.leave()


def _take_turn(worker: Worker, strategy: Strategy, work: int) -> int:
    descent = worker.descent
    start, improvements, bound = worker.engine.work(), worker.improvements, worker.board.bound
    nogoods, literals = descent.nogoods, descent.nogood_literals
    advances = strategy.advances
    while True:  # to cut short a descent that has not failed yet might mean that none ever reaches a solution
        nodes, failures = descent.nodes, descent.failures
        strategy.turn(work)
        if worker.board.solutions or descent.failures > failures or descent.nodes == nodes:
            break
    progress = 1.0 if worker.improvements > improvements else 0.4 if strategy.advances > advances else 0.0
    if bound is not None and worker.board.bound is not None:
        gap = (worker.known.cost if worker.known else worker.encoder.bounds(worker.cost)[1]) - bound
        progress = max(progress, min(3 * (worker.board.bound - bound) / max(gap, 1), 0.4))
    strategy.merit += (progress - strategy.merit) * 0.35
    strategy.nogoods = 0.7 * strategy.nogoods + descent.nogoods - nogoods
    strategy.literals = 0.7 * strategy.literals + descent.nogood_literals - literals
    return worker.engine.work() - start


def _brevity(strategy: Strategy, strategies: list[Strategy]) -> float:
    """A fixed order whose nogoods are much shorter than those of activity search is on the way to a proof."""
    activity = next((other for other in strategies if isinstance(other, ActivitySearch)), strategy)
    if not strategy.is_ordered or min(strategy.nogoods, activity.nogoods) < 10:
        return 1.0
    ratio = (activity.literals / activity.nogoods) / (strategy.literals / strategy.nogoods)
    worker = strategy.worker
    is_settled = worker.known is not None and worker.engine.work() > 2 * worker.known_since
    return min(max(ratio * ratio, strategy.least_brevity), 5.0 if is_settled else 1.5)
