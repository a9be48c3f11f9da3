"""Writes random data for a business problem, as JSON."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from benchmarks.classes.generate import Data, Draws, print_data
from benchmarks.practice.generators import assignments, production, routes, schedules

FOLDER = Path(__file__).parent
MODEL_FOLDERS = {"first": FOLDER, "second": FOLDER / "second", "third": FOLDER / "third"}


class Problem(NamedTuple):
    make: Callable[[Draws, int], Data]
    sizes: tuple[int, int]  # a modest one and a realistic one
    tools: tuple[str, ...]  # what an expert would use


PROBLEMS = {
    "deliveries": Problem(routes.deliveries, (50, 200), ("PyVRP",)),
    "pickups": Problem(routes.pickups, (20, 60), ("PyVRP",)),
    "fleet": Problem(routes.fleet, (40, 150), ("PyVRP",)),
    "setup_shop": Problem(schedules.setup_shop, (12, 40), ("annealing", "CP-SAT")),
    "due_shop": Problem(schedules.due_shop, (15, 50), ("annealing", "CP-SAT")),
    "calendar_project": Problem(schedules.calendar_project, (60, 300), ("CP-SAT",)),
    "mode_project": Problem(schedules.mode_project, (50, 200), ("CP-SAT",)),
    "parallel_lines": Problem(schedules.parallel_lines, (40, 150), ("annealing",)),
    "nurses": Problem(assignments.nurses, (20, 60), ("annealing",)),
    "timetable": Problem(assignments.timetable, (30, 100), ("annealing",)),
    "lot_setups": Problem(production.lot_setups, (15, 60), ("HiGHS",)),
    "power_units": Problem(production.power_units, (20, 100), ("HiGHS",)),
    "servers": Problem(assignments.servers, (100, 600), ("annealing",)),
    "cars": Problem(production.cars, (60, 300), ("annealing",)),
}


def data(problem: str, size: int, seed: int) -> Data:
    return {"n": size, **PROBLEMS[problem].make(Draws(f"{problem} {size} {seed}"), size)}


def models_of(problem: str) -> dict[str, Path]:
    paths = {name: folder / f"{problem}.mzn" for name, folder in MODEL_FOLDERS.items()}
    return {name: path for name, path in paths.items() if path.exists()}


if __name__ == "__main__":
    print_data(__doc__, PROBLEMS, data)
