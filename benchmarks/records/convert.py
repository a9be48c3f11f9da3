"""Writes a public instance as JSON for the model of its problem, and its record to standard error."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path

from benchmarks.builds import BenchmarkError
from benchmarks.records import assignments, routes, schedules
from benchmarks.records.reading import Converted

READERS: dict[str, Callable[[Path, str], Converted]] = {
    "tour": routes.tour,
    "vehicles": routes.vehicles,
    "windows": routes.windows,
    "pickups": routes.pickups,
    "job_shop": schedules.job_shop,
    "flexible_shop": schedules.flexible_shop,
    "hybrid_shop": schedules.hybrid_shop,
    "no_wait_shop": schedules.no_wait_shop,
    "setup_shop": schedules.setup_shop,
    "late_shop": schedules.late_shop,
    "parallel_machines": schedules.parallel_machines,
    "modes": schedules.modes,
    "layout": assignments.layout,
    "nurses": assignments.nurses,
}


def convert(sources: Path, problem: str, name: str) -> Converted:
    if problem not in READERS:
        raise BenchmarkError(f"{problem} is none of {', '.join(READERS)}")
    try:
        return READERS[problem](sources, name)
    except FileNotFoundError as error:
        advice = "--sources names the folder that holds the checkouts"
        raise BenchmarkError(f"{error.filename} does not exist; {advice}") from None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", choices=READERS)
    parser.add_argument("instance")
    parser.add_argument("--sources", type=Path, default=Path(".."), help="the folder that holds the checkouts")
    arguments = parser.parse_args()
    try:
        data, record = convert(arguments.sources, arguments.problem, arguments.instance)
    except BenchmarkError as error:
        parser.error(str(error))
    print(json.dumps(data))
    print(record, file=sys.stderr)


if __name__ == "__main__":
    main()
