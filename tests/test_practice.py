"""The business problems: their data, their models and their specialists."""

import json
import re

import pytest

from benchmarks.practice.generate import PROBLEMS, data, models_of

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
