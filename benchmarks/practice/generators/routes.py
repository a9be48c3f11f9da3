"""Data for the routing problems."""

from __future__ import annotations

from typing import NamedTuple

from benchmarks.classes.generate import Data, Draws, Place, distances

DEPOT = (50, 50)
DAY = 1000
SERVICE = 10


class Van(NamedTuple):
    place: int = -1  # the depot
    time: int = 0
    load: int = 0


class Stops(NamedTuple):
    places: list[Place]
    demand: list[int]
    opens: list[int]
    closes: list[int]


def _vans_needed(stops: Stops, trips: list[list[int]], capacity: int) -> int:
    """By a greedy plan, which appends each trip to the nearest van that can take it."""
    distance = distances([*stops.places, DEPOT])

    def extended(van: Van, trip: list[int]) -> Van | None:
        for stop in trip:
            start, load = max(van.time + distance[van.place][stop], stops.opens[stop]), van.load + stops.demand[stop]
            if start > stops.closes[stop] or load > capacity:
                return None
            van = Van(stop, start + SERVICE, load)
        return van

    vans: list[Van] = []
    for trip in sorted(trips, key=lambda trip: stops.closes[trip[0]]):
        able = [van for van in vans if extended(van, trip)]
        nearest = min(able, key=lambda van: distance[van.place][trip[0]], default=Van())
        if able:
            vans.remove(nearest)
        moved = extended(nearest, trip)
        assert moved, "the windows leave time for a van from the depot"
        vans.append(moved)
    return len(vans)


def _with_vans(stops: Stops, trips: list[list[int]], capacity: int) -> Data:
    vans = _vans_needed(stops, trips, capacity)
    ends = 2 * vans
    return {
        "m": vans,
        "capacity": capacity,
        "day": DAY,
        "demand": stops.demand + [0] * ends,
        "service": [SERVICE] * len(stops.places) + [0] * ends,
        "opens": stops.opens + [0] * ends,
        "closes": stops.closes + [DAY] * ends,
        "distance": distances(stops.places + [DEPOT] * ends),
    }


def deliveries(draws: Draws, n: int) -> Data:
    opens = draws.integers(n, 0, 700)
    closes = [time + draws.choice((90, 120, 200)) for time in opens]
    stops = Stops(draws.places(n), draws.integers(n, 5, 30), opens, closes)
    return _with_vans(stops, [[customer] for customer in range(n)], capacity=200)


def pickups(draws: Draws, n: int) -> Data:
    opens, sizes = draws.integers(n, 0, 500), draws.integers(n, 5, 30)
    closes = [time + 120 for time in opens] + [time + draws.choice((240, 300, 400)) for time in opens]
    stops = Stops(draws.places(2 * n), sizes + [-size for size in sizes], opens * 2, closes)
    return _with_vans(stops, [[parcel, n + parcel] for parcel in range(n)], capacity=80)


def fleet(draws: Draws, n: int) -> Data:
    demand = draws.integers(n, 5, 30)
    each = sum(demand) // 400 + 1  # lorries of each of the three types
    return {
        "m": 3 * each,
        "capacity": [80, 140, 240] * each,
        "hire": [100, 220, 400] * each,
        "rate": [2, 3, 4] * each,
        "demand": demand,
        "fee": [draws.randint(20, 80) + 4 * size for size in demand],
        "distance": distances(draws.places(n) + [DEPOT] * (3 * each)),
    }
