"""Routes as lists: what the summaries say of a plan is what the graph says, however the model is written."""

import json
from random import Random

import pytest
from forward_checks import local_search_of, violation_in

from benchmarks.practice.generate import data, models_of

pytestmark = pytest.mark.minizinc

SIZES = {"deliveries": 16, "pickups": 7, "fleet": 14, "parallel_lines": 18}
MODELS = [(problem, model) for problem in SIZES for model in ("first", "second", "third")]


@pytest.fixture
def compiled(command, tmp_path):
    def compile_model(problem, model, seed, addition=""):
        files = [tmp_path / name for name in ("data.json", "addition.mzn", "model.fzn")]
        files[0].write_text(json.dumps(data(problem, SIZES[problem], seed)))
        files[1].write_text(addition)
        answer = command(
            "minizinc", "--solver", "sber", "-c", models_of(problem)[model], *files[:2], "--fzn", files[2], "-O-"
        )
        assert answer.returncode == 0, answer.stderr
        return files[2].read_text()

    return compile_model


def hot_walk(rounds, steps):
    """Yields after each short stretch of a walk that accepts nearly all that the summaries allow."""
    while rounds.completing > 0:
        rounds.run(100_000)
    for _ in range(steps):
        rounds.walk.temperature, rounds.walk.rate = 1e6, 0.5
        rounds.walk.run(500)
        rounds.routes.catch_up()
        yield rounds.routes.plan


@pytest.mark.parametrize(("problem", "model"), MODELS)
def test_the_summaries_price_every_plan_as_the_graph_does(compiled, problem, model):
    solved, rounds = local_search_of(compiled(problem, model, seed := Random(model).randrange(100)), seed)
    # Where the levels are starts, the span lacks the last duration, and the graph adds it.
    is_exact, offsets, costs = (problem, model) != ("parallel_lines", "second"), set(), set()
    for plan in hot_walk(rounds, 150):
        assert not any(plan.is_late) and not rounds.graph.violated
        assert not violation_in(solved, rounds.model.root_values())
        cost = rounds.best.present_cost()
        costs.add(cost)
        offsets.add(cost - (plan.span() if plan.summaries.span >= 0 else plan.total()))
    assert len(costs) > 10
    assert len(offsets) == 1 if is_exact else min(offsets) > 0


def test_an_arc_that_must_leave_the_depot_takes_one_of_the_vehicles(compiled):
    _, rounds = local_search_of(compiled("deliveries", "third", 1, "constraint drives[depot, 3];"))
    assert rounds.routes.plan.summaries.vehicles == data("deliveries", SIZES["deliveries"], 1)["m"]


def test_a_constraint_that_the_summaries_lack_is_priced_by_the_graph(compiled):
    addition = "constraint forall(i in 1..n - 1)(abs(start[i] - start[i + 1]) >= 25);"
    solved, rounds = local_search_of(compiled("deliveries", "first", 1, addition))
    while not rounds.run(1_000_000):
        assert rounds.graph.work < 200_000_000
    assert not violation_in(solved, rounds.best_values())


def test_an_item_stays_off_the_vehicles_that_may_not_take_it(compiled):
    addition = "constraint forall(j in {3, 6})(line[j] != 1);"
    _, rounds = local_search_of(compiled("parallel_lines", "first", 1, addition))
    firsts = {item for plan in hot_walk(rounds, 100) for item in plan.routes[0][1:-1]}
    assert firsts and not rounds.graph.violated
    assert not firsts & {2, 5}


def test_the_graph_is_not_quadratic_in_the_places(compiled, monkeypatch):
    sizes = []
    for count in (20, 80):
        monkeypatch.setitem(SIZES, "deliveries", count)
        graph = local_search_of(compiled("deliveries", "first", 1))[1].graph
        sizes.append(sum(1 + len(node.operands) for node in graph.nodes))
    assert sizes[1] < 5 * sizes[0]
