"""What the extension is for, measured in failures."""

import subprocess

import pytest

from benchmarks.generate import dzn
from benchmarks.problems import model_of
from benchmarks.shuffled import disguise
from fzn_backend import Status, solve
from fzn_backend.model.ordering.width import Hypergraph


def flatten(problem, size):
    command = ["minizinc", "-c", "--solver", "sber", "--output-fzn-to-stdout", "-O-", "-D", dzn(problem, size, 1)]
    return subprocess.run([*command, model_of(problem)], capture_output=True, text=True, check=True).stdout


def failures(text, **options):
    result = solve(text, **options)
    assert result.status is Status.OPTIMAL
    return result.statistics["failures"]


@pytest.mark.parametrize(
    ("problem", "size", "gain"), [("knapsack", 30, 15), ("concert_hall", 35, 15), ("still_life", 7, 5)]
)
def test_partial_sums_shrink_the_proof_with_no_flags(problem, size, gain):
    text = flatten(problem, size)
    assert failures(text, learning="basic") > gain * max(failures(text, learning="extended"), failures(text))


def test_the_order_and_the_interval_matter():
    text = flatten("knapsack", 30)
    best = failures(text, learning="extended")
    assert (
        best
        < failures(text, learning="extended", sum_interval=5)
        < failures(text, learning="extended", sum_order="random")
    )


@pytest.mark.parametrize(("problem", "size", "most"), [("knapsack", 100, 100_000), ("concert_hall", 40, 30_000)])
def test_free_search_finds_the_order_by_itself(problem, size, most):
    assert failures(disguise(flatten(problem, size), seed=2), free_search=True, time_limit=60_000) < most


def test_free_search_proves_still_life_sooner_than_the_annotation():
    text = flatten("still_life", 9)
    result = solve(text, free_search=True, time_limit=120_000)
    assert (result.status, result.objective) == (Status.OPTIMAL, 43)
    assert result.statistics["failures"] < 150_000  # the model's search takes over 400,000


def test_auto_retires_what_does_not_pay(caplog):
    caplog.set_level("INFO", "sber")
    solve(flatten("bibd", 140706), verbose=True)
    assert "no longer extended" in caplog.text


def test_one_thread_is_deterministic_and_two_agree_with_it():
    text = flatten("pc_board", 6)
    first, second, parallel = (solve(text, free_search=True, random_seed=7, parallel=count) for count in (1, 1, 2))
    assert (first.solution, first.statistics["nodes"]) == (second.solution, second.statistics["nodes"])
    assert (parallel.status, parallel.objective) == (Status.OPTIMAL, first.objective)


def test_a_scrambled_path_is_put_in_line():
    path = [7 * index % 500 for index in range(500)]
    hypergraph = Hypergraph(500, [path[index : index + 2] for index in range(499)])
    assert hypergraph.cost(hypergraph.narrow_order(list(range(500)))) < 1.01 < hypergraph.cost(list(range(500)))
