import sys
from pathlib import Path

import pytest
from compilers import flatten

from benchmarks import parallel
from benchmarks.answers import find_faults
from benchmarks.easy import easy_instance
from benchmarks.generate import dzn
from benchmarks.problems import model_of
from benchmarks.race import points
from benchmarks.runner import Instance, Result
from fzn_backend import Status, solve
from fzn_backend.posting.constraints.catalogue import ROWS

ROOT = Path(__file__).parent.parent


def result(status, objective=None, seconds=10.0, solver="a"):
    return Result("instance", solver, status, objective, seconds)


@pytest.mark.parametrize(
    ("mine", "theirs", "share"),
    [
        (result("OPTIMAL_SOLUTION", 5, 1), result("OPTIMAL_SOLUTION", 5, 3), 0.75),
        (result("OPTIMAL_SOLUTION", 5), result("SATISFIED", 5), 1),
        (result("SATISFIED", 5), result("SATISFIED", 6), 1),
        (result("SATISFIED", 5), result("SATISFIED", 5), 0.5),
        (result("SATISFIED", 5), result("UNKNOWN"), 1),
        (result("SATISFIED", None, 4), result("SATISFIED", None, 1), 0.2),
    ],
)
def test_points_when_minimising(mine, theirs, share):
    assert (points(mine, theirs, 1), points(theirs, mine, 1)) == pytest.approx((share, 1 - share))


@pytest.mark.parametrize(
    ("answer", "faults"),
    [
        (result("OPTIMAL_SOLUTION", 7), 0),
        (result("SATISFIED", 6), 0),
        (result("SATISFIED", 8), 1),
        (result("OPTIMAL_SOLUTION", 6), 1),
        (result("UNSATISFIABLE"), 1),
        (result("ERROR"), 1),
    ],
)
def test_answers_are_held_against_the_list(answer, faults):
    assert len(find_faults([Instance("instance", (), "maximize", "7", True)], {("instance", "a"): answer})) == faults


def test_the_experiments_run_and_resume(command, tmp_path):
    arguments = [sys.executable, "-m", "benchmarks.paper", "--only", "knapsack-30-1", "--out", tmp_path]
    assert "answers are consistent" in command(*arguments, cwd=ROOT).stdout
    runs = (tmp_path / "runs-60s.csv").read_text()
    assert command(*arguments, cwd=ROOT).stdout.count("| knapsack 30 |") == 4
    assert (tmp_path / "runs-60s.csv").read_text() == runs
    assert (tmp_path / "failures.png").exists()


def test_a_race(command, tmp_path):
    (tmp_path / "list.tsv").write_text("talent.mzn\ttalent.dzn\tminimize\t50\tyes\n")
    arguments = ["models", "sber", "sber -f", "--list", tmp_path / "list.tsv", "--out", tmp_path]
    assert "| sber | sber -f |" in command(sys.executable, "-m", "benchmarks.race", *arguments, cwd=ROOT).stdout
    assert (tmp_path / "race.md").read_text().count("50 in ") == 2


@pytest.mark.parametrize("name", ROWS)
def test_an_easy_instance_takes_little_search(name):
    result = solve(easy_instance(name, 300), verify=True)
    assert result.status is Status.SATISFIED
    assert result.statistics["failures"] <= 2 * 300
    assert result.statistics["nodes"] <= 10 * 300 * (10 if "diffn" in name else 1)


def test_a_run_that_fails_at_once_is_no_speed_up():
    results = {
        ("a", "new"): Result("a", "new", "ERROR", wall_time=0.01),
        ("a", "old"): Result("a", "old", "UNSATISFIABLE", wall_time=5),
    }
    assert parallel.comparison([Instance("a", (), "satisfy")], results, "new", "old", 10).endswith("| 0.50 |\n")


@pytest.mark.parametrize(
    ("problem", "size", "seed", "failures"),
    [("knapsack", 40, 1, 563), ("concert_hall", 40, 1, 1312), ("jobshop", 10, 3, 363), ("still_life", 8, 1, 22314)],
)
def test_fixed_search_repeats_its_count_of_failures(problem, size, seed, failures):
    text, _ = flatten("2.10", model_of(problem).read_text() + dzn(problem, size, seed))
    assert solve(text, fixed_search=True).statistics["failures"] == failures
