"""The business problems: their models and specialists, and the commands that run them and the public instances."""

import json
import re
import sys
from pathlib import Path

import pytest

from benchmarks.answers import Answer
from benchmarks.business import Case, Trial, line_of
from benchmarks.practice.generate import data, models_of
from benchmarks.traces import Trace

ROOT = Path(__file__).parent.parent

# A tiny size, and changes that make the side constraints matter at that size.
TINY = {
    "deliveries": (13, {}),
    "pickups": (4, {"capacity": 35}),
    "fleet": (6, {"capacity": [30, 45, 60], "hire": [10, 20, 30], "rate": [1, 2, 1]}),
    "setup_shop": (3, {}),
    "due_shop": (4, {"due": [500] * 4}),
    "parallel_lines": (6, {}),
    "mode_project": (7, {"capacity": [12, 12]}),
    "calendar_project": (12, {"capacity": [16] * 4}),
}


@pytest.fixture
def optimum(command, tmp_path):
    def solve(model, given):
        (tmp_path / "data.json").write_text(json.dumps(given))
        flags = "--output-mode", "dzn", "--output-objective"
        answer = command("minizinc", "--solver", "sber", *flags, model, tmp_path / "data.json")
        assert "==========" in answer.stdout, answer.stdout + answer.stderr
        return int(re.findall(r"_objective = (\d+)", answer.stdout)[-1])

    return solve


@pytest.mark.parametrize("problem", TINY)
def test_the_three_models_have_one_optimum(optimum, problem):
    size, changes = TINY[problem]
    first, second, third = (optimum(model, data(problem, size, 1) | changes) for model in models_of(problem).values())
    assert first == second == third > 0


@pytest.fixture
def benchmark(command, tmp_path):
    def run(module, *arguments):
        return command(sys.executable, "-m", f"benchmarks.{module}", *arguments, "--cache", tmp_path, cwd=ROOT)

    return run


def trial(specialists, status, objectives, bound):
    answers = [Answer("tool", "SATISFIED", cost) for cost in specialists]
    run = Trace(status, 10, objectives, [(0, bound)], 0, "")
    return Trial(Case("cars", 60, ("first",)), 1, answers, {("first", "."): run})


def test_a_line_is_held_against_the_best_tool_of_each_seed():
    seeds = [trial([100, 150], "SATISFIED", [(1, 500), (4, 130)], 10), trial([250, 200], "SATISFIED", [(2, 200)], 30)]
    assert line_of(seeds, "first", ".").cells() == ["165", "+10.0%", "2.00", "20"]
    assert line_of([*seeds, trial([1], "UNKNOWN", [], 2)], "first", ".").cells() == ["1 unsolved", "-", "-", "14"]


@pytest.mark.parametrize(
    ("status", "objectives", "bound", "faults"),
    [
        ("SATISFIED", [(1, 120)], 100, 0),
        ("SATISFIED", [(1, 120)], 101, 1),
        ("OPTIMAL_SOLUTION", [(1, 120)], 0, 1),
        ("UNSATISFIABLE", [], 0, 1),
    ],
)
def test_a_claim_is_held_against_the_specialist(status, objectives, bound, faults):
    assert len(trial([100], status, objectives, bound).faults()) == faults


def test_a_specialist_s_result_is_reused_and_can_refute_a_bound(benchmark, tmp_path):
    arguments = "--only", "calendar_project 60 modest first", "--seeds", "1", "--seconds", "0.5"
    answer = benchmark("business", *arguments)
    assert (answer.returncode, "| calendar_project | 60 | first |" in answer.stdout) == (0, True)
    (stored,) = (tmp_path / "specialists").iterdir()
    stored.write_text(json.dumps({"cost": 1}))
    answer = benchmark("business", *arguments)
    assert (answer.returncode, "but CP-SAT has SATISFIED, objective 1" in answer.stdout) == (1, True)


def test_the_distance_to_a_record_follows_the_data(benchmark, tmp_path):
    (tmp_path / "tsplib").mkdir()
    (tmp_path / "tsplib/solutions").write_text("box : 40\n")
    for side, expected in [(11, "| routes | `.` | 1 of 1 | +10.0% | +10.0% |"), (10, "| box | 40 | 40 | +0.0% | 40 |")]:
        points = f"1 0 0\n2 {side} {side}\n3 0 {side}\n4 {side} 0\n"
        (tmp_path / "tsplib/box.tsp").write_text(f"EDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n{points}EOF\n")
        answer = benchmark("public", "--sources", tmp_path, "--instances", "tour/box")
        assert expected in answer.stdout, answer.stderr
        assert ("is above the record" in answer.stdout) == (side > 10)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["business", "--only", "nothing"], "no instance matches"),
        (["public", "--sources", "docs"], "a280.tsp does not exist"),
        (["public", "--instances", "tours/a280"], "tours is none of tour,"),
    ],
)
def test_a_mistake_is_named(benchmark, arguments, message):
    answer = benchmark(*arguments)
    assert (answer.returncode, message in answer.stderr) == (2, True)
