"""Data for the roster, the timetable and the servers."""

from __future__ import annotations

from benchmarks.classes.generate import Data, Draws

PERIODS = 25  # five days of five hours


def nurses(draws: Draws, n: int) -> Data:
    days = range(28)
    ideal = [
        [round(n * part * (0.8 if day % 7 > 4 else 1)) + draws.randint(0, 1) for part in (0.27, 0.22, 0.13)]
        for day in days
    ]
    wishes_day_off = [[draws.random() < 0.1 for _ in days] for _ in range(n)]
    return {
        "days": len(days),
        "senior": {"set": list(range(1, n // 3 + 1))},
        "ideal": ideal,
        "least": [[3 * cover // 4 for cover in day] for day in ideal],
        "contract": draws.choices((20, 16, 12), (5, 3, 2), k=n),
        "longest": draws.integers(n, 4, 6),
        "unwanted": [[[int(off or draws.random() < 0.08) for _ in range(3)] for off in row] for row in wishes_day_off],
    }


def _planted_periods(draws: Draws, counts: list[int], rooms: int) -> list[set[int]]:
    free, taken = [rooms] * PERIODS, []
    for count in counts:
        ranks = [-left - 3 * draws.random() for left in free]
        taken.append(set(sorted(range(PERIODS), key=ranks.__getitem__)[:count]))
        free = [left - (period in taken[-1]) for period, left in enumerate(free)]
    assert min(free) >= 0
    return taken


def timetable(draws: Draws, n: int) -> Data:
    """Teachers, curricula and absences are fitted to a planted timetable, so there is a solution."""
    counts, students = draws.integers(n, 2, 5), [int(20 * 10 ** draws.random()) for _ in range(n)]
    rooms = sum(counts) // 20 + 1
    taken = _planted_periods(draws, counts, rooms)

    def compatible(candidates: list[int], most: int) -> list[int]:
        group: list[int] = []
        for course in candidates:
            if len(group) < most and not any(taken[course] & taken[other] for other in group):
                group.append(course)
        return group

    teacher = [0] * n
    while untaught := [course for course in range(n) if not teacher[course]]:
        number = max(teacher) + 1
        for course in compatible(untaught, draws.randint(1, 2)):
            teacher[course] = number
    curricula = [compatible(draws.sample(range(n), n), draws.randint(3, 5)) for _ in range(n * 3 // 5)]
    absent = [draws.sample(sorted(set(range(PERIODS)) - periods), draws.randint(1, 8)) for periods in taken]
    return {
        "lectures": sum(counts),
        "rooms": rooms,
        "days": 5,
        "hours": 5,
        "curricula": len(curricula),
        "curriculum": [{"set": sorted(course + 1 for course in courses)} for courses in curricula],
        "course": [course + 1 for course in range(n) for _ in range(counts[course])],
        "teacher": teacher,
        "students": students,
        "spread": [min(count, 4) for count in counts],
        "seats": [sorted(students)[(room + 1) * n // rooms - 1] for room in range(rooms)],
        "absent": [{"set": sorted(periods)} for periods in absent],
    }


def servers(draws: Draws, n: int) -> Data:
    m = 4 + n // 16
    service: list[int] = []
    current: list[int] = []
    while len(current) < n:
        replicas = draws.sample(range(1, m + 1), min(draws.randint(1, 5), n - len(current)))
        service += [max(service, default=0) + 1] * len(replicas)
        current += replicas
    need = [[int(5 * 20 ** draws.random()) for _ in range(n)] for _ in range(3)]
    safe = [[round(sum(row) / m * draws.uniform(0.9, 1.15)) for _ in range(m)] for row in need]

    def capacity(resource: int, server: int) -> int:
        load = sum(need[resource][process] for process in range(n) if current[process] == server + 1)
        return max(load, safe[resource][server] * 5 // 4)

    return {
        "m": m,
        "resources": 3,
        "need": need,
        "safe": safe,
        "service": service,
        "current": current,
        "price": draws.integers(n, 10, 60),
        "capacity": [[capacity(resource, server) for server in range(m)] for resource in range(3)],
    }
