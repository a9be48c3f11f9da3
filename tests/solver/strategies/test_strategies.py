"""The strategies, their restarts and their schedule."""

import re
from pathlib import Path
from unittest.mock import patch

import pytest
from driver import hurried, posted
from hard_models import pigeons

from fzn_backend import Status, solve
from fzn_backend.base.state import SearchOverError
from fzn_backend.model.search_plan import Restart
from fzn_backend.solver.strategies import portfolio
from fzn_backend.solver.strategies.restarts import schedule
from fzn_backend.solver.strategies.scheduler import search


@pytest.mark.parametrize(
    ("restart", "lengths"),
    [
        (Restart("constant", 5), [5, 5, 5, 5, 5, 5, 5]),
        (Restart("linear", 5), [5, 10, 15, 20, 25, 30, 35]),
        (Restart("luby", 5), [5, 5, 10, 5, 5, 10, 20]),
        (Restart("geometric", 8, 1.5), [8, 12, 18, 27, 40, 60, 91]),
    ],
)
def test_restart_schedules(restart, lengths):
    assert [length for _, length in zip(lengths, schedule(restart), strict=False)] == lengths


def test_a_wide_objective_is_not_improved_a_unit_at_a_time():
    result = solve("var 0..1000000000: x; solve :: int_search([x],input_order,indomain_min,complete) maximize x;")
    assert (result.status, result.objective) == (Status.OPTIMAL, 10**9)
    assert result.statistics["solutions"] < 1000


@pytest.mark.parametrize("workers", [1, 2])
def test_the_first_worker_opens_with_the_annotation(workers):
    text = "var 1..9: x; var 1..9: y; solve :: int_search([x,y],input_order,indomain_median,complete) satisfy;"
    worker = posted(text, workers, free_search=True)
    with pytest.raises(SearchOverError):
        search(worker)
    assert [worker.value_of(variable, worker.shared.best) for variable in worker.problem.model.variables] == [5, 5]


def test_the_strategy_that_the_manual_walks_through():
    page = (Path(__file__).parents[3] / "docs" / "architecture.md").read_text()
    source, row = re.findall(r"```py\n(.*?)```", page, re.DOTALL)
    names = dict(vars(portfolio))
    exec(source, names)
    (added,) = eval(f"[{row}]", names)
    spy = patch.object(added.kind, "take_turn", autospec=True, side_effect=added.kind.take_turn)
    with hurried(), patch.object(portfolio, "PORTFOLIO", [*portfolio.PORTFOLIO, added]), spy as turns:
        result = solve(pigeons(9), verify=True)
    assert (result.status, result.objective) == (Status.OPTIMAL, 9)
    assert turns.call_count > 0
