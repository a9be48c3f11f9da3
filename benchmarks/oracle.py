"""Runs every instance of some Challenges briefly. An answer that contradicts the published results is a fault."""

from __future__ import annotations

import argparse
import json
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.answers import report_faults
from benchmarks.runner import Instance, add_arguments, run_all

GOALS = {"MIN": "minimize", "MAX": "maximize", "SAT": "satisfy"}


def published_answer(goal: str, entries: list[tuple[str, Any]]) -> tuple[str, bool]:
    """From each entrant's status and objective. Entrants err too, so of those with a proof the majority counts."""
    solved = [(status, value) for status, value in entries if status in ("S", "SC")]
    if not solved:
        return "unsatisfiable" if any(status == "C" for status, _ in entries) else "unknown", False
    if goal == "satisfy":
        return "satisfiable", False
    values = [(status, int(value)) for status, value in solved if str(value).strip()]
    if proofs := Counter(value for status, value in values if status == "SC"):
        return str(proofs.most_common(1)[0][0]), True
    return str((min if goal == "minimize" else max)(value for _, value in values)) if values else "unknown", False


def files_of(folder: Path, name: str) -> tuple[Path, ...]:
    """Empty if they cannot be told from the name."""
    models = sorted(folder.glob("*.mzn"))
    own = [path for path in folder.rglob("*") if path.stem == name and path.suffix in (".mzn", ".dzn", ".json")]
    if not own or own[0].suffix == ".mzn":
        return tuple(own[:1])
    return (models[0], own[0]) if len(models) == 1 else ()


def instances_of(year: Path, results_file: Path) -> Iterator[Instance]:
    table = json.loads(results_file.read_text())["results"]
    for problem, kind, places in zip(table["problems"], table["kind"], table["instances"], strict=True):
        for place in places:
            rows = zip(table["results"], table["objectives"], strict=True)
            entries = [(statuses[place].strip(), values[place]) for statuses, values in rows]
            name, goal = table["benchmarks"][place], GOALS[kind]
            files = files_of(year / problem, name)
            yield Instance(f"{year.name}/{problem}/{name}", files, goal, *published_answer(goal, entries))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=Path, help="a checkout of MiniZinc/mzn-challenge")
    parser.add_argument("site", type=Path, help="a checkout of MiniZinc/minizinc.github.io")
    parser.add_argument("years", nargs="+")
    parser.add_argument("--solver", default="sber -f --verify")
    add_arguments(parser, "oracle", seconds=2)
    arguments = parser.parse_args()
    listed = [
        instance
        for year in arguments.years
        for instance in instances_of(
            arguments.models / year, arguments.site / "public/challenge" / year / "results.json"
        )
        if re.search(arguments.only, instance.name)
    ]
    instances = [instance for instance in listed if instance.files]
    results = run_all([(instance, arguments.solver) for instance in instances], arguments)
    statuses = Counter(result.status for result in results.values())
    print(f"{len(instances)} of {len(listed)} instances were found: {dict(statuses)}")
    return report_faults(instances, results)


if __name__ == "__main__":
    sys.exit(main())
