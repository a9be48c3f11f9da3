"""The lot sizes and the power units, solved by HiGHS. Its limit is in wall time, so it needs an idle core."""

from __future__ import annotations

import math
from typing import Any

import highspy

from benchmarks.classes.generate import Data
from benchmarks.practice.tools.task import Outcome, Task, values_of

BOOLEANS = ("set_up", "on")  # the decisions that the MiniZinc models declare so


def lot_setups(mip: Any, given: Data) -> Data:
    periods, most = range(given["periods"]), given["capacity"] + given["most_overtime"]
    made = [[mip.addVariable() for _ in row] for row in given["demand"]]  # a flow, so whole once the set-ups are
    set_up = [[mip.addBinary(obj=cost) for _ in periods] for cost in given["setup_cost"]]
    for i, demands in enumerate(given["demand"]):
        before = 0
        for t in periods:
            level = mip.addVariable(obj=given["storage"][i])
            if t != periods[-1]:
                level = level - mip.addVariable(obj=given["delay"][i])
            mip.addConstr(level == before + made[i][t] - demands[t])
            mip.addConstr(made[i][t] <= min(sum(demands), most) * set_up[i][t])
            before = level
    for t in periods:
        overtime = mip.addVariable(ub=given["most_overtime"], obj=given["overtime_cost"])
        used = mip.qsum(made[i][t] + time * set_up[i][t] for i, time in enumerate(given["setup_time"]))
        mip.addConstr(used <= given["capacity"] + overtime)
    return {"made": made, "set_up": set_up}


def power_units(mip: Any, given: Data) -> Data:
    hours, units = range(given["hours"]), range(given["n"])
    on = [[mip.addBinary(obj=cost) for _ in hours] for cost in given["running"]]
    power = [[mip.addVariable(obj=cost) for _ in hours] for cost in given["fuel"]]
    for g in units:
        up, made = on[g], power[g]
        starts = {t: mip.addVariable(ub=1, obj=given["starting"][g]) for t in hours[1:]}
        stops = {t: mip.addVariable(ub=1) for t in hours[1:]}
        for t in hours:
            mip.addConstr(made[t] >= given["low"][g] * up[t])
            mip.addConstr(made[t] <= given["high"][g] * up[t])
        for t in hours[1:]:
            recent = range(max(1, t - given["stay"][g] + 1), t + 1)
            mip.addConstr(up[t] - up[t - 1] == starts[t] - stops[t])
            mip.addConstr(mip.qsum(starts[u] for u in recent) <= up[t])
            mip.addConstr(mip.qsum(stops[u] for u in recent) + up[t] <= 1)
            mip.addConstr(made[t] - made[t - 1] <= given["ramp"][g] * up[t])
            mip.addConstr(made[t - 1] - made[t] <= given["ramp"][g] * up[t - 1])
    for t in hours:
        mip.addConstr(mip.qsum(power[g][t] for g in units) == given["load"][t])
        mip.addConstr(mip.qsum(given["high"][g] * on[g][t] for g in units) >= given["load"][t] + given["reserve"][t])
    return {"on": on, "power": power}


MODELS = {"lot_setups": lot_setups, "power_units": power_units}


def solve(task: Task) -> Outcome:
    mip = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": task.seconds}.items():
        mip.setOptionValue(name, value)
    decisions = MODELS[task.problem](mip, task.given)
    mip.run()
    info, values = mip.getInfo(), mip.getSolution().col_value
    bound = round(info.mip_dual_bound) if math.isfinite(info.mip_dual_bound) else None
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible.value:
        return Outcome(None, bound)
    solution = values_of(lambda variable: values[variable.index], decisions)
    for name in solution.keys() & BOOLEANS:
        solution[name] = [list(map(bool, row)) for row in solution[name]]
    return Outcome(round(info.objective_function_value), bound, solution)
