"""The paper's four experiments: languages, intervals, orders and VSIDS. Writes CSV, four tables and a plot."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from benchmarks.answers import report_faults
from benchmarks.problems import Groups, Summary, generate_groups
from benchmarks.runner import Results, add_arguments, markdown_table, run_all

BASIC = "sber --learning basic"
WITHOUT_SUMS = ("nonogram", "jobshop")  # the paper has them in the first experiment only


def extended(interval: int = 1, order: str = "search") -> str:
    return f"sber --learning extended --sum-interval {interval} --sum-order {order}"


LANGUAGES = {"none": "sber --learning none", "basic": BASIC, "extended": extended()}
EXPERIMENTS = {
    "Languages": LANGUAGES,
    "Intervals": {str(interval): extended(interval) for interval in (1, 5, 10, 20, 50)},
    "Orders": {order: extended(order=order) for order in ("search", "random", "coeff")},
    "VSIDS": {"basic": f"{BASIC} --branching vsids", "extended": f"{extended()} --branching vsids"},
}


def groups_of(title: str, groups: Groups) -> Groups:
    return {name: group for name, group in groups.items() if title == "Languages" or not name.startswith(WITHOUT_SUMS)}


def tables(groups: Groups, results: Results, seconds: float) -> str:
    sections = []
    for title, columns in EXPERIMENTS.items():
        rows = [
            [name, *(str(Summary(group, solver, results, seconds)) for solver in columns.values())]
            for name, group in groups_of(title, groups).items()
        ]
        sections.append(f"### {title}\n\n{markdown_table(['Problem', *columns], rows)}")
    return "\n".join(sections)


def plot(groups: Groups, results: Results, seconds: float, path: Path) -> None:
    from matplotlib.figure import Figure

    sizes: dict[str, list[int]] = {}
    for problem, *numbers in map(str.split, groups):
        sizes.setdefault(problem, []).extend(map(int, numbers))
    sizes = {problem: ticks for problem, ticks in sizes.items() if ticks}
    figure = Figure(figsize=(12, 6), layout="tight")
    for place, (problem, ticks) in enumerate(sizes.items(), 1):
        axes = figure.add_subplot(2, 4, place, title=problem, xlabel="size", yscale="log", xticks=ticks)
        for label, solver in LANGUAGES.items():
            summaries = [Summary(groups[f"{problem} {size}"], solver, results, seconds) for size in ticks]
            (line,) = axes.plot(ticks, [summary.failures for summary in summaries], marker=".", label=label)
            for size, summary in zip(ticks, summaries, strict=True):
                if summary.timeouts:
                    axes.plot(size, summary.failures, marker="^", markersize=9, color=line.get_color())
        if place == 1:
            figure.legend(loc="lower right", title="failures (triangle: timed out)")
    figure.savefig(path, dpi=80)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_arguments(parser, "paper", seconds=60)
    arguments = parser.parse_args()
    groups = generate_groups(arguments.out / "data", arguments.only)
    runs = [
        (instance, solver)
        for title, columns in EXPERIMENTS.items()
        for group in groups_of(title, groups).values()
        for instance in group
        for solver in columns.values()
    ]
    results = run_all(runs, arguments)
    text = tables(groups, results, arguments.seconds)
    (arguments.out / "tables.md").write_text(text)
    plot(groups, results, arguments.seconds, arguments.out / "failures.png")
    print(f"{text}\nThe runs, the tables and the plot are in {arguments.out}.")
    return report_faults([instance for group in groups.values() for instance in group], results)


if __name__ == "__main__":
    sys.exit(main())
