"""Solves a textbook problem with the tool that an expert would pick, on one thread and with a model made for it.

The tools are DIDP, PyVRP and HiGHS. They come with `pip install -e '.[specialists]'`.
"""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import didppy
import highspy
import pyvrp
from pyvrp.stop import MaxRuntime

from benchmarks.classes.generate import SIZES, Data, add_arguments, data


class Answer(NamedTuple):
    cost: float | None
    is_optimal: bool


class Sequencing:
    """A dynamic programme whose state holds the set of the items that are left."""

    def __init__(self, size: int, first: int = 0) -> None:
        self.model = didppy.Model()
        self.item = self.model.add_object_type(number=size)
        self.left = self.model.add_set_var(object_type=self.item, target=list(range(first, size)))

    def add_step(self, item: int, cost: Any, effects: list[Any], *conditions: Any) -> None:
        effects, needs = [(self.left, self.left.remove(item)), *effects], [self.left.contains(item), *conditions]
        self.model.add_transition(didppy.Transition(name=str(item), cost=cost, effects=effects, preconditions=needs))

    def solve(self, seconds: float, **options: Any) -> Answer:
        found = didppy.CABS(self.model, time_limit=seconds, quiet=True, **options).search()
        return Answer(found.cost, found.is_optimal)


def time_windows(given: Data, seconds: float) -> Answer:
    size, programme = given["n"], Sequencing(given["n"], first=1)
    model, left = programme.model, programme.left
    here = model.add_element_var(object_type=programme.item, target=0)
    now, distance = model.add_int_resource_var(target=0, less_is_better=True), model.add_int_table(given["distance"])
    for place in range(1, size):
        arrival, closes = now + distance[here, place], given["closes"][place]
        effects = [(here, place), (now, didppy.max(arrival, given["opens"][place]))]
        programme.add_step(place, distance[here, place] + didppy.IntExpr.state_cost(), effects, arrival <= closes)
        model.add_state_constr(~left.contains(place) | (arrival - 1 <= closes))  # a rounded detour can be 1 shorter
    model.add_base_case([left.is_empty()], cost=distance[here, 0])
    nearest = [min(given["distance"][other][stop] for other in range(size) if other != stop) for stop in range(size)]
    model.add_dual_bound(model.add_int_table(nearest)[left])
    return programme.solve(seconds)


def changeovers(given: Data, seconds: float) -> Answer:
    size, programme = given["n"], Sequencing(given["n"])
    model = programme.model
    last = model.add_element_var(object_type=model.add_object_type(number=size + 1), target=size)
    setup = model.add_int_table([*given["setup"], [0] * size])
    waiting = model.add_int_table(given["weight"])[programme.left]
    for job in range(size):
        cost = (setup[last, job] + given["time"][job]) * waiting + didppy.IntExpr.state_cost()
        programme.add_step(job, cost, [(last, job)])
    model.add_base_case([programme.left.is_empty()])
    model.add_dual_bound(0)
    return programme.solve(seconds)


def open_stacks(given: Data, seconds: float) -> Answer:
    """By products, as the MiniZinc model has it."""
    programme = Sequencing(given["n"])
    model, left = programme.model, programme.left
    orders = [
        model.create_set_const(object_type=programme.item, value=[item for item, wanted in enumerate(row) if wanted])
        for row in given["orders"]
    ]
    for product in range(given["n"]):
        stacks = [
            (~(left & order).is_empty() & ~order.issubset(left.remove(product))).if_then_else(1, 0) for order in orders
        ]
        programme.add_step(product, didppy.max(sum(stacks), didppy.IntExpr.state_cost()), [])
    model.add_base_case([left.is_empty()])
    model.add_dual_bound(0)
    return programme.solve(seconds, f_operator=didppy.FOperator.Max)


def routes(given: Data, seconds: float) -> Answer:
    model, has_vehicles = pyvrp.Model(), "m" in given
    clients = range(given["n"] if has_vehicles else given["n"] - 1)  # a tour's last place is its depot
    places = {node: model.add_location(0, 0) for node in [len(clients), *clients]}
    model.add_depot(places[len(clients)])
    for client in clients:
        model.add_client(places[client], delivery=given["demand"][client] if has_vehicles else 0)
    model.add_vehicle_type(given.get("m", 1), capacity=given.get("capacity", 1))
    for tail, start in places.items():
        for head, end in places.items():
            model.add_edge(start, end, given["distance"][tail][head])
    return Answer(model.solve(MaxRuntime(seconds), display=False).cost(), is_optimal=False)


def cover(mip: Any, given: Data) -> None:
    taken = [mip.addBinary(obj=cost) for cost in given["cost"]]
    for row in given["covers"]:
        mip.addConstr(mip.qsum(taken[column - 1] for column in row["set"]) >= 1)


def warehouses(mip: Any, given: Data) -> None:
    are_open = [mip.addBinary(obj=rent) for rent in given["rent"]]
    serves = [[mip.addBinary(obj=cost) for cost in row] for row in given["cost"]]
    for row in serves:
        mip.addConstr(mip.qsum(row) == 1)
    for site, is_open in enumerate(are_open):
        load = mip.qsum(demand * row[site] for demand, row in zip(given["demand"], serves, strict=True))
        mip.addConstr(load <= given["capacity"] * is_open)
        for row in serves:
            mip.addConstr(row[site] <= is_open)


def lot_sizes(mip: Any, given: Data) -> None:
    made = [[mip.addIntegral(ub=given["capacity"]) for _ in row] for row in given["demand"]]
    for amounts, demands, setup, storage in zip(made, given["demand"], given["setup"], given["storage"], strict=True):
        stock = 0
        for amount, demand in zip(amounts, demands, strict=True):
            before, stock = stock, mip.addVariable(obj=storage)
            mip.addConstr(stock == before + amount - demand)
            mip.addConstr(amount <= given["capacity"] * mip.addBinary(obj=setup))
    for period in zip(*made, strict=True):
        mip.addConstr(mip.qsum(period) <= given["capacity"])


def by_highs(state: Callable[[Any, Data], None], given: Data, seconds: float) -> Answer:
    mip = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": seconds}.items():
        mip.setOptionValue(name, value)
    state(mip, given)
    mip.run()
    return Answer(mip.getInfo().objective_function_value, mip.getModelStatus() == highspy.HighsModelStatus.kOptimal)


SPECIALISTS: dict[str, Callable[[Data, float], Answer]] = {
    "time_windows": time_windows,
    "changeovers": changeovers,
    "open_stacks": open_stacks,
    "tour": routes,
    "vehicles": routes,
    "cover": partial(by_highs, cover),
    "warehouses": partial(by_highs, warehouses),
    "lot_sizes": partial(by_highs, lot_sizes),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_arguments(parser, SIZES)
    parser.add_argument("--seconds", type=float, default=10.0)
    arguments = parser.parse_args()
    if arguments.problem not in SPECIALISTS:
        parser.error(f"there are specialists only for {', '.join(SPECIALISTS)}")
    given, start = data(arguments.problem, arguments.size, arguments.seed), time.process_time()
    cost, is_optimal = SPECIALISTS[arguments.problem](given, arguments.seconds)
    answer = "no solution" if cost is None else f"{cost:.0f}, {'optimal' if is_optimal else 'not proved'}"
    print(f"{answer}, after {time.process_time() - start:.2f} s")


if __name__ == "__main__":
    main()
