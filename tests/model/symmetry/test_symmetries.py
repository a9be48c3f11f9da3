"""Symmetries are found, and breaking them leaves a best solution."""

import pytest
import textbook_models as models
from bound_checks import mirrored_model, symmetric_model
from driver import favouring, hurried

import fzn_backend
from fzn_backend.solver.strategies.symmetry_breaking import SymmetryBreaking

pytestmark = pytest.mark.checked


@pytest.mark.parametrize("make", [models.bins, models.colouring, models.matrix, models.pigeons, models.routes])
def test_a_structure(make):
    assert sum(symmetric_model(seed, make) > 0 for seed in range(20)) >= 4


def test_any_constraints():
    assert sum(mirrored_model(seed) > 0 for seed in range(300)) >= 30


def test_an_enumeration_and_the_first_solution_of_an_annotation_lose_nothing():
    text = "".join(f"var 1..4: x{node} :: output_var;" for node in range(7))
    text += "".join(f"constraint int_ne(x{node},x{(node + step) % 7});" for node in range(7) for step in (1, 2))
    text += "solve :: int_search([x3,x0,x1,x2,x4,x5,x6],input_order,indomain_max,complete) satisfy;"
    expected = [result.solution for result in fzn_backend.solutions(text, fixed_search=True)]
    with hurried(), favouring(SymmetryBreaking):
        assert fzn_backend.solve(text).solution == expected[0]
        assert len(list(fzn_backend.solutions(text, free_search=True))) == len(expected)
