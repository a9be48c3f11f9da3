"""How good the solutions are on the large textbook problems, in two models of each, beside a reference.

The reference is the problem's specialist at the same limit. Where there is none, it is the best of some long runs.
"""

from __future__ import annotations

import argparse
import json
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.classes.generate import data
from benchmarks.runner import Instance, add_arguments, markdown_table, run_all

MODELS = Path(__file__).parent / "classes"
WITH_SPECIALISTS = ["tour 200", "tour 500", "vehicles 50", "vehicles 100", "changeovers 40", "open_stacks 40"]
WITH_SPECIALISTS += ["cover 4000", "warehouses 150"]
WITHOUT_SPECIALISTS = ["layout 25", "tardiness 60", "roster 40"]


class Case(NamedTuple):
    problem: str
    size: int
    seed: int

    def instances(self, folder: Path) -> list[Instance]:
        """Writes the data, and returns the instances of the first model and of the second."""
        path = folder / f"{self.problem}-{self.size}-{self.seed}.json"
        folder.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(data(*self)))
        models = {"first": MODELS, "second": MODELS / "second"}
        return [
            Instance(f"{path.stem}-{name}", (source / f"{self.problem}.mzn", path), "minimize")
            for name, source in models.items()
        ]


def specialist_cost(case: Case, seconds: float) -> float | None:
    from benchmarks.classes.specialists import SPECIALISTS

    return SPECIALISTS[case.problem](data(*case), seconds).cost


def references(cases: list[Case], has_specialist: bool, arguments: argparse.Namespace) -> list[float | None]:
    if has_specialist:
        with ProcessPoolExecutor(arguments.jobs) as pool:
            return list(pool.map(specialist_cost, cases, [arguments.seconds] * len(cases)))
    runs = {case: [(case.instances(arguments.out)[1], solver) for solver in arguments.long_solvers] for case in cases}
    long = argparse.Namespace(**{**vars(arguments), "seconds": arguments.long_seconds})
    results = run_all([run for of_case in runs.values() for run in of_case], long)
    costs = [[results[instance.name, solver].objective for instance, solver in runs[case]] for case in cases]
    return [min((cost for cost in of_case if cost is not None), default=None) for of_case in costs]


def mean(costs: list[float | None]) -> float | None:
    found = [cost for cost in costs if cost is not None]
    return fmean(found) if found and len(found) == len(costs) else None


def cell(cost: float | None, reference: float | None = None) -> str:
    excess = f" ({cost / reference - 1:+.1%})" if cost and reference else ""
    return "-" if cost is None else f"{cost:,.1f}{excess}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", nargs="?", default="sber", help="a MiniZinc solver and its flags")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3], help="of the data")
    parser.add_argument("--long-solvers", nargs="*", default=["sber"], help="for the long runs, on the second model")
    parser.add_argument("--long-seconds", type=float, default=120)
    parser.add_argument("--alone", action="store_true", help="leave the references out")
    add_arguments(parser, "textbook", seconds=10)
    arguments = parser.parse_args()
    rows = []
    for name in filter(re.compile(arguments.only).search, WITH_SPECIALISTS + WITHOUT_SPECIALISTS):
        problem, size = name.split()
        cases = [Case(problem, int(size), seed) for seed in arguments.seeds]
        by_model = list(zip(*(case.instances(arguments.out) for case in cases), strict=True))
        results = run_all([(instance, arguments.solver) for instances in by_model for instance in instances], arguments)
        costs = [
            mean([results[instance.name, arguments.solver].objective for instance in instances])
            for instances in by_model
        ]
        reference = None if arguments.alone else mean(references(cases, name in WITH_SPECIALISTS, arguments))
        rows.append([name, cell(reference), *(cell(cost, reference) for cost in costs)])
    print(markdown_table(["Problem", "Reference", "First model", "Second model"], rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())
