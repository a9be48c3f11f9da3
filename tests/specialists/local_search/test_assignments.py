"""Rosters, timetables and assignments: the fused graph, the structure that the moves follow, and the schedule."""

import json
from pathlib import Path

import pytest
from driver import posted
from forward_checks import check_fusion, local_search_of

import fzn_backend
from benchmarks.practice.generate import data, models_of
from fzn_backend.engine.search.turn import Outcome, Turn
from fzn_backend.solver.strategies.local_search import LocalSearch
from fzn_backend.specialists.local_search.cooling import LAST_ROUND_PART
from fzn_backend.specialists.local_search.grids import find_grids
from fzn_backend.specialists.local_search.groups import find_groups
from fzn_backend.specialists.local_search.item_moves import ItemMoves

pytestmark = pytest.mark.minizinc

SIZES = {"nurses": 20, "timetable": 12, "servers": 24, "cars": 16}
VIEWS = ("first", "second", "third")


@pytest.fixture
def compiled(command, tmp_path):
    def compile_model(problem, model, size=None):
        (tmp_path / "data.json").write_text(json.dumps(data(problem, size or SIZES[problem], 1)))
        flags = ["-c", "--solver", "sber", "--output-fzn-to-stdout", "-O-"]
        return command("minizinc", *flags, models_of(problem)[model], tmp_path / "data.json", check=True).stdout

    return compile_model


def shapes(text):
    model = local_search_of(text)[1].model
    return [grid.shape for grid in find_grids(model, find_groups(model))]


@pytest.mark.parametrize("model", VIEWS)
@pytest.mark.parametrize("problem", SIZES)
def test_the_fused_graph_agrees_with_the_plain_one(compiled, problem, model):
    assert check_fusion(compiled(problem, model), 1, 100_000) > 0


@pytest.mark.parametrize(("model", "shape"), [("first", (20, 28)), ("second", (20, 28)), ("third", (28, 20))])
def test_a_roster_has_one_decision_for_each_nurse_and_day(compiled, model, shape):
    """In the second model the shifts are 0/1 variables, and every slack follows."""
    assert shapes(compiled("nurses", model)) == [shape]


def test_a_matrix_of_courses_periods_and_rooms_is_a_grid_of_slots(compiled):
    assert shapes(compiled("timetable", "second", 24)) == [(25, data("timetable", 24, 1)["rooms"])]


@pytest.mark.parametrize("model", ["first", "third"])
def test_a_lecture_is_an_item(compiled, model):
    assert any(isinstance(moves, ItemMoves) for moves in local_search_of(compiled("timetable", model))[1].walk.families)


def test_the_graph_of_the_loads_follows_the_decisions_and_not_their_values(compiled):
    rounds = local_search_of(compiled("servers", "first", 100))[1]
    assert len(rounds.graph.ordered) < 3 * len(rounds.model.decisions) < len(rounds.graph.nodes) / 3


@pytest.mark.parametrize("model", VIEWS)
@pytest.mark.parametrize(("problem", "size"), [("servers", 14), ("cars", 12), ("timetable", 5)])
def test_it_finds_the_optimum(compiled, problem, size, model):
    optimum = fzn_backend.solve(compiled(problem, "first", size)).objective
    text = compiled(problem, model, size)

    def best_cost(seed):
        rounds = local_search_of(text, seed)[1]
        while rounds.best.cost != optimum and rounds.graph.work < 50_000_000:
            rounds.run(200_000)
        return rounds.best.cost

    assert optimum in map(best_cost, range(4))  # On servers, a third of the seeds need longer.


def test_with_a_time_limit_one_round_cools_down_until_just_before_it(compiled):
    rounds, end = local_search_of(compiled("nurses", "first"))[1], 40_000_000
    rounds.cooling.seconds_left, rates = lambda: end - rounds.graph.work, []
    while rounds.graph.work < LAST_ROUND_PART * end:
        rounds.run(100_000)
        rates += [rounds.walk.rate] if rounds.graph.work > end / 3 else []
    assert rates == sorted(rates, reverse=True) and rates[0] > 20 * rates[-1]


def test_a_stock_and_a_backlog_follow_from_what_is_made(compiled):
    model = local_search_of(compiled("lot_setups", "first", 2))[1].model
    assert len(model.decisions) == 2 * data("lot_setups", 2, 1)["periods"]


def test_further_workers_join_in_once_it_has_succeeded_elsewhere(compiled):
    text = compiled("servers", "first")
    first, later = posted(text, workers=4), posted(text, workers=4)
    later.role, later.shared = later.role._replace(number=3), first.shared
    waiting, leading = LocalSearch(later), LocalSearch(first)
    assert leading.is_ready() and not waiting.is_ready()
    first.strategy = "LocalSearch"
    leading.build()
    leading.take_turn(500_000)
    later.catch_up()
    assert waiting.is_ready()


def test_chains_of_trades_move_the_games_of_a_league_to_other_weeks(command):
    flags = ["-c", "--solver", "sber", "--output-fzn-to-stdout", "-O-"]
    text = command("minizinc", *flags, Path(__file__).parent / "league.mzn", check=True).stdout
    assert shapes(text) == [(12, 11), (12, 11)]
    worker = posted(text)
    assert worker.advance(Turn()) is Outcome.SOLVED
    rounds, first = local_search_of(text)[1], worker.incumbent
    rounds.adopt(lambda term: worker.encoder.value_of(term, first.values), first.cost)
    before = rounds.best_values()
    rounds.run(5_000_000)
    moved = [value for root, value in rounds.best_values().items() if before[root] != value and 1 < value <= 12]
    assert rounds.best.cost < first.cost and len(moved) > 20
