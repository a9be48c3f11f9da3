"""Unbounded integers get the bounds that the constraints imply, and otherwise default ones."""

import pytest

from fzn_backend import Status, solve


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
        ("constraint int_le(0,x); constraint int_lin_le([2,-1],[x,y],0); solve maximize x;", Status.OPTIMAL, "x, y"),
        ("constraint int_eq(y,0); solve maximize x;", Status.SATISFIED, "x"),
    ],
)
def test_a_verdict_that_rests_on_default_bounds_says_so(items, status, named):
    result = solve("var int: x; var int: y;" + items, verify=True)
    assert result.status is status
    assert [warning.rpartition(" of ")[2] for warning in result.warnings[:1]] == ([named] if named else [])


def test_no_bound_is_claimed_that_rests_on_default_bounds():
    assert "objectiveBound" not in solve("var int: x; solve maximize x;").statistics
    assert solve("var 0..9: x; solve maximize x;").statistics["objectiveBound"] == 9
