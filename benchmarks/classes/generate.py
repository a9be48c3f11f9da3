"""Writes random data for a textbook problem, as JSON."""

from __future__ import annotations

import argparse
import json
import math
from collections.abc import Callable, Collection
from itertools import pairwise
from random import Random
from typing import Any

Data = dict[str, Any]
Place = tuple[int, int]

# For each problem, a size to prove and a size to get good solutions on.
SIZES = {
    "job_shop": (14, 30),
    "flexible_shop": (10, 30),
    "project": (40, 120),
    "tardiness": (20, 60),
    "tour": (70, 200),
    "time_windows": (25, 60),
    "vehicles": (16, 50),
    "changeovers": (14, 40),
    "open_stacks": (20, 40),
    "layout": (11, 25),
    "bins": (40, 120),
    "assembly_line": (45, 100),
    "strip": (14, 40),
    "colouring": (60, 150),
    "warehouses": (50, 150),
    "lot_sizes": (6, 20),
    "cover": (1000, 4000),
    "roster": (12, 40),
}


def distances(places: list[Place], others: list[Place] | None = None, scale: float = 1) -> list[list[int]]:
    return [[round(scale * math.dist(one, other)) for other in others or places] for one in places]


class Draws(Random):
    def integers(self, count: int, low: int, high: int) -> list[int]:
        return [self.randint(low, high) for _ in range(count)]

    def places(self, count: int) -> list[Place]:
        return [(self.randint(0, 100), self.randint(0, 100)) for _ in range(count)]

    def predecessors(self, n: int, most: int, reach: int) -> list[Data]:
        """For each task, a set of the tasks that come shortly before it."""
        sets = [
            {self.randint(max(1, task - reach), task - 1) for _ in range(self.randint(0, most))}
            for task in range(2, n + 1)
        ]
        return [{"set": sorted(predecessors)} for predecessors in [set(), *sets]]


class Generator(Draws):
    """It has a method for each problem, which takes the size and returns the other parameters of the model."""

    def job_shop(self, n: int) -> Data:
        m = min(n, 15)
        machine = [self.sample(range(1, m + 1), m) for _ in range(n)]
        return {"m": m, "machine": machine, "time": [self.integers(m, 1, 99) for _ in range(n)]}

    def flexible_shop(self, n: int) -> Data:
        m = 4 + n // 4
        choices = [[self.sample(range(m), 3) for _ in range(6)] for _ in range(n)]
        time = [
            [[self.randint(10, 40) * int(machine in able) for machine in range(m)] for able in job] for job in choices
        ]
        return {"m": m, "steps": 6, "time": time}

    def project(self, n: int) -> Data:
        need = [[self.randint(1, 10) * int(self.random() < 0.75) for _ in range(n)] for _ in range(4)]
        time, capacity = self.integers(n, 1, 10), self.integers(4, 20, 26)
        return {"m": 4, "time": time, "need": need, "capacity": capacity, "after": self.predecessors(n, 3, 15)}

    def tardiness(self, n: int) -> Data:
        time, weight = self.integers(n, 1, 100), self.integers(n, 1, 10)
        return {"time": time, "weight": weight, "due": self.integers(n, sum(time) // 5, sum(time) * 3 // 5)}

    def tour(self, n: int) -> Data:
        return {"distance": distances(self.places(n), scale=10)}

    def time_windows(self, n: int) -> Data:
        """The windows lie around the times of a random tour, so there is a solution."""
        distance, order, now = distances(self.places(n)), [0, *self.sample(range(1, n), n - 1)], 0
        opens, closes = [0] * n, [0] * n
        for last, place in pairwise(order):
            now += distance[last][place]
            opens[place], closes[place] = max(0, now - self.randint(0, 250)), now + self.randint(0, 250)
        return {"distance": distance, "opens": opens, "closes": closes}

    def vehicles(self, n: int) -> Data:
        demand = self.integers(n, 5, 30)
        m = sum(demand) // 90 + 1
        return {"m": m, "capacity": 100, "demand": demand, "distance": distances(self.places(n) + [(50, 50)] * m)}

    def changeovers(self, n: int) -> Data:
        time, weight = self.integers(n, 10, 60), self.integers(n, 1, 10)
        return {"time": time, "weight": weight, "setup": [self.integers(n, 0, 50) for _ in range(n)]}

    def open_stacks(self, n: int) -> Data:
        wanted = [self.sample(range(n), self.randint(2, 6)) for _ in range(n)]
        return {"customers": n, "orders": [[int(product in order) for product in range(n)] for order in wanted]}

    def layout(self, n: int) -> Data:
        distance = distances(self.places(n), scale=0.2)
        return {"distance": distance, "flow": [[max(0, flow) for flow in self.integers(n, -6, 9)] for _ in range(n)]}

    def bins(self, n: int) -> Data:
        return {"capacity": 150, "size": self.integers(n, 20, 100)}

    def assembly_line(self, n: int) -> Data:
        return {"cycle": 100, "time": self.integers(n, 10, 70), "after": self.predecessors(n, 3, 10)}

    def strip(self, n: int) -> Data:
        return {"width": 20 + n // 2, "w": self.integers(n, 2, 14), "h": self.integers(n, 2, 14)}

    def colouring(self, n: int) -> Data:
        sets = [[other for other in range(1, node) if self.random() < 0.45] for node in range(1, n + 1)]
        return {"neighbours": [{"set": neighbours} for neighbours in sets]}

    def warehouses(self, n: int) -> Data:
        m, demand = n // 4, self.integers(n, 5, 35)
        rent, cost = self.integers(m, 300, 700), distances(self.places(n), self.places(m))
        return {"m": m, "demand": demand, "capacity": 3 * sum(demand) // m, "rent": rent, "cost": cost}

    def lot_sizes(self, n: int) -> Data:
        chances = [0.4] * 2 + [0.8] * 13
        demand = [[self.randint(20, 180) * int(self.random() < chance) for chance in chances] for _ in range(n)]
        setup, storage = self.integers(n, 200, 1000), self.integers(n, 1, 5)
        return {"periods": 15, "demand": demand, "capacity": 110 * n, "setup": setup, "storage": storage}

    def cover(self, n: int) -> Data:
        covers = [{"set": sorted(self.sample(range(1, n + 1), n // 20))} for _ in range(n // 5)]
        return {"rows": n // 5, "cost": self.integers(n, 1, 100), "covers": covers}

    def roster(self, n: int) -> Data:
        demand = [[n // 4 + self.randint(0, 1), n // 5, n // 8] for _ in range(28)]
        demand[1] = demand[0]  # whoever works on the first day works on the second
        dislike = [[[*self.integers(3, 0, 9), 0] for _ in range(28)] for _ in range(n)]
        return {"days": 28, "demand": demand, "dislike": dislike}


def data(problem: str, size: int, seed: int) -> Data:
    make: Callable[[int], Data] = getattr(Generator(f"{problem} {size} {seed}"), problem)
    return {"n": size, **make(size)}


def add_arguments(parser: argparse.ArgumentParser, problems: Collection[str]) -> None:
    parser.add_argument("problem", choices=problems)
    parser.add_argument("size", type=int)
    parser.add_argument("seed", type=int)


def print_data(description: str | None, problems: Collection[str], make: Callable[[str, int, int], Data]) -> None:
    """Of the problem, the size and the seed that the command line names."""
    parser = argparse.ArgumentParser(description=description)
    add_arguments(parser, problems)
    arguments = parser.parse_args()
    print(json.dumps(make(arguments.problem, arguments.size, arguments.seed)))


if __name__ == "__main__":
    print_data(__doc__, SIZES, data)
