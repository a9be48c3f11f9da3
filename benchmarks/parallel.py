"""Two workers against one, where one takes more than a few seconds; or two of Dask's against them."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from benchmarks.answers import report_faults
from benchmarks.local_cluster import LocalCluster
from benchmarks.race import points
from benchmarks.runner import Instance, Results, add_arguments, markdown_table, run_all
from benchmarks.techniques import add_lists, read_compiled

ONE, TWO = "sber -f -p 1", "sber -f -p 2"
EASY_SECONDS = 3


def comparison(instances: list[Instance], results: Results, solver: str, rival: str) -> str:
    """A run that is not complete counts with the limit."""
    runs = [(item, results[item.name, solver], results[item.name, rival]) for item in instances]
    gains = [theirs.wall_time / own.wall_time for _, own, theirs in runs if theirs.is_complete]
    share = sum(points(own, theirs, item.sign) for item, own, theirs in runs) / len(runs)
    row = [str(len(runs)), f"{share:.1%}", str(len(gains)), f"{geometric_mean(gains or [1]):.2f}"]
    return markdown_table(["Instances", "Share of the points", f"Proved by {rival}", "Speed-up on those"], [row])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_lists(parser)
    parser.add_argument("--dask", action="store_true", help="compare two one-thread workers of Dask with -p 2")
    add_arguments(parser, "parallel", seconds=60)
    arguments = parser.parse_args()
    instances = read_compiled(arguments)
    if arguments.dask:
        with TemporaryDirectory() as folder, LocalCluster(Path(folder)) as cluster:
            cluster.add_worker()
            cluster.add_worker()
            solver, rival = f"sber -f --cluster {cluster.address}", TWO
            results = run_all([(item, own) for item in instances for own in (solver, rival)], arguments)
    else:
        solver, rival = TWO, ONE
        results = run_all([(item, ONE) for item in instances], arguments)
        instances = [item for item in instances if results[item.name, ONE].wall_time > EASY_SECONDS]
        arguments.jobs = max(arguments.jobs // 2, 1)
        results |= run_all([(item, TWO) for item in instances], arguments)
    print(comparison(instances, results, solver, rival))
    return report_faults(instances, results)


if __name__ == "__main__":
    sys.exit(main())
