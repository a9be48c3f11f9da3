"""Meta-searches that the model describes. They need MiniZinc 2.10."""

from compilers import flatten

from fzn_backend import Status, solutions, solve

HEAD = 'include "experimental/on_restart.mzn"; var 0..9: x; var 0..9: y; constraint x + y <= 12; output [show([x, y])];'


def compiled(predicate, goal="satisfy", extra=""):
    search = "int_search([x, y], input_order, indomain_min)"
    return flatten(
        "2.10", f'{HEAD} {extra} predicate steer() = {predicate}; solve :: on_restart("steer") :: {search} {goal};'
    )[0]


def test_a_lexicographic_search_ends_when_the_model_says_so():
    text = compiled(
        """if status() = START then stage = 1 else
            stage = last_val(stage) + bool2int(status() = UNSAT) /\\
            (stage = 1 -> x > sol(x)) /\\ (stage = 2 -> x = sol(x) /\\ y > sol(y)) /\\ (stage = 3 -> complete())
        endif""",
        extra="var 1..4: stage; output [show(stage)];",
    )
    result = solve(text, all_solutions=True, verify=True, time_limit=20_000)
    assert (result.status, result["x"], result["y"], result.warnings) == (Status.ALL_SOLUTIONS, 9, 3, ())


def test_neighbourhoods_take_turns():
    result = solve(compiled("round_robin([x = sol(x), y = sol(y)])", "maximize x + y"), verify=True, time_limit=20_000)
    assert result.objective == 12


def test_being_stuck_ends_the_search_and_proves_nothing():
    result = solve(compiled("basic_lns(x = sol(x))", "maximize x + y"), verify=True, time_limit=20_000)
    assert (result.objective, result.status) == (9, Status.SATISFIED)
    assert result.statistics["failures"] < 100


def test_random_values_follow_the_seed():
    text = compiled("x = uniform_on_restart(2, 7)")
    runs = [[result["x"] for result in solutions(text, num_solutions=60, random_seed=seed)] for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]
    assert set(runs[0]) == set(range(2, 8))


def test_no_first_solution_means_none():
    text = compiled("status() = START -> x * y = 37", extra="constraint x * y != 37 \\/ x = y;")
    assert solve(text, time_limit=20_000).status is Status.UNSATISFIABLE
