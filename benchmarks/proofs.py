"""Which textbook problems each solver proves, in two models of each, and how near its bounds come on the others."""

from __future__ import annotations

import argparse
import re
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from statistics import fmean, geometric_mean

from benchmarks.answers import Answer, contradictions
from benchmarks.classes.generate import SIZES, data
from benchmarks.runner import Result, add_arguments, markdown_table, run_all
from benchmarks.textbook import Case


def specialist_result(case: Case, seconds: float) -> Result | None:
    from benchmarks.classes.specialists import SPECIALISTS, routes

    if SPECIALISTS.get(case.problem, routes) is routes:  # PyVRP proves nothing
        return None
    start = time.monotonic()
    is_optimal = SPECIALISTS[case.problem](data(*case), seconds).is_optimal
    return Result("", "", "OPTIMAL_SOLUTION" if is_optimal else "UNKNOWN", wall_time=time.monotonic() - start)


def cell(results: list[Result], bests: list[int]) -> str:
    """The proofs with their mean time, and else the mean bound as a part of the best objective."""
    times = [result.wall_time for result in results if result.is_complete]
    parts = [f"{len(times)} in {geometric_mean(times):.1f} s"] if times else []
    if len(times) < len(results) and any(result.bound is not None for result in results):
        bounds = [result.objective if result.is_complete else result.bound for result in results]
        parts.append(f"{fmean((bound or 0) / best for bound, best in zip(bounds, bests, strict=True)):.0%}")
    return ", ".join(parts) or "-"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solvers", nargs="*", default=["sber"], help="MiniZinc solvers with their flags")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3], help="of the data")
    parser.add_argument("--specialists", action="store_true", help="add a column for DIDP and HiGHS")
    add_arguments(parser, "textbook", seconds=10)
    arguments = parser.parse_args()
    names = [f"{problem} {size}" for problem, sizes in SIZES.items() for size in sizes]
    chosen = {
        name: [Case(name.split()[0], int(name.split()[1]), seed) for seed in arguments.seeds]
        for name in filter(re.compile(arguments.only).search, names)
    }
    instances = {case: case.instances(arguments.out) for cases in chosen.values() for case in cases}
    runs = [(instance, solver) for pair in instances.values() for instance in pair for solver in arguments.solvers]
    results, rows, faults = run_all(runs, arguments), [], []
    for name, cases in chosen.items():
        answers = [
            [results[instance.name, solver] for instance in instances[case] for solver in arguments.solvers]
            for case in cases
        ]
        bests = [min((result.objective for result in row if result.objective), default=sys.maxsize) for row in answers]
        for case, row in zip(cases, answers, strict=True):
            faults += contradictions(
                instances[case][0],
                [Answer(result.solver, result.status, result.objective, result.bound) for result in row],
            )
        rows.append([name, *(cell(list(column), bests) for column in zip(*answers, strict=True))])
        if arguments.specialists:
            with ProcessPoolExecutor(arguments.jobs) as pool:
                found = pool.map(specialist_result, cases, [arguments.seconds] * len(cases))
                rows[-1].append(cell(list(filter(None, found)), bests))
    header = [f"{solver}, {model} model" for model in ("first", "second") for solver in arguments.solvers]
    print(markdown_table(["Problem", *header, *["Specialist"] * arguments.specialists], rows), *faults, sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
