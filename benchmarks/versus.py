"""sber's learning modes against a peer on the paper's problems, all with the models' own search."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable

from benchmarks.answers import report_faults
from benchmarks.paper import BASIC, extended
from benchmarks.problems import Summary, generate_groups
from benchmarks.runner import add_arguments, markdown_table, run_all

MODES = {"basic": BASIC, "extended": extended(), "auto": "sber --fixed-search"}
UNEQUAL = ("jobshop", "nonogram")  # their search is dom_w_deg, which Chuffed replaces by input_order


def seconds_cell(summary: Summary) -> str:
    return f"{summary.seconds:.2g}" + (f" ({summary.timeouts} unfinished)" if summary.timeouts else "")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", default="chuffed", help="an installed MiniZinc solver (default: %(default)s)")
    add_arguments(parser, "versus", seconds=60)
    arguments = parser.parse_args()
    groups = generate_groups(arguments.out / "data", arguments.only)
    instances = [instance for group in groups.values() for instance in group]
    columns = {arguments.peer: arguments.peer, **MODES}

    def takes_part(solver: str, name: str) -> bool:
        return not (solver == "chuffed" and name.startswith(UNEQUAL))

    runs = [(item, solver) for item in instances for solver in columns.values() if takes_part(solver, item.name)]
    results = run_all(runs, arguments)

    def table(title: str, cell: Callable[[Summary], str]) -> str:
        rows = [
            [
                name,
                *(
                    cell(Summary(group, solver, results, arguments.seconds)) if takes_part(solver, name) else ""
                    for solver in columns.values()
                ),
            ]
            for name, group in groups.items()
        ]
        return markdown_table([title, *columns], rows)

    text = (
        table("Failures", lambda summary: f"{summary.failures:,.0f}") + "\n" + table("Seconds of search", seconds_cell)
    )
    (arguments.out / "tables.md").write_text(text)
    print(text)
    return report_faults(instances, results)


if __name__ == "__main__":
    sys.exit(main())
