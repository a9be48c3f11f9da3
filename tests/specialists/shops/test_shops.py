"""The reading of shops from models, and the search for their schedules."""

from itertools import pairwise, permutations
from random import Random

import pytest
from driver import posted
from shop_checks import (
    EXTRAS,
    STYLES,
    ShopWriter,
    cost_of,
    evolved_schedules,
    flawed_machines,
    priced_schedules,
    random_shop,
    shop_model,
)

import fzn_backend
from benchmarks.classes.generate import data
from fzn_backend.solver.strategies.shop_search import ShopSearch
from fzn_backend.specialists.shops.evolution import Evolution
from fzn_backend.specialists.shops.reductions import reduced
from fzn_backend.specialists.shops.shop import Milestone, Mode, Need, Operation, Shop

pytestmark = pytest.mark.checked
MAKESPAN = [Milestone(1, 0)]


def job_shop(size, seed):
    given, operations = data("job_shop", size, seed), []
    for machines, times in zip(given["machine"], given["time"], strict=True):
        for step, (machine, time) in enumerate(zip(machines, times, strict=True), 1):
            lags = {len(operations) + 1: 0} if step < len(times) else {}
            operations.append(Operation([Mode(time, [Need(machine - 1, time, kind=len(operations))], {0: 0})], lags))
    return Shop(operations, [1] * given["m"], MAKESPAN)


def flexible_shop():
    shop, random = job_shop(6, 3), Random(1)
    for operation in shop.operations:
        (need,) = operation.modes[0].needs
        need = need._replace(resource=(need.resource + 1) % 6, duration=need.duration // 2 + 20)
        operation.modes.append(Mode(need.duration, [need], {0: 0}))
    rows = [[random.randint(0, 1) for _ in range(36)] for _ in range(36)]
    return shop._replace(setups=dict.fromkeys(range(6), rows))


def searched(text, turns=5):
    worker = posted(text, free_search=True, verify=True)
    strategy = ShopSearch(worker)
    strategy.build()
    for _ in range(turns):
        strategy.take_turn(100_000)
    return strategy


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_every_best_schedule_is_feasible(first):
    assert sum(map(evolved_schedules, range(first, first + 40))) > 30


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_shops_in_every_style_have_the_optimum_of_plain_search(first):
    for seed in range(first, first + 40):
        shop_model(seed)


def test_the_shortcuts_price_a_schedule_as_the_graph_does():
    assert sum(map(priced_schedules, range(120))) > 80


@pytest.mark.parametrize("has_only_machines", [True, False])
@pytest.mark.parametrize("extra", ["nothing", *EXTRAS])
def test_evolution_reaches_the_optimum(extra, has_only_machines):
    shop = random_shop(Random(7), 8, has_only_machines, extras=[extra])
    evolution = Evolution(shop, 1)
    evolution.run(5_000_000)
    optimum = fzn_backend.solve(ShopWriter(shop, "optional").text(), branching="vsids").objective
    assert cost_of(shop, list(evolution.best.starts), evolution.best_modes()) == optimum


@pytest.mark.parametrize("style", STYLES)
def test_the_kernel_accepts_the_schedules_of_a_flexible_shop_with_set_ups(style):
    strategy = searched(ShopWriter(flexible_shop(), style).text(), turns=1)
    assert strategy.reading.shop.has_only_machines() and len(strategy.reading.shop.setups) == 6
    assert [len(operation.modes) for operation in strategy.reading.shop.operations] == [2] * 36
    assert (strategy.accepted, strategy.refused) == (1, 0)


@pytest.mark.parametrize("extra", EXTRAS)
def test_what_a_shop_can_say_needs_no_judge(extra):
    strategy = searched(ShopWriter(random_shop(Random(13), 25, False, extras=[extra]), "optional").text(), turns=1)
    assert (strategy.accepted, strategy.refused) == (1, 0)


def test_a_choice_between_two_durations_is_no_big_m():
    shop = random_shop(Random(11), 25, False, extras=["tardiness"])
    assert searched(ShopWriter(shop, "optional").text(), turns=1).refused == 0


def test_a_deadline_leaves_a_shop_to_tabu_search():
    writer = ShopWriter(job_shop(10, 1), "optional")
    writer.add("int_le", writer.starts[9], 5 + sum(step.shortest() for step in writer.shop.operations[:9]))
    strategy = searched(writer.text())
    assert (
        strategy.reading.shop.is_classic() and strategy.accepted and not strategy.needs_judge and not strategy.judging
    )


def test_jobs_that_never_wait_are_one_machine():
    times, jobs = [[3, 1, 4], [1, 5, 9], [2, 6, 5], [3, 5, 8], [9, 7, 9]], []
    for row in times:
        needs = [Need(machine, time, offset=sum(row[:machine])) for machine, time in enumerate(row)]
        jobs.append(Operation([Mode(sum(row), needs, {0: 0})]))
    shop = Shop(jobs, [1] * 3, MAKESPAN)
    evolution = Evolution(reduced(shop), 1)
    evolution.run(500_000)

    def makespan(order):
        gaps = [max(sum(one[: k + 1]) - sum(other[:k]) for k in range(3)) for one, other in pairwise(order)]
        return sum(gaps) + sum(order[-1])

    assert reduced(shop).capacities == [1]
    assert cost_of(shop, list(evolution.best.starts), [0] * 5) == min(map(makespan, permutations(times)))


def test_machines_are_recovered_only_as_far_as_the_implications_go():
    assert sum(map(flawed_machines, range(100))) >= 10


def test_the_graph_prices_a_cost_that_is_not_read():
    writer = ShopWriter(job_shop(6, 1), "optional")
    writer.cost = writer.define("0..100000000", "int_times", writer.levels[0], writer.starts[11])
    strategy = searched(writer.text(), turns=1)
    assert strategy.judging.prices_cost and (strategy.accepted, strategy.refused) == (1, 0)


def test_a_constraint_on_one_start_becomes_holes():
    writer = ShopWriter(job_shop(8, 1), "optional")
    for start in writer.starts:
        writer.add("int_mod", start, 7, 0)
    strategy = searched(writer.text())
    assert strategy.accepted and not strategy.judging.watched
    assert strategy.encoder.applied["refused proposals of ShopSearch"] == 1


def test_an_unknown_constraint_does_not_end_the_search(monkeypatch):
    monkeypatch.setattr("fzn_backend.solver.strategies.specialist.MOST_REFUSALS", 2)
    writer = ShopWriter(job_shop(8, 1), "optional")
    for first, second in pairwise(writer.starts[::8]):
        gap = writer.variable("-9999..9999")
        writer.add("int_lin_eq", [1, -1, -1], [first, second, gap], 0)
        writer.add("int_le", 40, writer.define("0..9999", "int_abs", gap))
    strategy = searched(writer.text(), turns=50)
    assert strategy.judging.watched and strategy.search.incumbent.cost < 1.1 * 705  # the optimum
