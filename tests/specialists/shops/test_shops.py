"""The reading of shops from models, and the searches for them."""

from random import Random

import pytest
from driver import posted
from shop_checks import STYLES, ShopWriter, evolved_schedules, flawed_machines, makespan_of, random_shop, shop_model

import fzn_backend
from benchmarks.classes.generate import data
from fzn_backend.solver.strategies.shop_search import ShopSearch
from fzn_backend.solver.worker.strategy import UnsuitedError
from fzn_backend.specialists.shops.evolution import Evolution
from fzn_backend.specialists.shops.reading import read_shop
from fzn_backend.specialists.shops.shop import Mode, Operation, Shop

pytestmark = pytest.mark.checked


def job_shop(size, seed):
    given, operations = data("job_shop", size, seed), []
    for machines, times in zip(given["machine"], given["time"], strict=True):
        for step, (machine, time) in enumerate(zip(machines, times, strict=True), 1):
            lags = {len(operations) + 1: 0} if step < len(times) else {}
            operations.append(Operation([Mode(time, {machine - 1: 1})], 0, 0, lags))
    return Shop(operations, [1] * given["m"])


def searched(text, turns=5):
    worker = posted(text, free_search=True, verify=True)
    strategy = ShopSearch(worker)
    strategy.build()
    for _ in range(turns):
        strategy.take_turn(100_000)
    return strategy


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_every_best_schedule_is_feasible(first):
    for seed in range(first, first + 40):
        evolved_schedules(seed)


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_shops_in_every_style_have_the_optimum_of_plain_search(first):
    for seed in range(first, first + 40):
        shop_model(seed)


@pytest.mark.parametrize(
    "shop", [job_shop(7, 1), job_shop(8, 2), *(random_shop(Random(seed), 9, seed < 4) for seed in range(8))]
)
def test_evolution_reaches_the_optimum(shop):
    evolution = Evolution(shop, 1)
    evolution.run(5_000_000)
    optimum = fzn_backend.solve(ShopWriter(shop, "optional").text(), branching="vsids").objective
    assert makespan_of(shop, list(evolution.best.starts), evolution.best_modes()) == optimum


@pytest.mark.parametrize("style", STYLES)
def test_the_kernel_accepts_the_schedules_of_a_flexible_shop(style):
    shop = job_shop(6, 3)
    for operation in shop.operations:
        (machine,) = operation.modes[0].demands
        operation.modes.append(Mode(operation.modes[0].duration // 2 + 20, {(machine + 1) % 6: 1}))
    strategy = searched(ShopWriter(shop, style).text(), turns=1)
    assert strategy.reading.shop.has_only_machines()
    assert [len(operation.modes) for operation in strategy.reading.shop.operations] == [2] * 36
    assert (strategy.accepted, strategy.refused) == (1, 0)


def test_machines_are_recovered_only_as_far_as_the_implications_go():
    assert sum(map(flawed_machines, range(100))) >= 15


def test_lags_releases_and_tails_are_read():
    modes = [Mode(3, {0: 1})], [Mode(4, {0: 1})], [Mode(5, {0: 1})]
    shop = Shop([Operation(modes[0], 2, 1, {2: 6}), Operation(modes[1], 0, 9, {}), Operation(modes[2], 11, 0, {})], [1])
    worker = posted(ShopWriter(shop, "optional").text())
    assert read_shop(worker.encoder, worker.cost.variable).shop == shop


def test_a_cost_that_is_no_makespan_is_no_shop():
    writer = ShopWriter(job_shop(4, 1), "optional")
    writer.makespan = writer.define("0..100000", "int_times", writer.starts[0], writer.starts[5])
    with pytest.raises(UnsuitedError, match="not the makespan"):
        searched(writer.text())


def test_it_gives_up_when_the_model_says_more(monkeypatch):
    monkeypatch.setattr("fzn_backend.solver.strategies.specialist.MOST_REFUSALS", 3)
    writer = ShopWriter(job_shop(12, 1), "optional")
    for start in writer.starts:
        writer.add("int_mod", start, 7, 0)
    with pytest.raises(UnsuitedError, match="says more"):
        searched(writer.text(), turns=3000)
