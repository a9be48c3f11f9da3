"""Reads TSPLIB, Uchoa and others' CVRP, Solomon's and Gehring and Homberger's VRPTW, and Li and Lim's PDPTW."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from benchmarks.builds import BenchmarkError
from benchmarks.classes.generate import Data
from benchmarks.records.reading import Converted, Rows, number_after, rows_of

SCALE = 100  # Solomon's and Li and Lim's distances are real numbers.
SPARE_VEHICLES = 3  # beyond those of the record


def _nearest(value: float) -> int:
    return int(value + 0.5)


def _distances(points: Sequence[Sequence[float]], rounding: Callable[[float], int] = _nearest) -> Rows:
    return [[rounding(math.dist(one, other)) for other in points] for one in points]


def _section(path: Path, name: str) -> list[list[float]]:
    """The rows of a section in TSPLIB's format, without the numbers of the nodes."""
    lines = re.split(r"\n\s*[A-Z]", path.read_text().split(name)[1])[0].strip().splitlines()
    return [[float(word) for word in line.split()[1:]] for line in lines]


def _points(path: Path) -> list[list[float]]:
    if "EUC_2D" not in path.read_text():
        raise BenchmarkError(f"{path} does not have EUC_2D distances, which are the only ones that are read")
    return _section(path, "NODE_COORD_SECTION")


def tour(sources: Path, name: str) -> Converted:
    points = _points(sources / f"tsplib/{name}.tsp")
    record = number_after(f"^{name} :", sources / "tsplib/solutions")
    return Converted({"n": len(points), "distance": _distances(points)}, record)


def vehicles(sources: Path, name: str) -> Converted:
    path = sources / f"Instances/CVRP/{name}.vrp"
    (depot, *points), solution = _points(path), path.with_suffix(".sol").read_text()
    fleet = solution.count("Route") + SPARE_VEHICLES
    data = {
        "n": len(points),
        "fleet": fleet,
        "capacity": number_after(r"CAPACITY\s*:", path),
        "demand": [int(row[0]) for row in _section(path, "DEMAND_SECTION")[1:]] + [0] * fleet,
        "distance": _distances(points + [depot] * fleet),
    }
    return Converted(data, int(solution.split()[-1]))


def _read_timed(folder: Path, name: str) -> tuple[Rows, Data]:
    """The instance's rows, and its record. That for the least distance is taken where there is one."""
    records = json.loads((folder / "BKS.json").read_text())
    path, record = next(folder.glob(f"*/{name}.txt"), None), records.get(f"{name}_distance") or records.get(name)
    if not (path and record):
        raise BenchmarkError(f"{folder} has no instance {name} with a record")
    return rows_of(path.read_text()), record


def _timed(rows: Rows, record: Data) -> Converted:
    """Times are rounded down, so that the record's routes stay feasible."""
    (_, capacity, *_), depot, *customers = rows
    fleet = record["solved_with_vehicles"] + SPARE_VEHICLES
    nodes = customers + [depot] * (2 * fleet)
    points = [node[1:3] for node in nodes]
    data = {
        "n": len(customers),
        "fleet": fleet,
        "capacity": capacity,
        "demand": [node[3] for node in nodes],
        "opens": [SCALE * node[4] for node in nodes],
        "closes": [SCALE * node[5] for node in nodes],
        "service": [SCALE * node[6] for node in nodes],
        "distance": _distances(points, lambda value: _nearest(SCALE * value)),
        "travel": _distances(points, lambda value: int(SCALE * value)),
    }
    return Converted(data, _nearest(SCALE * record["best_known_cost"]))


def windows(sources: Path, name: str) -> Converted:
    return _timed(*_read_timed(sources / "vroom-scripts/benchmarks/VRPTW", name))


def pickups(sources: Path, name: str) -> Converted:
    rows, record = _read_timed(sources / "vroom-scripts/benchmarks/PDPTW", name)
    data, cost = _timed(rows, record)
    return Converted(data | {"request": [[node, delivery] for node, *_, delivery in rows[1:] if delivery]}, cost)
