"""Data for the lot sizes, the power units and the order of cars."""

from __future__ import annotations

import math
from collections import Counter

from benchmarks.classes.generate import Data, Draws


def lot_setups(draws: Draws, n: int) -> Data:
    periods = 24
    return {
        "periods": periods,
        "demand": [[draws.randint(20, 180) * (draws.random() < 0.8) for _ in range(periods)] for _ in range(n)],
        "capacity": 92 * n,
        "most_overtime": 15 * n,
        "overtime_cost": 8,
        "setup_cost": draws.integers(n, 200, 1000),
        "setup_time": draws.integers(n, 10, 50),
        "storage": draws.integers(n, 1, 5),
        "delay": draws.integers(n, 6, 15),
    }


def power_units(draws: Draws, n: int) -> Data:
    high = draws.integers(n, 50, 450)
    parts = [0.58 - 0.22 * math.cos((hour - 3) * math.pi / 12) + draws.uniform(-0.02, 0.02) for hour in range(48)]
    load = [round(sum(high) * part) for part in parts]
    return {
        "hours": len(load),
        "load": load,
        "reserve": [power // 10 for power in load],
        "high": high,
        "low": [power * 2 // 5 for power in high],
        "ramp": [power // 2 for power in high],
        "stay": [1 + power // 70 for power in high],
        "fuel": [draws.randint(24, 34) - power // 40 for power in high],
        "running": [power * draws.randint(2, 5) for power in high],
        "starting": [power * draws.randint(5, 20) for power in high],
    }


def cars(draws: Draws, n: int) -> Data:
    most, window, options = [1, 2, 1, 2, 1], [2, 3, 3, 5, 5], range(5)

    def any_trim() -> tuple[int, ...]:
        return tuple(int(draws.random() < 0.9 * most[option] / window[option]) for option in options)

    trims = [any_trim() for _ in range(16)]
    for _ in range(1000):  # It looks for a mix that loads the stations well, but not beyond their rates.
        mix = draws.choices(trims, [draws.random() ** 2 for _ in trims], k=n)
        rates = [sum(trim[option] for trim in mix) * window[option] / (most[option] * n) for option in options]
        if max(rates) <= 1 and sum(rates) >= 4.2:
            break
        trims[draws.randrange(len(trims))] = any_trim()
    orders = Counter((trim, draws.choices(range(1, 7), (6, 4, 3, 2, 1, 1))[0]) for trim in mix)
    return {
        "kinds": len(orders),
        "options": len(options),
        "run": 10,
        "most": most,
        "window": window,
        "ordered": list(orders.values()),
        "paint": [paint for _, paint in orders],
        "has": [[trim[option] for trim, _ in orders] for option in options],
    }
