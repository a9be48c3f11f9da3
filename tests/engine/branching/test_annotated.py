import pytest
from driver import posted

from fzn_backend import solutions, solve
from fzn_backend.engine.search.turn import Turn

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


def test_a_warm_start_is_the_first_solution():
    text = "var 1..9: x :: output_var; var 1..9: y :: output_var; solve :: warm_start([x,y],[4,7]) maximize x;"
    assert next(solutions(text)).solution == {"x": 4, "y": 7}


@pytest.mark.checked
def test_dom_w_deg_on_variables_that_are_newer_than_the_last_decision():
    worker = posted("var 1..9: x; solve satisfy;")
    views = [worker.encoder.new_integer(0, size) for size in range(99, 0, -1)]
    worker.loop.run(Turn([worker.brancher(views, "dom_w_deg", "indomain_max")], completes=False))
    assert worker.loop.decisions(1) == [(views[-1][1], 1)]
