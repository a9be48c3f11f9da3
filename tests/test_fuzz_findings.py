"""Inputs on which the fuzzer once found a fault, each with its right answer. The options are those that it had."""

import math
from pathlib import Path
from types import SimpleNamespace

import pytest
from driver import hurried
from real_checks import highs_optimum

import fzn_backend
from fzn_backend import Status

pytestmark = pytest.mark.checked

INPUTS = Path(__file__).parent / "fuzz_findings"


def solve(name, **options):
    return fzn_backend.solve(INPUTS / f"{name}.fzn", verify=True, **{"time_limit": 20_000} | options)


def test_bounds_that_diverge_do_not_stop_the_simplex():
    with hurried():
        result = solve("diverging_bounds", random_seed=8)
    assert result.status is Status.OPTIMAL
    assert result.objective == pytest.approx(951_333_333.33)  # as HiGHS has it


def test_a_quadratic_form_over_huge_spans_does_not_overflow():
    result = solve("huge_quadratic_form", free_search=True, learning="basic", random_seed=44)
    assert result.status is Status.OPTIMAL
    assert result.objective == pytest.approx(-3)  # n0 * x0^3, at the ends of their domains


def test_the_errors_of_the_simplex_do_not_hide_a_ray():
    assert solve("ray_behind_rounding", free_search=True, random_seed=42).status is Status.UNBOUNDED


def test_a_negative_base_that_is_its_own_exponent_is_whole():
    """Every solution is verified. The search need not end, but it must not refute a solution of cost 1035.8413."""
    result = solve("base_as_exponent", free_search=True, parallel=2, learning="none", random_seed=7, time_limit=400)
    assert result.status is not Status.UNSATISFIABLE
    assert result.statistics.get("objectiveBound", -math.inf) <= 1035.8414


def test_exact_fractions_learn_even_when_asked_not_to():
    result = solve("fractions_without_learning", free_search=True, learning="none", random_seed=28)
    assert (result.status, result.objective) == (Status.OPTIMAL, 2)


def test_the_oracle_finds_an_optimum_that_highs_misses_without_its_presolve():
    programme = SimpleNamespace(
        bounds=[(0, math.inf), (0, 10), (0, 10), (0, 1), (0, 1)],
        is_integer=[False, False, False, True, True],
        rows=[
            ({0: 1, 1: -1}, "le", -2, None),
            ({2: 1, 0: -1}, "eq", 5, None),
            ({2: 1, 0: -1}, "le", 6, None),
            ({2: -1, 0: -1}, "le", -4, None),
            ({1: 1, 2: -1}, "le", -2, None),
            ({3: -1, 4: -1, 1: 1, 0: -1}, "le", 1, None),
            ({2: 1, 1: -1}, "eq", 2, 3),
            ({2: 1, 1: -1}, "eq", 2, 4),
        ],
    )
    assert highs_optimum(programme, [3, 1, 2.7, 7, 0]) == pytest.approx(23.5)
