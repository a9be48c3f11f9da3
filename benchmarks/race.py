"""Races MiniZinc solvers over an instance list, and scores each pair as the MiniZinc Challenge does."""

from __future__ import annotations

import argparse
import re
import sys
from itertools import combinations
from pathlib import Path

from benchmarks.answers import report_faults
from benchmarks.challenge import read_list
from benchmarks.runner import Instance, Result, Results, add_arguments, markdown_table, run_all


def points(mine: Result, theirs: Result, sign: int) -> float:
    """The better answer takes the point. Complete ones share it by speed, and equal incomplete ones halve it."""
    if mine.is_complete and theirs.is_complete:
        return theirs.wall_time / (mine.wall_time + theirs.wall_time)
    my_rank, their_rank = (
        (result.is_complete, result.has_solution, -sign * (result.objective or 0)) for result in (mine, theirs)
    )
    return 0.5 if my_rank == their_rank else float(my_rank > their_rank)


def score_table(instances: list[Instance], solvers: list[str], results: Results) -> str:
    rows = []
    for first, second in combinations(solvers, 2):
        total = sum(points(results[item.name, first], results[item.name, second], item.sign) for item in instances)
        rows.append([first, second, f"{total:.1f} : {len(instances) - total:.1f}", f"{total / len(instances):.1%}"])
    return markdown_table(["Solver", "Against", "Points", "Share"], rows)


def answer_table(instances: list[Instance], solvers: list[str], results: Results) -> str:
    def cell(result: Result) -> str:
        answer = result.status.lower() if result.objective is None else str(result.objective)
        return f"{answer} in {result.wall_time:.2f} s" if result.is_complete else answer

    rows = [[item.name, item.goal, *(cell(results[item.name, solver]) for solver in solvers)] for item in instances]
    return markdown_table(["Instance", "Goal", *solvers], rows)


def count_table(instances: list[Instance], solvers: list[str], results: Results) -> str:
    rows = []
    for solver in solvers:
        pairs = [(item, results[item.name, solver]) for item in instances]
        best = sum(result.is_complete or item.is_matched_by(result.objective) for item, result in pairs)
        rows.append([solver, str(sum(result.is_complete for _, result in pairs)), str(best)])
    return markdown_table(["Solver", "Complete", "As good as the listed answer"], rows)


def draw_cactus(solvers: list[str], results: Results, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="tight")
    axes = figure.subplots()
    for solver in solvers:
        times = sorted(
            result.wall_time for result in results.values() if result.solver == solver and result.is_complete
        )
        axes.plot(range(1, len(times) + 1), times, marker=".", label=solver)
    axes.set(xlabel="instances completed", ylabel="wall time (s)")
    axes.legend()
    figure.savefig(path)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="that the list's paths start from")
    parser.add_argument("solvers", nargs="+", help="each a MiniZinc solver with its flags, such as 'sber -f'")
    parser.add_argument("--list", type=Path, default=Path(__file__).with_name("challenge.tsv"))
    add_arguments(parser, "race", seconds=10)
    arguments = parser.parse_args()
    instances = [item for item in read_list(arguments.list, arguments.folder) if re.search(arguments.only, item.name)]
    missing = [file for item in instances for file in item.files if not file.exists()]
    if missing or not instances:
        parser.error(f"{missing[0]} does not exist" if missing else "no instance matches")
    results = run_all([(item, solver) for item in instances for solver in arguments.solvers], arguments)
    scores = "\n".join(table(instances, arguments.solvers, results) for table in (count_table, score_table))
    (arguments.out / "race.md").write_text(scores + "\n" + answer_table(instances, arguments.solvers, results))
    draw_cactus(arguments.solvers, results, arguments.out / "cactus.png")
    print(f"{scores}\nAll answers and the cactus plot are in {arguments.out}.")
    return report_faults(instances, results)


if __name__ == "__main__":
    sys.exit(main())
