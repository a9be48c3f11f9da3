"""Mixed-integer programmes get a plan from feasibility jump, and are then left to the relaxation."""

import json
from random import Random

import pytest
from driver import favouring, hurried
from textbook_models import backlogs, lot_sizes, units

from benchmarks.linear import flatzinc, flow, highs_run, packing
from benchmarks.practice.generate import data, models_of
from fzn_backend import Status, solve
from fzn_backend.solver.strategies.feasibility_jump import FeasibilityJump


@pytest.mark.checked
@pytest.mark.parametrize("make", [backlogs, lot_sizes, units])
def test_feasibility_jump_leaves_the_optimum_as_it_is(make):
    for seed in range(15):
        text = make(Random(seed)).minimising()
        expected = solve(text, learning="basic", branching="vsids", fixed_search=True)
        with hurried(), favouring(FeasibilityJump):
            result = solve(text, verify=True, random_seed=seed)
        assert (result.status, result.objective) == (expected.status, expected.objective), text


@pytest.mark.minizinc
@pytest.mark.parametrize("model", ["first", "second"])
@pytest.mark.parametrize(("problem", "size", "gap"), [("lot_setups", 15, 0.05), ("power_units", 12, 0.01)])
def test_a_plan_comes_near_the_bound_with_little_search(command, tmp_path, problem, size, gap, model):
    (tmp_path / "data.json").write_text(json.dumps(data(problem, size, 1)))
    flags = ["--relative-gap", gap, "--verify", "--verbose-solving", "-s"]
    answer = command("minizinc", "--solver", "sber", *flags, models_of(problem)[model], tmp_path / "data.json")
    assert "of the bound" in answer.stderr or "==========" in answer.stdout
    assert int(answer.stdout.split("failures=")[1].split()[0]) < 5000


@pytest.mark.parametrize("make", [lambda random: packing(random, 300), lambda random: flow(random, True)])
def test_a_large_programme_is_solved_though_its_basis_is_dear_to_factorise(make):
    programme = make(Random(1))
    result = solve(flatzinc(programme), time_limit=50_000)
    assert (result.status, result.objective) == (Status.OPTIMAL, pytest.approx(highs_run(programme)[1]))
