"""A seeded slice of what `make fuzz` runs for long."""

import fuzz
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

pytestmark = pytest.mark.checked


@pytest.mark.parametrize("first", range(0, 400, 50))
def test_mixed_models(first):
    for seed in range(first, first + 50):
        fuzz.mixed_model(seed)


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_mixed_models_as_if_large(first):
    for seed in range(first, first + 50):
        fuzz.large_encodings(seed)


@pytest.mark.parametrize("first", range(0, 150, 50))
def test_presolved_models(first):
    for seed in range(first, first + 50):
        fuzz.presolved_model(seed)


@pytest.mark.parametrize("seed", range(12))
def test_planted_models(seed):
    fuzz.planted_model(seed)


@pytest.mark.parametrize("seed", range(60))
def test_crowded_globals(seed):
    fuzz.crowded_global(seed)


@pytest.mark.parametrize("seed", range(25))
def test_larger_models(seed):
    fuzz.larger_model(seed)


@pytest.mark.parametrize("seed", range(40))
def test_single_strategies(seed):
    fuzz.single_strategy(seed)


@pytest.mark.parametrize("first", range(0, 60, 15))
def test_split_search_with_deaths(first):
    assert sum(fuzz.split_search(seed) for seed in range(first, first + 15)) >= 10


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_crossed_features(first):
    assert sum(fuzz.crossed_features(seed) for seed in range(first, first + 50)) >= 40


@pytest.mark.parametrize("first", range(0, 60, 30))
def test_static_first_solutions(first):
    assert sum(fuzz.static_first_solution(seed) for seed in range(first, first + 30)) >= 5


def test_models_with_switches():
    for seed in range(40):
        fuzz.switched_model(seed)


@settings(max_examples=600)
@given(st.integers(0, 2**32))
def test_the_scanner_and_the_grammar_agree_on_mutated_files(seed):
    fuzz.mutated_file(seed)


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_mixed_linear_models(first):
    verdicts = {fuzz.mixed_linear(seed).value for seed in range(first, first + 100)}
    assert verdicts == {"optimal", "satisfied", "unsatisfiable", "unbounded"}


@pytest.mark.parametrize("first", range(0, 160, 80))
def test_planted_nonlinear_models(first):
    assert sum(fuzz.planted_nonlinear(seed).value != "unknown" for seed in range(first, first + 80)) >= 60


def test_floats_that_integers_decide():
    assert sum(map(fuzz.decided_floats, range(160))) >= 120


@pytest.mark.minizinc
@pytest.mark.parametrize("trap", fuzz.TRAPS)
def test_traps_of_floating_point(trap):
    assert sum(map(trap, range(20))) >= 12


def test_explanations_over_reals():
    assert sum(map(fuzz.real_explanations, range(80))) >= 10_000


def test_branch_and_cut_over_reals():
    assert "optimal" in {fuzz.fixed_charges(seed).value for seed in range(40)}


def test_cuts_over_reals():
    families = {family for seed in range(50) for family in fuzz.real_cuts(seed)}
    assert families >= {"path cuts", "implied cuts", "rounding cuts"}


def test_a_dive_may_come_before_any_decision_on_the_relaxation_s_new_variables():
    fuzz.larger_model(2002735)


def test_a_mode_whose_needs_exceed_a_machine_together_does_not_stall_the_shop_search():
    fuzz.shop_model(1001958)
