"""Two workers against one, where one takes more than a few seconds; or two of Dask's against them."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from benchmarks.answers import report_faults
from benchmarks.challenge import add_lists, read_compiled
from benchmarks.local_cluster import LocalCluster
from benchmarks.race import points
from benchmarks.runner import Instance, Result, Results, add_arguments, markdown_table, run_all

ONE, TWO, DASK = "sber -f -p 1", "sber -f -p 2", "sber -f --cluster"
EASY_SECONDS = 3


def comparison(instances: list[Instance], results: Results, solver: str, rival: str, seconds: float) -> str:
    """A run that is not complete counts with the limit, however soon it ended."""
    runs = [(item, results[item.name, solver], results[item.name, rival]) for item in instances]
    gains = [
        theirs.wall_time / (ours.wall_time if ours.is_complete else max(ours.wall_time, seconds))
        for _, ours, theirs in runs
        if theirs.is_complete
    ]
    share = sum(points(ours, theirs, item.sign) for item, ours, theirs in runs) / len(runs)
    row = [str(len(runs)), f"{share:.1%}", str(len(gains)), f"{geometric_mean(gains or [1]):.2f}"]
    return markdown_table(["Instances", "Share of the points", f"Proved by {rival}", "Speed-up on those"], [row])


def run_on_dask(instance: Instance, arguments: argparse.Namespace) -> Result:
    """The cluster is there for this run alone, as even an idle one takes time from others."""
    with TemporaryDirectory() as folder, LocalCluster(Path(folder)) as cluster:
        cluster.add_worker()
        cluster.add_worker()
        solver = f"sber -f --cluster {cluster.address}"
        return run_all([(instance, solver)], arguments)[instance.name, solver]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_lists(parser)
    parser.add_argument("--dask", action="store_true", help="compare two one-thread workers of Dask with -p 2")
    add_arguments(parser, "parallel", seconds=60)
    arguments = parser.parse_args()
    solver, rival = (DASK, TWO) if arguments.dask else (TWO, ONE)
    instances = []
    results: Results = {}
    for item in read_compiled(arguments):  # back to back, since the speed of a machine drifts
        theirs = run_all([(item, rival)], arguments)
        if theirs[item.name, rival].wall_time > EASY_SECONDS:
            instances.append(item)
            results |= theirs
            if arguments.dask:
                results[item.name, solver] = run_on_dask(item, arguments)
            else:
                results |= run_all([(item, solver)], arguments)
    if not instances:
        parser.error(f"no instance takes more than {EASY_SECONDS} s")
    print(comparison(instances, results, solver, rival, arguments.seconds))
    return report_faults(instances, results)


if __name__ == "__main__":
    sys.exit(main())
