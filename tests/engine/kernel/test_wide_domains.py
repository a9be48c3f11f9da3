"""Unbounded integers, the edge of the range, and cycles that would creep over a whole domain."""

from itertools import permutations

import pytest

from fzn_backend import Status, UnsupportedError, solutions, solve

HUGE = "".join(f"var 0..{10**15}: {name} :: output_var;" for name in "xyz") + "var bool: b; var 1..9: d; var 1..2: i;"


@pytest.mark.parametrize("learning", ["basic", "extended"])
@pytest.mark.parametrize(
    "constraints",
    [
        "int_lt(x,y) int_lt(y,x)",
        "int_lt(x,y) int_le(y,z) int_le(z,x)",
        "int_lin_le([1,1,-1],[x,d,y],0) int_le(y,x)",
        "int_lin_le([2,-3],[x,y],-1) int_lin_le([-2,3],[x,y],-1)",
        "int_lin_le([1,1,-1],[x,y,z],-1) int_lin_le([-1,-1,1],[x,y,z],-1)",
        "int_lin_eq([1,-1],[x,y],1) int_lin_eq([1,-1],[y,x],1)",
        "int_lin_eq([1,-2],[x,y],0) int_lin_eq([1,-2],[x,z],1)",
        "int_lt_reif(x,y,b) int_lt_reif(y,x,b) int_ne(x,y)",
        "int_max(x,d,y) int_lt(y,x)",
        "int_max(x,y,z) int_lt(x,z) int_lt(y,z)",
        "int_times(x,d,y) int_lt(y,x)",
        "int_abs(x,y) int_lt(x,y)",
        "int_le(x,y) int_le(y,x) int_ne(x,y)",
        "array_var_int_element(i,[x,y],z) int_lt(x,z) int_lt(y,z)",
        "sber_lex_int([x],[y],true) sber_lex_int([y],[x],false)",
        "int_lin_le([4000000000000000000,-4000000000000000001],[x,y],-5) "
        "int_lin_le([-4000000000000000000,4000000000000000001],[x,y],-5)",
    ],
)
def test_a_cycle_fails_at_once(constraints, learning):
    text = HUGE + "".join(f"constraint {item};" for item in constraints.split()) + "solve satisfy;"
    result = solve(text, learning=learning, time_limit=5000)
    assert result.status is Status.UNSATISFIABLE
    assert result.statistics["failures"] < 20


def test_a_cycle_under_a_condition_refutes_only_the_condition():
    text = (
        HUGE + "constraint int_lt(x,y); constraint int_lt_imp(y,x,b);"
        "solve :: bool_search([b],input_order,indomain_max,complete) minimize y;"
    )
    assert solve(text, verify=True).objective == 1


def test_values_at_the_edge_are_exact():
    text = f"var {-(2**62)}..{2**62}: x :: output_var; var int: y; constraint int_abs(x,y);"
    text += f"constraint int_le({2**62},y); solve satisfy;"
    assert sorted(result["x"] for result in solutions(text)) == [-(2**62), 2**62]


def test_a_domain_beyond_the_range_is_refused():
    with pytest.raises(UnsupportedError, match="integer range"):
        solve(f"var {2**62 + 1}..{2**62 + 9}: x; solve satisfy;")


@pytest.mark.parametrize("free", [False, True])
def test_equations_in_two_variables_are_solved_outright(free):
    """The Chinese remainder theorem."""
    moduli, value = (1_000_003, 999_983), 987_654_321_012
    text = HUGE + "".join(
        f"constraint int_lin_eq([1,{-modulus}],[x,{quotient}],{value % modulus});"
        for modulus, quotient in zip(moduli, "yz", strict=True)
    )
    result = solve(text + "solve minimize x;", free_search=free, verify=True)
    assert (result.status, result.objective) == (Status.OPTIMAL, value)
    assert result.statistics["propagations"] < 100_000


@pytest.mark.parametrize("learning", ["basic", "extended"])
@pytest.mark.parametrize(
    "constraint",
    [
        "sber_all_different([{}])",
        "sber_disjunctive([{}],[1,1,1,1],[true,true,true,true],true)",
        "sber_cumulative([{}],[2,2,2,2],[1,1,2,2],[true,true,true,true],2)",
    ],
)
def test_pigeons_in_a_narrow_window_anywhere_in_a_vast_domain(constraint, learning):
    names = [f"p{index}" for index in range(4)]
    text = "".join(f"var 0..{10**15}: {name};" for name in names) + f"constraint {constraint.format(','.join(names))};"
    text += "".join(f"constraint int_lin_le([1,-1],[{a},{b}],2);" for a, b in permutations(names, 2))
    result = solve(text + "solve satisfy;", learning=learning, time_limit=20_000)
    assert result.status is Status.UNSATISFIABLE
    assert result.statistics["failures"] < 20_000


def test_an_element_whose_only_result_lies_in_a_gap():
    text = "var 1..3: i; var {1,3,5}: x; constraint array_var_int_element(i,[x,x,x],4); solve satisfy;"
    assert solve(text).status is Status.UNSATISFIABLE
