"""The shops and the projects, solved by CP-SAT with its intervals."""

from __future__ import annotations

import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import combinations
from typing import Any

from ortools.sat.python import cp_model

from benchmarks.classes.generate import Data
from benchmarks.practice.tools.task import Outcome, Task, values_of

WORKERS = 8  # so that its neighbourhood searches run, though they all share one core
POLL_SECONDS = 0.05


def _minimise_latest(model: Any, ends: list[Any], horizon: int) -> Any:
    finish = model.new_int_var(0, horizon, "")
    model.add_max_equality(finish, ends)
    model.minimize(finish)
    return finish


def setup_shop(model: Any, given: Data) -> Data:
    times, family = given["time"], [family - 1 for family in given["family"]]
    operations, horizon = range(len(times)), sum(max(row) + 20 for row in times)
    start, end = ([model.new_int_var(0, horizon, "") for _ in operations] for _ in range(2))
    on = [{r: model.new_bool_var("") for r, length in enumerate(row) if length} for row in times]
    for o in operations:
        model.add_exactly_one(on[o].values())
        model.add(end[o] == start[o] + sum(times[o][r] * chosen for r, chosen in on[o].items()))
        if o % given["steps"]:
            model.add(end[o - 1] <= start[o])
    finish = _minimise_latest(model, end, horizon)
    for r in range(given["m"]):
        able = [o for o in operations if r in on[o]]
        tasks = [model.new_optional_fixed_size_interval_var(start[o], times[o][r], on[o][r], "") for o in able]
        model.add_no_overlap(tasks)
        model.add(sum(times[o][r] * on[o][r] for o in able) <= finish)
        for a, b in combinations(able, 2):
            if family[a] != family[b]:
                is_first = model.new_bool_var("")
                for one, other, case in ((a, b, is_first), (b, a, ~is_first)):
                    gap = times[one][r] + given["setup"][family[one]][family[other]]
                    model.add(start[one] + gap <= start[other]).only_enforce_if(on[a][r], on[b][r], case)
    return {"start": start, "machine": [sum((r + 1) * chosen for r, chosen in row.items()) for row in on]}


def due_shop(model: Any, given: Data) -> Data:
    horizon = max(given["release"]) + sum(map(sum, given["time"]))
    start = [[model.new_int_var(first, horizon, "") for _ in range(given["m"])] for first in given["release"]]
    tasks_on, costs = defaultdict(list), []
    for job, times in enumerate(given["time"]):
        late = model.new_int_var(0, horizon, "")
        model.add_max_equality(late, [0, start[job][-1] + times[-1] - given["due"][job]])
        costs.append(given["weight"][job] * late)
        for step, machine in enumerate(given["machine"][job]):
            tasks_on[machine].append(model.new_fixed_size_interval_var(start[job][step], times[step], ""))
            if step:
                model.add(start[job][step - 1] + times[step - 1] <= start[job][step])
    for tasks in tasks_on.values():
        model.add_no_overlap(tasks)
    model.minimize(sum(costs))
    return {"start": start}


def calendar_project(model: Any, given: Data) -> Data:
    def intervals(starts: list[Any], lengths: list[int]) -> list[Any]:
        return [model.new_fixed_size_interval_var(*task, "") for task in zip(starts, lengths, strict=True)]

    start = [model.new_int_var(0, given["horizon"], "") for _ in given["time"]]
    tasks = intervals(start, given["time"])
    end = [task.end_expr() for task in tasks]
    _minimise_latest(model, end, given["horizon"] + 10)
    for i, after in enumerate(given["after"]):
        for j in after["set"]:
            model.add(end[j - 1] <= start[i])
    for j, i, longest in given["link"]:
        model.add(start[i - 1] <= end[j - 1] + longest)
    for r in range(given["m"]):
        leaves = intervals(given["leave_start"][r], given["leave_time"][r])
        model.add_cumulative(tasks + leaves, given["need"][r] + given["away"][r], given["capacity"][r])
    return {"start": start}


def mode_project(model: Any, given: Data) -> Data:
    horizon = sum(map(max, given["time"]))
    modes = [[model.new_bool_var("") for _ in row] for row in given["time"]]

    def chosen(table: list[list[int]]) -> list[Any]:
        values = [model.new_int_var(min(row), max(row), "") for row in table]
        for value, row, flags in zip(values, table, modes, strict=True):
            model.add(value == sum(entry * flag for entry, flag in zip(row, flags, strict=True)))
        return values

    start, end = ([model.new_int_var(0, horizon, "") for _ in modes] for _ in range(2))
    tasks = [model.new_interval_var(*task, "") for task in zip(start, chosen(given["time"]), end, strict=True)]
    _minimise_latest(model, end, horizon)
    for i, after in enumerate(given["after"]):
        model.add_exactly_one(modes[i])
        for j in after["set"]:
            model.add(end[j - 1] <= start[i])
    for need, capacity in zip(given["need"], given["capacity"], strict=True):
        model.add_cumulative(tasks, chosen(need), capacity)
    for spend, budget in zip(given["spend"], given["budget"], strict=True):
        model.add(sum(chosen(spend)) <= budget)
    return {"start": start, "mode": chosen([[1, 2, 3]] * given["n"])}


MODELS = {state.__name__: state for state in (setup_shop, due_shop, calendar_project, mode_project)}


def solve(task: Task) -> Outcome:
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    decisions = MODELS[task.problem](model, task.given)
    solver.parameters.num_workers = WORKERS
    deadline = time.process_time() + task.seconds
    with ThreadPoolExecutor(1) as pool:  # CP-SAT's limit is in wall time, of which a busy machine gives it only a part.
        status = pool.submit(solver.solve, model)
        while wait([status], POLL_SECONDS).not_done:
            if time.process_time() >= deadline:
                solver.stop_search()
    bound = round(solver.best_objective_bound)
    if status.result() not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Outcome(None, bound)
    return Outcome(round(solver.objective_value), bound, values_of(solver.value, decisions))
