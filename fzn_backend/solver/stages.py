"""A solve is one search, or several in a row: for each goal of a hierarchy, for all optimal solutions, for a core."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from fzn_backend.base.host import usable_cores
from fzn_backend.base.state import CROWDED, DOUBTFUL, HUGE, UNBOUNDED, UNDECIDED, Caveat, Solution
from fzn_backend.engine.kernel.stopping import StopSignal
from fzn_backend.model.codes import CODED, code_of, float_of
from fzn_backend.model.data import Annotation, Constraint, Model, Term, Variable
from fzn_backend.model.directives import calls
from fzn_backend.model.goals import Goal
from fzn_backend.model.integer_set import LIMIT, IntegerSet
from fzn_backend.model.presolve.beyond_limit import is_far_out, is_forced_out
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.counters import Counters
from fzn_backend.solver.parallel.threads import run_threads
from fzn_backend.solver.sharing.shared_state import LockedState
from fzn_backend.solver.worker.role import Role
from fzn_backend.solver.worker.worker import Worker

if TYPE_CHECKING:
    from fzn_backend.solver.strategies.assumptions import AssumptionTester

CORE_REPORT_WORK = 20_000_000  # Shrinking the core of the model's `assume` gets at least this much work.
CORE_REPORT_FACTOR = 4  # Shrinking the core of `assume` also gets this many times the work of the proof.
CAVEAT_WARNINGS = {
    HUGE: "the objective has passed 1e60 and still improves, so it is probably unbounded",
    UNDECIDED: (
        "some values of the floats could be neither ruled out nor made into a solution; bounds on the float variables,"
        " constants of more similar sizes, or a larger --float-tolerance or --float-gap may help"
    ),
    DOUBTFUL: (
        "there is no verdict, as it depends on whether the last digits of a float constant in the FlatZinc are meant or"
        " come from the compiler's rounding; move that limit clearly to one side"
    ),
    CROWDED: "there may be further solutions right beside those that were printed, as in a continuum",
}
SAME_GOAL = 1e-9  # a real goal counts as equalled within this, relative to it or to 1


class Stage:
    """One search, by one worker or several."""

    def __init__(self, problem: Problem, on_solution: Callable[[Found], None], is_final: bool) -> None:
        self.problem = problem
        self.on_solution, self.is_final = on_solution, is_final
        self.shared = LockedState(self._report)
        self.largest: dict[Variable, int] = {}  # the magnitudes of the unbounded integers in the solutions that count
        self.workers: list[Worker] = []  # those of this process that have posted the model
        self.remote_counters: dict[int, Counters] = {}
        self.posted_at = 0.0

    def _report(self, solution: Solution) -> None:
        found = Found(self, solution, self.is_final)
        self.on_solution(found)
        for variable in map(self.problem.model.variables.__getitem__, self.problem.unbounded):
            earlier = 0 if self.problem.optimises else self.largest.get(variable, 0)
            self.largest[variable] = max(earlier, abs(found.value_of(variable)))

    def _enlist(self, worker: Worker) -> None:
        self.workers.append(worker)
        self.posted_at = self.posted_at or time.monotonic()

    def run(self, first_role: Role, warn: Callable[[str], None], uses_processes: bool) -> None:
        problem, options = self.problem, self.problem.options
        if options.cluster and problem.is_divisible:
            self._run_on_cluster(first_role._replace(is_reader=True), warn)
            return
        if options.cluster:
            warn("the cluster is not used: on_restart and --learning none search with one worker")
        count = options.parallel if problem.is_divisible else 1
        count = count or usable_cores()
        roles = [
            first_role._replace(workers=count),
            *(Role(number, count, takes_batches=first_role.takes_batches) for number in range(1, count)),
        ]
        if count > 1 and uses_processes:
            from fzn_backend.solver.parallel.processes import Processes

            processes = Processes(problem, self.shared, warn, roles)
            self.remote_counters = processes.counters
            processes.run(self._enlist)
        else:
            run_threads(problem, [(self.shared, role) for role in roles], self._enlist)

    def _run_on_cluster(self, role: Role, warn: Callable[[str], None]) -> None:
        from fzn_backend.solver.parallel.cluster import Cluster
        from fzn_backend.solver.parallel.connection import connection

        with connection(self.problem.options.cluster, self.problem.stop, warn) as client:
            cluster = Cluster(client, self.shared, self.problem, warn)
            self.remote_counters = cluster.counters
            self._enlist(reader := Worker(self.problem, self.shared, role))
            cluster.run(reader)

    def held_back(self) -> Found | None:
        """A solution that is not yet reported, because the model's annotation may find another one first."""
        held = self.workers[0].held if self.workers else None
        return held and Found(self, held, is_final=True)

    def counters(self, past: Counters) -> Counters:
        return past.plus(list(self.workers), list(self.remote_counters.values()))

    def fewest_broken(self) -> int:
        """How many constraints the nearest plan of this process breaks, or 0 if there is none."""
        return min((worker.fewest_broken for worker in list(self.workers) if worker.fewest_broken), default=0)

    def has_met_bound(self) -> bool:
        """Whether its best solution is optimal, though a limit may have ended it before it could say so."""
        best = self.shared.best
        return (
            best is not None and not (self.problem.unbounded or self.shared.caveat) and best.cost == self.shared.bound
        )

    def bound(self) -> int | None:
        """The bound on the cost of all solutions, and not only of those that search still wants."""
        best, bound, caveat = self.shared.best, self.shared.bound, self.shared.caveat
        if bound is not None and best and self.problem.has_real_cost:
            bound = min(bound, self.problem.cutoff(best.cost))
        if bound is not None and caveat:
            bound = min(bound, caveat.bound)
        return self.problem.trusted_bound(bound)

    def is_unbounded(self) -> bool:
        return self.shared.caveat is not None and self.shared.caveat.reason == UNBOUNDED

    def _is_open(self, caveat: Caveat) -> bool:
        """Whether the part that search has left out might change the verdict."""
        best, problem = self.shared.best, self.problem
        if best is None or not problem.optimises:
            return True
        if problem.model.reals and problem.has_real_cost:
            return not problem.model.reals.is_within_gap(caveat.bound, best.cost)
        return caveat.bound < best.cost

    def verdict(self) -> tuple[bool, list[str]]:
        """Whether it was complete, and the warnings that go with that."""
        best, problem, caveat = self.shared.best, self.problem, self.shared.caveat
        if caveat and self.shared.complete and self._is_open(caveat):
            return False, [CAVEAT_WARNINGS[caveat.reason]] if caveat.reason != UNBOUNDED else []
        cost = best.cost if best and problem.optimises else None
        suspects = problem.assumed_bounds(cost) if self.shared.complete else []
        if not suspects:
            return self.shared.complete, []
        names = ", ".join(variable.name for variable in suspects[:5]) + (" and others" if len(suspects) > 5 else "")
        bounds = f"the default bounds -2^62..2^62 of {names}"
        if not self._has_met_limit(suspects, cost):
            return True, [f"the verdict holds only within {bounds}"]
        if cost is not None and problem.model.objective in suspects:
            return False, [f"the objective is probably unbounded, as search has reached {bounds}"]
        return False, [f"there is no verdict, as solutions may lie beyond {bounds}"]

    def _has_met_limit(self, suspects: list[Variable], cost: int | None) -> bool:
        model, wanted = self.problem.model, None if cost is None else cost - 1
        return is_far_out(model, suspects, self.largest) or is_forced_out(model, self.problem.domains_within(wanted))


class Found(NamedTuple):
    """A solution, or a batch of them, with the stage that can read it."""

    stage: Stage
    solution: Solution
    is_final: bool  # whether it is an answer in itself, and not just the best so far

    def value_of(self, term: Term) -> int:
        return self.stage.workers[0].value_of(term, self.solution)

    def output(self) -> list[int]:
        return self.stage.workers[0].output_of(self.solution)


def assumptions_of(model: Model) -> list[Term]:
    return list(dict.fromkeys(term for (terms,) in calls(model, "sber_assume") for term in terms))


def constrained(model: Model, constraints: list[Constraint], goal: Goal | None = None) -> Model:
    """A copy with more constraints, and another goal or none."""
    variant = Model()
    vars(variant).update(vars(model))
    variant.constraints = model.constraints + constraints
    variant.goal, variant.objective, variant.denominator = goal or ("satisfy", 0, 0)
    return variant


def equalling(goal: Goal, found: Found) -> Constraint:
    value = found.value_of(goal.term)
    if goal.denominator == CODED:
        distance = SAME_GOAL * max(abs(float_of(value)), 1)
        ends = code_of(float_of(value) - distance), code_of(float_of(value) + distance)
        return Constraint("set_in", (goal.term, IntegerSet.between(*ends)))
    return Constraint("int_eq", (goal.term, value))


def beating(goal: Goal, found: Found) -> Constraint:
    value, reals = found.value_of(goal.term), found.stage.problem.model.reals
    if goal.denominator == CODED and reals:
        sign = 1 if goal.direction == "minimize" else -1
        wanted = IntegerSet.between(-LIMIT, reals.cutoff(sign * value))
        return Constraint("set_in", (goal.term, wanted.preimage(sign, 0)))
    return Constraint("int_lt", (goal.term, value) if goal.direction == "minimize" else (value, goal.term))


def for_goal(model: Model, goals: list[Goal], best: Found | None) -> Model:
    """The model of the solutions that beat the best one on the last goal, and equal it on the others."""
    if best is None:
        return constrained(model, [], goals[-1])
    variant = constrained(model, [*(equalling(goal, best) for goal in goals[:-1]), beating(goals[-1], best)], goals[-1])
    hint = Annotation("warm_start", [model.variables, list(map(best.value_of, model.variables))])
    variant.search = [hint, *model.search]
    return variant


def assumption_tester(model: Model, stop: StopSignal) -> AssumptionTester:
    from fzn_backend.solver.strategies.assumptions import AssumptionTester

    return AssumptionTester(model, LockedState(lambda _: None), stop)


def shrink_core(model: Model, core: list[Term], work: int, stop: StopSignal) -> None:
    """The model is unsatisfiable under these assumptions, which took so much work to show. Drop some, in place."""
    from fzn_backend.solver.strategies.minimal_sets import shrink

    tester = assumption_tester(model, stop)
    end = CORE_REPORT_WORK + CORE_REPORT_FACTOR * work

    def goes_on() -> bool:
        return tester.work() < end

    verdict = tester.test(core, goes_on)
    if verdict.core is not None:
        core[:] = [term for term in core if term in verdict.core]
        for _ in shrink(core, lambda terms, _: tester.test(terms, goes_on)):
            if not goes_on():
                break
