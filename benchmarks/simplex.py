"""Our simplex method beside HiGHS's, on the roots of the instances' linear relaxations."""

from __future__ import annotations

import argparse
import time
from statistics import geometric_mean

import highspy

from benchmarks.challenge import add_lists, read_compiled
from benchmarks.runner import Instance, add_arguments, markdown_table
from fzn_backend.base import tuning
from fzn_backend.base.options import Options
from fzn_backend.engine.kernel.stopping import StopSignal
from fzn_backend.lp.rows.assembly import post_relaxation
from fzn_backend.lp.rows.size import relaxation_size
from fzn_backend.lp.simplex.relaxation import Relaxation
from fzn_backend.model.flatzinc.reader import read_model
from fzn_backend.posting.objective import cost_terms
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.sharing.shared_state import LockedState
from fzn_backend.solver.worker.role import Role
from fzn_backend.solver.worker.worker import Worker


def highs_seconds(relaxation: Relaxation, spans: list[tuple[int, int]], limit: float) -> float:
    solver, rows = highspy.Highs(), relaxation.program.rows
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("time_limit", limit)
    for low, high in spans:
        solver.addVar(low, high)
    for coefficient, column in rows[0][:-1]:
        solver.changeColCost(column, coefficient)
    for terms, (low, high) in zip(rows[1:], relaxation.program.ranges[1:], strict=True):
        solver.addRow(low, high, len(terms), [column for _, column in terms], [weight for weight, _ in terms])
    start = time.process_time()
    solver.run()
    return time.process_time() - start


def both_seconds(instance: Instance, limit: float) -> tuple[float, float] | None:
    """Our seconds, which include propagation, and HiGHS's. None if the instance gets no relaxation."""
    problem = Problem(read_model(instance.files[0]), Options({"learning": "basic"}), StopSignal())
    worker = Worker(problem, LockedState(lambda _: None), Role())
    encoder, engine = worker.encoder, worker.engine
    if instance.goal == "satisfy" or not engine.propagate() or relaxation_size(encoder) > tuning.RELAXATION_TERMS:
        return None
    terms, constant = cost_terms(encoder, worker.problem.skeleton, worker.cost)
    if (relaxation := post_relaxation(encoder, terms, constant, worker.cost)) is None:
        return None
    theirs = highs_seconds(relaxation, list(map(engine.bounds, relaxation.variables)), limit)
    start = time.process_time()
    relaxation.set_active(True)
    while engine.propagate() and not relaxation.program.is_solved() and time.process_time() < start + limit:
        relaxation.wake()
    return time.process_time() - start, theirs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_lists(parser)
    add_arguments(parser, "simplex", seconds=1)
    arguments = parser.parse_args()
    pairs = [pair for instance in read_compiled(arguments) if (pair := both_seconds(instance, arguments.seconds))]
    rows = []
    for name, is_large in (("under 0.1 s", False), ("longer", True)):
        group = [pair for pair in pairs if (max(pair) >= 0.1) == is_large]
        unsolved = " : ".join(str(sum(pair[side] >= 0.95 * arguments.seconds for pair in group)) for side in (0, 1))
        rows.append(
            [name, str(len(group)), f"{geometric_mean([ours / theirs for ours, theirs in group] or [1]):.2f}", unsolved]
        )
    print(markdown_table(["The slower takes", "Roots", "Our time over HiGHS's", "Unsolved"], rows))


if __name__ == "__main__":
    main()
