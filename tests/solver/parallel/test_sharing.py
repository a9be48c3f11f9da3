"""What workers tell each other."""

import json
from unittest.mock import patch

import pytest
from driver import posted
from hard_models import bits, pigeons, queens

from fzn_backend import solutions
from fzn_backend.base import tuning
from fzn_backend.base.state import SearchOverError, Solution
from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.model.meaning import find_violation
from fzn_backend.solver.strategies import portfolio
from fzn_backend.solver.strategies.core_guided import CoreGuidedSearch
from fzn_backend.solver.strategies.linear_relaxation import RelaxationSearch
from fzn_backend.solver.worker.role import Role
from fzn_backend.solver.worker.worker import Worker


def test_more_workers_export_fewer_nogoods():
    exported = []
    for workers in (1, 2, 8):
        worker = posted(pigeons(9), workers, learning="basic")
        worker.require([worker.encoder.at_most(worker.cost, 8)])
        worker.loop.run(Turn(failures=500))
        exported.append(len(worker.loop.exchange.take_exports()[0]))
    assert 0 == exported[0] < exported[2] < exported[1]


def test_a_solution_is_plain_data_that_another_worker_can_read():
    finder, reader = posted(pigeons(5)), posted(pigeons(5))
    assert finder.advance(Turn()) is Outcome.SOLVED
    solution = Solution(*json.loads(json.dumps(finder.shared.best)))
    assert find_violation(reader.problem.model, lambda term: reader.value_of(term, solution)) is None
    assert reader.output_of(solution) == [solution.cost]


def pair(text, **options):
    """Two workers with one shared state."""
    first = posted(text, 2, **options)
    second = Worker(first.problem, first.shared, Role(1, 2))
    for worker in (first, second):
        worker.exchange()
    return first, second


def test_a_bound_travels():
    first, second = pair(pigeons(5))
    view = first.encoder.view(first.problem.model.variables[0])
    first.require([first.encoder.at_least(view, 4)])
    first.exchange()
    second.exchange()
    assert second.encoder.bounds(view)[0] == 4


def test_a_sum_travels_by_its_definition_whatever_its_number():
    names = [f"x{index}" for index in range(8)]
    text = "".join(f"var 0..3: {name} :: output_var;" for name in names)
    first, second = pair(f"{text} constraint int_lin_le({[1] * 8},[{','.join(names)}],15); solve satisfy;")
    second.encoder.new_integer(0, 9)
    for worker in (first, second):
        worker.extensions.trees.choose(0)
        worker.extensions.set_active(uses_sums=False, uses_trees=True)
        worker.exchange()
    node, other = (worker.extensions.trees.trees[0].nodes[-2][1] for worker in (first, second))
    first.require([(node, 7)])
    first.exchange()
    second.exchange()
    assert node != other
    assert second.engine.bounds(other) == (7, 12)


def test_a_cut_travels():
    text = "".join(f"var 0..1: x{node};" for node in range(9)) + "var 0..99: total :: output_var;"
    text += "".join(f"constraint int_lin_le([1,1],[x{node},x{(node + 1) % 9}],1);" for node in range(9))
    text += f"constraint int_lin_eq({[10] * 9 + [-1]},[{','.join(f'x{node}' for node in range(9))},total],0);"
    first, second = pair(f"{text} solve maximize total;", learning="basic")
    strategy = RelaxationSearch.for_worker(first)
    strategy.build()
    strategy.enter()
    strategy._cut_root(10**7)
    first.exchange()
    second.exchange()
    assert (9, 4) in [(len(terms), limit) for terms, limit in second.messenger.foreign_cuts]


def test_a_nogood_travels_whatever_its_bounds():
    limit = 2**62
    first, second = pair(f"var {-limit}..{limit}: x; var {-limit}..{limit}: y; solve satisfy;")
    x, y = first.encoder.views(first.problem.model.variables)
    first.loop.exchange.send([first.encoder.at_least(x, 1 - limit), first.encoder.at_least(y, limit)])
    first.exchange()
    second.require([second.encoder.at_least(y, limit)])
    second.exchange()
    assert second.encoder.bounds(x) == (-limit, -limit)


def test_a_restated_cost_travels_with_its_totals():
    text = "".join(f"var 0..1: x{node};" for node in range(12)) + "var 0..99: total :: output_var;"
    text += "".join(f"constraint int_lin_le([-1,-1,-1],[x{place},x{place + 4},x{place + 8}],-1);" for place in range(4))
    text += f"constraint int_lin_eq({[1] * 12 + [-1]},[{','.join(f'x{node}' for node in range(12))},total],0);"
    first, second = pair(f"{text} solve minimize total;", learning="basic")
    second.encoder.new_integer(0, 9)
    strategy = CoreGuidedSearch.for_worker(first)
    strategy.enter()
    while len(strategy.waiting) < 2:
        assert first.loop.run(Turn(assumptions=strategy._assumptions())) is Outcome.REFUTED
        strategy._relax(first.loop.core())
    with patch.object(tuning, "CORE_EXHAUSTION", 0):
        strategy.leave()
    first.exchange()
    second.exchange()
    assert [total + 2 for total in first.restated.totals] == second.restated.totals != []
    first.require([(first.restated.totals[0], 3)])
    first.exchange()
    second.exchange()
    assert second.engine.bounds(second.restated.totals[0]) == (3, 3)
    assert second.encoder.bounds(second.cost)[0] >= 4


def test_an_idle_worker_gets_half_and_the_verdict_needs_both():
    first, second = pair(pigeons(9), learning="basic")
    first.require([first.encoder.at_most(first.cost, 8)])
    first.loop.run(Turn(work=100_000))
    with patch.multiple(tuning, SPLIT_PATIENCE=0, FEW_WORKERS_PATIENCE=0):
        first.subproblems.split(first.cost[1], 2)
    second.exchange()
    ((variable, bound),), (other,) = first.subproblems.literals, second.subproblems.literals
    assert other == (variable ^ 1, 1 - bound)
    first.subproblems.replace([])
    first.shared.drop(1)
    assert not first.shared.complete
    first.exchange()
    assert first.subproblems.literals == (other,)
    with pytest.raises(SearchOverError):
        first.subproblems.replace([])
    assert first.shared.complete


@pytest.mark.parametrize("workers", [2, 5])
def test_threads_enumerate_each_solution_once(workers):
    found = [tuple(result.solution.values()) for result in solutions(queens(9), parallel=workers)]
    assert len(found) == len(set(found)) == 352


@pytest.mark.parametrize("workers", [2, 5])
def test_the_command_enumerates_each_solution_once(command, workers):
    lines = command("fzn-sber", "-a", "-p", workers, "-", input=queens(10)).stdout.split("----------\n")
    assert (len(set(lines)), len(lines), lines[-1]) == (725, 725, "==========\n")
    assert command("fzn-sber", "-n", 5001, "-p", workers, "-", input=bits(20)).stdout.count("----------") == 5001


def test_every_strategy_has_a_worker_however_many_there_are():
    for workers in (2, 3, 8, 64):
        for row in portfolio.PORTFOLIO:
            assert any(portfolio.share_of(row, number, workers) for number in range(workers))
