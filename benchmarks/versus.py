"""sber's learning modes against a peer on the paper's problems, all with the models' own search."""

from __future__ import annotations

import argparse
import sys

from benchmarks.answers import report_faults
from benchmarks.paper import BASIC, extended
from benchmarks.problems import Summary, generate_groups
from benchmarks.runner import add_arguments, markdown_table, run_all

RATIOS = [
    "failures, basic / extended",
    "time, peer / extended",
    "time, peer / auto",
    "time, auto / faster mode",
    "failures a second, basic / peer",
]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", default="chuffed", help="an installed MiniZinc solver (default: %(default)s)")
    add_arguments(parser, "versus", seconds=60)
    arguments = parser.parse_args()
    groups = generate_groups(arguments.out / "data", arguments.only)
    instances = [instance for group in groups.values() for instance in group]
    solvers = [arguments.peer, BASIC, extended(), "sber"]
    results = run_all([(instance, solver) for instance in instances for solver in solvers], arguments)
    figures, ratios = [], []
    for name, group in groups.items():
        peer, basic, full, auto = summaries = [Summary(group, solver, results, arguments.seconds) for solver in solvers]
        figures.append([name, *map(str, summaries)])
        quotients = [
            basic.failures / full.failures,
            peer.seconds / full.seconds,
            peer.seconds / auto.seconds,
            auto.seconds / min(basic.seconds, full.seconds),
            basic.failures / basic.seconds / (peer.failures / peer.seconds),
        ]
        ratios.append([name, *(f"{value:.0f}" if value >= 100 else f"{value:.3g}" for value in quotients)])
    text = markdown_table(["Problem", arguments.peer, "basic", "extended", "auto"], figures)
    text += "\n" + markdown_table(["Problem", *RATIOS], ratios)
    (arguments.out / "tables.md").write_text(text)
    print(text)
    return report_faults(instances, results)


if __name__ == "__main__":
    sys.exit(main())
