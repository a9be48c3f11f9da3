"""Turns, assumptions and neighbourhoods."""

from itertools import combinations

import pytest
from driver import posted
from hard_models import pigeons

from fzn_backend import solutions
from fzn_backend.engine.search.turn import Outcome, Turn


@pytest.mark.parametrize(
    "search",
    [
        "",
        ":: int_search(q,input_order,indomain_min,complete)",
        ":: restart_luby(9) :: int_search(q,dom_w_deg,indomain_random,complete)",
    ],
)
def test_an_enumeration_outlasts_many_rounds_of_reduction(search):
    text = "".join(f"var 1..11: q{row};" for row in range(11))
    text += f"array [1..11] of var int: q :: output_array([1..11]) = [{','.join(f'q{row}' for row in range(11))}];"
    for low, high in combinations(range(11), 2):
        text += "".join(f"constraint int_lin_ne([1,-1],[q{low},q{high}],{gap});" for gap in (0, high - low, low - high))
    queens = [tuple(result["q"]) for result in solutions(f"{text} solve {search} satisfy;")]
    assert len(queens) == len(set(queens)) == 2680


def test_nogoods_of_a_neighbourhood_are_void_after_it():
    worker = posted(pigeons(7), learning="basic")
    crowded = [worker.encoder.at_most(worker.cost, 6)]
    assert worker.loop.run(Turn(assumptions=crowded, is_neighbourhood=True)) is Outcome.REFUTED
    assert worker.loop.nogoods > 10
    worker.loop.return_to_root()
    found, exhausted = worker.repair([], 7, Turn())
    assert (found.cost, exhausted) == (7, True)


def test_a_turn_goes_on_under_the_same_assumptions_and_drops_others():
    worker = posted(pigeons(7), learning="basic")
    crowded = worker.encoder.at_most(worker.cost, 6)
    turn = Turn(assumptions=[crowded], failures=5)
    assert worker.loop.run(turn) is Outcome.PAUSED
    nodes, entries = worker.loop.nodes, worker.engine.entry_count()
    assert worker.loop.run(turn._replace(failures=0)) is Outcome.PAUSED
    assert (worker.loop.nodes, worker.engine.entry_count()) == (nodes, entries)
    assert worker.loop.run(turn._replace(failures=10**6)) is Outcome.REFUTED
    assert worker.loop.core() == [crowded]
    assert worker.loop.run(Turn()) is Outcome.SOLVED


def test_a_literal_that_is_made_under_assumptions_does_not_rest_on_them():
    worker = posted(pigeons(5))
    above = worker.encoder.at_least(worker.cost, 5)
    assert worker.loop.run(Turn(assumptions=[worker.encoder.at_most(worker.cost, 4)])) is Outcome.REFUTED
    assert worker.encoder.at_least(worker.cost, 5) == above


@pytest.mark.parametrize(
    "make",
    [
        lambda encoder, view: encoder.equals(view, 3),
        lambda encoder, view: encoder.indicator((view[1], 3)),
        lambda encoder, view: encoder.clause([(view[1], 3)]),
    ],
)
def test_what_would_rest_on_a_decision_is_refused(make):
    worker = posted(pigeons(5))
    view = worker.encoder.view(worker.problem.model.variables[0])
    worker.engine.decide(worker.encoder.at_least(view, 3))
    with pytest.raises(RuntimeError, match="away from the root"):
        make(worker.encoder, view)
