"""Several remainders of one wide variable, over which propagation alone would creep."""

import pytest
from remainders import FORMS, equal_remainders, remainders_model, several_remainders, truncated

from fzn_backend import Status, solve

VALUE = 7_791_329_101_234_567
REACH = 10**16


def conditions_on(value, moduli, form="remainder", spare=0):
    rests = [truncated(value + 7 * (form == "shifted"), modulus) for modulus in moduli]
    return [(form, modulus, rest, rest + spare) for modulus, rest in zip(moduli, rests, strict=True)]


def solved(low, high, conditions, goal="satisfy"):
    result = solve(remainders_model(low, high, conditions, goal), verify=True, time_limit=30_000)
    assert result.statistics["propagations"] < 200_000
    return result


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("sign", [1, -1])
def test_each_way_to_write_them(form, sign):
    low, high = sorted([0, sign * REACH])
    assert solved(low, high, conditions_on(sign * VALUE, [10007, 10009, 10037, 10039], form))["x"] == sign * VALUE


@pytest.mark.parametrize(
    "moduli",
    [
        [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43],
        [7, 1_000_003, 11, 999_983, 13, 3, 5],
        [6 * 997, 10 * 991, 15 * 983, 6 * 977, 4 * 971],
    ],
)
@pytest.mark.parametrize("goal", ["minimize x", "maximize x"])
def test_moduli_of_any_size(moduli, goal):
    result = solved(-REACH, REACH, conditions_on(VALUE, moduli), goal)
    assert (result.status, result.objective) == (Status.OPTIMAL, VALUE)


def test_no_solution():
    conditions = conditions_on(VALUE, [10007, 10009, 10037, 10039])
    assert solved(0, VALUE - 1, conditions).status is Status.UNSATISFIABLE
    clashing = [*conditions[:3], ("remainder", 14, 3, 3), ("remainder", 22, 4, 4)]
    assert solved(0, REACH, clashing).status is Status.UNSATISFIABLE


def test_remainders_in_ranges():
    conditions = conditions_on(VALUE, [10007, 10009, 10037, 10039], spare=9)
    result = solved(0, REACH, conditions, "minimize x")
    assert (result.status, result.objective) == (Status.OPTIMAL, 1_359_418_181_490)


@pytest.mark.checked
def test_against_a_sieve():
    assert sum(several_remainders(seed) > 0 for seed in range(25)) >= 15
    assert sum(equal_remainders(seed) > 0 for seed in range(8)) >= 3
