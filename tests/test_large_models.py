"""Large easy models: the counters follow the size of the input, and so does what is kept in memory."""

import math
from itertools import pairwise
from random import Random
from unittest.mock import patch

import pytest
from driver import hurried, posted
from hard_models import pigeons

from benchmarks.easy import easy_instance
from fzn_backend import Status, solve
from fzn_backend.flatzinc import reader
from fzn_backend.options import Options
from fzn_backend.search.board import Board
from fzn_backend.search.outcome import Outcome
from fzn_backend.search.problem import Problem
from fzn_backend.search.worker import Worker


@pytest.mark.parametrize("name", ["sber_all_different", "sber_circuit", "sber_inverse"])
@pytest.mark.parametrize("size", [100, 3000])
def test_search_on_a_permutation_assigns_values(name, size):
    assert solve(easy_instance(name, size), verify=True).statistics["nodes"] <= 3 * size


@pytest.mark.parametrize("selector", ["input_order", "smallest", "largest", "first_fail", "max_regret"])
def test_deferred_pruning_touches_one_variable_for_each_decision(selector):
    size = 1500
    search = f"solve :: int_search([{','.join(f'x{index}' for index in range(size))}],{selector},indomain_min,complete)"
    result = solve(easy_instance("sber_all_different", size).replace("solve", search), verify=True, time_limit=60_000)
    assert result.status is Status.SATISFIED
    assert result.statistics["propagations"] < 10 * size


@pytest.mark.parametrize("name", ["sber_cumulative", "sber_disjunctive"])
def test_very_many_tasks_take_a_few_trail_entries_each(name):
    worker = posted(easy_instance(name, 1000))
    worker.descent.branch_by([])
    assert worker.descent.run(10, 10**12) is Outcome.SOLVED
    assert worker.engine.entry_count() < 10 * 1000


@pytest.mark.parametrize(("name", "size"), [("sber_all_different", 300), ("sber_regular", 9000), ("int_times", 100)])
def test_posting_can_be_stopped_at_many_points(name, size):
    calls = []
    problem = Problem(reader.read_model(easy_instance(name, size)), Options({}), lambda: calls.append(None))
    calls.clear()
    Worker(problem, Board(lambda _: None), 0).post()
    assert len(calls) > 20


def test_a_float_in_an_annotation_needs_no_grammar():
    text = "var 0..1: x; solve :: restart_geometric(1.5,100) :: other(-2.5e-3,0x1f) satisfy;"
    with patch("fzn_backend.flatzinc.grammar.read_item", side_effect=AssertionError):
        assert reader.read_model(text).search[0].arguments[0] == 1.5


def test_learned_binary_nogoods_are_capped():
    """Two tasks that clash wherever they are: each nogood rules out one pair of places."""
    text = "var 0..9000: x; var 0..9000: y; var bool: b; constraint sber_all_different([x,y]);"
    text += "constraint int_lin_eq_imp([2,-3,1],[x,y,y],0,b);"
    worker = posted(text + "solve :: int_search([b,x],input_order,indomain_max,complete) satisfy;", learning="basic")
    worker.descent.forgetting.most_binaries = 30
    worker.descent.branch_by(worker.annotated)
    counts = []
    while worker.descent.run(1, 10**12) is Outcome.PAUSED:
        counts.append(worker.engine.nogoods.learned_binaries)
    assert len(counts) > 1000
    assert 20 < max(counts) <= 40


def test_the_activity_of_nogoods_stays_in_range():
    nogoods = posted(pigeons(4)).engine.nogoods
    for _ in range(300_000):
        nogoods.decay()
    assert math.isfinite(nogoods.increment)
    assert nogoods.increment < 1e20


def test_wide_bounds_are_freed_with_their_nogoods():
    """A subset sum that has no solution, in numbers that need the table of wide bounds."""
    random = Random(0)
    names = [f"x{index}" for index in range(40)]
    weights = [random.randrange(10**13, 10**14) for _ in names]
    text = "".join(f"var 0..1: {name};" for name in names)
    text += f"constraint int_lin_eq({weights},[{','.join(names)}],{sum(weights) // 2});"
    text += f"solve :: int_search([{','.join(names)}],input_order,indomain_min,complete) satisfy;"
    worker = posted(text, learning="extended", sum_interval=1)
    worker.descent.branch_by(worker.annotated)
    sizes = []
    for _ in range(30):
        worker.descent.run(2000, 10**12)
        sizes.append(len(worker.engine.nogoods.watches.wide_bounds))
    assert any(later < earlier for earlier, later in pairwise(sizes))


def test_a_descent_that_has_not_failed_is_not_cut_short():
    with hurried():
        statistics = solve(easy_instance("sber_tree", 300), free_search=True).statistics
    assert statistics["nodes"] < 2 * statistics["variables"]
