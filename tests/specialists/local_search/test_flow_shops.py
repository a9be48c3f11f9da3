"""Flow shops by positions are recognised however they are written, and priced as the graph would price them."""

from itertools import pairwise, product
from random import Random

import pytest
from flow_checks import COSTS, ORDERS, TIMINGS, check_prices, flow_model, flow_shop
from forward_checks import local_search_of

pytestmark = pytest.mark.checked


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("cost", COSTS)
def test_prices_are_those_of_the_graph(order, cost):
    for seed, (timing, size) in enumerate(product(TIMINGS, (4, 7))):
        text = flow_model(Random(f"{order} {cost} {seed}"), size, order, timing, cost)
        assert check_prices(text, seed) > 20, text


def test_with_deadlines_and_large_times():
    assert sum(flow_shop(seed) > 0 for seed in range(20)) >= 12


@pytest.mark.parametrize("timing", TIMINGS)
def test_a_partial_plan_costs_what_its_items_would_alone(timing):
    """Then an item that goes in at the end cannot shorten the makespan, nor add more than its own times."""
    for seed in range(4):
        plan = local_search_of(flow_model(Random(seed), 16, "all_different", timing, "makespan"))[1].orders[0].partial
        costs = []
        for count in range(8, 17):
            plan.order = range(count)
            costs.append(plan.find_heads())
        assert all(0 < later - earlier <= 20 + 3 * (9 + 6) for earlier, later in pairwise(costs)), costs


def test_the_first_solution_beats_random_orders():
    random = Random(1)
    rounds = local_search_of(flow_model(random, 30, "all_different", "finishes", "makespan"))[1]
    first = rounds.best.present_cost()
    for _ in range(200):
        rounds.orders[0].load(random.sample(range(30), 30))
        rounds.walk.accept()
        assert rounds.best.present_cost() >= first
