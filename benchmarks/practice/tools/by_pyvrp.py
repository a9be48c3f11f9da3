"""The routing problems, solved by PyVRP."""

from __future__ import annotations

import time
from functools import cache
from itertools import pairwise
from typing import Any

import pyvrp

from benchmarks.classes.generate import Data
from benchmarks.practice.tools.task import Outcome, Task

LORRY_TYPES = 3


def _window(given: Data, stop: int, prefix: str = "") -> Data:
    fields = {"tw_early": "opens", "tw_late": "closes", "service_duration": "service"}
    return {prefix + keyword: given[name][stop] for keyword, name in fields.items()}


def deliveries(model: Any, places: list[Any], given: Data) -> None:
    model.add_vehicle_type(given["m"], capacity=given["capacity"], tw_early=0, tw_late=given["day"])
    for i in range(given["n"]):
        model.add_client(places[i], delivery=given["demand"][i], **_window(given, i))


def pickups(model: Any, places: list[Any], given: Data) -> None:
    model.add_vehicle_type(given["m"], capacity=given["capacity"], tw_early=0, tw_late=given["day"])
    n = given["n"]
    for i in range(n):
        windows = _window(given, i, "pickup_") | _window(given, n + i, "delivery_")
        model.add_shipment(places[i], places[n + i], amount=given["demand"][i], **windows)


def fleet(model: Any, places: list[Any], given: Data) -> None:
    for i in range(given["n"]):
        model.add_client(places[i], delivery=given["demand"][i], prize=given["fee"][i], required=False)
    for kind in range(LORRY_TYPES):
        capacity, hire, rate = (given[name][kind] for name in ("capacity", "hire", "rate"))
        model.add_vehicle_type(given["m"] // LORRY_TYPES, capacity=capacity, fixed_cost=hire, unit_distance_cost=rate)


MODELS = {"deliveries": deliveries, "pickups": pickups, "fleet": fleet}


def _successors(task: Task, stops: int, routes: list[Any]) -> list[int]:
    """The routes are joined into one tour, in which a lorry has one node at the depot and a van has two."""
    n, m, has_lorries = task.given["n"], task.given["m"], task.problem == "fleet"
    visits: dict[int, list[int]] = {}
    for route in routes:
        of_its_type = range(route.vehicle_type(), m, LORRY_TYPES if has_lorries else 1)
        vehicle = next(vehicle for vehicle in of_its_type if vehicle not in visits)
        visits[vehicle] = [
            stop.idx + n * (task.problem == "pickups" and stop.is_delivery()) for stop in route if not stop.is_depot()
        ]
    tour = []
    for vehicle in range(m):
        tour += [stops + vehicle, *visits.get(vehicle, [])]
        if not has_lorries:
            tour.append(stops + m + vehicle)
    following = dict(pairwise([*tour, tour[0]]))
    return [following.get(node, node) + 1 for node in range(len(task.given["distance"]))]


def solve(task: Task) -> Outcome:
    model, distance = pyvrp.Model(), task.given["distance"]
    stops = task.given["n"] * (2 if task.problem == "pickups" else 1)
    places = [model.add_location(0, 0) for _ in range(stops + 1)]
    model.add_depot(places[stops])
    MODELS[task.problem](model, places, task.given)
    for i, one in enumerate(places):
        for j, other in enumerate(places):
            model.add_edge(one, other, distance[i][j], distance[i][j])
    began = cache(time.process_time)  # As in PyVRP's MaxRuntime, the time counts from the first iteration.

    def is_over(best_cost: int) -> bool:
        return began() + task.seconds < time.process_time()

    found = model.solve(is_over, display=False, collect_stats=False)
    if not found.is_feasible():
        return Outcome()
    return Outcome(round(found.cost()), None, {"next": _successors(task, stops, found.best.routes())})
