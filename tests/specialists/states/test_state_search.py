"""The search over states on models as people write them: what it takes for a state, and what that proves."""

import json
import re
from pathlib import Path

import pytest

from benchmarks.classes.generate import data
from benchmarks.generate import dzn

ROOT = Path(__file__).parents[3]
CLASSES = ROOT / "benchmarks" / "classes"


@pytest.fixture
def solve(command, tmp_path, monkeypatch):
    no_waits = "BUILDING_PATIENCE=0 BUILDING_DELAY=0 ORDERING_WORK=0"
    monkeypatch.setenv("SBER_TUNING", f"{no_waits} STATE_SHARE=100 CORE_SHARE=0")

    def run(model, size, *flags):
        is_class = CLASSES in model.parents
        path = tmp_path / ("data.json" if is_class else "data.dzn")
        path.write_text(json.dumps(data(model.stem, size, 1)) if is_class else dzn(model.stem, size, 1))
        flags = ["-f", "-s", "--verbose-solving", "--output-objective", "--output-mode", "dzn", *flags]
        result = command("minizinc", "--solver", "sber", *flags, model, path, check=True)
        assert "==========" in result.stdout
        states = int(re.search(r"states=(\d+)", result.stdout)[1])
        return int(re.findall(r"_objective = (\d+)", result.stdout)[-1]), states, result.stderr

    return run


@pytest.mark.parametrize(
    ("model", "size", "optimum", "state"),
    [
        ("time_windows", 25, 925, r"the set of values used by place, place\[\d+\], arrival\[\d+\] \(less is better\)"),
        ("second/time_windows", 25, 925, r"the set of visited places, the last place, its arrival \(less is better\)"),
        ("changeovers", 14, 13084, r"the set of values used by job, job\[\d+\], finish\[\d+\] \(less is better\)"),
        ("second/changeovers", 14, 13084, r"the set of visited places, the last place, its finish \(less is better\)"),
        ("open_stacks", 20, 10, "the set of values used by product"),
        ("second/open_stacks", 20, 10, "the set of indices placed by position"),
    ],
)
def test_the_textbook_states(solve, model, size, optimum, state):
    objective, states, log = solve(CLASSES / f"{model}.mzn", size)
    assert (objective, states > 0) == (optimum, True)
    assert re.search(f"a state is {state}\n", log), log


@pytest.mark.parametrize(("model", "size", "optimum"), [("still_life", 8, 36), ("talent", 12, 281)])
def test_the_papers_problems(solve, model, size, optimum):
    objective, _, log = solve(ROOT / "models" / f"{model}.mzn", size)
    assert objective == optimum
    assert "none dropped" in log


def test_with_several_workers(solve):
    objective, states, _ = solve(CLASSES / "open_stacks.mzn", 20, "-p", "2")
    assert (objective, states > 0) == (10, True)


def test_the_basic_language_has_no_states(solve):
    objective, states, log = solve(CLASSES / "changeovers.mzn", 7, "--learning", "basic")
    assert (states, "StateSearch (learning is basic)" in log) == (0, True)
    assert objective == solve(CLASSES / "changeovers.mzn", 7)[0]
