"""Goals in order, all optimal solutions, and cores of assumptions, against brute force."""

import re
from itertools import pairwise
from random import Random

import pytest
from driver import hurried
from hard_models import pigeons
from random_models import ModelMaker, brute_force

from fzn_backend import InputError, Status, VerificationError, solutions, solve
from fzn_backend.model.flatzinc.reader import read_model
from fzn_backend.model.presolve import reductions

NAMES = ["int_lin_le", "int_lin_eq", "sber_all_different", "int_times", "int_ne_reif", "bool_clause"]


def random_model(seed):
    random = Random(seed)
    maker = ModelMaker(random, reuse=0.4)
    maker.declare({0, 1, 3}, "x")
    for name in random.choices(NAMES, k=2):
        maker.add(name)
    return random, maker, list(maker.domains), brute_force(read_model(maker.text()))


def values_of(result):
    return tuple(map(int, result.solution.values()))


@pytest.mark.parametrize("seed", range(60))
def test_goals_in_order_and_all_optimal_solutions(seed):
    random, maker, names, everything = random_model(seed)
    *goals, last = [(random.choice(["min", "max"]), random.choice(names)) for _ in range(random.randint(1, 4))]
    hierarchy = f":: goal_hierarchy([{','.join(f'int_{way}_goal({name})' for way, name in goals)}])" if goals else ""
    has_objective = not goals or seed % 2
    text = maker.text(f"solve {hierarchy} {f'{last[0]}imize {last[1]}' if has_objective else 'satisfy'};")

    def rank(values):
        ranked = [*goals, last] if has_objective else goals
        return [values[names.index(name)] * (-1 if way == "max" else 1) for way, name in ranked]

    options = {"verify": True, "free_search": seed % 3 == 0, "learning": "none" if seed % 5 == 0 else "auto"}
    best = min(map(rank, everything), default=None)
    assert solve(text, **options).status is (Status.OPTIMAL if everything else Status.UNSATISFIABLE)
    ranks = [rank(values_of(result)) for result in solutions(text, **options)]
    assert ranks[-1:] == ([best] if everything else [])
    assert all(later < earlier for earlier, later in pairwise(ranks))
    optimal = sorted(values for values in everything if rank(values) == best)
    assert sorted(map(values_of, solutions(text, all_optimal=True, **options))) == optimal
    assert len({values_of(result) for result in solutions(text, num_optimal=2, **options)}) == min(len(optimal), 2)


def test_a_goal_that_runs_out_of_time_keeps_the_solution_of_those_before():
    text = pigeons(25).replace("solve minimize top", "solve :: goal_hierarchy([max_goal(p0),min_goal(top)]) satisfy")
    result = solve(
        text.replace(": p0;", ": p0 :: output_var;").replace("var 1..50: p0", "var 1..7: p0"), time_limit=1500
    )
    assert (result.status, result["p0"]) == (Status.SATISFIED, 7)


def test_verify_notices_a_later_goal_that_presolve_has_taken_for_hidden(monkeypatch):
    text = "var 3..4: x; var 1..2: y; var bool: late; constraint int_lt_reif(y,x,late);"
    text += "solve :: goal_hierarchy([min_goal(x)]) minimize late;"
    assert solve(text, verify=True).objective == 1
    monkeypatch.setattr(reductions, "occurrences", lambda *_: [])
    with pytest.raises(VerificationError, match="late does not have the value"):
        solve(text, verify=True)


@pytest.mark.parametrize("seed", range(5))
def test_several_workers_report_no_more_optimal_solutions_than_were_asked_for(seed):
    text = "".join(f"var 1..6: x{index} :: output_var;" for index in range(7)) + "solve minimize x0;"
    with hurried():
        assert len(list(solutions(text, num_optimal=300, parallel=4, random_seed=seed))) == 300


def test_what_is_no_goal_is_named():
    with pytest.raises(InputError, match="least in goal_hierarchy"):
        solve("var 1..3: x; solve :: goal_hierarchy([least(x)]) satisfy;")


@pytest.mark.parametrize("seed", range(25))
def test_a_core_is_minimal_and_also_explains_an_optimum(command, seed):
    random, maker, names, everything = random_model(seed)
    bounds = {f"a{index}": (random.choice(names), random.randint(-2, 3)) for index in range(4)}
    text = maker.text("") + "".join(
        f"var bool: {flag}; constraint int_le_reif({name},{limit},{flag});" for flag, (name, limit) in bounds.items()
    )
    text += f"constraint sber_assume([{','.join(bounds)}]); solve maximize {names[0]};"

    def optimum(flags):
        allowed = [v for v in everything if all(v[names.index(bounds[flag][0])] <= bounds[flag][1] for flag in flags)]
        return max((values[0] for values in allowed), default=None)

    entries, verdict = re.search(r"%%%mzn-core: \[(.*)\]\n(.*)", command("fzn-sber", "-", input=text).stdout).groups()
    core, best = re.findall(r"\ba\d\b", entries), optimum(bounds)
    assert verdict == ("=====UNSATISFIABLE=====" if best is None else "==========")
    assert best is None or entries.endswith(f"{names[0]} > {best}")
    assert optimum(core) == best
    assert all(optimum(set(core) - {flag}) != best for flag in core)


def test_a_limit_of_one_solution_keeps_one_that_meets_the_bound():
    text = "var 1..4: x :: output_var; solve minimize x;"
    assert [result["x"] for result in solutions(text, all_optimal=True, num_solutions=1)] == [1]
