"""Default flags against `-f` and `--fixed-search`, on the instances of both lists that annotate their search."""

from __future__ import annotations

import argparse
import re
import sys

from benchmarks.answers import report_faults
from benchmarks.race import count_table, score_table
from benchmarks.runner import Instance, add_arguments, run_all
from benchmarks.techniques import add_lists, read_compiled


def is_annotated(instance: Instance) -> bool:
    solve_item = instance.files[0].read_text().rpartition("\nsolve ")[2]
    return bool(re.search(r"(int|bool|float|set|priority)_search\(", solve_item))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_lists(parser)
    parser.add_argument("--solvers", nargs="+", default=["sber", "sber -f", "sber --fixed-search"])
    add_arguments(parser, "default_flags", seconds=10)
    arguments = parser.parse_args()
    instances = list(filter(is_annotated, read_compiled(arguments)))
    results = run_all([(item, solver) for item in instances for solver in arguments.solvers], arguments)
    print(f"{len(instances)} instances\n")
    print("\n".join(table(instances, arguments.solvers, results) for table in (count_table, score_table)))
    return report_faults(instances, results)


if __name__ == "__main__":
    sys.exit(main())
