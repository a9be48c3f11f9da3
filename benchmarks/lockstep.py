"""Many workers, simulated on one core: they run in lockstep on the work counter, and share as on a cluster.

The worker whose clock is the earliest hands in the report of its last slice, gets its news, and searches the next.
Messages take no time, and workers do not compete for memory.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

from benchmarks.challenge import add_lists, read_compiled
from benchmarks.runner import add_arguments, markdown_table
from fzn_backend.base.options import Options
from fzn_backend.base.state import SearchOverError
from fzn_backend.engine.kernel.stopping import StopSignal
from fzn_backend.model.flatzinc.reader import read_model
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.parallel.relay import Relay, RelayServer
from fzn_backend.solver.parallel.shipping import pack
from fzn_backend.solver.sharing.shared_state import LockedState
from fzn_backend.solver.strategies.scheduler import turns
from fzn_backend.solver.worker.role import Role
from fzn_backend.solver.worker.worker import Worker

WORK_A_SECOND = 10**8  # roughly, to state the traffic in


class Simulated:
    def __init__(self, problem: Problem, shared: LockedState, role: Role, start: int) -> None:
        self.relay = Relay(problem.enumerates, lambda: None, None)
        self.worker = Worker(problem, self.relay, role)
        self.link = RelayServer(
            shared, problem, role.number, self.worker.verify if problem.options.verify else lambda _: None
        )
        self.turns = turns(self.worker)
        self.start = start

    def clock(self) -> int:
        return self.start + self.worker.engine.work()


class Simulation(NamedTuple):
    work: int  # on the clock, when the search was over or given up
    is_over: bool
    shared: LockedState
    outputs: list[list[int]]  # of the solutions
    traffic: int  # bytes, both ways and for all workers


def simulate(
    source: str | Path, workers: int, limit: int, dies: Callable[[], bool] = lambda: False, **options: Any
) -> Simulation:
    """A worker that `dies` loses its last report, and a new one takes its place."""
    problem, outputs, traffic = Problem(read_model(source), Options(options), StopSignal()), [], 0
    shared = LockedState(lambda solution: outputs.append(simulated[0].worker.output_of(solution)))
    simulated = [Simulated(problem, shared, Role(number, workers), 0) for number in range(workers)]
    while (due := min(simulated, key=Simulated.clock)).clock() < limit:
        if dies():
            shared.drop(due.worker.role.number)
            simulated[simulated.index(due)] = Simulated(problem, shared, due.worker.role, due.clock())
            continue
        report = due.relay.take_report()
        try:
            news = due.link.answer(report)
        except SearchOverError:
            return Simulation(due.clock(), True, shared, outputs, traffic)
        traffic += len(pack([report])) + len(pack([news]))
        due.relay.receive(news)
        with suppress(SearchOverError):
            next(due.turns)
    return Simulation(limit, False, shared, outputs, traffic)


def measure(path: Path, workers: int, limit: int) -> tuple[int, bool, float]:
    result = simulate(path, workers, limit, free_search=True)
    return result.work, result.is_over, result.traffic / workers / max(result.work, 1) * WORK_A_SECOND


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_lists(parser)
    parser.add_argument("--workers", type=int, nargs="+", default=[4, 8, 32])
    add_arguments(parser, "lockstep", seconds=30)
    arguments = parser.parse_args()
    instances, counts = read_compiled(arguments), [1, *arguments.workers]
    with ProcessPoolExecutor(arguments.jobs) as pool:
        limit = round(arguments.seconds * WORK_A_SECOND)
        futures = {
            (item, count): pool.submit(measure, item.files[0], count, limit) for count in counts for item in instances
        }
    results = {key: future.result() for key, future in futures.items()}
    proved = [item for item in instances if results[item, 1][1]]
    gains = {count: [results[item, 1][0] / results[item, count][0] for item in proved] for count in counts[1:]}
    rows = [[item.name, *(f"{column[place]:.1f}" for column in gains.values())] for place, item in enumerate(proved)]
    rows.append(["Speed-up, geometric mean", *(f"{geometric_mean(column):.2f}" for column in gains.values())])
    rates = [geometric_mean([results[item, count][2] for item in proved]) for count in gains]
    rows.append(["Traffic for each worker", *(f"{rate / 1000:.0f} kB/s" for rate in rates)])
    print(markdown_table(["Workers", *map(str, gains)], rows))


if __name__ == "__main__":
    main()
