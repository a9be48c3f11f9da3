"""Large easy models: the counters follow the size of the input, and so does what is kept in memory."""

from unittest.mock import Mock, patch

import pytest
from driver import hurried, posted

from benchmarks.easy import easy_instance
from fzn_backend import Status, solve
from fzn_backend.base.options import Options
from fzn_backend.engine.kernel.stopping import StopSignal
from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.model.flatzinc import reader
from fzn_backend.posting.problem import Problem
from fzn_backend.solver.sharing.shared_state import LockedState
from fzn_backend.solver.worker.role import Role
from fzn_backend.solver.worker.worker import Worker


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
    assert worker.loop.run(Turn(failures=10)) is Outcome.SOLVED
    assert worker.engine.entry_count() < 10 * 1000


@pytest.mark.parametrize(("name", "size"), [("sber_all_different", 300), ("sber_regular", 9000), ("int_times", 100)])
def test_posting_can_be_stopped_at_many_points(name, size):
    stop = Mock(StopSignal)
    problem = Problem(reader.read_model(easy_instance(name, size)), Options({}), stop)
    stop.reset_mock()
    Worker(problem, LockedState(lambda _: None), Role())
    assert stop.check.call_count > 20


def test_a_float_in_an_annotation_needs_no_grammar():
    text = "var 0..1: x; solve :: restart_geometric(1.5,100) :: other(-2.5e-3,0x1f) satisfy;"
    with patch("fzn_backend.model.flatzinc.grammar.read_item", side_effect=AssertionError):
        assert reader.read_model(text).search[0].arguments[0] == 1.5


def test_a_descent_that_has_not_failed_is_not_cut_short():
    with hurried():
        statistics = solve(easy_instance("sber_tree", 300), free_search=True).statistics
    assert statistics["nodes"] < 2 * statistics["variables"]
