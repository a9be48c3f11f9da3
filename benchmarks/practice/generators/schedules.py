"""Data for the shops and the projects."""

from __future__ import annotations

from benchmarks.classes.generate import Data, Draws


def setup_shop(draws: Draws, n: int) -> Data:
    steps, m, families = 5, 4 + n // 5, 6
    choices = [draws.sample(range(m), 3) for _ in range(steps * n)]
    return {
        "steps": steps,
        "m": m,
        "families": families,
        "time": [[draws.randint(10, 40) * (machine in able) for machine in range(m)] for able in choices],
        "family": [family for family in draws.integers(n, 1, families) for _ in range(steps)],
        "setup": [[draws.randint(10, 20) * (a != b) for b in range(families)] for a in range(families)],
    }


def due_shop(draws: Draws, n: int) -> Data:
    m = 10
    time, release = [draws.integers(m, 1, 99) for _ in range(n)], draws.integers(n, 0, 35 * n)
    return {
        "m": m,
        "machine": [draws.sample(range(1, m + 1), m) for _ in range(n)],
        "time": time,
        "release": release,
        "due": [first + sum(job) * 13 // 10 for first, job in zip(release, time, strict=True)],
        "weight": draws.choices((1, 2, 4), (1, 3, 1), k=n),
    }


def parallel_lines(draws: Draws, n: int) -> Data:
    m = 2 + n // 18
    return {
        "m": m,
        "time": [draws.integers(m, 20, 99) for _ in range(n)],
        "changeover": [draws.integers(n, 1, 49) for _ in range(n + m)],
    }


def _greedy_starts(project: Data) -> list[int]:
    time, need, crews = project["time"], project["need"], range(project["m"])
    free = [[capacity] * 12 * len(time) for capacity in project["capacity"]]

    def take(crew: int, first: int, length: int, amount: int) -> None:
        free[crew][first : first + length] = [left - amount for left in free[crew][first : first + length]]

    for crew in crews:
        for leave in zip(project["leave_start"][crew], project["leave_time"][crew], project["away"][crew], strict=True):
            take(crew, *leave)
    starts: list[int] = []
    for task, after in enumerate(project["after"]):
        first = max((starts[other - 1] + time[other - 1] for other in after["set"]), default=0)
        while any(min(free[crew][first : first + time[task]]) < need[crew][task] for crew in crews):
            first += 1
        starts.append(first)
        for crew in crews:
            take(crew, first, time[task], need[crew][task])
    return starts


def calendar_project(draws: Draws, n: int) -> Data:
    """The longest waits are those of a greedy plan or more, so there is a solution."""
    m, horizon = 4, 4 * n
    time, after, months = draws.integers(n, 1, 10), draws.predecessors(n, 3, 20), range(0, horizon - 29, 30)
    project = {
        "m": m,
        "time": time,
        "after": after,
        "capacity": draws.integers(m, 20, 26),
        "need": [[draws.randint(1, 10) * (draws.random() < 0.75) for _ in range(n)] for _ in range(m)],
        "leaves": len(months),
        "leave_start": [[first + draws.randint(0, 20) for first in months] for _ in range(m)],
        "leave_time": [draws.integers(len(months), 2, 7) for _ in range(m)],
        "away": [draws.integers(len(months), 6, 14) for _ in range(m)],
    }
    starts = _greedy_starts(project)
    waits = [(j, i + 1, starts[i] - starts[j - 1] - time[j - 1]) for i in range(n) for j in after[i]["set"]]
    linked = draws.sample([(j, i, wait) for j, i, wait in waits if wait <= 10], n // 6)
    link = [[j, i, wait + draws.randint(0, 5)] for j, i, wait in linked]
    return project | {"links": len(link), "link": link, "horizon": max(horizon, *starts)}


def mode_project(draws: Draws, n: int) -> Data:
    def falling() -> list[list[int]]:
        return [sorted(draws.integers(3, 1, 10), reverse=True) for _ in range(n)]

    need, spend = [falling(), falling()], [falling(), falling()]
    return {
        "m": 2,
        "time": [sorted(draws.integers(3, 1, 10)) for _ in range(n)],
        "need": need,
        "capacity": draws.integers(2, 24, 30),
        "spend": spend,
        "budget": [sum(3 * least + most for most, _, least in tasks) // 4 for tasks in spend],
        "after": draws.predecessors(n, 2, 25),
    }
