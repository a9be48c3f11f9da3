from itertools import combinations

import pytest
from driver import posted
from hard_models import pigeons

from fzn_backend import Status, solutions, solve
from fzn_backend.model.meaning import find_violation
from fzn_backend.model.search_plan import Restart
from fzn_backend.posting.linears import post_at_most
from fzn_backend.search.board import SearchOverError
from fzn_backend.search.outcome import Outcome
from fzn_backend.search.repair import repair
from fzn_backend.search.restarts import schedule
from fzn_backend.search.scheduler import search
from fzn_backend.search.wandering import WanderingSearch

SPREAD = "var {-4,-3,0,1,9}: x :: output_var;"


@pytest.mark.parametrize(
    ("chooser", "order"),
    [
        ("indomain", [-4, -3, 0, 1, 9]),
        ("indomain_min", [-4, -3, 0, 1, 9]),
        ("indomain_max", [9, 1, 0, -3, -4]),
        ("indomain_median", [0, -3, 1, -4, 9]),
        ("indomain_middle", [1, 0, -3, -4, 9]),
        ("indomain_split", [-4, -3, 0, 1, 9]),
        ("indomain_reverse_split", [9, 1, 0, -3, -4]),
        ("indomain_interval", [-4, -3, 0, 1, 9]),
        ("outdomain_min", [9, 1, 0, -3, -4]),
        ("outdomain_max", [-4, -3, 0, 1, 9]),
        ("outdomain_median", [9, -4, 1, -3, 0]),
    ],
)
def test_choosers(chooser, order):
    text = f"{SPREAD} solve :: int_search([x],input_order,{chooser},complete) satisfy;"
    assert [result["x"] for result in solutions(text, learning="none")] == order


@pytest.mark.parametrize("chooser", ["indomain_random", "indomain_split_random", "outdomain_random"])
def test_random_choosers_follow_the_seed(chooser):
    text = f"{SPREAD} solve :: int_search([x],input_order,{chooser},complete) satisfy;"
    firsts = [solve(text, random_seed=seed)["x"] for seed in range(80)]
    assert set(firsts) == {-4, -3, 0, 1, 9}
    assert firsts[:9] == [solve(text, random_seed=seed)["x"] for seed in range(9)]


@pytest.mark.parametrize(
    ("selector", "first"),
    [
        ("input_order", "a"),
        ("first_fail", "b"),
        ("anti_first_fail", "c"),
        ("smallest", "d"),
        ("largest", "e"),
        ("max_regret", "f"),
        ("occurrence", "g"),
        ("most_constrained", "h"),
        ("dom_w_deg", "g"),
    ],
)
def test_selectors(selector, first):
    """Only one variable may take its greatest value, and the first that is selected does."""
    domains = {
        "a": "1..5",
        "b": "1..3",
        "c": "1..9",
        "d": "-1..3",
        "e": "20..24",
        "f": "{1,7,8,9}",
        "g": "1..4",
        "h": "1..3",
    }
    tops = {name: int(domain.strip("}").replace("..", ",").split(",")[-1]) for name, domain in domains.items()}
    text = "".join(f"var {domain}: {name} :: output_var; var bool: top_{name};" for name, domain in domains.items())
    text += "".join(f"constraint int_eq_reif({name},{top},top_{name});" for name, top in tops.items())
    text += f"constraint bool_lin_le([1,1,1,1,1,1,1,1],[{','.join(f'top_{name}' for name in tops)}],1);"
    text += "constraint int_le(g,50);" * 5 + "constraint int_le(h,50);"
    result = solve(text + f"solve :: int_search([{','.join(tops)}],{selector},indomain_max,complete) satisfy;")
    assert [name for name, top in tops.items() if result[name] == top] == [first]


@pytest.mark.parametrize(
    "search",
    [
        "",
        ":: int_search(q,input_order,indomain_min,complete)",
        ":: restart_luby(9) :: int_search(q,dom_w_deg,indomain_random,complete)",
    ],
)
def test_an_enumeration_outlasts_many_rounds_of_forgetting(search):
    text = "".join(f"var 1..11: q{row};" for row in range(11))
    text += f"array [1..11] of var int: q :: output_array([1..11]) = [{','.join(f'q{row}' for row in range(11))}];"
    for low, high in combinations(range(11), 2):
        text += "".join(f"constraint int_lin_ne([1,-1],[q{low},q{high}],{gap});" for gap in (0, high - low, low - high))
    queens = [tuple(result["q"]) for result in solutions(f"{text} solve {search} satisfy;")]
    assert len(queens) == len(set(queens)) == 2680


def test_a_warm_start_is_the_first_solution():
    text = "var 1..9: x :: output_var; var 1..9: y :: output_var; solve :: warm_start([x,y],[4,7]) maximize x;"
    assert next(solutions(text)).solution == {"x": 4, "y": 7}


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


def test_nogoods_of_a_neighbourhood_are_void_after_it():
    worker = posted(pigeons(7), learning="basic")
    crowded = [worker.encoder.at_most(worker.cost, 6)]
    worker.descent.assume_for_now(crowded)
    assert worker.descent.run(10**6, 2**60) is Outcome.REFUTED
    assert worker.descent.nogoods > 10
    worker.descent.assume([])
    found, exhausted = repair(worker, [], 7, 10**6)
    assert (found.cost, exhausted) == (7, True)


def test_wandering_moves_among_solutions_that_are_no_better():
    worker = posted(pigeons(7), learning="basic")
    repair(worker, [], 7, 10**6)
    worker.catch_up()
    wandering = WanderingSearch(worker, 1, list(range(7)))
    visited = set()
    for _ in range(40):
        wandering.turn(200_000)
        assert find_violation(worker.problem.model, wandering.current.value_of) is None
        visited.add(tuple(map(wandering.current.value_of, worker.problem.model.variables)))
    assert len(visited) > 10
    assert (worker.board.solutions, worker.board.best.cost) == (1, 7)


def test_a_difference_that_is_posted_during_search_propagates_at_once():
    worker = posted("var 3..9: x; var 0..9: y; var 0..9: z; constraint int_le(x,y); solve satisfy;")
    x, _, z = worker.encoder.views(worker.problem.model.variables)
    post_at_most(worker.encoder, [1, -1], [x, z], -2)
    assert worker.engine.propagate()
    assert worker.encoder.bounds(z) == (5, 9)


@pytest.mark.parametrize("sharing", [False, True])
def test_the_first_worker_opens_with_the_annotation(sharing):
    text = "var 1..9: x; var 1..9: y; solve :: int_search([x,y],input_order,indomain_median,complete) satisfy;"
    worker = posted(text, free_search=True)
    if sharing:
        worker.start_sharing(2)
    with pytest.raises(SearchOverError):
        search(worker)
    assert list(map(worker.board.best.value_of, worker.problem.model.variables)) == [5, 5]


def test_more_workers_export_fewer_nogoods():
    exported = []
    for workers in (1, 2, 8):
        worker = posted(pigeons(9), learning="basic")
        if workers > 1:
            worker.start_sharing(workers)
        worker.require([worker.encoder.at_most(worker.cost, 8)])
        worker.descent.scoring = True
        worker.descent.run(500, 2**60)
        exported.append(worker.descent.exports.count((0, 0)))
    assert 0 == exported[0] < exported[2] < exported[1]
