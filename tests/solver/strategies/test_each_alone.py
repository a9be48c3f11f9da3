"""Each of these strategies does, on a model that suits it, what it is there for."""

from contextlib import suppress
from itertools import pairwise

from bound_checks import filled_bins
from driver import posted
from hard_models import pigeons
from random_models import render

from fzn_backend import solve
from fzn_backend.base import tuning
from fzn_backend.base.state import SearchOverError
from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.engine.search.vivification import Vivifier
from fzn_backend.solver.strategies.kept_orders import KeptOrders
from fzn_backend.solver.strategies.linear_relaxation import RelaxationSearch


def test_vivification_shortens_nogoods_and_keeps_the_verdict():
    worker = posted(pigeons(8), learning="basic")
    worker.require([worker.encoder.at_most(worker.cost, 7)])
    assert worker.loop.run(Turn(failures=800)) is Outcome.PAUSED
    worker.catch_up()
    vivifier = Vivifier(worker.loop)
    vivifier.run(10**7)
    assert vivifier.removed > 0
    assert worker.loop.run(Turn()) is Outcome.EXHAUSTED


def test_a_kept_order_lets_times_slide_and_is_void_afterwards():
    text = "".join(f"var 0..99: {name} :: output_var;" for name in "abcd")
    text += "constraint sber_cumulative([a,b,c,d],[5,5,5,5],[2,1,1,2],[true,true,true,true],2); solve satisfy;"
    worker = posted(text, learning="basic")
    views = worker.encoder.views(worker.problem.model.variables)
    orders = KeptOrders(worker.encoder)
    for times, earliest in (([10, 30, 32, 60], [0, 5, 5, 10]), ([70, 20, 40, 0], [15, 5, 10, 0])):
        values = [0] * worker.encoder.posted_variables
        for view, time in zip(views, times, strict=True):
            values[view[1] // 2] = time
        assert worker.loop.run(Turn(assumptions=orders.keep(values, set()), completes=False)) is Outcome.SOLVED
        lows = [worker.encoder.bounds(view)[0] for view in views]
        assert all(low <= most for low, most in zip(lows, earliest, strict=True))
        ranked = [low for _, low in sorted(zip(times, lows, strict=True))]
        assert ranked[-1] >= 10
        assert all(first <= second for first, second in pairwise(ranked))
        worker.catch_up()
        orders.drop()


def test_a_free_task_leaves_the_chain_and_its_neighbours_close_up():
    text = "".join(f"var 0..99: {name} :: output_var;" for name in "abc")
    text += "constraint sber_cumulative([a,b,c],[5,6,7],[2,2,2],[true,true,true],3); solve satisfy;"
    worker = posted(text, learning="basic")
    views = worker.encoder.views(worker.problem.model.variables)
    values = [0] * worker.encoder.posted_variables
    for view, time in zip(views, [10, 30, 60], strict=True):
        values[view.variable // 2] = time
    kept = KeptOrders(worker.encoder).keep(values, {views[1].variable // 2})
    assert worker.loop.run(Turn(assumptions=kept, completes=False)) is Outcome.SOLVED
    assert [worker.encoder.bounds(view)[0] for view in views] == [0, 0, 5]


def test_a_tree_of_sums_shortens_a_counting_proof():
    names = [f"x{index}" for index in range(36)]
    text = "".join(f"var 0..1: {name} :: output_var;" for name in names)
    text += "".join(f"constraint int_lin_le([1,1,1,1],{render(names[at : at + 4])},2);" for at in range(0, 36, 4))
    text += f"constraint int_lin_le({[-1] * 36},{render(names)},-19); solve satisfy;"
    failures = []
    for has_tree in (False, True):
        worker = posted(text, sum_order="search", branching="vsids")
        worker.extensions.trees.choose(0)
        worker.extensions.set_active(uses_sums=False, uses_trees=has_tree)
        worker.loop.run(Turn(restarts_by_lbd=True, failures=20_000))
        failures.append(worker.loop.failures)
    assert 10 * failures[1] < failures[0]


def test_the_relaxation_refutes_the_last_cost_that_is_left():
    names = [f"x{index}" for index in range(36)]
    text = "".join(f"var 0..1: {name} :: output_var;" for name in [*names, "excess"])
    text += "".join(f"constraint int_lin_le([1,1,1,1],{render(names[at : at + 4])},2);" for at in range(0, 36, 4))
    text += f"constraint int_lin_le({[-1] * 37},{render([*names, 'excess'])},-19); solve minimize excess;"
    worker = posted(text, learning="basic")
    worker.require([worker.encoder.at_most(worker.cost, 0)])
    worker.catch_up()
    strategy = RelaxationSearch(worker)
    strategy.build()
    strategy.enter()
    assert not worker.engine.propagate()


def test_filling_bins_in_turn_finds_the_optimum():
    assert sum(map(filled_bins, range(80))) >= 10


def test_a_large_model_begins_with_the_least_values_in_the_order_of_its_decisions(monkeypatch):
    monkeypatch.setattr(tuning, "LUCKY_CONSTRAINTS", 1)
    names = [f"x{index}" for index in range(8)]
    text = "".join(f"var 1..8: {name} :: output_var;" for name in names) + "var 0..999: cost;"
    text += f"constraint sber_all_different({render(names)});"
    text += f"constraint int_lin_eq({[*range(1, 9), -1]},{render([*names, 'cost'])},0) :: defines_var(cost);"
    result = solve(text + "solve minimize cost;", num_solutions=1)
    assert [result[name] for name in names] == list(range(1, 9))


def test_a_dive_heeds_a_constraint_that_has_no_row():
    text = "".join(f"var 0..1: x{at} :: output_var;" for at in range(4)) + "var 0..50: amount; var -99..999: cost;"
    text += "constraint int_lin_le([-1,-9,-9,-9,-9],[amount,x0,x1,x2,x3],-40);"
    text += "constraint int_lin_eq([1,2,3,30,40,-1],[amount,x0,x1,x2,x3,cost],0) :: defines_var(cost);"
    worker = posted(text + "solve minimize cost;", learning="basic")
    worker.catch_up()
    strategy = RelaxationSearch(worker)
    strategy.build()
    worker.require(
        [worker.encoder.at_most(view, 0) for view in worker.encoder.views(worker.problem.model.variables[:2])]
    )
    strategy.enter()
    strategy.diver.dives = 1  # This style leaves the Booleans of the root free.
    with suppress(SearchOverError):
        strategy.diver.dive(10**6)
    assert worker.shared.solutions
