"""Local search alone: it finds the optimum however a model is written, and the kernel accepts what it finds."""

import json
import random as random_module
from itertools import combinations
from pathlib import Path

import pytest
from driver import hurried, posted
from forward_checks import local_search_of
from random_models import render
from structured import structured_model

import fzn_backend
from benchmarks.classes.generate import data
from fzn_backend.base.state import SearchOverError
from fzn_backend.engine.search.turn import Turn
from fzn_backend.solver.strategies.local_search import LocalSearch
from fzn_backend.solver.strategies.scheduler import turns
from fzn_backend.solver.strategies.shop_search import ShopSearch
from fzn_backend.specialists.local_search.arcs import find_arcs

CLASSES = Path(__file__).parents[3] / "benchmarks" / "classes"
SIZES = {"tour": 12, "vehicles": 11, "changeovers": 7, "open_stacks": 8, "cover": 200, "warehouses": 20, "layout": 6}
SIZES |= {"tardiness": 8, "time_windows": 9, "lot_sizes": 1}
MODELS = [path for path in sorted(CLASSES.rglob("*.mzn")) if path.stem in SIZES]
MODELS += sorted(Path(__file__).parent.glob("models/*.mzn"))


@pytest.fixture
def flatzinc(command, tmp_path):
    def compiled(model, size):
        (tmp_path / "data.json").write_text(json.dumps(data(model.name.split(".")[0], size, 1)))
        flags = ["-c", "--solver", "sber", "--output-fzn-to-stdout", "-O-"]
        return command("minizinc", *flags, model, tmp_path / "data.json", check=True).stdout

    return compiled


def search_locally(worker, goal=None, turns=150, kind=LocalSearch):
    strategy = kind(worker)
    strategy.build()
    try:
        while turns and not (worker.shared.best and worker.shared.best.cost == goal):
            strategy.take_turn(10**6)
            turns -= 1
    except SearchOverError:
        pass
    assert not strategy.refused
    return worker.shared.best and worker.shared.best.cost


@pytest.mark.parametrize("model", MODELS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_it_finds_the_optimum(flatzinc, model):
    text = flatzinc(model, SIZES[model.name.split(".")[0]])
    optimum = fzn_backend.solve(text).objective
    kind = ShopSearch if model.stem in ("tardiness", "tardiness.big_m") else LocalSearch  # those have a machine
    assert search_locally(posted(text, verify=True), optimum, kind=kind) == optimum


@pytest.mark.parametrize("folder", ["", "second"])
def test_it_staffs_a_roster(flatzinc, folder):
    assert search_locally(posted(flatzinc(CLASSES / folder / "roster.mzn", 12), verify=True), turns=40) <= 330


@pytest.mark.parametrize("model", [path for path in MODELS if path.name.startswith("tour")], ids=str)
def test_the_arcs_of_a_tour_are_its_whole_cost(flatzinc, model):
    forward = local_search_of(flatzinc(model, 12))[1].model
    (ordering,) = forward.orderings
    arcs, distance = find_arcs(forward, ordering, forward.cost_terms), data("tour", 12, 1)["distance"]
    cities = range(12 - ordering.size(), 12)
    assert arcs.is_whole_cost
    assert all(arcs.cost(i, j) == distance[cities[i]][cities[j]] for i, j in combinations(range(len(cities)), 2))


@pytest.mark.parametrize("model", ["tour", "second/tour"])
def test_a_long_tour_has_a_greedy_first_solution(flatzinc, model):
    first = next(fzn_backend.solutions(flatzinc(CLASSES / f"{model}.mzn", 80), all_solutions=True))
    distance = data("tour", 80, 1)["distance"]
    assert first.objective < 0.3 * sum(map(sum, distance)) / len(distance)  # of what a random order would cost


def test_the_kernel_accepts_its_solutions_of_random_structures():
    optimal = 0
    for seed in range(60):
        text = structured_model(random_module.Random(seed))
        result, worker = fzn_backend.solve(text, learning="basic"), posted(text, verify=True)
        if result.objective is not None:
            with hurried():
                cost = worker.problem.sign * result.objective
                optimal += search_locally(worker, cost, turns=1) == cost
    assert optimal >= 35


def independent_set(extra=""):
    """One of 20 is planted."""
    random, names = random_module.Random(1), [f"x{index}" for index in range(80)]
    edges = [pair for pair in combinations(range(80), 2) if (pair[0] % 4 or pair[1] % 4) and random.random() < 0.3]
    text = "".join(f"var 0..1: {name} :: output_var;" for name in names) + "var 0..80: size :: output_var;"
    text += "".join(f"constraint int_lin_le([1,1],[x{first},x{second}],1);" for first, second in edges)
    return f"{text} constraint int_lin_eq({[1] * 80 + [-1]},{render([*names, 'size'])},0); {extra} solve maximize size;"


def test_it_finds_a_planted_independent_set():
    assert search_locally(posted(independent_set(), verify=True), -20) <= -20


def test_it_keeps_to_a_constraint_that_the_graph_does_not_know():
    text = independent_set("constraint sber_lex_int([x0,x4],[x1,x2],false);")
    optimum = -fzn_backend.solve(text).objective
    assert -20 < optimum == search_locally(posted(text, verify=True), optimum)


def test_it_sets_out_from_the_solution_of_another_strategy():
    worker = posted(independent_set(), verify=True)
    views = worker.encoder.views(worker.problem.model.variables[:80])
    planted = [worker.encoder.equals(view, int(place % 4 == 0 and place > 0)) for place, view in enumerate(views)]
    worker.advance(Turn(assumptions=planted))
    assert worker.shared.best.cost == -19
    strategy = LocalSearch(worker)
    strategy.build()
    strategy.take_turn(1)
    assert [root for root, value in strategy.rounds.best_values().items() if value == 1] == list(range(4, 80, 4))


@pytest.mark.parametrize("folder", [CLASSES, CLASSES / "second"])
def test_a_long_tour_gets_the_first_turn(flatzinc, folder):
    worker = posted(flatzinc(folder / "tour.mzn", 80), free_search=True)
    assert isinstance(next(turns(worker)), LocalSearch)
