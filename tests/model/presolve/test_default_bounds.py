"""Unbounded integers get the bounds that the constraints imply, and otherwise default ones."""

import pytest
from compilers import VERSIONS, flatten

from fzn_backend import Status, solutions, solve

CASES = 'include "globals.mzn"; var int: x; var 1..3: k; var bool: b;'


@pytest.mark.parametrize(
    ("items", "status", "named"),
    [
        (
            "constraint int_le(3,x); constraint int_le(x,9); constraint int_times(x,x,y); solve maximize y;",
            Status.OPTIMAL,
            None,
        ),
        ("constraint int_le(3,x); constraint int_le(x,y); solve minimize y;", Status.OPTIMAL, None),
        ("constraint int_lt(x,y); solve satisfy;", Status.SATISFIED, None),
        (
            f"constraint int_le({2**62},x); constraint int_max(x,x,y); constraint int_ne(y,{2**62}); solve satisfy;",
            Status.UNSATISFIABLE,
            "x, y",
        ),
        ("constraint int_le(0,x); constraint int_lin_le([2,-1],[x,y],0); solve maximize x;", Status.SATISFIED, "x, y"),
        ("constraint int_le(0,x); constraint int_lin_eq([70,-3],[x,y],1); solve maximize x;", Status.SATISFIED, "x, y"),
        ("constraint int_le(1,x); constraint int_pow(1000,x,y); solve maximize x;", Status.SATISFIED, "x, y"),
        (
            "constraint int_pow(1000,x,y); constraint int_le(0,x); constraint int_le(7,x); solve satisfy;",
            Status.UNKNOWN,
            "x, y",
        ),
        ("constraint int_lin_le([1,1],[x,y],9); constraint int_le(x,y); solve maximize x;", Status.OPTIMAL, None),
        ("constraint int_eq(y,0); solve maximize x;", Status.SATISFIED, "x"),
    ],
)
def test_a_verdict_that_rests_on_default_bounds_says_so(items, status, named):
    result = solve("var int: x; var int: y;" + items, verify=True)
    assert result.status is status
    assert [warning.rpartition(" of ")[2] for warning in result.warnings[:1]] == ([named] if named else [])


def test_a_list_of_solutions_that_the_default_bounds_end_is_not_complete():
    text = "var int: x :: output_var; var int: y; constraint int_le(0,x); constraint int_pow(7,x,y); solve satisfy;"
    result = solve(text, all_solutions=True)
    assert (result.status, result.statistics["solutions"]) == (Status.SATISFIED, 23)


def test_no_bound_is_claimed_that_rests_on_default_bounds():
    assert "objectiveBound" not in solve("var int: x; solve maximize x;").statistics
    assert solve("var 0..9: x; solve maximize x;").statistics["objectiveBound"] == 9


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize(
    ("constraint", "values"),
    [
        ("table([x, k], [| 4, 1 | 7, 2 |])", {4, 7}),
        ("circuit([x, k, 1])", {2}),
        ("regular([x], 2, 3, [| 2, 0, 2 | 0, 0, 0 |], 1, {2})", {1, 3}),
        ("x = 3 \\/ x = 7", {3, 7}),
        ("x in 1..2 \\/ x in {8, 10}", {1, 2, 8, 10}),
        ("(x >= 2 /\\ x <= 3) \\/ (x = 5 * k /\\ b)", {2, 3, 5, 10, 15}),
        ("if b then x = 3 else x = k + 5 endif", {3, 6, 7, 8}),
        ("x >= 0 /\\ (b -> x <= 1) /\\ (not b -> x < k)", {0, 1, 2}),
        ("(k = 1 -> x = 4) /\\ (k = 2 -> x = 6) /\\ (k > 2 -> x = -9)", {4, 6, -9}),
        ("let { var int: y; constraint y = 1 \\/ y = k } in x = y + 10 \\/ x = -y", {11, 12, 13, -1, -2, -3}),
    ],
)
def test_globals_and_cases_give_bounds(version, constraint, values):
    text = flatten(version, f"{CASES} constraint {constraint}; output [show(x)];")[0]
    assert solve(text, all_solutions=True).warnings == ()
    assert {result.solution.get("x", min(values)) for result in solutions(text)} == values


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("constraint", ["x = 3 \\/ b", "(k = 1 -> x = 4) /\\ (k = 2 -> x = 6)", "x = 3 \\/ x > 7"])
def test_a_case_that_leaves_a_variable_free_gives_no_bound(version, constraint):
    result = solve(flatten(version, f"{CASES} constraint {constraint}; solve maximize x;")[0])
    assert (result.status, result.objective) == (Status.SATISFIED, 2**62)
    assert "default bounds" in result.warnings[0]
